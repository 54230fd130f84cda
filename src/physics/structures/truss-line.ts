import { areaNormal, cornersOf, facetCount } from '../../geometry/facets.ts';
import { MeshLocator } from '../../geometry/mesh/locate.ts';
import type { Facets, Point } from '../../geometry/types.ts';
import { add, distance, dot, mix, norm, subtract, transform, unit } from '../../geometry/vector.ts';
import { invert } from '../../math/tensor.ts';
import type { BodySpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';

/** Segments are no longer than this, in cells, or in node spacings of elements. */
const SEGMENT = 0.5;
/** Nodes nearer to each other than this share of the line are one. */
const COINCIDENT = 1e-5;

/** The nodes of a truss: where it enters and leaves bodies, and closely spaced within them. */
export function divideLine({ name, shape }: BodySpec, hosts: readonly Body[]): Point[] {
  if (shape.kind !== 'line') throw new Error(`${name} is no line`);
  const { from, to } = shape;
  const crossings = hosts.flatMap(({ solid }) => crossingsOf(solid.facets, from, to)).sort((a, b) => a - b);
  const marks = [0];
  for (const share of crossings)
    if (share - marks[marks.length - 1] > COINCIDENT && share < 1 - COINCIDENT) marks.push(share);
  marks.push(1);
  const spacings = hosts.map((host) => spacingIn(host, unit(subtract(to, from))));
  const nodes = [from];
  for (let i = 1; i < marks.length; i++) {
    const [first, last] = [mix(from, to, marks[i - 1]), mix(from, to, marks[i])];
    nodes.push(...divided(first, last, (point) => Math.min(...spacings.map((spacing) => spacing(point)))));
  }
  return nodes;
}

/** The nodes after the first. */
function divided(first: Point, last: Point, spacing: (point: Point) => number): Point[] {
  const middle = mix(first, last, 0.5);
  if (distance(first, last) <= (1 + 1e-9) * SEGMENT * spacing(middle)) return [last];
  return [...divided(first, middle, spacing), ...divided(middle, last, spacing)];
}

/** The distance between a body's nodes along a direction. Infinite outside the body. */
function spacingIn(body: Body, direction: Point): (point: Point) => number {
  const { mesh, solid, tolerance, space } = body;
  const locator = mesh && new MeshLocator(mesh);
  const perCell = new Float64Array(9);
  return (point) => {
    if (!solid.contains(point, tolerance)) return Infinity;
    const host = locator?.locate(point, 2 * tolerance)?.element ?? -1;
    invert(space.cellEdges(body, host, point), perCell);
    return 1 / (norm(transform(perCell, 0, direction)) * (mesh?.types[host].degree ?? 1));
  };
}

/** How far along a line it passes through each facet that it meets. */
function crossingsOf(facets: Facets, from: Point, to: Point): number[] {
  const along = subtract(to, from);
  const shares: number[] = [];
  for (let facet = 0; facet < facetCount(facets); facet++) {
    const corners = cornersOf(facets, facet);
    const area = areaNormal(corners);
    if (Math.abs(dot(area, along)) <= 1e-9 * norm(area) * norm(along)) continue;
    const share = dot(area, subtract(corners[0], from)) / dot(area, along);
    const point = add(from, along, share);
    const inside = corners.every((_, i) => dot(areaNormal(corners.with(i, point)), area) >= -1e-9 * dot(area, area));
    if (inside && share > 0 && share < 1) shares.push(share);
  }
  return shares;
}
