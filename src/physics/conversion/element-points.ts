import type { ReferenceElement } from '../../geometry/mesh/types.ts';
import type { Point } from '../../geometry/types.ts';
import { distance, norm, pointAt, transform } from '../../geometry/vector.ts';
import { determinant, invert } from '../../math/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import { visitMap } from '../../spaces/mapping.ts';
import type { MeshSpace } from '../../spaces/mesh/mesh-space.ts';
import { groupSites, interpolate, sitesOfPatch, type Patches } from '../../spaces/patches.ts';
import type { Sites } from '../../spaces/sites.ts';
import { pickRows } from '../../spaces/table.ts';
import { RATES } from '../solid/inertia.ts';

const POINTS_PER_CELL = 3;
const MOST_PER_EDGE = 24;

/** An even share of an element: its middle, and the sides of a box of its volume, in local coordinates. */
interface Share {
  element: number;
  local: Point;
  sides: Point;
}

/**
 * The material points that stand for some elements (Lian 2012). Each has the state of the nearest integration point,
 * and those of one element have its volume, mass and momentum.
 */
export function pointsOfElements(body: Body, space: MeshSpace, converted: Body, elements: readonly number[]): Sites {
  const { sites } = body;
  const { frame } = space;
  const shares = sharesOf(body, space, converted, elements);
  const sources = groupSites(sites.count, (site) => sites.host[site]);
  const sourcesOf = new Map(sources.keys.map((element, group) => [element, [...sitesOfPatch(sources, group)]]));
  const parents = shares.map(({ element, local }) => {
    const away = (site: number): number => distance(local, pointAt(sites.chart, 3 * site));
    return (sourcesOf.get(element) ?? []).reduce((best, site) => (away(site) < away(best) ? site : best));
  });
  const points = pickRows(sites, parents);
  const patches = shapesAt(body, shares);
  points.host.fill(-1);
  points.displacement = interpolate(patches, space.displacement, 3);
  points.datum = interpolate(patches, space.datum, 3);
  const edgesOf = (point: number, jacobian: Float64Array): Float64Array =>
    jacobian.map((value, i) => value * shares[point].sides[i % 3]);
  visitMap(frame, patches, space.initialNodes, (point, position, jacobian) => {
    const edges = edgesOf(point, jacobian);
    const growth = (determinant(edges) * frame.breadth(position[0])) / points.initialVolume[point];
    points.initial.set(position, 3 * point);
    points.initialEdges.set(edges, 9 * point);
    points.initialVolume[point] *= growth;
    points.mass[point] *= growth;
  });
  visitMap(frame, patches, placesOf(space), (point, position, jacobian) => {
    points.chart.set(position, 3 * point);
    points.edges.set(edgesOf(point, jacobian), 9 * point);
  });
  for (const name of RATES) {
    const nodal = space.memory.recall(name, space, []);
    if (nodal) points[name] = interpolate(patches, nodal, 3);
  }
  for (let patch = 0; patch < patches.count; patch++) {
    const own = [...sitesOfPatch(patches, patch)];
    conserve(sites, sourcesOf.get(shares[own[0]].element) ?? [], points, own);
  }
  return points;
}

/** Where the nodes lie on the grid, once the step has moved them. */
export function placesOf({ frame, initialNodes, displacement }: MeshSpace): Float64Array {
  return frame.finite ? initialNodes.map((x, i) => x + displacement[i]) : initialNodes;
}

function conserve(sites: Sites, sources: readonly number[], points: Sites, own: readonly number[]): void {
  const total = (rows: readonly number[], value: (row: number) => number): number =>
    rows.reduce((sum, row) => sum + value(row), 0);
  for (const name of ['initialVolume', 'mass'] as const) {
    const ratio = total(sources, (site) => sites[name][site]) / total(own, (point) => points[name][point]);
    for (const point of own) points[name][point] *= ratio || 0;
  }
  const volume = total(own, (point) => points.initialVolume[point]);
  const mass = total(own, (point) => points.mass[point]);
  for (let axis = 0; axis < 3; axis++) {
    const released = total(sources, (site) => sites.released[3 * site + axis]);
    for (const point of own) points.released[3 * point + axis] = (released * points.initialVolume[point]) / volume;
    for (const name of mass > 0 ? RATES : []) {
      const before = total(sources, (site) => sites.mass[site] * sites[name][3 * site + axis]);
      const after = total(own, (point) => points.mass[point] * points[name][3 * point + axis]);
      for (const point of own) points[name][3 * point + axis] += (before - after) / mass;
    }
  }
}

function shapesAt(body: Body, places: readonly Pick<Share, 'element' | 'local'>[]): Patches {
  return body.space.chartShapes(body, {
    count: places.length,
    host: places.map(({ element }) => element),
    chart: Float64Array.from(places.flatMap(({ local }) => local)),
  });
}

/** Enough of them to fill the cells that each element now covers. */
function sharesOf(body: Body, space: MeshSpace, converted: Body, elements: readonly number[]): Share[] {
  const { types } = space.meshOf(body).mesh;
  const { dimension } = space.frame;
  const middles = elements.map((element) => {
    const middle = types[element].simplex ? 1 / (dimension + 1) : 0;
    return { element, local: [middle, middle, dimension === 3 ? middle : 0] as const };
  });
  const perCell = new Float64Array(9);
  const shares: Share[] = [];
  visitMap(space.frame, shapesAt(body, middles), placesOf(space), (i, position, jacobian) => {
    const type = types[elements[i]];
    invert(converted.space.cellEdges(converted, -1, pointAt(position, 0)), perCell);
    const wanted = Array.from({ length: dimension }, (_, j) => {
      const cells =
        norm(transform(perCell, 0, [jacobian[j], jacobian[3 + j], jacobian[6 + j]])) * (type.simplex ? 1 : 2);
      return Math.min(MOST_PER_EDGE, cells * (body.spec.points ?? POINTS_PER_CELL));
    });
    for (const share of type.simplex ? simplexShares(type, wanted) : boxShares(type, wanted))
      shares.push({ element: elements[i], ...share });
  });
  return shares;
}

/** Every integration point gets as many. */
function boxShares({ degree }: ReferenceElement, wanted: readonly number[]): Omit<Share, 'element'>[] {
  const counts = wanted.map((count) => (degree + 1) * Math.max(1, Math.round(count / (degree + 1) - 0.1)));
  const [xs, ys, zs = [0]] = counts.map((count) => Array.from({ length: count }, (_, i) => (2 * i + 1) / count - 1));
  const [width, height, depth = 1] = counts.map((count) => 2 / count);
  return zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => ({ local: [x, y, z], sides: [width, height, depth] }))));
}

/** The centroids of equal simplices: those of a lattice of cubes, each cut by the order of its coordinates. */
function simplexShares({ dimension, degree }: ReferenceElement, wanted: readonly number[]): Omit<Share, 'element'>[] {
  const shrink = (dimension === 2 ? 2 : 6) ** (-1 / dimension);
  const count = Math.max(degree + 1, Math.round(shrink * Math.max(...wanted)));
  const order = dimension + 1;
  const places = Array.from({ length: count * order }, (_, i) => i).filter((i) => i % order !== 0);
  const shares: Omit<Share, 'element'>[] = [];
  const side = shrink / count;
  for (const a of places) {
    for (const b of places.filter((b) => b < a && b % order !== a % order)) {
      const thirds =
        dimension === 2 ? [0] : places.filter((c) => c < b && c % order !== a % order && c % order !== b % order);
      for (const c of thirds) {
        const local = [a - b, b - c, c].map((value) => value / (count * order));
        shares.push({ local: pointAt(local, 0), sides: [side, side, dimension === 3 ? side : 1] });
      }
    }
  }
  return shares;
}
