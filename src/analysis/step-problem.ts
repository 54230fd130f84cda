import { flows } from '../problem/regime.ts';
import type { NonlinearProblem } from '../solve/newton.ts';
import type { Start, Step } from '../terms/term.ts';
import { Balance, type Equations } from './equations.ts';
import { ResidualNorm, type Measure } from './residual-norm.ts';
import type { Stopwatch } from './stopwatch.ts';

/** Each gains about three digits in the gaps at supports. */
const TIGHTENINGS = 2;
/** A step with a drag is out of balance by more than this in any case. */
const DRAGGED_TOLERANCE = 1e-6;

/** The equations of one step, as a solver sees them. */
export class StepProblem implements NonlinearProblem {
  readonly equations: Equations;
  readonly step: Step;
  readonly start: Start;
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
    this.tolerance = Math.max(tolerance, step.drag > 0 ? DRAGGED_TOLERANCE : 0);
    this.residualNorm = new ResidualNorm(unknowns, this.start, this.tolerance, peakForces);
    this.nonlinear = terms.some(({ nonlinear }) => nonlinear);
    this.kinked = terms.some(({ kinked }) => kinked);
    this.tangentCost = this.kinked || unknowns.sizes[0] < 3 ? 1 : 3;
    this.purpose = `${step.kind} ${step.drag} ${flows(step.stage) ? step.duration : ''}`;
    this.tightenings = step.last && !step.stage.regime.inertia ? TIGHTENINGS : 0;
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
    this.equations.system.readDiagonal((this.residualNorm.diagonal ??= new Float64Array(this.guess.length)));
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

  /** The size of the forces that the step's drag carries. */
  dragForces(x: Float64Array): number {
    if (this.step.drag === 0) return 0;
    const drags = this.equations.terms.filter((term) => term.drags);
    const balance = this.equations.evaluate({ external: new Float64Array(x.length) }, x, false, undefined, drags);
    return balance ? this.residualNorm.measure(balance, x).size : 0;
  }
}
