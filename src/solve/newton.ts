export const NEWTON = {
  mostIterations: 40,
  /** Iterations without a new smallest residual, after which a shorter step is the better bet. */
  patience: 8,
  /** From a residual this many times the root of the tolerance, even a quadratic step leaves another to take. */
  far: 10,
  /** The share of the tolerance that a kept tangent, or an iterative solve, must be expected to reach. */
  margin: 0.1,
  /** The loosest accuracy of an iterative solve, and the share of the residual that does for a nonlinear problem. */
  forcing: 1e-2,
  /** The line search: its trials, the rise of the slope that it lets pass, and its cuts with and without a slope. */
  search: { trials: 6, overshoot: 0.5, deepestCut: 0.15, blindCut: 0.4 },
};

export interface Norm {
  size: number;
  /** What is held against the tolerance. */
  relative: number;
}

/** R(x) = 0 in the unknowns that are not `fixed`, and x = `target` in those that are. */
export interface NonlinearProblem {
  readonly guess: Float64Array;
  /** Whether the guess is extrapolated from an earlier solution. */
  readonly predicted: boolean;
  readonly fixed: Uint8Array;
  readonly target: Float64Array;
  readonly tolerance: number;
  readonly nonlinear: boolean;
  /** Whether the tangent jumps, which calls for a line search. */
  readonly kinked: boolean;
  /** What a new tangent costs, in iterations on an old one. */
  readonly tangentCost: number;
  readonly mostIterations?: number;
  /** Of the last evaluation, as are `norm` and `slope`. */
  readonly residual: Float64Array;
  /** Finds the residual, and the tangent if asked. Returns false if `x` is not admissible. */
  evaluate(x: Float64Array, withTangent: boolean): boolean;
  norm(x: Float64Array): Norm;
  /** The derivative along a direction of the energy whose gradient the residual is, as far as there is one. */
  slope(direction: Float64Array): number;
  /** Whether it has a tangent already, which holds for every x. */
  tangentHolds(): boolean;
  /** Tells that the tangent in hand is the one to solve with. */
  useTangent(): void;
  /** Solves K d = b, with d given where it is fixed. Returns false if K is singular. */
  solve(b: Float64Array, d: Float64Array, accuracy: number): boolean;
  /** Whether a root may stand. */
  accepts(x: Float64Array): boolean;
  /** At a root, may change the residual but not the tangent, as an augmented Lagrangian does. Returns whether it has. */
  tighten(x: Float64Array): boolean;
}

export type Failure = 'diverged' | 'singular' | 'refused';

/** A root is where the problem was last evaluated. */
export type Outcome = { iterations: number; residuals: number[] } & (
  { root: Float64Array; failure?: undefined } | { root?: undefined; failure: Failure }
);

/** Newton's method, with a line search. It keeps a tangent while that pays. */
export class Newton {
  /** Two iterates take turns, and the guess stays as it is. */
  private readonly vectors: Record<'even' | 'odd' | 'direction' | 'side', Float64Array>;
  private x: Float64Array;
  private norm: Norm = { size: Infinity, relative: Infinity };
  /** Whether the tangent in hand is that at `x`, and whether a direction has been taken from it. */
  private fresh = false;
  private tried = false;

  constructor(private readonly problem: NonlinearProblem) {
    const vector = (): Float64Array => new Float64Array(problem.guess.length);
    this.x = problem.guess;
    this.vectors = { even: vector(), odd: vector(), direction: vector(), side: vector() };
  }

  solve(): Outcome {
    const { problem } = this;
    const { tolerance } = problem;
    const residuals: number[] = [];
    let iterations = 0;
    let admissible = this.moveTo(problem.guess, !problem.tangentHolds());
    for (let best = Infinity, bestAt = 0; admissible;) {
      const { relative } = this.norm;
      residuals.push(relative);
      if (relative <= tolerance && this.isOnTarget()) {
        if (!problem.accepts(this.x)) return { failure: 'refused', iterations, residuals };
        if (!problem.tighten(this.x)) return { root: this.x, iterations, residuals };
        // The tangent is the same, so this is no iteration of Newton's.
        admissible = this.moveTo(this.x);
        if (admissible && this.norm.relative > tolerance && this.tried) admissible = this.advance(false);
        residuals.pop();
        best = Infinity;
        continue;
      }
      if (relative < best) [best, bestAt] = [relative, iterations];
      if (iterations >= (problem.mostIterations ?? NEWTON.mostIterations) || iterations - bestAt >= NEWTON.patience)
        return { failure: 'diverged', iterations, residuals };
      if (!this.linearise(relative, residuals.at(-2))) break;
      // Without a predictor, the first iteration is often the last.
      const far = relative > NEWTON.far * Math.sqrt(tolerance) && (iterations > 0 || problem.predicted);
      iterations++;
      admissible = this.advance(problem.kinked, far && problem.nonlinear && problem.tangentCost === 1);
    }
    return { failure: 'singular', iterations, residuals };
  }

  private isOnTarget(): boolean {
    const { fixed, target } = this.problem;
    for (let i = 0; i < fixed.length; i++) if (fixed[i] && this.x[i] !== target[i]) return false;
    return true;
  }

  /** A tangent that is likely to be needed next is found in the same pass. */
  private moveTo(x: Float64Array, withTangent = false): boolean {
    this.x = x;
    this.fresh = withTangent;
    if (withTangent) this.tried = false;
    if (!this.problem.evaluate(x, withTangent)) return false;
    this.norm = this.problem.norm(x);
    return true;
  }

  /** The last tangent is kept if it should reach the root in fewer iterations than a new one costs. */
  private linearise(now: number, before = NaN): boolean {
    const { problem } = this;
    const suffices = this.tried && now * (now / before) ** problem.tangentCost < NEWTON.margin * problem.tolerance;
    const keeps = this.fresh || (problem.nonlinear ? suffices : problem.tangentHolds());
    if (!keeps && !problem.evaluate(this.x, true)) return false;
    problem.useTangent();
    return (this.tried = true);
  }

  /** Solves for a direction and searches along it. */
  private advance(searches: boolean, withTangent = false): boolean {
    const { problem, x: from, norm } = this;
    const { fixed, target, residual } = problem;
    const { even, odd, direction, side } = this.vectors;
    const { margin, forcing, search } = NEWTON;
    for (let i = 0; i < from.length; i++) {
      side[i] = -residual[i];
      direction[i] = fixed[i] ? target[i] - from[i] : 0;
    }
    const onTarget = this.isOnTarget();
    const needed = (margin * problem.tolerance) / Math.max(norm.relative, onTarget ? 0 : 1);
    const accuracy = problem.nonlinear && onTarget ? Math.max(needed, forcing * norm.relative) : needed;
    if (!problem.solve(side, direction, Math.min(forcing, accuracy))) return false;

    const x = from === even ? odd : even;
    const descent = -problem.slope(direction);
    let admissible = false;
    for (let trial = 0, length = 1; trial < search.trials; trial++) {
      for (let i = 0; i < x.length; i++) x[i] = fixed[i] && length === 1 ? target[i] : from[i] + length * direction[i];
      admissible = this.moveTo(x, withTangent && trial === 0);
      if (!admissible) {
        length /= 2;
        continue;
      }
      if (!searches || !onTarget || this.norm.size < norm.size) break;
      // The energy falls along the direction until its slope turns positive.
      const overshoot = problem.slope(direction) / descent;
      if (descent > 0 && overshoot < search.overshoot) break;
      length *= descent > 0 ? Math.max(search.deepestCut, 1 / (1 + overshoot)) : search.blindCut;
    }
    return admissible;
  }
}
