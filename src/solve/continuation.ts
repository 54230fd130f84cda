import type { NonlinearProblem, Norm } from './newton.ts';

/** Of the parameter's size: the step of its difference quotient. */
const NUDGE = 1e-6;
/** A shorter step is a better bet than more iterations than these. */
const MOST_ITERATIONS = 16;
/** The stiffness of a structure is about that of its loaded unknowns alone, over this. */
const COMPLIANCE = 10;

/** What makes a singular tangent regular, as a share of its diagonal. It changes no root. */
const SHIFT = 1e-9;

/** The weight of the residual beside the driving force, whose ratio counts squared, unless it is already exact. */
const DRIVEN = 2;
const EXACT = 1e-10;
/** An unknown has softened once it moves so many times as far as it did. */
const SOFTER = 1.2;

/** Equations R(x, λ) = 0, whose `target` may also depend on λ. */
export interface Family extends NonlinearProblem {
  setParameter(value: number): void;
  /** Of the tangent in use. */
  readonly diagonal: Float64Array;
  /** Adds a share of that diagonal to the tangent. */
  shift(share: number): void;
  /** A vector without the unknowns that are of other units than the length of the path. */
  displacements(vector: Float64Array): Float64Array;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < Math.min(a.length, b.length); i++) sum += a[i] * b[i];
  return sum;
}

/**
 * A step along the path of a family: its parameter is one more unknown, the last. From the guess, corrections keep to
 *
 *     n · dx + κ dλ = 0,
 *
 * which stays regular where the tangent alone is singular. With a `normal` n and no κ, that is the method of Riks (1979).
 * Without, n is the force q = −∂R/∂λ that drives the path, and κ a compliance that is small beside that of a mechanism.
 * Then every correction of a convex problem descends, and a guess beyond a plateau lands further along it.
 */
export class Continuation implements NonlinearProblem {
  readonly guess: Float64Array;
  /** None: the family's fixed unknowns follow the parameter. */
  readonly fixed: Uint8Array;
  readonly target: Float64Array;
  readonly predicted = true;
  readonly nonlinear = true;
  readonly tangentCost = 1;
  readonly mostIterations = MOST_ITERATIONS;
  readonly tolerance: number;
  readonly kinked: boolean;
  readonly residual: Float64Array;
  /** q in the free unknowns, and the rate of the fixed ones. */
  readonly drive: Float64Array;
  private readonly rate: Float64Array;
  private corrected = false;
  /** dx/dλ at its least so far, and by the last tangent. Given the former, q counts only where the model has softened. */
  least?: Float64Array;
  last?: Float64Array;

  /** `size` is a typical value of the parameter. */
  constructor(
    private readonly family: Family,
    parameter: number,
    private readonly size: number,
    private readonly normal?: Float64Array,
  ) {
    const count = family.guess.length;
    [this.guess, this.target, this.residual] = [0, 1, 2].map(() => new Float64Array(count + 1));
    [this.drive, this.rate] = [0, 1].map(() => new Float64Array(count));
    this.fixed = new Uint8Array(count + 1);
    this.guess.set(family.guess);
    this.guess[count] = parameter;
    ({ tolerance: this.tolerance, kinked: this.kinked } = family);
  }

  evaluate(z: Float64Array, withTangent: boolean): boolean {
    const { family, drive, rate } = this;
    const nudge = NUDGE * this.size;
    const x = z.subarray(0, -1);
    const at = (parameter: number, tangent: boolean): boolean => {
      family.setParameter(parameter);
      for (let i = 0; i < x.length; i++) if (family.fixed[i] && tangent === withTangent) x[i] = family.target[i];
      return family.evaluate(x, tangent);
    };
    if (withTangent) {
      family.setParameter(z[x.length]);
      for (let i = 0; i < x.length; i++) if (family.fixed[i]) x[i] = family.target[i];
      if (!at(z[x.length] + nudge, false)) return false;
      drive.set(family.residual);
      rate.set(family.target);
    }
    if (!at(z[x.length], withTangent)) return false;
    this.residual.set(family.residual);
    for (let i = 0; i < x.length && withTangent; i++) {
      drive[i] = family.fixed[i] ? 0 : (family.residual[i] - drive[i]) / nudge;
      rate[i] = family.fixed[i] ? (rate[i] - family.target[i]) / nudge : 0;
    }
    return true;
  }

  /**
   * The residual also counts against the force that drives the path, which no load at rest can dwarf.
   * A guess is always corrected, or errors below the tolerance would grow from step to step.
   */
  norm(z: Float64Array): Norm {
    const { family, tolerance } = this;
    const { size, relative } = family.norm(z.subarray(0, -1));
    const force = family.displacements(this.softened(this.drive));
    const driven = force.some(Boolean) && relative > EXACT ? ((DRIVEN * size) / this.size) ** 2 / dot(force, force) : 0;
    return { size, relative: Math.max(relative, driven, this.corrected ? 0 : 2 * tolerance) };
  }

  /** dx/dλ, by the tangent in use. */
  direction(accuracy: number): Float64Array | undefined {
    const direction = this.rate.slice();
    return this.family.solve(this.drive, direction, accuracy) ? direction : undefined;
  }

  solve(b: Float64Array, d: Float64Array, accuracy: number): boolean {
    const { family } = this;
    const dx = d.subarray(0, -1);
    const solve = (): Float64Array | undefined =>
      family.solve(b.subarray(0, -1), dx.fill(0), accuracy) ? this.direction(accuracy) : undefined;
    const direction = solve() ?? (family.shift(SHIFT), solve());
    if (!direction) return false;
    this.last = direction;
    const normal = this.normal ?? this.softened(this.drive);
    const compliance = this.normal ? 0 : this.compliance();
    // Where the parameter drives nothing, it stays.
    const change = -dot(normal, dx) / (dot(normal, direction) + compliance) || 0;
    for (let i = 0; i < dx.length; i++) dx[i] += change * direction[i];
    d[dx.length] = change;
    return (this.corrected = true);
  }

  /** A vector without the parts of the model that are as stiff as they were, however much load they bear. */
  softened(vector: Float64Array): Float64Array {
    const { least, last } = this;
    return least && last ? vector.map((value, i) => (Math.abs(last[i]) > SOFTER * least[i] ? value : 0)) : vector;
  }

  /** κ, from the geometric mean of the diagonal where q acts, which penalties and limp unknowns hardly change. */
  compliance(): number {
    const { diagonal } = this.family;
    const force = this.family.displacements(this.softened(this.drive));
    const logarithms = force.reduce((sum, q, i) => sum + q * q * Math.log(Math.abs(diagonal[i]) || 1), 0);
    return (COMPLIANCE * dot(force, force)) / Math.exp(logarithms / dot(force, force));
  }

  slope(direction: Float64Array): number {
    return this.family.slope(direction);
  }

  useTangent(): void {
    this.family.useTangent();
  }

  accepts(z: Float64Array): boolean {
    return this.family.accepts(z.subarray(0, -1));
  }

  tangentHolds = (): boolean => false;
  tighten = (): boolean => false;
}
