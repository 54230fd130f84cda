import type { Point } from '../../geometry/types.ts';
import { add, dot, pointAt, scale } from '../../geometry/vector.ts';
import { DISPLACEMENT, INITIAL, type Surface } from '../../spaces/surface.ts';
import { Integral, valueParts } from '../../terms/integral.ts';
import type { Assembly, Operand, Restrain, Solution, Start, Step, Term } from '../../terms/term.ts';
import type { Support } from '../conditions/support.ts';

/** In stiffnesses of the truss. */
const PENALTY = 1e6;
/** What a pin keeps: the force with which it pulls on what holds it, and its speed along each axis. */
const [PULL, SPEED] = [0, 3];
export const PIN_WIDTH = 7;

export interface Restraint {
  support: Support;
  direction: number;
  along: Point;
  normal: Point;
}

export interface Restraints {
  held: Restraint[];
  /** Across both the truss and what is held. */
  loose: Point[];
  /** Of the truss, unless the end can slide. */
  axis?: Point;
}

/**
 * Holds the end of a truss to its supports, by a penalty on top of the force of the last step. In the loose directions
 * it follows the next node of the truss, as the middle of a prop does between two walls.
 */
export class Pin implements Term {
  readonly couplings: (readonly Operand[])[];
  private readonly integral: Integral;
  private stiffness = 0;
  /** Each resists the motion that `row` makes of the unknowns of both nodes. */
  private springs: { row: number[]; target: number; pull: number }[] = [];

  /** The operands are the end, and the node that it follows, if any. */
  constructor(
    private readonly marker: Surface,
    private readonly restraints: Restraints,
    private readonly bar: { stiffness: number; mass: number },
    operands: readonly Operand[],
  ) {
    this.integral = new Integral(
      operands,
      operands.flatMap(({ field }, i) => valueParts(field.size, i, i * field.size)),
    );
    this.couplings = [operands];
  }

  begin(step: Step, start: Start): void {
    const { held, loose } = this.restraints;
    const { state } = this.marker.facets;
    const { operands } = this.integral;
    const { size, first } = operands[0].field;
    const opening = step.kind === 'velocity' || step.kind === 'acceleration';
    const rowOf = (along: Point, follows: number): number[] =>
      operands.flatMap((_, i) => scale(along, i === 0 ? 1 : -follows).slice(0, size));
    this.stiffness = PENALTY * (this.bar.stiffness + (opening ? this.bar.mass / step.to ** 2 : 0));
    this.springs = [
      ...held.map(({ support, direction, along, normal }) => ({
        row: rowOf(along, 0),
        target: support.motion.increment(direction, { ...this.spot(), normal }, step, state[SPEED + direction]),
      })),
      ...loose.map((along) => ({ row: rowOf(along, 1), target: 0 })),
    ].map((spring, i) => ({ ...spring, pull: state[PULL + i] }));
    for (const { row, target } of this.springs) for (let i = 0; i < size; i++) start.x[first[0] + i] += target * row[i];
  }

  assemble(assembly: Assembly): boolean {
    return this.integral.assemble(assembly, (_, { strain, stress, tangent }) => {
      this.pulls(strain).forEach((pull, spring) => {
        const { row } = this.springs[spring];
        row.forEach((share, i) => {
          stress[i] += share * pull;
          row.forEach((other, j) => (tangent[i * row.length + j] += this.stiffness * share * other));
        });
      });
      return true;
    });
  }

  commit({ step, x }: Solution): void {
    const { state, corners } = this.marker.facets;
    const move = pointAt(this.integral.operands[0].field.read(x, 3), 0);
    const spot = this.spot();
    if (!step.stage.regime.atRest) corners.set(add(pointAt(corners, DISPLACEMENT), move), DISPLACEMENT);
    this.integral.evaluate(x, (_, { strain }) => state.set(this.pulls(strain), PULL));
    this.restraints.held.forEach(({ support: { motion, resultant }, direction, along, normal }, i) => {
      resultant.add(scale(along, -state[PULL + i]), this.spot().position);
      resultant.work -= ((state[PULL + i] + this.springs[i].pull) * dot(along, move)) / 2;
      state[SPEED + direction] = motion.speedAfter(direction, { ...spot, normal }, step, state[SPEED + direction]);
    });
  }

  restrain(visit: Restrain): void {
    const { axis } = this.restraints;
    const [{ field }] = this.integral.operands;
    // A pinned bar props a body only along itself.
    if (axis) visit(field.blocks[0], this.spot().position, axis);
  }

  private pulls(moves: Float64Array): number[] {
    return this.springs.map(
      ({ row, target, pull }) => pull + this.stiffness * row.reduce((sum, share, i) => sum + share * moves[i], -target),
    );
  }

  private spot(): { initial: Point; position: Point } {
    const { marker } = this;
    const initial = marker.corner(0, 0, INITIAL);
    return {
      initial,
      position: add(initial, marker.corner(0, 0, DISPLACEMENT), Number(marker.body.space.frame.finite)),
    };
  }
}
