import { cornersOf } from '../../geometry/facets.ts';
import { FacetTree } from '../../geometry/nearest.ts';
import type { Point } from '../../geometry/types.ts';
import { add, distance, dot, norm, perAxis, pointAt, subtract } from '../../geometry/vector.ts';
import { sumOf } from '../../math/arrays.ts';
import { Spectrum } from '../../math/eigen.ts';
import { fitFactors } from '../../math/polynomial-fit.ts';
import { invert } from '../../math/tensor.ts';
import type { Body } from '../../spaces/body.ts';
import { rowsWhere } from '../../spaces/table.ts';
import type { Recovery } from './recovery.ts';

/** In cells or elements. */
const RADIUS = 1.5;
/** A point is an outermost one if this share of an edge of its domain leads from its centre out of the body. */
const OUTERMOST = 0.75;

/** Points that spread less than this along a direction, squared and in cells, tell no slope along it. */
const SPREAD = 1e-4;

/** A value at one place, as a weighted sum of those of some sites. */
export interface Fit {
  sites: number[];
  factors: number[];
  nearest: number;
}

/** By moving least squares, to the sites that began near a place. `near` gives at least those within a distance. */
export function fitAround(
  body: Body,
  host: number,
  at: Point,
  degree: number,
  near?: (reach: number) => number[],
): Fit {
  const { count, initial, initialVolume } = body.sites;
  const edges = body.space.cellEdges(body, host, at);
  const perCell = new Float64Array(9);
  invert(edges, perCell);
  const longest = Math.max(...columnsOf(edges, 0, body.space.frame.dimension).map(norm));
  const offsetOf = (site: number, axis: number): number =>
    perCell[3 * axis] * (initial[3 * site] - at[0]) +
    perCell[3 * axis + 1] * (initial[3 * site + 1] - at[1]) +
    perCell[3 * axis + 2] * (initial[3 * site + 2] - at[2]);
  for (let radius = RADIUS; ; radius *= 2) {
    const [sites, weights, offsets]: number[][] = [[], [], []];
    let [nearest, most] = [0, 0];
    for (const site of near?.(radius * longest) ?? rowsWhere(count, () => true)) {
      const x = offsetOf(site, 0);
      const y = offsetOf(site, 1);
      const z = offsetOf(site, 2);
      const nearness = 1 - (x * x + y * y + z * z) / radius ** 2;
      if (nearness <= 0) continue;
      if (nearness > most) [nearest, most] = [site, nearness];
      sites.push(site);
      offsets.push(x, y, z);
      weights.push(initialVolume[site] * nearness ** 2);
    }
    if (sites.length === 0) continue;
    const factors =
      degree === 1
        ? planeFactors(offsets, weights)
        : fitFactors(
            sites.map((_, i) => pointAt(offsets, 3 * i)),
            weights,
            [0, 0, 0],
            degree,
          );
    return { sites, nearest, factors };
  }
}

const [spectrum, moments] = [new Spectrum(), new Float64Array(9)];

/** `fitFactors` of degree 1 at the origin, from the moments of the points, since a surface needs thousands of them. */
function planeFactors(offsets: readonly number[], weights: readonly number[]): number[] {
  const total = weights.reduce((sum, weight) => sum + weight);
  const mean = perAxis((axis) => weights.reduce((sum, weight, i) => sum + weight * offsets[3 * i + axis], 0) / total);
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b <= a; b++) {
      let sum = 0;
      for (let i = 0; i < weights.length; i++)
        sum += weights[i] * (offsets[3 * i + a] - mean[a]) * (offsets[3 * i + b] - mean[b]);
      moments[3 * a + b] = moments[3 * b + a] = sum / total;
    }
  }
  spectrum.decompose(moments);
  const [x, y, z] = spectrum.values.reduce<Point>(
    (sum, spread, k) => {
      const direction = pointAt(spectrum.vectors, 3 * k);
      return spread > SPREAD ? add(sum, direction, dot(direction, mean) / spread) : sum;
    },
    [0, 0, 0],
  );
  const level = 1 + dot([x, y, z], mean);
  return weights.map(
    (weight, i) => (weight * (level - x * offsets[3 * i] - y * offsets[3 * i + 1] - z * offsets[3 * i + 2])) / total,
  );
}

export function applyFit(
  { sites, factors }: Fit,
  values: Float64Array,
  width: number,
  into: Float64Array,
  row = 0,
): Float64Array {
  for (let part = 0; part < width; part++) {
    let sum = 0;
    for (let i = 0; i < sites.length; i++) sum += factors[i] * values[width * sites[i] + part];
    into[width * row + part] = sum;
  }
  return into;
}

/** Each material point keeps its own values, but an outermost one stands for the surface beside it, and has those fitted there. */
export function pointRecovery(body: Body): Recovery {
  const { solid, sites, space } = body;
  const tree = new FacetTree(solid.facets);
  const places = sites.initial.slice();
  const nearest = new Int32Array(sites.count).fill(-1);
  const edgesOf = (site: number): Point[] => columnsOf(sites.initialEdges, 9 * site, space.frame.dimension);
  const sizes = new Float64Array(sites.count).map((_, site) => Math.max(...edgesOf(site).map(norm)));
  const near = binned(body, (2 * sumOf(sizes)) / sites.count);
  const fits = new Map<number, Fit>();
  // A crack has no tension to fit.
  for (let site = 0; site < sites.count && !body.damage; site++) {
    const centre = pointAt(sites.initial, 3 * site);
    if (!tree.nearest(centre, OUTERMOST * sizes[site])) continue;
    // A point that the surface has cut is smaller than what it spans, which its neighbours show.
    const edges = edgesOf(
      near(centre, 2 * sizes[site]).reduce(
        (best, other) =>
          sizes[other] > sizes[best] && distance(pointAt(sites.initial, 3 * other), centre) < 1.5 * sizes[other]
            ? other
            : best,
        site,
      ),
    );
    const leaves = (edge: Point, sign: number): number =>
      Number(!solid.contains(add(centre, edge, sign * OUTERMOST), 0));
    const beyond = edges.reduce(
      (sum, edge) => add(sum, edge, OUTERMOST * (leaves(edge, 1) - leaves(edge, -1))),
      centre,
    );
    const found = norm(subtract(beyond, centre)) > 0 && tree.nearest(beyond);
    if (!found) continue;
    const corners = cornersOf(solid.facets, found.facet);
    const place = corners.reduce<Point>((sum, corner, i) => add(sum, corner, found.weights[i]), [0, 0, 0]);
    const fit = fitAround(body, -1, place, 1, (reach) => near(place, reach));
    places.set(place, 3 * site);
    fits.set(site, fit);
    nearest[site] = fit.nearest;
  }
  return {
    places,
    nearest,
    apply: (values, width) => {
      const recovered = values.slice();
      for (const [site, fit] of fits) applyFit(fit, values, width, recovered, site);
      return recovered;
    },
  };
}

/** Finds the sites that began in the box of some reach about a place, and some of their neighbours. */
function binned(body: Body, side: number): (place: Point, reach: number) => number[] {
  const { min, max } = body.solid;
  const { count, initial } = body.sites;
  const counts = max.map((x, i) => Math.floor((x - min[i]) / side) + 1);
  const binOf = (place: Point, shift: number): number[] =>
    place.map((x, i) => Math.max(0, Math.min(counts[i] - 1, Math.floor((x + shift - min[i]) / side))));
  const keyOf = (i: number, j: number, k: number): number => i + counts[0] * (j + counts[1] * k);
  const bins = new Map<number, number[]>();
  for (let site = 0; site < count; site++) {
    const [i, j, k] = binOf(pointAt(initial, 3 * site), 0);
    if (!bins.get(keyOf(i, j, k))?.push(site)) bins.set(keyOf(i, j, k), [site]);
  }
  return (place, reach) => {
    const [from, to] = [binOf(place, -reach), binOf(place, reach)];
    const found: number[] = [];
    for (let k = from[2]; k <= to[2]; k++)
      for (let j = from[1]; j <= to[1]; j++)
        for (let i = from[0]; i <= to[0]; i++) for (const site of bins.get(keyOf(i, j, k)) ?? []) found.push(site);
    return found;
  };
}

function columnsOf(matrices: Float64Array, at: number, count: number): Point[] {
  return Array.from({ length: count }, (_, j) => [matrices[at + j], matrices[at + 3 + j], matrices[at + 6 + j]]);
}
