import type { Point } from '../../geometry/types.ts';
import { add, AXES, cross, dot, scale, subtract } from '../../geometry/vector.ts';
import { componentsOf, type Spot, type Timing } from '../../model/timing.ts';
import type { Frame } from '../../spaces/frame.ts';
import type { Step } from '../../terms/term.ts';

/** The direction after x, y and z: the initial normal. */
export const NORMAL_DIRECTION = 3;
/** Intervals per step, for a recorded acceleration that changes within it. */
const INTERVALS = 32;
/** In degrees. A step only sees where a surface ends, so from half a turn on it would take the short way round. */
const LONGEST_TURN = 120;

export interface MovingSpot extends Spot {
  position: Point;
}

/** The directions that a support holds, and how far it moves along them in a step. */
export class PrescribedMotion {
  readonly directions: number[];

  /** What is `massless` has no inertia to integrate, and follows an acceleration exactly. */
  constructor(
    private readonly timing: Timing,
    private readonly frame: Frame,
    private readonly massless: boolean = false,
  ) {
    const { quantity } = timing.spec;
    const given = componentsOf(timing.spec).flatMap((expression, direction) => (expression ? [direction] : []));
    this.directions =
      quantity.kind === 'tie'
        ? [quantity.axis]
        : quantity.kind === 'rotation'
          ? [...AXES.keys()].slice(0, frame.dimension)
          : given;
  }

  /** `speed` is the `speedAfter` the last step. */
  increment(direction: number, spot: MovingSpot, step: Step, speed: number): number {
    const { kind, from, to, stage } = step;
    const { timing } = this;
    if (kind === 'balance') return 0;
    if (this.accelerates(step)) {
      if (kind === 'step' && !this.massless) return (to - from) * speed + this.trapezoidal(direction, spot, step);
      if (kind === 'step') return (to - from) * speed + this.integrate(direction, spot, step, (time) => to - time);
      return kind === 'velocity' ? to * speed : to * to * timing.loadAt(direction, spot, 0);
    }
    if (timing.phase !== 'current') return 0;
    if (kind === 'step') return this.between(direction, spot, from, to);
    const instant = (1e-3 * stage.duration) / stage.steps;
    const [first, second] = [1, 2].map((i) => this.between(direction, spot, i * instant, (i + 1) * instant));
    return kind === 'velocity'
      ? (to * (2.5 * first - 1.5 * second)) / instant
      : (to * to * (second - first)) / instant ** 2;
  }

  /** A jump at the start of a stage does not count, since no shorter step divides it. */
  turnsTooFar({ kind, from, to }: Step): boolean {
    const { timing } = this;
    if (timing.spec.quantity.kind !== 'rotation' || !this.frame.finite || kind !== 'step') return false;
    const angleAt = (time: number): number => timing.loadAt(0, { initial: [0, 0, 0] }, time);
    return Math.abs(angleAt(to) - angleAt(from)) > LONGEST_TURN;
  }

  speedGain(direction: number, spot: Spot, step: Step): number {
    return this.integrate(direction, spot, step, () => 1);
  }

  speedAfter(direction: number, spot: Spot, step: Step, speed: number): number {
    return this.accelerates(step) ? speed + this.speedGain(direction, spot, step) : 0;
  }

  /** An acceleration lasts through dynamic stages. In any other, its support stands still. */
  accelerates({ stage }: Step): boolean {
    return this.timing.spec.quantity.kind === 'acceleration' && stage.regime.inertia !== undefined;
  }

  private between(direction: number, spot: MovingSpot, from: number, to: number): number {
    const { quantity } = this.timing.spec;
    if (quantity.kind !== 'rotation') return this.timing.advance(direction, spot, from, to);
    const angle = (this.timing.advance(0, spot, from, to) * Math.PI) / 180;
    return turnBy(angle, quantity.axis, subtract(spot.position, quantity.center), this.frame.finite)[direction];
  }

  /**
   * What the acceleration adds to a step's motion, by Newmark's own rule: from the exact motion, that would recover an
   * acceleration with a growing sawtooth. What the rule misses of the speed is made up over this step and the next.
   */
  private trapezoidal(direction: number, spot: Spot, step: Step): number {
    const { from, to } = step;
    const sampled = (start: number, end: number): number =>
      ((end - start) * (this.timing.loadAt(direction, spot, start) + this.timing.loadAt(direction, spot, end))) / 2;
    const missed = (start: number, end: number): number =>
      this.integrate(direction, spot, { ...step, from: start, to: end }, () => 1) - sampled(start, end);
    return (to - from) * (sampled(from, to) / 2 + (missed(from, to) - missed(Math.max(0, 2 * from - to), from)) / 4);
  }

  /** Of the acceleration times a weight, by two Gauss points in each interval. */
  private integrate(direction: number, spot: Spot, { from, to }: Step, weight: (time: number) => number): number {
    const width = (to - from) / INTERVALS;
    let sum = 0;
    for (let point = 0; point < 2 * INTERVALS; point++) {
      const time = from + width * ((point >> 1) + 0.5 + ((point % 2) - 0.5) / Math.sqrt(3));
      sum += weight(time) * this.timing.loadAt(direction, spot, time);
    }
    return (sum * width) / 2;
  }
}

/** How far the end of `arm` moves when it turns about a unit axis. */
export function turnBy(angle: number, axis: Point, arm: Point, finite: boolean): Point {
  if (!finite) return scale(cross(axis, arm), angle);
  return add(scale(cross(axis, arm), Math.sin(angle)), add(arm, axis, -dot(axis, arm)), -2 * Math.sin(angle / 2) ** 2);
}
