import { areaNormal, facetVolume } from '../facets.ts';
import type { Dimension, Point } from '../types.ts';
import { add, boundsOf, mix, norm, perAxis, scale } from '../vector.ts';
import { weld } from './surface.ts';

/** Bounds the work where a few points are far larger than most. */
const MOST_VOXELS_PER_POINT = 8;
/** In voxels. Points that span a whole number of them, to within this, lie at their centres. */
const ROUNDING = 1e-4;

/**
 * The voxels that scattered points fill, with the gaps between them closed: each point's box grows by its own width, and the
 * whole shrinks back by as much. Voxel (i, j, k) has its centre at `origin` + `size` (i, j, k).
 */
export function fillVoxels(
  centres: Point[],
  widths: Float64Array,
  dimension: Dimension,
): { sites: Point[]; origin: Point; size: number } {
  const mean = widths.reduce((sum, width) => sum + width ** dimension, 0) / widths.length;
  const size = Math.max(widths.toSorted()[widths.length >> 1], (mean / MOST_VOXELS_PER_POINT) ** (1 / dimension));
  const { min, max } = boundsOf(centres.flat());
  const spans = perAxis((axis) => Math.floor((max[axis] - min[axis]) / size + ROUNDING));
  const origin = add(mix(min, max, 0.5), spans, -size / 2);

  const margin = 2 * Math.ceil(widths.reduce((a, b) => Math.max(a, b)) / size) + 2;
  const [nx, ny] = spans.map((span) => span + 2 * margin);
  const keysWithin = (centre: Point, reach: number): number[] => {
    const [low, high] = [-reach, reach].map((by) =>
      perAxis((axis) => (axis < dimension ? Math.round(centre[axis] + by) + margin : margin)),
    );
    const keys: number[] = [];
    for (let k = low[2]; k <= high[2]; k++)
      for (let j = low[1]; j <= high[1]; j++) for (let i = low[0]; i <= high[0]; i++) keys.push(i + nx * (j + ny * k));
    return keys;
  };

  const filled = new Set<number>();
  const growths = new Map<number, number>();
  centres.forEach((centre, i) => {
    const local = scale(add(centre, origin, -1), 1 / size);
    const reach = Math.max(0, (widths[i] / size - 1) / 2);
    const growth = Math.max(1, Math.round(widths[i] / size));
    for (const key of keysWithin(local, reach)) filled.add(key);
    for (const key of keysWithin(local, reach + growth)) growths.set(key, Math.max(growth, growths.get(key) ?? 0));
  });
  const ring = keysWithin([0, 0, 0], 1).map((key, _, all) => key - all[all.length >> 1]);
  let layer = [...growths.keys()].filter((key) => ring.some((step) => !growths.has(key + step)));
  for (let depth = 1; layer.length > 0; depth++) {
    for (const key of layer) {
      if (depth > (growths.get(key) ?? 0)) filled.add(key);
      growths.delete(key);
    }
    layer = [...new Set(layer.flatMap((key) => ring.map((step) => key + step).filter((next) => growths.has(next))))];
  }
  const sites = [...filled].map((key): Point => [
    (key % nx) - margin,
    (Math.floor(key / nx) % ny) - margin,
    Math.floor(key / nx / ny) - margin,
  ]);
  return { sites, origin, size };
}

/** Moves all the faces of unit voxels in or out alike, by less than half a voxel, so that they enclose this volume. */
export function fitVolume(facets: Point[][], volume: number, dimension: Dimension): Point[][] {
  const { vertices, indices } = weld(facets.flat());
  const outward = vertices.map((): Point => [0, 0, 0]);
  let area = 0;
  facets.forEach((corners, facet) => {
    const normal = areaNormal(corners);
    area += norm(normal) / (dimension - 1);
    for (const vertex of indices.slice(dimension * facet, dimension * (facet + 1)))
      outward[vertex] = add(outward[vertex], normal);
  });
  let [fitted, shift] = [facets, 0];
  for (let pass = 0; pass < 4; pass++) {
    const lack = volume - facetVolume({ dimension, corners: Float64Array.from(fitted.flat(2)) });
    shift = Math.max(-0.45, Math.min(0.45, shift + lack / area));
    const moved = vertices.map((vertex, i) => perAxis((axis) => vertex[axis] + shift * Math.sign(outward[i][axis])));
    fitted = facets.map((corners, facet) => corners.map((_, i) => moved[indices[dimension * facet + i]]));
  }
  return fitted;
}
