import { InputError } from '../errors.ts';
import { localIn, MeshLocator } from '../geometry/mesh/locate.ts';
import type { SolidMesh } from '../geometry/mesh/types.ts';
import { pointOf, selectEdges, selectFacets, withinRanges } from '../geometry/select.ts';
import type { Point, Where } from '../geometry/types.ts';
import { add, cross, describePoint, dot, mix, norm, pointAt, scale, subtract, unit } from '../geometry/vector.ts';
import type { Body } from './body.ts';
import { CHART, INITIAL, NORMAL, Surface, type Marker } from './surface.ts';
import { rowsWhere } from './table.ts';

/** In local coordinates, a node this near a facet lies on it. */
const NEAR = 1e-4;
/** Faces that meet at less than 40 degrees stand for one curved side. */
const SMOOTH = Math.cos((40 * Math.PI) / 180);
const NO_NORMAL: Point = [0, 0, 0];

/** What a `where` picks of one body: facets if it can, else edges or points. Undefined if it picks nothing. */
export function pickSurface(body: Body, where: Where): Surface | undefined {
  const { solid, tolerance } = body;
  const point = pointOf(where, body.space.frame.dimension);
  if (point) return solid.contains(point, tolerance) ? markSides(body, [point]) : undefined;
  const { facets, bounds } = selectFacets(where, solid.facets, tolerance);
  const chosen = new Set(facets);
  const picked = body.surface
    .pick(rowsWhere(body.surface.count, (row) => chosen.has(body.surface.facets.parent[row])))
    .within(bounds);
  if (picked.count > 0) return picked;
  const edges = solid.facets.dimension === 3 ? selectEdges(where, solid.facets, tolerance) : [];
  return edges.length > 0 ? markEdges(body, edges) : pickNodeSet(body, where);
}

export function nothingPicked(where: Where, bodies: readonly Body[]): InputError {
  const show = (point: Point): string => describePoint(point, bodies[0].solid.facets.dimension, 6);
  const extents = bodies
    .map(({ spec, solid }) => `"${spec.name}" spans ${show(solid.min)} to ${show(solid.max)}`)
    .join('; ');
  const groups = [
    ...new Set(
      bodies.flatMap(({ solid, mesh }) => [...solid.facets.groups.keys(), ...(mesh?.nodeGroups.keys() ?? [])]),
    ),
  ];
  const named = groups.length > 0 ? `The groups are: ${groups.join(', ')}.` : 'No shape has named groups.';
  const remedy = where.locus?.kind === 'group' ? named : `Pick part of the initial surface: ${extents}.`;
  return new InputError('this `where` picks nothing', remedy, where.place);
}

/** Single points that follow the material from these initial positions, which must lie in the body. */
export function markPoints(body: Body, points: readonly Point[]): Surface {
  const locator = body.mesh && new MeshLocator(body.mesh);
  const markers = points.map((initial): Marker => {
    const found = locator?.locate(initial, 2 * body.tolerance);
    return { host: found?.element ?? -1, parent: -1, chart: found?.local ?? initial, initial, normal: NO_NORMAL };
  });
  return Surface.of(body, 1, markers);
}

/** The same, with a point on a slit marked on each of its lips. */
export function markSides(body: Body, points: readonly Point[], normals: readonly Point[] = []): Surface {
  const locator = body.mesh && new MeshLocator(body.mesh);
  const markers = points.flatMap((initial, i) =>
    (locator?.locateSides(initial, 2 * body.tolerance) ?? [{ element: -1, local: initial }]).map(
      ({ element, local }) => ({ host: element, parent: -1, chart: local, initial, normal: normals[i] ?? NO_NORMAL }),
    ),
  );
  return Surface.of(body, 1, markers);
}

/** Nodes by their numbers, which tell apart those that coincide. */
export function markNodes(body: Body, { types, start, connectivity, nodes }: SolidMesh, picked: number[]): Surface {
  const hosts = new Int32Array(nodes.length / 3);
  for (let element = types.length - 1; element >= 0; element--)
    for (let at = start[element]; at < start[element + 1]; at++) hosts[connectivity[at]] = element;
  const markers = picked.map((node): Marker => {
    const host = hosts[node];
    const chart = pointAt(types[host].nodes, 3 * (connectivity.indexOf(node, start[host]) - start[host]));
    return { host, parent: -1, chart, initial: pointAt(nodes, 3 * node), normal: NO_NORMAL };
  });
  return Surface.of(body, 1, markers);
}

/**
 * The mesh nodes that lie on a surface, each with its number in the mesh as its parent. Undefined if there are none.
 * With `bySide`, a node at a corner comes once for each side that meets there, with that side's normal.
 */
export function nodesOn(surface: Surface, bySide = false): Surface | undefined {
  const { body, facets } = surface;
  const { mesh } = body;
  if (!mesh) return undefined;
  const sidesOf = new Map<number, Marker[][]>();
  for (let facet = 0; facet < surface.count; facet++) {
    const host = facets.host[facet];
    const corners = surface.corners(facet, CHART);
    for (let place = 0; place < mesh.types[host].nodeCount; place++) {
      const chart = pointAt(mesh.types[host].nodes, 3 * place);
      const shares = sharesOf(chart, corners, NEAR);
      if (!shares) continue;
      const parent = mesh.connectivity[mesh.start[host] + place];
      const outward = unit(
        shares.reduce((sum, share, corner) => add(sum, surface.corner(facet, corner, NORMAL), share), NO_NORMAL),
      );
      // Weighted by angle, so that the way in which faces are cut into triangles does not matter.
      const normal = scale(outward, angleAt(surface, facet, shares));
      const marker = { host, parent, chart, initial: pointAt(mesh.nodes, 3 * parent), normal };
      const sides = sidesOf.get(parent) ?? [];
      const joined = sides.filter((side) => !bySide || side.some((other) => dot(unit(other.normal), outward) > SMOOTH));
      sidesOf.set(parent, [...sides.filter((side) => !joined.includes(side)), [...joined.flat(), marker]]);
    }
  }
  const markers = [...sidesOf.values()].flat().map((side) => ({
    ...side[side.length - 1],
    normal: side.reduce((sum, { normal }) => add(sum, normal), NO_NORMAL),
  }));
  return markers.length > 0 ? Surface.of(body, 1, markers) : undefined;
}

/** The mesh node that a row of `nodesOn` is. */
export function nodeOf({ body, cornerCount, facets }: Surface, row: number): number | undefined {
  return body.mesh && cornerCount === 1 && facets.parent[row] >= 0 ? facets.parent[row] : undefined;
}

/** The facets of a surface on which a point began. */
export function facetsAt(surface: Surface, point: Point): number[] {
  return rowsWhere(
    surface.count,
    (facet) => !!sharesOf(point, surface.corners(facet, INITIAL), surface.body.tolerance),
  );
}

/** The nodes of a named set of a mesh, inner ones too. */
export function pickNodeSet(body: Body, where: Where): Surface | undefined {
  const { mesh } = body;
  const nodes = where.locus?.kind === 'group' ? mesh?.nodeGroups.get(where.locus.name) : undefined;
  if (!mesh || !nodes) return undefined;
  const picked = [...nodes].filter((node) => withinRanges(where, ...pointAt(mesh.nodes, 3 * node), body.tolerance));
  return picked.length > 0 ? markNodes(body, mesh, picked) : undefined;
}

/** The first of `others` whose initial shape lies just outside a facet. */
export function bodyBeyond(surface: Surface, facet: number, others: readonly Body[]): Body | undefined {
  const { body } = surface;
  if (others.length === 0) return undefined;
  const centre = surface.centre(facet, INITIAL);
  const normal = unit(surface.centre(facet, NORMAL));
  const isFacet = surface.cornerCount === body.space.frame.dimension;
  return others.find(({ solid, tolerance }) => {
    const gap = 2 * (body.tolerance + tolerance + body.solid.facets.sag + solid.facets.sag);
    return isFacet ? solid.contains(add(centre, normal, gap), 0) : solid.contains(centre, tolerance);
  });
}

function markEdges(body: Body, edges: ArrayLike<number>): Surface {
  const { mesh } = body;
  const locator = mesh && new MeshLocator(mesh);
  const markers: Marker[] = [];
  for (let at = 0; at < edges.length; at += 6) {
    const ends = [pointAt(edges, at), pointAt(edges, at + 3)];
    const sides = locator?.locateSides(mix(ends[0], ends[1], 0.5), 2 * body.tolerance) ?? [{ element: -1 }];
    for (const { element: host } of sides) {
      for (const initial of ends) {
        const chart = mesh ? localIn(mesh, host, initial) : initial;
        markers.push({ host, parent: -1, chart, initial, normal: NO_NORMAL });
      }
    }
  }
  return Surface.of(body, 2, markers);
}

/** The barycentric coordinates of a point that lies on a simplex. */
function sharesOf(point: Point, [first, ...rest]: Point[], tolerance: number): number[] | undefined {
  const offset = subtract(point, first);
  const edges = rest.map((corner) => subtract(corner, first));
  let shares = edges.map((edge) => dot(offset, edge) / dot(edge, edge));
  if (edges.length === 2) {
    const normal = cross(edges[0], edges[1]);
    shares = [cross(offset, edges[1]), cross(edges[0], offset)].map((area) => dot(area, normal) / dot(normal, normal));
  }
  const away = norm(edges.reduce((left, edge, i) => add(left, edge, -shares[i]), offset));
  const all = [shares.reduce((left, share) => left - share, 1), ...shares];
  return away < tolerance && all.every((share) => share > -NEAR) ? all : undefined;
}

/** How much of a facet surrounds a point on it, in turns. */
function angleAt(surface: Surface, facet: number, shares: number[]): number {
  if (surface.cornerCount < 3) return 1;
  const corner = shares.findIndex((share) => share > 1 - NEAR);
  if (corner < 0) return shares.some((share) => share < NEAR) ? 0.5 : 1;
  const [here, ...others] = [0, 1, 2].map((i) => surface.corner(facet, (corner + i) % 3, INITIAL));
  const [a, b] = others.map((other) => subtract(other, here));
  return Math.atan2(norm(cross(a, b)), dot(a, b)) / (2 * Math.PI);
}
