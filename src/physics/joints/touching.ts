import { areaNormal } from '../../geometry/facets.ts';
import { FacetTree } from '../../geometry/nearest.ts';
import type { HalfSpace, Point } from '../../geometry/types.ts';
import { AXES, boundsOf, cross, distance, dot, negate, norm, pointAt, subtract, unit } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import { cutPolygon, simplicesOf } from '../../spaces/polygon.ts';
import { INITIAL, STRIDE, type Surface } from '../../spaces/surface.ts';

/** Two sets of straight facets on one curved surface lie up to this share of their length apart. */
const CHORD_GAP = 0.1;
/** The least cosine of the angle between facets that face each other. */
const FACING = 0.8;

/** What a joint keeps on each facet: the element on the other side, or -1. */
export const PARTNER = 0;

export function boxesMeet(a: Body, b: Body): boolean {
  const margin = a.tolerance + b.tolerance + a.solid.facets.sag + b.solid.facets.sag;
  return a.solid.min.every((low, i) => low <= b.solid.max[i] + margin && b.solid.min[i] <= a.solid.max[i] + margin);
}

/**
 * The part of a body's initial surface that faces another, cut so that each facet lies on one facet of that other.
 * Undefined if they touch nowhere.
 */
export function touchingSurface(body: Body, other: Body): Surface | undefined {
  if (!boxesMeet(body, other)) return undefined;
  const { surface } = body;
  const slack = 2 * (body.tolerance + other.tolerance + body.solid.facets.sag + other.solid.facets.sag);
  const opposite = Array.from({ length: other.surface.count }, (_, facet) =>
    initialCorners(other.surface.polygon(facet)),
  );
  const tree = new FacetTree({ dimension: body.space.frame.dimension, corners: Float64Array.from(opposite.flat(2)) });
  const longest = opposite.reduce((most, corners) => Math.max(most, lengthOf(corners)), 0);
  const pieces: { facet: number; simplex: number[]; partner: number }[] = [];
  let touches = false;
  for (let facet = 0; facet < surface.count; facet++) {
    const own = initialCorners(surface.polygon(facet));
    const area = areaNormal(own);
    const normal = unit(area);
    tree.search(boxAround(own, slack + CHORD_GAP * Math.max(longest, lengthOf(own))), (candidate) => {
      const corners = opposite[candidate];
      const facing = unit(areaNormal(corners));
      if (!(dot(normal, facing) < -FACING)) return;
      const shadow = prismOf(corners, normal).reduce(
        (polygon, half) => cutPolygon(polygon, STRIDE, half, INITIAL, 1e-6 * body.tolerance)[0],
        surface.polygon(facet),
      );
      for (const simplex of simplicesOf(shadow, STRIDE)) {
        const places = initialCorners(simplex);
        if (places.length < own.length || norm(areaNormal(places)) < 1e-6 * norm(area)) continue;
        const gaps = places.map((place) => dot(facing, subtract(place, corners[0])));
        if (Math.max(...gaps.map(Math.abs)) > slack + CHORD_GAP * Math.max(lengthOf(own), lengthOf(corners))) continue;
        touches ||= Math.min(...gaps) <= slack;
        pieces.push({ facet, simplex, partner: other.surface.facets.host[candidate] });
      }
    });
  }
  if (!touches) return undefined;
  const joint = surface.pick(pieces.map(({ facet }) => facet)).withState(1);
  pieces.forEach(({ simplex, partner }, row) => {
    joint.facets.corners.set(simplex, row * simplex.length);
    joint.facets.state[row + PARTNER] = partner;
  });
  return joint;
}

function initialCorners(polygon: number[]): Point[] {
  return Array.from({ length: polygon.length / STRIDE }, (_, corner) => pointAt(polygon, corner * STRIDE + INITIAL));
}

function lengthOf(corners: readonly Point[]): number {
  return Math.max(...corners.map((corner, i) => distance(corner, corners[(i + 1) % corners.length])));
}

function boxAround(corners: readonly Point[], margin: number): HalfSpace[] {
  const { min, max } = boundsOf(corners.flat());
  return AXES.flatMap((axis, i) => [
    { normal: axis, offset: max[i] + margin },
    { normal: negate(axis), offset: margin - min[i] },
  ]);
}

/** What a facet sweeps along a direction. */
function prismOf(corners: readonly Point[], along: Point): HalfSpace[] {
  return corners.map((corner, i) => {
    const next = corners[(i + 1) % corners.length];
    const side = unit(cross(corners.length === 3 ? subtract(next, corner) : AXES[2], along));
    const inside = subtract(corners[(i + corners.length - 1) % corners.length], corner);
    const normal = dot(side, inside) > 0 ? negate(side) : side;
    return { normal, offset: dot(normal, corner) };
  });
}
