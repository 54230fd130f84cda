import type { Point } from '../geometry/types.ts';
import type { Keys, PhysicsReader } from '../problem/physics.ts';
import type { ConditionSpec, ProbeSpec, Problem, StageSpec } from '../problem/types.ts';
import type { BodyFrame } from '../results/types.ts';
import type { Archive } from '../spaces/archive.ts';
import type { Body } from '../spaces/body.ts';
import { Frame } from '../spaces/frame.ts';
import type { Space } from '../spaces/space.ts';
import type { Surface } from '../spaces/surface.ts';
import type { Resultant } from '../terms/resultant.ts';
import type { Solution, Term } from '../terms/term.ts';
import { Condition, type Setting } from './condition.ts';
import type { Model } from './model.ts';

export type ProbeReader = () => number | undefined;

export type LocalField = (body: Body, site: number, problem: Problem) => number;

/** A physics: its keys, fields, columns of state, conditions, and the components that it puts into a model. */
export interface Physics<K extends Keys = Keys, Method extends string = string> extends PhysicsReader<K, Method> {
  /** If so, it needs displacement to be an unknown. */
  mechanical?: boolean;
  /** What each site keeps for it, with the width of each column. */
  columns?: Record<string, number>;
  fields?: Record<string, LocalField>;
  /** By their keys. */
  conditions?: Record<string, new (spec: ConditionSpec, stage: StageSpec, frame: Frame) => Condition>;
  /** Gives a body its state, at the start of the run and whenever it is activated. */
  initialise?(body: Body, problem: Problem): void;
  create(model: Model): Component[] | Promise<Component[]>;
}

/** Infers the types of a physics from its keys. */
export const physics = <K extends Keys, Method extends string = never>(
  keys: K,
  rest: Physics<K, Method>,
): Physics<Keys, Method> & { keys: K } => ({ ...rest, keys });

/** What a physics does in one model, or one of its parts there, such as a truss or a contact. */
export interface Component {
  /** Adds its fields on one space to the unknowns, with their terms. `bodies` are the active ones of that space. */
  fieldTerms?(bodies: readonly Body[], setting: Setting): Term[];
  /** Once all spaces have their fields. */
  terms?(setting: Setting): Term[];
  /** Whether its last change left a static stage out of equilibrium, so that the same load must be solved again. */
  readonly unsettled?: boolean;
  /** Those that must follow their bodies. */
  surfaces?(): Surface[];
  /** Whether a condition acts on one of its own bodies. */
  takes?(condition: ConditionSpec): boolean;
  /** Finds a place for a condition that has reached no body. Returns whether it has. */
  attach?(condition: Condition): boolean;
  /** Once all conditions have their places. */
  ready?(): void;
  /**
   * As a stage begins, and not on a resume. `before` were in force until now.
   * Returns true if it leaves forces out of balance, to be released over the stage.
   */
  enter?(stage: StageSpec, before: readonly Condition[]): unknown;
  /** After everything has moved. Returns true if the equations must be made anew. */
  afterStep?(solution: Solution): unknown;
  /** The force of an interaction of its own on the first body of that interaction. */
  resultantOf?(interaction: string): Resultant | undefined;
  /** A reader for a probe that lies in one of its own bodies. */
  probe?(spec: ProbeSpec): ProbeReader | undefined;
  /** What its active bodies add to the totals, or the one that is named. */
  totals?(body?: string): Totals;
  /** Scalars at the sites of a body, for field files and the report. */
  outputs?(body: Body): Record<string, Float64Array>;
  frames?(): BodyFrame[];
  /** How a displacement of the nodes moves the points of its frames. */
  motions?(nodalOf: (space: Space) => Float64Array): { name: string; values: Float64Array }[];
  /** What checkpoints call its state. */
  readonly name?: string;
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
