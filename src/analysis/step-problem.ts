import { DisplacementGhost } from '../physics/solid/ghost-penalty.ts';
import { InternalForces } from '../physics/solid/internal-forces.ts';
import { flows } from '../problem/regime.ts';
import type { Family } from '../solve/continuation.ts';
import type { Start, Step, Term } from '../terms/term.ts';
import { Balance, type Equations } from './equations.ts';
import { ResidualNorm, type Measure } from './residual-norm.ts';
import type { Stopwatch } from './stopwatch.ts';

/** Each gains about three digits in the gaps at supports. */
const TIGHTENINGS = 2;
/** A step with a drag is out of balance by more than this in any case. */
const DRAGGED_TOLERANCE = 1e-6;
/** A drag that bears a share of the forces at one node counts as this much of that share of all forces. */
const LOCAL = 0.02;

/** The equations of one step, as a solver sees them. */
export class StepProblem implements Family {
  readonly equations: Equations;
  step: Step;
  start: Start;
  /** The step at another factor, on a path. */
  stepAt?: (factor: number) => Step;
  readonly guess: Float64Array;
  readonly fixed: Uint8Array;
  readonly target: Float64Array;
  readonly residual: Float64Array;
  readonly predicted: boolean;
  readonly tolerance: number;
  readonly nonlinear: boolean;
  readonly kinked: boolean;
  readonly tangentCost: number;
  /** Where Newton went first. */
  firstIterate?: Float64Array;
  /** Of the matrix of the last solve, or -1. */
  negativePivots = -1;
  /** Whether the tangent in hand is that of the guess. */
  tangentAtGuess = false;
  /** Whether the energy has curved downward along one of Newton's directions. */
  curvedDown = false;
  private readonly balance: Balance;
  private readonly residualNorm: ResidualNorm;
  private readonly stopwatch: Stopwatch;
  /** What a tangent that is the same for every state still depends on. */
  private readonly purpose: string;
  private tightenings: number;
  private factor?: number;
  /** What the drag would exert at the guess. */
  private lead?: Float64Array;

  /** `peakForces` are the largest of any earlier step. */
  constructor(equations: Equations, step: Step, tolerance: number, peakForces: number, stopwatch: Stopwatch) {
    const { terms, unknowns } = (this.equations = equations);
    this.step = step;
    this.stopwatch = stopwatch;
    this.start = equations.begin(step);
    ({ x: this.guess, fixed: this.fixed, target: this.target } = this.start);
    this.balance = new Balance(unknowns.count);
    this.residual = this.balance.residual;
    this.predicted = step.predictor > 0;
    this.tolerance = step.tolerance ?? Math.max(tolerance, step.drag > 0 ? DRAGGED_TOLERANCE : 0);
    this.nonlinear = terms.some(({ nonlinear }) => nonlinear);
    this.residualNorm = new ResidualNorm(
      unknowns,
      this.start,
      this.tolerance,
      peakForces,
      this.nonlinear && step.kind === 'step',
    );
    this.kinked = terms.some(({ kinked }) => kinked);
    this.tangentCost = this.kinked || unknowns.sizes[0] < 3 ? 1 : 3;
    this.purpose = `${step.kind} ${step.drag} ${flows(step.stage) ? step.duration : ''}`;
    this.tightenings = step.last && !step.stage.regime.inertia ? TIGHTENINGS : 0;
  }

  get diagonal(): Float64Array {
    return (this.residualNorm.diagonal ??= new Float64Array(this.guess.length));
  }

  setParameter(factor: number): void {
    if (factor === this.factor || !this.stepAt) return;
    const { equations } = this;
    const step = (this.step = this.stepAt((this.factor = factor)));
    if (step.stage.regime.weakens) return equations.terms.forEach((term) => term.weaken?.(step));
    this.start = equations.begin(step);
    this.target.set(this.start.target);
    this.lead?.forEach((force, i) => (this.start.external[i] += force));
  }

  shift(share: number): void {
    const { system, unknowns } = this.equations;
    const diagonal = this.displacements(this.diagonal).map(Math.abs);
    let first = 0;
    unknowns.sizes.forEach((size, block) =>
      system.addCoupling(Int32Array.of(block), Float64Array.of(share), 0, diagonal.subarray(first, (first += size))),
    );
  }

  /** Has the drag act only on what the guess did not foresee. Then it takes nothing from a steady flow. */
  dragFromGuess(): void {
    if (this.step.drag === 0) return;
    this.lead = this.forcesOf((term) => term.drags, this.guess);
    this.lead.forEach((force, i) => (this.start.external[i] += force));
  }

  /** A vector with only its displacements, those of rigid bodies and ties included. */
  displacements(vector: Float64Array): Float64Array {
    const part = new Float64Array(this.guess.length);
    for (const { from, to, kind } of this.equations.unknowns.runs)
      if (!kind.toForce) part.set(vector.subarray(from, to), from);
    return part;
  }

  evaluate(x: Float64Array, withTangent: boolean): boolean {
    const { equations, start, balance } = this;
    if (withTangent) equations.constantFor = undefined;
    if (withTangent && this.tangentAtGuess) this.negativePivots = -1;
    if (withTangent) this.tangentAtGuess = x === this.guess;
    if (x !== this.guess && this.nonlinear) this.firstIterate ??= x.slice();
    return this.stopwatch.time('assembly', () => equations.evaluate(start, x, withTangent, balance)) !== undefined;
  }

  norm(x: Float64Array): Measure {
    return this.residualNorm.measure(this.balance, x);
  }

  slope(direction: Float64Array): number {
    const { fixed, residual } = this;
    let sum = 0;
    for (const { from, to, kind } of this.equations.unknowns.runs) {
      const { size, working = kind.toForce ? 0 : size } = kind;
      for (let i = from; i < to && working > 0; i++)
        if (!fixed[i] && (i - from) % size < working) sum += direction[i] * residual[i];
    }
    return sum;
  }

  tangentHolds(): boolean {
    return !this.nonlinear && this.equations.constantFor === this.purpose;
  }

  useTangent(): void {
    this.equations.constantFor = this.nonlinear ? undefined : this.purpose;
    this.equations.system.readDiagonal(this.diagonal);
  }

  solve(b: Float64Array, d: Float64Array, accuracy: number): boolean {
    const result = this.stopwatch.time('solver', () => this.equations.system.solve(b, d, this.fixed, accuracy));
    this.negativePivots = result.negativePivots;
    this.curvedDown ||= this.nonlinear && this.slope(d) > 0 && this.fixed.every((held, i) => !held || d[i] === 0);
    return result.solved;
  }

  accepts(x: Float64Array): boolean {
    return this.equations.terms.every((term) => term.accepts?.(x) ?? true);
  }

  tighten(x: Float64Array): boolean {
    return this.tightenings-- > 0 && this.equations.terms.filter((term) => term.tighten?.(x)).length > 0;
  }

  /** The share of the forces that the drag carries at a root: of all, or of those at some node. */
  dragShare(x: Float64Array): number {
    if (this.step.drag === 0) return 0;
    const drag = this.forcesOf((term) => term.drags, x);
    const { size, forces } = this.residualNorm.measure({ ...this.balance, residual: drag }, x);
    const left = drag.map((force, i) => force - this.residual[i]);
    // Without the forces of water, which may be as deep as it likes.
    const solids = this.equations.terms.filter((term) => term instanceof InternalForces);
    const borne = this.equations.evaluate(this.start, x, false, undefined, solids) ?? this.balance;
    return Math.max(size / (forces || 1), LOCAL * this.residualNorm.measure({ ...borne, residual: left }, x).worst);
  }

  /** What keeps a root from being an equilibrium: drag, ghost penalty, and less its residual. */
  artificialForces(x: Float64Array): Float64Array {
    const forces = this.forcesOf((term) => term.drags || term instanceof DisplacementGhost, x);
    return this.displacements(
      forces.map((force, i) => (this.fixed[i] ? 0 : force - (this.lead?.[i] ?? 0) - this.residual[i])),
    );
  }

  private forcesOf(picks: (term: Term) => unknown, x: Float64Array): Float64Array {
    const { equations } = this;
    const external = new Float64Array(x.length);
    return equations.evaluate({ external }, x, false, undefined, equations.terms.filter(picks))?.residual ?? external;
  }
}
