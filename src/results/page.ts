import type { Idealisation } from '../problem/types.ts';
import type { Remarks } from '../remarks.ts';
import type { BodyFrame, Outcome, StepRecord } from './types.ts';

/** What the report hands to its viewer. The two travel in one file, so this is free to change. */
export interface Page extends Remarks {
  title: string;
  reference?: string;
  model: Idealisation;
  strain: 'finite' | 'small';
  stages: { name: string; type: string; /** Whether its time is real. */ timed: boolean }[];
  probes: { name: string; field: string; targets: Target[] }[];
  outcome: Outcome;
  steps: PageStep[];
  /** Subtracted from every position, so that single precision is enough for map coordinates. */
  origin: number[];
  pictures: Picture<number>[];
  /** How many steps came with fields, shown or not. */
  offered: number;
  /** In base 64. Pictures refer to them by index, so a mesh that does not change is stored once. */
  arrays: string[];
}

/** An expected value, to be marked on its probe's curve. */
export interface Target {
  stage: string;
  time: number;
  value: number;
}

export type PageStep = Omit<StepRecord, keyof Remarks | 'probes'> & { probes: (number | null)[] };

/** The bodies at one step. `Data` is an array, or its index in the page. */
export interface Picture<Data = ArrayBufferView> {
  /** An index into the steps. */
  step: number;
  bodies: BodyPicture<Data>[];
}

export type CellType = NonNullable<BodyFrame['cells']>['types'][number];

export interface BodyPicture<Data = ArrayBufferView> {
  name: string;
  /** Points or nodes, before and after thinning. */
  total: number;
  shown: number;
  /** Float32, three per point: the position without the displacement. */
  positions: Data;
  /** Float32: one per point, or three where points are oblong. */
  sizes?: Data;
  /** Runs of cells of one type, with Int32 nodes. */
  cells?: { type: CellType; nodes: Data }[];
  scalars: Record<string, Scalar<Data>>;
}

/** The range is exact, and over all points, shown or not. */
export interface Scalar<Data = ArrayBufferView> {
  min: number;
  max: number;
  /** Uint16, from 0 at `min` to `topLevel` at `max`; above that, not a number. A uniform field has none. */
  levels?: Data;
}

export const topLevel = 65534;
