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
  sites: Int32Array | number[];
  factors: ArrayLike<number>;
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
    return { sites: new Int32Array(sites), nearest, factors: new Float64Array(factors) };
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

/** A point near the surface. Only sites within its `reach` bear on it. If it is an outermost one, it has a fit at a place. */
interface Shore {
  reach: number;
  fitted?: Fit & { place: Point };
}

/** Each material point keeps its own values, but an outermost one stands for the surface beside it, and has those fitted there. */
export class PointRecovery implements Recovery {
  places = new Float64Array(0);
  nearest = new Int32Array(0);
  private readonly tree: FacetTree;
  private readonly shores = new Map<number, Shore>();
  /** The points as they were when it was last renewed. */
  private known: Record<'initial' | 'initialEdges', Float64Array> = {
    initial: new Float64Array(0),
    initialEdges: new Float64Array(0),
  };

  constructor(private readonly body: Body) {
    this.tree = new FacetTree(body.solid.facets);
  }

  /** Makes anew the fits that points which have split or come since bear on. */
  renewed(): this {
    const { body, shores, known } = this;
    const { count, initial, initialEdges } = body.sites;
    if (initial === known.initial) return this;
    const changed = rowsWhere(
      count,
      (site) => differ(initial, known.initial, 3, site) || differ(initialEdges, known.initialEdges, 9, site),
    );
    if (changed.length === 0 && initial.length === known.initial.length) return this;
    // With fewer points than before, the model has gone back to an earlier state.
    const afresh = initial.length < known.initial.length || changed.length * shores.size > 100 * count;
    const moves =
      afresh || shores.size === 0
        ? []
        : changed.flatMap((site) => [initial, known.initial].map((of) => pointAt(of, 3 * site)));
    const disturbed = [...shores].filter(([site, { reach }]) =>
      moves.some((at) => distance(at, pointAt(initial, 3 * site)) < reach),
    );
    if (afresh) shores.clear();
    const sizes = longestEdges(body);
    const near = binned(body, (2 * sumOf(sizes)) / count);
    // A crack has no tension to fit.
    for (const site of body.damage ? [] : afresh ? sizes.keys() : [...changed, ...disturbed.map(([site]) => site)]) {
      if (this.tree.nearest(pointAt(initial, 3 * site), OUTERMOST * sizes[site]))
        shores.set(site, this.shoreOf(site, sizes, near));
      else shores.delete(site);
    }
    // Only points that move on the grid change in place.
    this.known = body.space.fixed
      ? { initial, initialEdges }
      : { initial: initial.slice(), initialEdges: initialEdges.slice() };
    [this.places, this.nearest] = [initial.slice(), new Int32Array(count).fill(-1)];
    for (const [site, { fitted }] of shores) {
      if (fitted) this.places.set(fitted.place, 3 * site);
      this.nearest[site] = fitted?.nearest ?? -1;
    }
    return this;
  }

  apply(values: Float64Array, width: number): Float64Array {
    const recovered = values.slice();
    for (const [site, { fitted }] of this.shores) if (fitted) applyFit(fitted, values, width, recovered, site);
    return recovered;
  }

  private shoreOf(site: number, sizes: Float64Array, near: ReturnType<typeof binned>): Shore {
    const { solid, sites, space } = this.body;
    const centre = pointAt(sites.initial, 3 * site);
    const away = (other: number): number => distance(pointAt(sites.initial, 3 * other), centre);
    // A point that the surface has cut is smaller than what it spans, which its neighbours show.
    const largest = near(centre, 2 * sizes[site]).reduce(
      (best, other) => (sizes[other] > sizes[best] && away(other) < 1.5 * sizes[other] ? other : best),
      site,
    );
    const leaves = (edge: Point, sign: number): number =>
      Number(!solid.contains(add(centre, edge, sign * OUTERMOST), 0));
    const beyond = columnsOf(sites.initialEdges, 9 * largest, space.frame.dimension).reduce(
      (sum, edge) => add(sum, edge, OUTERMOST * (leaves(edge, 1) - leaves(edge, -1))),
      centre,
    );
    const found = norm(subtract(beyond, centre)) > 0 && this.tree.nearest(beyond);
    let reach = 4 * sizes[largest];
    if (!found) return { reach };
    const corners = cornersOf(solid.facets, found.facet);
    const place = corners.reduce<Point>((sum, corner, i) => add(sum, corner, found.weights[i]), [0, 0, 0]);
    const fit = fitAround(this.body, -1, place, 1, (radius) => {
      reach = Math.max(reach, 2 * radius + distance(place, centre));
      return near(place, radius);
    });
    return { reach, fitted: { ...fit, place } };
  }
}

function differ(a: Float64Array, b: Float64Array, width: number, row: number): boolean {
  for (let at = width * row; at < width * (row + 1); at++) if (a[at] !== b[at]) return true;
  return false;
}

function longestEdges({ sites: { count, initialEdges: e }, space }: Body): Float64Array {
  const sizes = new Float64Array(count);
  for (let site = 0; site < count; site++)
    for (let at = 9 * site; at < 9 * site + space.frame.dimension; at++)
      sizes[site] = Math.max(sizes[site], Math.sqrt(e[at] ** 2 + e[at + 3] ** 2 + e[at + 6] ** 2));
  return sizes;
}

/** Finds, in order, the sites that began in the box of some reach about a place. */
function binned(body: Body, side: number): (place: Point, reach: number) => number[] {
  const { min, max } = body.solid;
  const { count, initial } = body.sites;
  const counts = max.map((x, i) => Math.floor((x - min[i]) / side) + 1);
  const indexOf = (x: number, i: number): number =>
    Math.max(0, Math.min(counts[i] - 1, Math.floor((x - min[i]) / side)));
  const keyOf = (i: number, j: number, k: number): number => i + counts[0] * (j + counts[1] * k);
  const bins = new Map<number, number[]>();
  for (let site = 0; site < count; site++) {
    const key = keyOf(
      indexOf(initial[3 * site], 0),
      indexOf(initial[3 * site + 1], 1),
      indexOf(initial[3 * site + 2], 2),
    );
    if (!bins.get(key)?.push(site)) bins.set(key, [site]);
  }
  return (place, reach) => {
    const [from, to] = [-reach, reach].map((shift) => place.map((x, i) => indexOf(x + shift, i)));
    const found: number[] = [];
    const isWithin = (site: number): boolean =>
      Math.max(
        Math.abs(initial[3 * site] - place[0]),
        Math.abs(initial[3 * site + 1] - place[1]),
        Math.abs(initial[3 * site + 2] - place[2]),
      ) <= reach;
    for (let k = from[2]; k <= to[2]; k++)
      for (let j = from[1]; j <= to[1]; j++)
        for (let i = from[0]; i <= to[0]; i++)
          for (const site of bins.get(keyOf(i, j, k)) ?? []) if (isWithin(site)) found.push(site);
    return found.sort((a, b) => a - b);
  };
}

function columnsOf(matrices: Float64Array, at: number, count: number): Point[] {
  return Array.from({ length: count }, (_, j) => [matrices[at + j], matrices[at + 3 + j], matrices[at + 6 + j]]);
}
