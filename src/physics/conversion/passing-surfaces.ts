import { buildBoundary, type MeshFace } from '../../geometry/mesh/boundary.ts';
import { localIn } from '../../geometry/mesh/locate.ts';
import { distance, negate, pointAt } from '../../geometry/vector.ts';
import type { Body } from '../../spaces/body.ts';
import type { Handover } from '../../spaces/handover.ts';
import type { MeshSpace } from '../../spaces/mesh/mesh-space.ts';
import { interpolate } from '../../spaces/patches.ts';
import { between, simplicesOf } from '../../spaces/polygon.ts';
import { CHART, DATUM, DISPLACEMENT, INITIAL, STRIDE, Surface, type Marker } from '../../spaces/surface.ts';
import { columnsOf, createTable, rowsWhere, type Table } from '../../spaces/table.ts';
import type { Adjacency } from './adjacency.ts';

/** In local coordinates, a marker this near an element lies on it. */
const NEAR = 1e-6;

/** Passes the facets of the elements that have just gone to the points. */
export function handOver({ from, to, reserve }: Handover, gone: ReadonlySet<number>, adjacency: Adjacency): void {
  // A node stays held only for the sake of a facet that does.
  const hosts = reserve && reserve.cornerCount > 1 ? new Set(reserve.facets.host) : undefined;
  if (from.cornerCount === 1) rehost(from, gone, adjacency, hosts);
  const rowsOf = (surface: Surface, isGone: boolean): Surface =>
    surface.pick(rowsWhere(surface.count, (row) => gone.has(surface.facets.host[row]) === isGone));
  const leaving = rowsOf(reserve ?? from, true);
  if (reserve) takeNearestState(leaving, from);
  if (leaving.count > 0) to.facets = joinTables(to.facets, onPoints(leaving, adjacency.space, to.body).facets);
  from.facets = rowsOf(from, false).facets;
}

/** Faces of remaining elements as facets of the points beside them. The state of each is its element. */
export function facesOnPoints(body: Body, faces: MeshFace[], space: MeshSpace, converted: Body): Surface {
  const { dimension, corners, normals, local, hosts } = buildBoundary(space.meshOf(body).mesh, faces);
  const markers = Array.from({ length: corners.length / 3 }, (_, i): Marker => {
    // Reversed, so that the facet faces out of the points.
    const facet = Math.floor(i / dimension);
    const at = 3 * (dimension * facet + dimension - 1 - (i % dimension));
    const normal = negate(pointAt(normals, at));
    return { host: hosts[facet], parent: -1, chart: pointAt(local, at), initial: pointAt(corners, at), normal };
  });
  const surface = Surface.of(body, dimension, markers).withState(1);
  surface.facets.state.set(surface.facets.host);
  return onPoints(surface, space, converted);
}

/** A column of the first that has another width is left as zeros. */
export function joinTables<Column extends string>(first: Table<Column>, second: Table<Column>): Table<Column> {
  const joined = createTable<Column>(second.widths, first.count + second.count);
  for (const name of columnsOf(joined)) {
    if (first.widths[name] === second.widths[name]) joined[name].set(first[name]);
    joined[name].set(second[name], first.count * second.widths[name]);
  }
  return joined;
}

/** The same material surface, in the space of the points. */
function onPoints(original: Surface, space: MeshSpace, converted: Body): Surface {
  const surface = redrawn(original, original.body, (polygon) => (space.degree > 1 ? quartered(polygon) : [polygon]));
  const { corners, host } = surface.facets;
  const patches = space.chartShapes(surface.body, surface.anchors());
  const [initial, displacement, datum] = [space.initialNodes, space.displacement, space.datum].map((nodal) =>
    interpolate(patches, nodal, 3),
  );
  initial.forEach((x, i) => {
    const at = Math.floor(i / 3) * STRIDE + (i % 3);
    corners[at + INITIAL] = x;
    corners[at + DISPLACEMENT] = displacement[i];
    corners[at + DATUM] = datum[i];
    corners[at + CHART] = x + (space.frame.finite ? displacement[i] : 0);
  });
  host.fill(-1);
  return redrawn(surface, converted, (polygon) =>
    converted.space
      .split(polygon, STRIDE)
      .flatMap((piece) => simplicesOf(piece, STRIDE))
      .filter((simplex) => simplex.length === polygon.length),
  );
}

function redrawn(surface: Surface, body: Body, simplicesFrom: (polygon: number[]) => number[][]): Surface {
  const pieces = Array.from({ length: surface.count }, (_, facet) => simplicesFrom(surface.polygon(facet)));
  const { facets } = surface.pick(pieces.flatMap((simplices, facet) => simplices.map(() => facet)));
  facets.corners.set(pieces.flat(2));
  return new Surface(body, surface.cornerCount, facets);
}

/** Cut at the middles of its edges, where quadratic elements have nodes. */
function quartered(polygon: number[]): number[][] {
  const [a, b, c] = [0, 1, 2].map((corner) => polygon.slice(corner * STRIDE, (corner + 1) * STRIDE));
  if (b.length === 0) return [polygon];
  const ab = between(a, b, 0.5);
  if (c.length === 0) return [a.concat(ab), ab.concat(b)];
  const [bc, ca] = [between(b, c, 0.5), between(c, a, 0.5)];
  return [a.concat(ab, ca), ab.concat(b, bc), ca.concat(bc, c), ab.concat(bc, ca)];
}

/** A marker on the edge of an element that goes stays with a neighbour that does not. */
function rehost(surface: Surface, gone: ReadonlySet<number>, adjacency: Adjacency, hosts?: ReadonlySet<number>): void {
  const { body, facets } = surface;
  const { mesh } = adjacency.space.meshOf(body);
  const remaining = body.remainingElements();
  for (const row of rowsWhere(surface.count, (row) => gone.has(facets.host[row]))) {
    for (const element of adjacency
      .around({ body, element: facets.host[row] })
      .filter((other) => remaining[other] && (hosts?.has(other) ?? true))) {
      const [x, y, z] = localIn(mesh, element, surface.corner(row, 0, INITIAL));
      const outside = mesh.types[element].simplex
        ? Math.max(-x, -y, -z, x + y + z - 1)
        : Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) - 1;
      if (outside > NEAR) continue;
      facets.host[row] = element;
      facets.corners.set([x, y, z], row * STRIDE + CHART);
      break;
    }
  }
}

function takeNearestState(surface: Surface, nodes: Surface): void {
  const width = nodes.facets.widths.state;
  surface.withState(width);
  for (let facet = 0; facet < surface.count && nodes.count > 0; facet++) {
    const centre = surface.centre(facet, INITIAL);
    const away = (row: number): number => distance(centre, nodes.corner(row, 0, INITIAL));
    let nearest = 0;
    for (let row = 1; row < nodes.count; row++) if (away(row) < away(nearest)) nearest = row;
    surface.facets.state.set(nodes.facets.state.subarray(width * nearest, width * (nearest + 1)), width * facet);
  }
}
