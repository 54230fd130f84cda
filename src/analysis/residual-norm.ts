import type { Start } from '../terms/term.ts';
import type { Unknowns } from '../terms/unknowns.ts';
import type { Balance } from './equations.ts';

/** Forces this far below the largest of the run so far count as none, so that an unloaded body converges. */
const FORGOTTEN = 1e-4;
/** What rounding leaves of a residual, as a share of the diagonal times the unknown. */
const ROUNDING = 30 * Number.EPSILON;
/**
 * A collapse throws the unknowns so far that rounding would excuse any residual. So it excuses no more than a share of
 * the step's first forces, or a multiple of what it would at the first guess.
 */
const EXCUSED = { ofForces: 1e-4, ofGuess: 1e3 };

/** No node is held to a residual below this share of all forces, which an iterative solve could not reach. */
const FAINT = 1e-11;

/** One node may be so many times further from balance than the whole. */
const NODAL = 100;

export interface Measure {
  /** The residual, as a force. */
  size: number;
  /** The forces that it is the sum of. */
  forces: number;
  /** Their ratio in the worst field or, once that is small enough, a share of that at the worst node. */
  relative: number;
  /** That ratio at the worst node. */
  worst: number;
}

/** Sizes a residual without regard to units: each field against its own parts and against the forces. */
export class ResidualNorm {
  /** The diagonal of the tangent, once there is one. */
  diagonal?: Float64Array;
  private firstForces?: number;

  /** Only a nonlinear problem has parts that can fail, and needs to be judged `local`ly. */
  constructor(
    private readonly unknowns: Unknowns,
    private readonly start: Start,
    private readonly tolerance: number,
    private readonly peakForces: number,
    private readonly local: boolean,
  ) {}

  measure(balance: Balance, x: Float64Array): Measure {
    const { residual, magnitude } = balance;
    const { diagonal } = this;
    const { fixed, target, x: guess } = this.start;
    let guessed = 0;
    const mechanical = { residual: 0, magnitude: 0, rounding: 0 };
    const groups = [mechanical];
    for (const { from, to, kind } of this.unknowns.runs) {
      const sums = kind.toForce ? groups[groups.push({ residual: 0, magnitude: 0, rounding: 0 }) - 1] : mechanical;
      for (let i = from; i < to; i++) {
        const weight = kind.toForce ? kind.toForce[(i - from) % kind.size] : 1;
        if (!fixed[i]) sums.residual += (weight * residual[i]) ** 2;
        sums.magnitude += (weight * magnitude[i]) ** 2;
        if (!diagonal) continue;
        sums.rounding += (weight * diagonal[i] * x[i]) ** 2;
        guessed += (weight * diagonal[i] * (fixed[i] ? target[i] : guess[i])) ** 2;
      }
    }
    const forces = Math.sqrt(mechanical.magnitude);
    this.firstForces ??= Math.sqrt(groups.reduce((sum, sums) => sum + sums.magnitude, 0));
    const most = EXCUSED.ofForces * this.firstForces + EXCUSED.ofGuess * ROUNDING * Math.sqrt(guessed);
    const ratios = groups.map((sums) => {
      const rounding = Math.min(most, ROUNDING * Math.sqrt(sums.rounding + mechanical.rounding)) / this.tolerance;
      return sums.residual === 0
        ? 0
        : Math.sqrt(sums.residual) / Math.max(Math.sqrt(sums.magnitude), forces, FORGOTTEN * this.peakForces, rounding);
    });
    const rounding = Math.min(most, ROUNDING * Math.sqrt(groups.reduce((sum, sums) => sum + sums.rounding, 0)));
    const noise = rounding + FAINT * Math.max(forces, this.peakForces);
    const worst = this.local ? this.worstNode(balance, noise) : 0;
    const whole = Math.max(...ratios);
    return {
      size: Math.sqrt(groups.reduce((sum, sums) => sum + sums.residual, 0)),
      forces,
      relative: whole > this.tolerance ? whole : Math.max(whole, worst / NODAL),
      worst,
    };
  }

  /** Each node against the forces that meet there, so that a small part that fails cannot hide in a large model. */
  private worstNode({ residual, magnitude }: Balance, noise: number): number {
    const { fixed } = this.start;
    let worst = 0;
    for (const { from, to, kind } of this.unknowns.runs) {
      for (let node = from; node < to && !kind.toForce; node += kind.size) {
        let [left, met] = [-noise, 0];
        for (let i = node; i < node + kind.size; i++) {
          if (!fixed[i]) left += Math.abs(residual[i]);
          met += magnitude[i];
        }
        if (left > worst * met) worst = left / met;
      }
    }
    return worst;
  }
}
