import { cornersOf, facetCount } from '../../geometry/facets.ts';
import type { Facets, Point } from '../../geometry/types.ts';
import { add, distance, dot, mix, subtract, unit } from '../../geometry/vector.ts';
import { cornerKey } from './smoothing.ts';

/** The cosine of the least angle by which a surface turns at a sharp edge. */
const SHARP = Math.cos(Math.PI / 18);
/** Bounds the work on an edge far longer than a cell. */
const MOST_PER_EDGE = 2000;

export interface RidgePoint {
  position: Point;
  /** Between those of the two sides. */
  normal: Point;
}

/** The sharp convex corners of a plane surface, or points no more than `spacing` apart on the like edges in space. */
export function ridgesOf(facets: Facets, spacing: number, tolerance: number): RidgePoint[] {
  const seen = new Map<number, { normal: Point; far: Point }>();
  const points: RidgePoint[] = [];
  for (let facet = 0; facet < facetCount(facets); facet++) {
    const [corners, normals] = [cornersOf(facets, facet), cornersOf(facets, facet, facets.normals)];
    corners.forEach((far, i) => {
      const [from, to] = [(i + 1) % corners.length, (i + corners.length - 1) % corners.length];
      const middle = mix(add(corners[from], corners[to]), [0, 0, 0], 0.5);
      const normal = unit(add(normals[from], normals[to]));
      const key = cornerKey(middle, [0, 0, 0], tolerance);
      const other = seen.get(key);
      seen.set(key, { normal, far });
      if (!other || dot(normal, other.normal) > SHARP) return;
      if (dot(subtract(far, other.far), subtract(normal, other.normal)) < 0) return;
      const parts = Math.min(MOST_PER_EDGE, Math.ceil(distance(corners[from], corners[to]) / spacing));
      for (let part = 0; part <= parts; part++) {
        const position = mix(corners[from], corners[to], part / (parts || 1));
        points.push({ position, normal: unit(add(normal, other.normal)) });
      }
    });
  }
  return points;
}
