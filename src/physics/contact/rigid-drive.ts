import { InputError } from '../../errors.ts';
import type { Point } from '../../geometry/types.ts';
import { add, AXES, cross, dot, negate, norm, perAxis, scale, subtract, unit } from '../../geometry/vector.ts';
import type { Condition } from '../../model/condition.ts';
import type { Frame } from '../../spaces/frame.ts';
import { constantPatches, groupSites } from '../../spaces/patches.ts';
import { Resultant } from '../../terms/resultant.ts';
import type { Assembly, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';
import { startOf } from '../conditions/initial-load.ts';
import { PrescribedMotion } from '../conditions/prescribed-motion.ts';
import type { Pose, RigidBody } from './rigid-body.ts';

/** A share of a cell's stiffness, in the tangent alone. It leaves the body where it is along an axis that nothing resists. */
const IDLE = 1e-9;
const MOST_ADVANCES = 8;
const NOWHERE = { initial: [0, 0, 0], position: [0, 0, 0] } as const;

/** Something that the body may run into. */
export interface Obstruction {
  /** The stiffness of one of its sites. */
  readonly stiffness: number;
  /** How far the body can go on from `x` along a direction before it touches. */
  clearance(x: Float64Array, direction: Point): number;
}

/** Moves a rigid body in one step. Its translation is an unknown, fixed where a condition says so; its turning is given. */
export class RigidDrive implements Term {
  readonly couplings;
  readonly obstructions: Obstruction[] = [];
  /** What its contacts do to it. */
  readonly contact = new Resultant();
  /** The pose after the step's turning, before its translation. */
  turned: Pose;
  /** What balances the initial stress of the bodies that it touches. Its forces ramp from that. */
  initialForce: Point = [0, 0, 0];
  private readonly loads: Condition[];
  private readonly rotations: Condition[];
  /** Per axis, the last condition that prescribes it. */
  private readonly holders: (Condition | undefined)[];
  private angles: number[] = [];
  /** The part of the step's translation that only closed a gap, and so predicts nothing. */
  private approached: Point = [0, 0, 0];

  /** `conditions` are those in force that name the body. */
  constructor(
    readonly body: RigidBody,
    readonly field: Field,
    private readonly conditions: readonly Condition[],
    private readonly frame: Frame,
  ) {
    const ofKind = (...kinds: string[]): Condition[] =>
      conditions.filter(({ spec }) => kinds.includes(spec.quantity.kind));
    this.turned = body.pose;
    this.loads = ofKind('force');
    this.rotations = ofKind('rotation');
    this.holders = AXES.map((_, axis) =>
      ofKind('displacement', 'acceleration').findLast((condition) =>
        this.motionOf(condition).directions.includes(axis),
      ),
    );
    this.couplings = [[{ field, patches: constantPatches(groupSites(1, Number), () => 0) }]];
  }

  /** A body that nothing pushes or shifts stays where it is. */
  isFree(axis: number): boolean {
    const { dimension, axisymmetric } = this.frame;
    const driven = this.conditions.length > this.rotations.length;
    return driven && axis < dimension && !this.holders[axis] && !(axisymmetric && axis === 0);
  }

  shiftIn(x: Float64Array): Point {
    return perAxis((axis) => (axis < this.field.size ? x[this.field.first[0] + axis] : 0));
  }

  begin(step: Step, start: Start): void {
    const { body, field } = this;
    const force = this.loads.reduce<Point>((sum, load) => add(sum, this.forceOf(load, step)), [0, 0, 0]);
    for (let axis = 0; axis < field.size; axis++) {
      const unknown = field.first[0] + axis;
      const holder = this.holders[axis];
      start.external[unknown] += force[axis];
      if (holder) start.x[unknown] = this.motionOf(holder).increment(axis, NOWHERE, step, body.speed[axis]);
      if (this.isFree(axis)) start.x[unknown] = step.predictor * body.lastShift[axis];
      else start.prescribe(unknown, start.x[unknown]);
    }
    this.turned = body.pose;
    this.angles = this.rotations.map(({ spec: { quantity }, timing }) => {
      const angle = step.kind === 'step' ? (timing.advance(0, NOWHERE, step.from, step.to) * Math.PI) / 180 : 0;
      if (quantity.kind === 'rotation')
        this.turned = this.turned.turned(angle, quantity.axis, add(quantity.center, body.travel));
      return angle;
    });
    const push = perAxis((axis) => (this.isFree(axis) ? force[axis] : 0));
    if (norm(push) > 0 && this.obstructions.length === 0 && step.kind === 'step') {
      throw new InputError(
        `nothing resists the force on the rigid body "${body.spec.name}" in the stage "${step.stage.name}"`,
        'It has no mass: give it a `contact` with an active body, or a `displacement`.',
        this.loads[0].spec.place,
      );
    }
    this.approached = [0, 0, 0];
    if (step.kind !== 'balance' && step.predictor === 0 && norm(push) > 0) this.approach(start.x, unit(push));
  }

  assemble({ system, withTangent }: Assembly): boolean {
    if (!withTangent) return true;
    const stiffness = Math.max(0, ...this.obstructions.map(({ stiffness }) => stiffness));
    system.addCoupling(this.field.blocks, Float64Array.of(stiffness > 0 ? IDLE * stiffness : 1), 0, [1, 1, 1]);
    return true;
  }

  commit(): void {
    this.contact.clear();
  }

  /** Shares out what holds the body against its contacts and loads. The contacts must have committed. */
  react({ step, x }: Solution): void {
    const { body, contact, rotations } = this;
    const shift = this.shiftIn(x);
    const centroid = this.turned.shifted(shift).position(body.centroid);
    const turning = rotations.at(-1);
    const { quantity } = turning?.spec ?? {};
    const pivot = quantity?.kind === 'rotation' ? add(add(quantity.center, body.travel), shift) : centroid;
    let [force, moment] = [contact.force, contact.momentAbout(pivot)];
    for (const load of this.loads) {
      const applied = this.forceOf(load, step);
      load.resultant.add(applied, centroid);
      load.resultant.work += dot(applied, subtract(centroid, body.pose.position(body.centroid)));
      force = add(force, applied);
      moment = add(moment, cross(subtract(centroid, pivot), applied));
    }
    AXES.forEach((along, axis) => {
      const holder = this.isFree(axis) ? undefined : (this.holders[axis] ?? turning);
      if (!holder) return;
      holder.resultant.add(scale(along, -force[axis]), pivot);
      holder.resultant.work -= force[axis] * shift[axis];
    });
    const keeper = turning ?? this.holders.find(Boolean);
    if (keeper) addCouple(keeper.resultant, negate(moment));
    rotations.forEach(({ spec, resultant }, i) => {
      if (spec.quantity.kind === 'rotation') resultant.work -= this.angles[i] * dot(moment, spec.quantity.axis);
    });
  }

  move({ step, x }: Solution): void {
    const { body } = this;
    const shift = this.shiftIn(x);
    body.lastShift = subtract(shift, this.approached);
    if (step.stage.regime.inPlace) {
      // That stage moves nothing, and shows its mechanism by the datum.
      body.datum = body.datum.shifted(negate(shift));
      return;
    }
    body.previous = body.pose;
    body.pose = this.turned.shifted(shift);
    body.travel = add(body.travel, shift);
    body.rate = step.stage.regime.inertia ? 1 / step.duration : 0;
    body.speed = perAxis((axis) => {
      const holder = this.holders[axis];
      const motion = holder && this.motionOf(holder);
      return motion?.accelerates(step) ? body.speed[axis] + motion.speedGain(axis, NOWHERE, step) : 0;
    });
  }

  /** Having no mass, a body that is pushed crosses a gap at once. */
  private approach(x: Float64Array, direction: Point): void {
    for (let advance = 0; advance < MOST_ADVANCES; advance++) {
      const clearance = Math.min(...this.obstructions.map((other) => other.clearance(x, direction)));
      if (!(clearance > 0 && clearance < Infinity)) return;
      this.approached = add(this.approached, direction, clearance);
      for (let axis = 0; axis < this.field.size; axis++) x[this.field.first[0] + axis] += clearance * direction[axis];
    }
  }

  private forceOf({ timing }: Condition, step: Step): Point {
    const loads = this.loads.map((load) => ({ timing: load.timing, intensity: perAxis }));
    const free = (rest: Point): Point => perAxis((axis) => (this.isFree(axis) ? rest[axis] : 0));
    const start = startOf(timing, loads, this.initialForce, { spot: NOWHERE, step, free });
    return add(
      perAxis((axis) => timing.load(axis, NOWHERE, step)),
      start,
      1 - step.to / step.stage.duration,
    );
  }

  private motionOf({ timing }: Condition): PrescribedMotion {
    return new PrescribedMotion(timing, this.frame, true);
  }
}

/** As pairs of opposite forces, of a size that costs the force no digits. */
function addCouple(resultant: Resultant, moment: Point): void {
  const size = norm(resultant.force) || 1;
  for (const along of AXES) {
    resultant.add(scale(along, size), scale(cross(along, moment), 0.5 / size));
    resultant.add(scale(along, -size), [0, 0, 0]);
  }
}
