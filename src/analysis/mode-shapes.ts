import { gatherRows, lookUp } from '../math/arrays.ts';
import type { Model } from '../model/model.ts';
import type { BodyFrame } from '../results/types.ts';
import type { Snapshot } from '../spaces/archive.ts';
import { MeshSpace } from '../spaces/mesh/mesh-space.ts';
import { interpolate } from '../spaces/patches.ts';
import type { Space } from '../spaces/space.ts';
import type { Unknowns } from '../terms/unknowns.ts';
import { nodalRecovery } from './recovery/recovery.ts';

/** The elements and the points of a converted body share its name. */
const keyOf = (mode: number, name: string, cells: boolean): string => `mode ${mode} ${cells ? 'on' : 'in'} ${name}`;

/** Vectors of unknowns as motions of the points and nodes that frames show. The largest component of each is 1. */
export function modeShapes(model: Model, unknowns: Unknowns, vectors: readonly Float64Array[]): Snapshot {
  const nodes = model.activeBodies().map((body) => {
    const meshed = body.space instanceof MeshSpace ? body.space.meshOf(body) : undefined;
    return meshed && lookUp(meshed.numbers, nodalRecovery(body, meshed.mesh).nodes);
  });
  const shapes = vectors.flatMap((vector, mode) => {
    const nodalOf = (space: Space): Float64Array => unknowns.displacement(space).read(vector, 3);
    const parts = [
      ...model.activeBodies().map(({ spec, space, patches }, i) => ({
        key: keyOf(mode, spec.name, nodes[i] !== undefined),
        values: nodes[i] ? gatherRows(nodalOf(space), 3, nodes[i]) : interpolate(patches, nodalOf(space), 3),
      })),
      ...model.components
        .flatMap((component) => component.motions?.(nodalOf) ?? [])
        .map(({ name, values }) => ({ key: keyOf(mode, name, true), values })),
    ];
    let peak = 0;
    for (const { values } of parts) for (const value of values) if (Math.abs(value) > Math.abs(peak)) peak = value;
    return parts.map(({ key, values }) => [key, values.map((value) => value / (peak || 1))]);
  });
  return Object.fromEntries(shapes);
}

/** Adds the fields `mode-1`, `mode-2` and so on, if `kept` holds such shapes. */
export function withModes(frames: BodyFrame[], kept: Snapshot): BodyFrame[] {
  for (const { name, cells, fields } of frames)
    for (let mode = 0, values; (values = kept[keyOf(mode, name, cells !== undefined)]); mode++)
      fields.set(`mode-${mode + 1}`, { components: 3, values: values.slice() });
  return frames;
}
