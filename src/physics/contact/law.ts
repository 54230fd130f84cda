import type { Point } from '../../geometry/types.ts';

/** A site and the place that it faces, as the law sees them. Tractions are those on the site. */
export interface Touch {
  /** From the place to the site, and how far the site has slipped, before the step's unknowns add to both. */
  offset: Point;
  slip: Point;
  stiffness: number;
  /** The pressure at zero gap, and the friction traction at zero slip. */
  multiplier: number;
  shear: Point;
  /** In dynamics, what time integration still applies of the last step's pressure, as a pressure at the end of this one. */
  lingering: number;
  /** The friction that went with that pressure, per unit of it. What cancels the one cancels the other. */
  lean: Point;
  /** Gaps and slips below this are rounding. */
  rounding: number;
}

/** Coulomb friction with a penalty. It keeps the answer to the last call of `evaluate`. */
export class ContactLaw {
  /** Inputs: the motion of the site relative to the place, and the unit normal at the place. */
  readonly motion = new Float64Array(3);
  readonly normal = new Float64Array(3);
  gap = 0;
  pressure = 0;
  sticks = false;
  readonly shear = new Float64Array(3);
  /** The derivatives of the whole traction, indexed `3 * component + input`. */
  readonly byMotion = new Float64Array(9);
  readonly byNormal = new Float64Array(9);
  /** The traction if the site stuck, and the direction of sliding friction, which is zero if it does. */
  private readonly stuck = new Float64Array(3);
  private readonly along = new Float64Array(3);

  constructor(private readonly friction: number) {}

  /** Returns whether there is a force or a stiffness. If `glued`, the two neither part nor slide. */
  evaluate(touch: Touch, glued: boolean, withTangent: boolean): boolean {
    const { motion, normal } = this;
    const { stiffness, lingering } = touch;
    let gap = 0;
    let opening = 0;
    for (let i = 0; i < 3; i++) {
      gap += normal[i] * (touch.offset[i] + motion[i]);
      opening += normal[i] * (touch.slip[i] + motion[i]);
    }
    // Otherwise bodies that touch and have no load would be asked to balance the rounding of their gaps.
    if (opening === 0 && Math.abs(gap) < touch.rounding) gap = 0;
    const bearing = touch.multiplier - stiffness * gap;
    const touches = glued || bearing >= -stiffness * touch.rounding;
    // A lingering push would feed energy to a site that leaves, and a lingering pull to one that returns. Both are cancelled.
    const floor = lingering >= 0 ? -lingering : Math.min(-lingering, Math.max(0, -stiffness * opening));
    const bears = bearing > floor || (touches && floor <= 0);
    this.gap = gap;
    this.pressure = glued ? bearing : Math.max(bearing, floor);
    const cancelling = glued ? 0 : this.pressure - Math.max(bearing, 0);
    if (withTangent) {
      const cushions = !bears && floor > 0 && floor < -lingering;
      this.byMotion.fill(0);
      this.byNormal.fill(0);
      for (let i = 0; i < 3; i++) this.byNormal[4 * i] = this.pressure;
      if (bears || cushions) this.addSpring(stiffness, normal, bears ? touch.offset : touch.slip);
      if (bears || cushions) this.addSpring(stiffness, touch.lean, bears ? touch.offset : touch.slip);
      if (touches) this.addSpring(-stiffness, touch.lean, touch.offset);
    }
    this.sticks = false;
    for (let i = 0; i < 3; i++) this.shear[i] = cancelling * touch.lean[i];
    if (touches && this.friction > 0) this.rub(touch, glued ? Infinity : Math.max(bearing, 0), withTangent);
    return touches || lingering !== 0;
  }

  /** The derivatives of a traction along `direction` that falls as the normal part of `arm` plus the motion grows. */
  private addSpring(stiffness: number, direction: ArrayLike<number>, arm: Point): void {
    const { motion, normal } = this;
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        this.byMotion[3 * i + j] -= stiffness * direction[i] * normal[j];
        this.byNormal[3 * i + j] -= stiffness * direction[i] * (arm[j] + motion[j]);
      }
    }
  }

  /** Returns the traction of a site that sticks to the cone of friction. */
  private rub(touch: Touch, bearing: number, withTangent: boolean): void {
    const { motion, normal, stuck, along, friction } = this;
    const { stiffness, offset } = touch;
    let across = 0;
    for (let i = 0; i < 3; i++) {
      stuck[i] = touch.shear[i] - stiffness * (touch.slip[i] + motion[i]);
      across += normal[i] * stuck[i];
    }
    for (let i = 0; i < 3; i++) along[i] = stuck[i] - across * normal[i];
    const trial = Math.sqrt(along[0] ** 2 + along[1] ** 2 + along[2] ** 2);
    this.sticks = trial <= friction * bearing + stiffness * touch.rounding;
    const share = this.sticks ? 1 : (friction * bearing) / trial;
    for (let i = 0; i < 3; i++) {
      this.shear[i] += share * along[i];
      along[i] = this.sticks ? 0 : along[i] / trial;
    }
    if (!withTangent) return;
    this.addSpring(stiffness * friction, along, offset);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) {
        const sideways = Number(i === j) - along[i] * along[j];
        this.byMotion[3 * i + j] -= stiffness * share * (sideways - normal[i] * normal[j]);
        this.byNormal[3 * i + j] -= share * (across * sideways + normal[i] * stuck[j]);
      }
    }
  }
}
