import { areaNormal } from '../../geometry/facets.ts';
import type { Point } from '../../geometry/types.ts';
import { add, cross, dot, norm, subtract, transform, unit } from '../../geometry/vector.ts';
import { invert } from '../../math/tensor.ts';
import type { Support } from '../../physics/conditions/support.ts';
import type { Body } from '../../spaces/body.ts';
import { cellSize } from '../../spaces/space.ts';
import { CHART, DISPLACEMENT, INITIAL } from '../../spaces/surface.ts';
import { rowsWhere } from '../../spaces/table.ts';

export interface Placed {
  corners: Point[];
  centre: Point;
  normal: Point;
  /** Its length or area in the model's own plane or space. */
  extent: number;
}

/** A facet of a body's surface, as it began and as it is displaced. */
export interface Face {
  body: Body;
  facet: number;
  before: Placed;
  now: Placed;
}

function placed(corners: Point[]): Placed {
  const outward = areaNormal(corners);
  const centre = corners.reduce((sum, corner) => add(sum, corner, 1 / corners.length), [0, 0, 0]);
  return { corners, centre, normal: unit(outward), extent: norm(outward) / (corners.length - 1) };
}

export function facesOf(body: Body, wanted: (facet: number) => boolean = () => true): Face[] {
  const { surface, tolerance, space } = body;
  return rowsWhere(surface.count, (facet) => surface.facets.parent[facet] >= 0 && wanted(facet))
    .map((facet) => {
      const initial = surface.corners(facet, INITIAL);
      const now = initial.map((corner, i) => add(corner, surface.corner(facet, i, DISPLACEMENT)));
      return { body, facet, before: placed(initial), now: placed(now) };
    })
    .filter(({ before }) => before.extent > (100 * tolerance) ** (space.frame.dimension - 1));
}

/** A few dozen faces from all over a body, which is enough to tell a share. */
export function someFacesOf(body: Body): Face[] {
  const interval = 1 + 2 * Math.floor(body.surface.count / 100);
  return facesOf(body, (facet) => facet % interval === 0);
}

export function cellAt({ body, facet }: Face): number {
  return cellSize(body, body.surface.facets.host[facet], body.surface.centre(facet, CHART));
}

/** The same along its normal, which differs where cells are long. */
export function cellAcross({ body: { surface, space }, facet, before }: Face): number {
  const perCell = new Float64Array(9);
  invert(space.cellEdges(surface.body, surface.facets.host[facet], surface.centre(facet, CHART)), perCell);
  return 1 / norm(transform(perCell, 0, before.normal));
}

/** The last of the supports that holds a face. Walls only stop what reaches them. */
export function holderOf({ body, facet, before }: Face, supports: readonly Support[]): Support | undefined {
  const parent = body.surface.facets.parent[facet];
  return supports.findLast((one) => one.spec.where?.locus?.kind !== 'wall' && one.covers(body, parent, before.centre));
}

/** How much a face has stretched, and the angle by which it has turned, as linear theory measures them. */
export function strainOf({ before, now }: Face): { stretch: number; turn: number } {
  const edge = ({ corners }: Placed, i: number): Point => subtract(corners[(i + 1) % corners.length], corners[i]);
  const parts = before.corners.map((_, i) => {
    const [from, to] = [edge(before, i), edge(now, i)];
    return { stretch: Math.abs(dot(from, to) / dot(from, from) - 1), turn: norm(cross(from, to)) / dot(from, from) };
  });
  return {
    stretch: Math.max(...parts.map(({ stretch }) => stretch)),
    turn: Math.max(...parts.map(({ turn }) => turn)),
  };
}

/** The share of the faces' initial extent that passes a test. */
export function shareOf(faces: readonly Face[], test: (face: Face) => boolean): number {
  const extent = (some: readonly Face[]): number => some.reduce((sum, { before }) => sum + before.extent, 0);
  return extent(faces.filter(test)) / extent(faces);
}
