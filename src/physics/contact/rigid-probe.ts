import { InputError } from '../../errors.ts';
import { facetVolume } from '../../geometry/facets.ts';
import type { Point } from '../../geometry/types.ts';
import { pointAt } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { ProbeReader } from '../../model/physics.ts';
import type { ProbeSpec } from '../../problem/types.ts';
import { toleranceOf } from '../../spaces/body.ts';
import type { RigidBody } from './rigid-body.ts';

/** A reader for a probe that names the body, or whose point lies in it and in no deformable body. */
export function rigidProbe({ bodies, frame }: Model, body: RigidBody, spec: ProbeSpec): ProbeReader | undefined {
  const { solid } = body;
  const { name } = body.spec;
  const holds = spec.kind === 'at' && solid.contains(spec.at, toleranceOf(solid));
  const alone = holds && !bodies.some((other) => other.solid.contains(spec.at, other.tolerance));
  if (spec.body === undefined ? !alone : spec.body !== name) return undefined;
  if (spec.field === 'volume')
    return () => (body.active ? facetVolume(solid.facets) * frame.breadth(body.centroid[0]) : 0);

  const [field, part] = spec.field.split('.');
  const vectors: Record<string, ((initial: Point) => Point) | undefined> = {
    displacement: (initial) => body.displacementOf(initial),
    position: (initial) => body.pose.position(initial),
    velocity: (initial) => body.velocityOf(initial),
  };
  const vector = vectors[field];
  if (!vector) {
    const remedy = 'It has `displacement`, `position`, `velocity` and `volume`. For forces, use a `reaction`.';
    throw new InputError(`the rigid body "${name}" has no ${spec.field}`, remedy, spec.placeOf('field'));
  }
  if (spec.kind === 'at' && !holds) {
    const remedy = 'Give `at` in initial coordinates, inside the body or on its surface.';
    throw new InputError(`the probe "${spec.name}" lies outside "${name}"`, remedy, spec.placeOf('at'));
  }
  if (spec.kind !== 'at' && (spec.kind !== 'reduce' || spec.where))
    throw new InputError('a rigid body is read at a point or as a whole', 'Use `at`, or `reduce` alone.', spec.place);

  const { corners } = solid.facets;
  const extreme = spec.kind === 'reduce' && spec.reduce !== 'mean' ? Math[spec.reduce] : undefined;
  const points = extreme
    ? Array.from({ length: corners.length / 3 }, (_, i) => pointAt(corners, 3 * i))
    : [spec.kind === 'at' ? spec.at : body.centroid];
  const axis = 'xyz'.indexOf(part);
  return () =>
    body.active ? points.map((point) => vector(point)[axis]).reduce((a, b) => extreme?.(a, b) ?? a) : undefined;
}
