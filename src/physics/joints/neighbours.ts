import { InputError } from '../../errors.ts';
import { areaNormal, cornersOf, facetCount } from '../../geometry/facets.ts';
import { solidMeshFromFile } from '../../geometry/mesh/from-file.ts';
import { findOverlap } from '../../geometry/mesh/overlap.ts';
import { FacetTree } from '../../geometry/nearest.ts';
import type { Dimension, Point } from '../../geometry/types.ts';
import { add, describePoint, dot, pointAt, scale } from '../../geometry/vector.ts';
import { interactionOf, touchesItself } from '../../model/bodies.ts';
import type { Model } from '../../model/model.ts';
import type { BodySpec, Problem } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { MeshSpace } from '../../spaces/mesh/mesh-space.ts';
import { nodesOn } from '../../spaces/region.ts';
import { cellSize } from '../../spaces/space.ts';
import type { Surface } from '../../spaces/surface.ts';
import { boxesMeet, touchingSurface } from './touching.ts';

/** In cells. Straight facets on a curved surface cut this deep into the body beside them. */
const SHALLOW = 0.1;

export const OVERLAP_REMEDY =
  'Move them apart, cut one out of the other with `difference`, or give one `active: false` until the other has gone.';

export function overlapOf([a, b]: readonly string[], depth: number, point: Point, dimension: Dimension): string {
  return `"${a}" and "${b}" overlap by ${Number(depth.toPrecision(3))} at ${describePoint(point, dimension)}`;
}

/** Refuses bodies that overlap at the start, and warns of those that overlap later or touch with nothing to join them. */
export function checkNeighbours({ bodies: all, problem, warnings }: Model): void {
  const bodies = all.filter(({ origin }) => !origin);
  for (const body of bodies) {
    const { shape } = body.spec;
    if (shape.kind !== 'mesh') continue;
    const mesh = body.mesh ?? solidMeshFromFile(shape.mesh, problem.dimension, shape.group, shape.place);
    const overlap = findOverlap(mesh, body.tolerance);
    if (overlap?.deep) {
      throw new InputError(
        `elements of "${body.spec.name}" overlap, as at ${describePoint(overlap.point, problem.dimension)}`,
        'Remove a part that is there twice, pick one with `group`, or move them apart.',
        shape.place,
      );
    }
    const seam = body.mesh && (overlap?.point ?? seamOf(body));
    if (!seam || touchesItself(problem, body.spec)) continue;
    warnings.push(
      `elements of "${body.spec.name}" touch without sharing nodes, as at ${describePoint(seam, problem.dimension)}, so the body is cracked there: merge the nodes, or make each part a body`,
    );
  }
  bodies.forEach((later, i) => {
    for (const earlier of bodies.slice(0, i).filter((other) => boxesMeet(later, other))) {
      const [first, second] = [earlier, later].map(({ spec }) => activityOf(problem, spec));
      const meeting = first.findIndex((active, stage) => active && second[stage]);
      if (meeting < 0) continue;
      const interaction = interactionOf(problem, earlier.spec, later.spec);
      const overlap = firstInside(later, earlier) ?? firstInside(earlier, later);
      if (overlap && meeting === 0 && interaction !== 'contact')
        throw new InputError(overlap, OVERLAP_REMEDY, later.spec.shape.place);
      // By a later stage the ground may have moved away. A contact judges its own overlap, where the ground then is.
      if (overlap && interaction !== 'contact') {
        const stage = problem.stages[meeting].name;
        warnings.push(
          `as drawn, ${overlap}, and both count there from the stage "${stage}" on: deactivate one, or cut it`,
        );
      }
      if (!(earlier.mesh ?? later.mesh) || interaction) continue;
      const surface = touchingSurface(earlier, later);
      if (!surface || (sharesNodes(surface, later) && sharesNodes(touchingSurface(later, earlier), earlier))) continue;
      const [a, b] = [earlier.spec.name, later.spec.name];
      const how = earlier.mesh && later.mesh ? 'are joined only where their nodes coincide' : 'nothing joins them';
      warnings.push(`"${a}" and "${b}" touch, but ${how}: add "bond: [${a}, ${b}]" or a contact to "interactions"`);
    }
  });
}

/** Whether a body takes part in each stage. */
export function activityOf({ stages }: Problem, { name, active }: BodySpec): boolean[] {
  return stages.map(
    ({ activate, deactivate }) => (active = activate.includes(name) || (active && !deactivate.includes(name))),
  );
}

/** A point at which the surface of a body lies on itself, face to face. */
function seamOf({ solid: { facets }, tolerance }: Body): Point | undefined {
  const tree = new FacetTree(facets);
  for (let facet = 0; facet < facetCount(facets); facet++) {
    const corners = cornersOf(facets, facet);
    const sum = corners.reduce((total, corner) => add(total, corner));
    const centre = scale(sum, 1 / corners.length);
    const opposes = (other: number): boolean => dot(areaNormal(corners), areaNormal(cornersOf(facets, other))) < 0;
    if (tree.nearest(centre, tolerance, opposes)) return centre;
  }
  return undefined;
}

/** Words for the first place where a body reaches into another. */
function firstInside(body: Body, other: Body): string | undefined {
  const { count, initial, host } = body.sites;
  const { min, max, facets } = other.solid;
  let tree: FacetTree | undefined;
  for (let site = 0; site < count; site++) {
    const point = pointAt(initial, 3 * site);
    if (point.some((x, i) => x < min[i] || x > max[i]) || !other.solid.contains(point, 0)) continue;
    const size = Math.min(cellSize(body, host[site], point), ...max.map((x, i) => x - min[i] || Infinity));
    const depth = SHALLOW * size + facets.sag + body.solid.facets.sag;
    if ((tree ??= new FacetTree(facets)).nearest(point, depth)) continue;
    const found = tree.nearest(point)?.distance ?? depth;
    return overlapOf([body.spec.name, other.spec.name], found, point, facets.dimension);
  }
  return undefined;
}

function sharesNodes(surface: Surface | undefined, other: Body): boolean {
  const space = other.space;
  if (!surface || !(space instanceof MeshSpace) || surface.body.space !== space) return false;
  const { numbers } = space.meshOf(surface.body);
  const others = new Set(space.meshOf(other).numbers);
  return nodesOn(surface)?.facets.parent.every((node) => others.has(numbers[node])) ?? false;
}
