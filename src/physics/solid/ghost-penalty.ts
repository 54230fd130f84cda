import { addTo, largestMagnitude } from '../../math/arrays.ts';
import type { Body } from '../../spaces/body.ts';
import { massMatrix } from '../../spaces/nodal-matrix.ts';
import type { Ghost, Space } from '../../spaces/space.ts';
import { MatrixTerm } from '../../terms/matrix-term.ts';
import type { ArtificialEnergy, Solution } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';

/** The name under which a space remembers the displacement that the ghost penalty holds. */
const HELD = 'ghost';

/**
 * The ghost penalty γ · 3G · h²ᵖ⁻¹ on the jumps of Δu, for nodes that little material reaches. That is a dashpot, so
 * elastic bodies in motion keep it as a spring, which lets go as fast as they cross cells.
 */
export class DisplacementGhost extends MatrixTerm {
  private readonly bodies: readonly Body[];
  private readonly space: Space;
  private readonly displacement: Field;
  private readonly elastic: boolean;
  private readonly cell: number;
  /** In the last step. */
  private work = 0;

  constructor(bodies: readonly Body[], field: Field, ghost: Ghost) {
    const weights = ghost.volume.map((volume, site) => (3 * ghost.shear[site] * volume) / ghost.size[site] ** 2);
    super(field, [massMatrix(ghost.patches, weights)]);
    this.bodies = bodies;
    this.space = bodies[0].space;
    this.displacement = field;
    this.elastic = bodies.every(({ substance }) => !substance.law.plastic);
    this.cell = ghost.size.reduce((least, size) => Math.min(least, size), Infinity);
    const patches = bodies.map((body) => body.patches);
    this.offset = this.space.memory.recall(HELD, this.space, patches);
  }

  commit({ step, x }: Solution): void {
    const { space, offset } = this;
    const moves = this.displacement.read(x);
    const cells = space.fixed ? 0 : largestMagnitude(moves) / this.cell;
    const kept = this.elastic && step.stage.regime.inertia ? Math.max(0, 1 - 2 * cells) : 0;
    // Its work is that of its mean force. What it let go of after the last step is taken to be as after this one.
    const released = step.from > 0 ? 1 - kept : 0;
    const times = (factor: number, values: Float64Array) => addTo(new Float64Array(values.length), values, factor);
    const held = offset ? addTo(moves, offset) : moves;
    const mean = times((1 + released) / 2, held);
    this.work = this.square(x, offset ? addTo(mean, offset, 1 / 2) : mean);
    this.offset = kept > 0 ? times(kept, held) : undefined;
    if (this.offset) space.memory.store(HELD, space, this.offset);
    else space.memory.forget(HELD);
  }

  artificialEnergy(): ArtificialEnergy {
    return ghostEnergy(this.bodies, this.work);
  }
}

export function ghostEnergy(bodies: readonly Body[], taken: number): ArtificialEnergy {
  const mayKeep = bodies.every((body) => !body.space.fixed && !body.substance.law.plastic && !body.isFluid);
  const cure = `use smaller cells${mayKeep ? ', or `grid.reset: false`' : ''}`;
  return { name: 'the ghost penalty on the grid', cure, taken };
}

/** The same for a pressure, whose equation counts volume and has a negative diagonal. */
class PressureGhost extends MatrixTerm {
  artificialEnergy({ x }: Solution): ArtificialEnergy {
    const held = -this.square(x, this.scaled(x)) / 2;
    return { name: 'the ghost penalty on the pressure', cure: 'use smaller cells', held };
  }
}

/** `scales` is per component. */
export function pressureGhost(field: Field, ghost: Ghost, scales: number[] = [1]): MatrixTerm {
  const weights = ghost.volume.map((volume, site) => -volume / (3 * ghost.shear[site]));
  return new PressureGhost(field, [massMatrix(ghost.patches, weights)], scales);
}
