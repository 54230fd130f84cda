import type { SparseSystem } from '../../linear/types.ts';
import { largestMagnitude, weighRows } from '../../math/arrays.ts';
import type { Body } from '../../spaces/body.ts';
import { distribute, interpolate } from '../../spaces/patches.ts';
import { Transfer } from '../../spaces/transfer.ts';
import type { Start, Step, Term } from '../../terms/term.ts';
import type { Field } from '../../terms/unknowns.ts';

/** The forces that a stage has taken away, as a load that falls to zero over the stage. */
export class Release implements Term {
  readonly couplings = [];

  constructor(
    private readonly body: Body,
    private readonly field: Field,
  ) {}

  begin({ kind, to, stage }: Step, start: Start): void {
    const { field, body } = this;
    if (kind === 'balance' || largestMagnitude(body.sites.released) === 0) return;
    const nodal = distribute(body.patches, body.sites.released, 3, new Float64Array(3 * field.first.length));
    field.add(nodal, start.external, 1 - to / stage.duration);
  }
}

/** Hands nodal forces to the sites of the bodies in one space, so that they stay with the material as it moves. */
export function storeReleased(bodies: readonly Body[], nodal: Float64Array, system: SparseSystem): void {
  const weights = bodies.map(({ sites }) => sites.initialVolume);
  const transfer = new Transfer(bodies, weights, bodies[0].space.ghost(bodies), ({ volume }) =>
    volume.map((value) => 1e-3 * value),
  );
  const [perVolume] = transfer.divide(system, 3, [nodal]);
  for (const { sites, patches } of bodies) {
    // Zeros that are never written take no memory.
    if (largestMagnitude(perVolume) === 0) sites.released = new Float64Array(3 * sites.count);
    else sites.released = weighRows(interpolate(patches, perVolume, 3), 3, sites.initialVolume);
  }
}
