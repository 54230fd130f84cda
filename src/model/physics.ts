import type { Point } from '../geometry/types.ts';
import type { ConditionSpec, ProbeSpec, StageSpec } from '../problem/types.ts';
import type { BodyFrame } from '../results/types.ts';
import type { Archive } from '../spaces/archive.ts';
import type { Surface } from '../spaces/surface.ts';
import type { Resultant } from '../terms/resultant.ts';
import type { Solution, Term } from '../terms/term.ts';
import type { Setting } from './condition.ts';

export type ProbeReader = () => number | undefined;

/** A part of a model beside its continua and their conditions: bonds, contact, rigid bodies, bars. */
export interface Extension {
  terms(setting: Setting): Term[];
  /** If so, the equations are made anew for every step, even at small strain. */
  readonly restless?: boolean;
  /** Whether its last change left a static stage out of equilibrium, so that the same load must be solved again. */
  readonly unsettled?: boolean;
  /** Those that must follow their bodies. */
  surfaces?(): Surface[];
  /** Whether a condition acts on one of its own bodies. */
  takes?(condition: ConditionSpec): boolean;
  /** At the start of a stage, once the continua have been activated and changed. It is not called on a resume. */
  enter?(stage: StageSpec): void;
  /** After everything has moved. Returns whether it has changed bodies, so that the equations must be made anew. */
  afterStep?(solution: Solution): boolean;
  /** The force of an interaction of its own on the first body of that interaction. */
  resultantOf?(interaction: string): Resultant | undefined;
  /** A reader for a probe that lies in one of its own bodies. */
  probe?(spec: ProbeSpec): ProbeReader | undefined;
  /** What its active bodies add to the totals, or the one that is named. */
  totals?(body?: string): Totals;
  frames?(): BodyFrame[];
  archive?(archive: Archive): void;
}

export interface Totals {
  volume: number;
  mass: number;
  momentum: Point;
  kinetic: number;
  strain: number;
  dissipated: number;
}
