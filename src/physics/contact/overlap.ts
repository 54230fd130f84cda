import { InputError } from '../../errors.ts';
import { cornersOf, encloses, facetCount } from '../../geometry/facets.ts';
import { FacetTree } from '../../geometry/nearest.ts';
import type { Facets, Point } from '../../geometry/types.ts';
import { add, boundsOf, pointAt } from '../../geometry/vector.ts';
import type { Model } from '../../model/model.ts';
import type { InteractionSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { OVERLAP_REMEDY, overlapOf } from '../joints/neighbours.ts';
import type { RigidBody } from './rigid-body.ts';
import { Skin } from './skin.ts';

/** In cells: the overlap that straight edges on a curve may cause, and that of ground which settled before a body came. */
const FACETING = 0.05;
const SETTLED = 0.5;
const WORTH_A_NOTE = 1e-3;

interface Figure {
  facets: Pick<Facets, 'dimension' | 'corners'>;
  /** On its surface and within it. */
  points: Point[];
  sag: number;
  size: number;
}

/** Throws if the two sides of a contact overlap where they first meet. */
export function checkOverlap(model: Model, spec: InteractionSpec, sides: Body[][], rigid?: RigidBody): void {
  const [firsts, seconds = []] = sides.map((bodies) => bodies.map(figureOf));
  if (rigid) seconds.push(figureOfRigid(rigid));
  const moved = sides.flat().some(({ sites }) => sites.displacement.some((move) => move !== 0));
  for (const first of firsts) {
    for (const second of seconds) {
      const [a, b] = [deepest(first, second), deepest(second, first)];
      const { depth, point } = a.depth > b.depth ? a : b;
      const excess = (depth - first.sag - second.sag) / Math.max(first.size, second.size);
      const finding = overlapOf(spec.bodies, depth, point, model.frame.dimension);
      if (excess > (moved ? SETTLED : FACETING)) throw new InputError(finding, OVERLAP_REMEDY, spec.place);
      if (excess > WORTH_A_NOTE) model.notes.push(`${finding}; "${spec.name}" takes that as touching, with no force`);
    }
  }
}

function figureOf(body: Body): Figure {
  const skin = new Skin(body);
  const { count, initial, displacement } = body.sites;
  const inner = Array.from({ length: count }, (_, i) => add(pointAt(initial, 3 * i), pointAt(displacement, 3 * i)));
  return {
    facets: { dimension: body.space.frame.dimension, corners: Float64Array.from(skin.corners.flat(2)) },
    points: [...skin.sites.map(({ position }) => position), ...inner],
    sag: body.solid.facets.sag,
    size: skin.finest,
  };
}

function figureOfRigid({ solid: { facets }, pose }: RigidBody): Figure {
  const points = Array.from({ length: facetCount(facets) }, (_, facet) => cornersOf(facets, facet))
    .flat()
    .map((corner) => pose.position(corner));
  const corners = Float64Array.from(points.flat());
  return { facets: { dimension: facets.dimension, corners }, points, sag: facets.sag, size: 0 };
}

function deepest({ points }: Figure, { facets }: Figure): { depth: number; point: Point } {
  const tree = new FacetTree(facets);
  const { min, max } = boundsOf(facets.corners);
  let found = { depth: 0, point: min };
  for (const point of points) {
    if (point.some((x, axis) => x < min[axis] || x > max[axis]) || tree.nearest(point, found.depth)) continue;
    if (encloses(facets, tree, point)) found = { depth: tree.nearest(point)?.distance ?? 0, point };
  }
  return found;
}
