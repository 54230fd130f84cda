import type { Point } from '../geometry/types.ts';
import type { SparseSystem } from '../linear/types.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import type { Patches } from '../spaces/patches.ts';
import type { Space } from '../spaces/space.ts';
import type { Field } from './unknowns.ts';

export interface Step {
  stage: StageSpec;
  /** Times since the stage began. */
  from: number;
  to: number;
  /** Their difference, rounded so that equal steps are equal to the last bit. */
  duration: number;
  /**
   * A stage may open with trials that move nothing. `balance` has the loads from before the stage, to find the forces
   * that it releases. `velocity` and `acceleration` are very short steps that find those rates at its start.
   */
  kind: 'step' | 'balance' | 'velocity' | 'acceleration';
  /** Whether it ends the stage. */
  last: boolean;
  /** The predicted increment, as a multiple of the last one. */
  predictor: number;
  /** The factor that strength is divided by. */
  reduction: number;
  /** A drag on the increment, as a share of the elastic stiffness, that lets an unstable state settle. */
  drag: number;
  /** In place of the problem's. */
  tolerance?: number;
}

/** What the terms settle before the first iteration of a step. */
export class Start {
  /** The first guess. */
  readonly x: Float64Array;
  /** Loads that do not depend on the unknowns. */
  readonly external: Float64Array;
  readonly fixed: Uint8Array;
  readonly target: Float64Array;
  /** Per body, three numbers of gravity at each site. */
  readonly gravity = new Map<Body, Float64Array>();
  /** In dynamics, the velocity at the end of the step is `known`, three numbers per node, plus `rate` times Δu. */
  readonly velocity = new Map<Space, { known: Float64Array; rate: number }>();
  private readonly holders = new Map<number, number>();
  private tickets = 0;

  constructor(count: number) {
    this.x = new Float64Array(count);
    this.external = new Float64Array(count);
    this.fixed = new Uint8Array(count);
    this.target = new Float64Array(count);
  }

  /** Fixes an unknown. The last to do so holds it, and is owed its reaction. */
  prescribe(unknown: number, value: number): (residual: Float64Array) => number {
    const ticket = this.tickets++;
    this.fixed[unknown] = 1;
    this.target[unknown] = value;
    this.holders.set(unknown, ticket);
    return (residual) => (this.holders.get(unknown) === ticket ? residual[unknown] : 0);
  }
}

/** One evaluation of the equations. */
export interface Assembly {
  readonly system: SparseSystem;
  readonly x: Float64Array;
  readonly withTangent: boolean;
  /** A second place for the residual, for terms that do without the contraction. */
  readonly forces: Float64Array;
}

export interface Solution {
  step: Step;
  x: Float64Array;
  /** At fixed unknowns, the reactions. */
  residual: Float64Array;
}

/** A field, with its shape functions at some sites. */
export interface Operand {
  field: Field;
  patches: Patches;
}

/** Tells that a displacement block cannot move along `direction` at `position`, or not apart from `partner`. */
export type Restrain = (block: number, position: Point, direction: Point, partner?: Point) => void;

/** Energy in a term that is there for the method's sake and has no place in the physics. Those of one name add up. */
export interface ArtificialEnergy {
  name: string;
  cure: string;
  /** At the end of a step, and for good during it. */
  held?: number;
  taken?: number;
  /** V σ² / G of the stress that it passes on, which need never reach the body. */
  borne?: number;
}

/** Part of the equations of a step. It lives as long as the nodes and sites that it was made for. */
export interface Term {
  /** In each list, the operands share their sites, and all nodes of one patch are coupled. */
  readonly couplings: readonly (readonly Operand[])[];
  /** These three may change in `begin`. The tangent is taken as symmetric, constant and smooth unless they say so. */
  readonly unsymmetric?: boolean;
  readonly nonlinear?: boolean;
  readonly kinked?: boolean;
  /** Whether it carries a step's `drag`. */
  readonly drags?: boolean;
  begin?(step: Step, start: Start): void;
  /** Takes another `reduction` for the step that it has begun. */
  weaken?(step: Step): void;
  /** Adds the residual and, if asked, its exact tangent. Returns false if `x` is no admissible state. */
  assemble?(assembly: Assembly): boolean;
  /** Whether a converged `x` may stand. If not, the step is cut. */
  accepts?(x: Float64Array): boolean;
  /** Moves penalty forces into multipliers. Returns whether that changed anything. `begin` undoes it. */
  tighten?(x: Float64Array): boolean;
  /** Keeps the state at the solution, which is where the residual was last evaluated. Nothing has moved yet. */
  commit?(solution: Solution): void;
  /** As `commit`, for the `velocity` and `acceleration` trials. */
  adopt?(solution: Solution): void;
  /** Whether it must be made anew after a step, even at small strain. */
  outdated?(): boolean;
  /** The energy that its damping takes in a step. */
  dissipation?(solution: Solution): number;
  /** Asked once all terms have committed, before anything moves. */
  artificialEnergy?(solution: Solution): ArtificialEnergy | undefined;
  /** In a `linearised` regime, these add to the matrix its mass, and the stiffness of a total stress at the sites. */
  addMass?(assembly: Assembly): void;
  addGeometric?(assembly: Assembly, stressOf: (body: Body) => Float64Array): void;
  restrain?(visit: Restrain): void;
  /** Set for a term that holds a block only by leaning it on an `other`, or on something rigid, as contact does. */
  leans?(visit: (block: number, position: Point, direction: Point, other?: number) => void): void;
}
