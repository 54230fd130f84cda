import { areaNormal } from '../../geometry/facets.ts';
import type { Point } from '../../geometry/types.ts';
import { add, distance, dot, subtract, unit } from '../../geometry/vector.ts';

/** Any numbers of which no small whole multiples cancel. */
const MIXERS = [2, 3, 5, 7, 11, 13].map(Math.sqrt);

export function blend(corners: readonly Point[], weights: ArrayLike<number>): Point {
  return corners.reduce<Point>((sum, corner, i) => add(sum, corner, weights[i]), [0, 0, 0]);
}

/** How far the curved surface with these normals stands above its flat facet, to second order. */
export function bulge(corners: readonly Point[], normals: readonly Point[], weights: ArrayLike<number>): number {
  const flat = blend(corners, weights);
  return corners.reduce((sum, corner, i) => sum + (weights[i] * dot(subtract(corner, flat), normals[i])) / 2, 0);
}

/** A number that corners share if they lie together and the true surface has no edge between them. */
export function cornerKey(position: Point, normal: Point, tolerance: number): number {
  let key = 0;
  for (let axis = 0; axis < 3; axis++) {
    key += MIXERS[axis] * Math.round(position[axis] / tolerance);
    key += MIXERS[3 + axis] * Math.round(100 * normal[axis]);
  }
  return key;
}

/** Normals at the corners of facets, with weights that are exact on a sphere (Max 1999). Facets count as `shortest` at least. */
export function cornerNormals(facets: readonly Point[][], keys: readonly number[][], shortest: number): Point[][] {
  const sums = new Map<number, { sum: Point; count: number }>();
  const outwards = facets.map(areaNormal);
  facets.forEach((corners, facet) => {
    corners.forEach((corner, i) => {
      let weight = 1;
      for (const other of corners) if (other !== corner) weight /= Math.max(distance(other, corner), shortest) ** 2;
      const { sum, count } = sums.get(keys[facet][i]) ?? { sum: [0, 0, 0], count: 0 };
      sums.set(keys[facet][i], { sum: add(sum, outwards[facet], weight), count: count + 1 });
    });
  });
  return keys.map((own, facet) => {
    const normals = own.map((key) => unit(sums.get(key)?.sum ?? outwards[facet]));
    if (own.length > 2) return normals;
    // The last segment of a curve keeps the curvature of the one before.
    const flat = unit(outwards[facet]);
    return normals.map((normal, i) =>
      sums.get(own[i])?.count === 1 ? unit(add(flat, subtract(flat, normals[1 - i]))) : normal,
    );
  });
}
