import { ElasticDamping } from '../terms/dynamics/elastic-damping.ts';
import type { Solution, Start, Step } from '../terms/term.ts';
import type { Balance, Equations } from './equations.ts';
import { ResidualNorm, type Measure } from './residual-norm.ts';
import type { Stopwatch } from './stopwatch.ts';

const MOST_ITERATIONS = 40;
/** Iterations without a new smallest residual, after which a shorter step is the better bet. */
const PATIENCE = 8;
const MOST_TRIALS = 6;
/** Each gains about three digits in the gaps at supports. */
const TIGHTENINGS = 2;
/** A step with a drag is out of balance by more than this in any case. */
const DRAGGED_TOLERANCE = 1e-6;
/** From a residual this many times the root of the tolerance, even a quadratic step leaves another to take. */
const FAR = 10;

export interface NewtonSettings {
  tolerance: number;
  /** The largest forces of any earlier step. */
  peakForces: number;
  stopwatch: Stopwatch;
}

export interface Attempt {
  /** Undefined if it failed. */
  solution?: Solution;
  failure?: string;
  iterations: number;
  residuals: number[];
  forces: number;
  /** The share of them that the step's drag carries. */
  dragShare: number;
}

interface Iterate extends Measure {
  x: Float64Array;
  balance: Balance;
  /** Whether the system holds the tangent at `x`. */
  linearised: boolean;
}

/** Newton's method on one step. */
export class Newton {
  private readonly equations: Equations;
  private readonly step: Step;
  private readonly settings: NewtonSettings;
  private readonly start: Start;
  private readonly norm: ResidualNorm;
  private readonly kinked: boolean;
  private readonly nonlinear: boolean;
  /** What a new tangent costs, in iterations on an old one. */
  private readonly tangentCost: number;
  /** Whether the system holds a tangent from which this step has taken a direction. */
  private tried = false;

  constructor(equations: Equations, step: Step, settings: NewtonSettings) {
    this.equations = equations;
    this.step = step;
    this.settings = { ...settings, tolerance: Math.max(settings.tolerance, step.drag > 0 ? DRAGGED_TOLERANCE : 0) };
    this.start = equations.begin(step);
    this.norm = new ResidualNorm(equations.unknowns, this.start, this.settings.tolerance, settings.peakForces);
    this.kinked = equations.terms.some(({ kinked }) => kinked);
    this.nonlinear = equations.terms.some(({ nonlinear }) => nonlinear);
    this.tangentCost = this.kinked || equations.unknowns.sizes[0] < 3 ? 1 : 3;
  }

  solve(): Attempt {
    const { step, equations } = this;
    const { tolerance } = this.settings;
    const residuals: number[] = [];
    let iterations = 0;
    const fail = (failure: string): Attempt => ({ failure, iterations, residuals, forces: 0, dragShare: 0 });
    let tightenings = step.last && step.stage.type !== 'dynamic' ? TIGHTENINGS : 0;
    let iterate = this.evaluate(this.start.x, !this.tangentHolds());
    for (let best = Infinity, bestAt = 0; iterate;) {
      const { x, relative, balance, forces } = iterate;
      residuals.push(relative);
      if (relative <= tolerance && this.isOnTarget(x)) {
        if (!equations.terms.every((term) => term.accepts?.(x) ?? true))
          return fail('a surface slid or turned too far in one step');
        const tightened = tightenings-- > 0 && equations.terms.filter((term) => term.tighten?.(x)).length > 0;
        if (!tightened)
          return {
            solution: { step, x, residual: balance.residual },
            iterations,
            residuals,
            forces,
            dragShare: this.dragForces(x) / (forces || 1),
          };
        // A new traction changes the load and not the tangent, so this is no iteration of Newton's.
        iterate = this.evaluate(x);
        if (iterate && iterate.relative > tolerance && this.tried)
          iterate = this.advance(iterate, iterate.balance, false);
        residuals.pop();
        best = Infinity;
        continue;
      }
      if (relative < best) [best, bestAt] = [relative, iterations];
      if (iterations >= MOST_ITERATIONS || iterations - bestAt >= PATIENCE)
        return fail("Newton's method did not converge");
      const linearised = this.linearise(iterate, residuals);
      if (!linearised) break;
      // Without a predictor, the first iteration often ends a step that stays elastic.
      const far = relative > FAR * Math.sqrt(tolerance) && (iterations > 0 || step.pace > 0);
      iterations++;
      iterate = this.advance(iterate, linearised, this.kinked, far && this.nonlinear && this.tangentCost === 1);
    }
    return fail('the material turned inside out, or the tangent was singular');
  }

  private dragForces(x: Float64Array): number {
    const drags = this.equations.terms.filter((term) => term instanceof ElasticDamping);
    const balance =
      this.step.drag > 0 && this.equations.evaluate({ external: new Float64Array(x.length) }, x, false, drags);
    return balance ? this.norm.measure(balance, x).size : 0;
  }

  private isOnTarget(x: Float64Array): boolean {
    const { fixed, target } = this.start;
    for (let i = 0; i < x.length; i++) if (fixed[i] && x[i] !== target[i]) return false;
    return true;
  }

  /** If the tangent is likely to be needed next, it is `linearised` in the same pass. */
  private evaluate(x: Float64Array, linearised = false): Iterate | undefined {
    const { equations } = this;
    if (linearised) [equations.constantFor, this.tried] = [undefined, false];
    const balance = this.settings.stopwatch.time('assembly', () => equations.evaluate(this.start, x, linearised));
    return balance && { x, balance, linearised, ...this.norm.measure(balance, x) };
  }

  /** What a tangent that is the same for every state still depends on. */
  private purpose(): string {
    const { stage, kind, drag, duration } = this.step;
    return `${kind} ${drag} ${stage.type === 'dynamic' || stage.type === 'consolidation' ? duration : ''}`;
  }

  private tangentHolds(): boolean {
    return !this.nonlinear && this.equations.constantFor === this.purpose();
  }

  /** Leaves a tangent in the system, and returns the residual that goes with it. */
  private linearise({ x, balance, linearised: made }: Iterate, residuals: number[]): Balance | undefined {
    const { equations, norm, nonlinear } = this;
    const { tolerance, stopwatch } = this.settings;
    const [before, now] = residuals.slice(-2);
    // The last tangent is kept if it should finish the step in fewer iterations than a new one costs.
    const suffices = this.tried && now * (now / before) ** this.tangentCost < 0.1 * tolerance;
    const keeps = made || (nonlinear ? suffices : this.tangentHolds());
    const linearised = keeps ? balance : stopwatch.time('assembly', () => equations.evaluate(this.start, x, true));
    equations.constantFor = !nonlinear && linearised ? this.purpose() : undefined;
    this.tried = true;
    equations.system.readDiagonal((norm.diagonal ??= new Float64Array(x.length)));
    return linearised;
  }

  /** Solves for a direction and searches along it. */
  private advance(from: Iterate, { residual }: Balance, searches: boolean, goesOn = false): Iterate | undefined {
    const { fixed, target } = this.start;
    const { tolerance, stopwatch } = this.settings;
    const count = residual.length;
    const [direction, side] = [new Float64Array(count), new Float64Array(count)];
    for (let i = 0; i < count; i++) {
      side[i] = -residual[i];
      if (fixed[i]) direction[i] = target[i] - from.x[i];
    }
    const onTarget = this.isOnTarget(from.x);
    const exact = !this.nonlinear || !onTarget;
    const needed = (0.1 * tolerance) / Math.max(from.relative, onTarget ? 0 : 1);
    const accuracy = Math.min(1e-2, exact ? needed : Math.max(needed, 1e-2 * from.relative));
    const { solved } = stopwatch.time('solver', () => this.equations.system.solve(side, direction, fixed, accuracy));
    if (!solved) return undefined;

    const slopeAtStart = this.slope(direction, residual);
    let found: Iterate | undefined;
    for (let trial = 0, stride = 1; trial < MOST_TRIALS; trial++) {
      const x = new Float64Array(count);
      for (let i = 0; i < count; i++) x[i] = fixed[i] && stride === 1 ? target[i] : from.x[i] + stride * direction[i];
      found = this.evaluate(x, goesOn && trial === 0);
      if (!found) {
        stride /= 2;
        continue;
      }
      // The energy falls along the direction until this slope turns positive.
      const overshoot = this.slope(direction, found.balance.residual) / -slopeAtStart;
      if (!searches || !onTarget || found.size < from.size || (slopeAtStart < 0 && overshoot < 0.5)) break;
      stride *= slopeAtStart < 0 ? Math.max(0.15, 1 / (1 + overshoot)) : 0.4;
    }
    return found;
  }

  private slope(direction: Float64Array, residual: Float64Array): number {
    const { fixed } = this.start;
    let sum = 0;
    for (const { from, to, kind } of this.equations.unknowns.runs) {
      const { size, working = kind.toForce ? 0 : size } = kind;
      for (let i = from; i < to && working > 0; i++)
        if (!fixed[i] && (i - from) % size < working) sum += direction[i] * residual[i];
    }
    return sum;
  }
}
