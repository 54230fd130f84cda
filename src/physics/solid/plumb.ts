import { FacetTree } from '../../geometry/nearest.ts';
import type { Point, Solid } from '../../geometry/types.ts';
import { AXES, cross, dot, pointAt, scale, subtract } from '../../geometry/vector.ts';

/** An offset that keeps a vertical line off the edges of facets, in sizes of the solid. No two are commensurate. */
const ASIDE = [1e-9 * Math.SQRT2, 1e-9 * Math.E];

/** Where vertical lines run inside a solid. */
export class Plumb {
  private readonly tree: FacetTree;
  private readonly lines = new Map<string, number[]>();

  constructor(private readonly solid: Solid) {
    this.tree = new FacetTree(solid.facets);
  }

  /** The ranges of elevation above a point. */
  above(point: Point): [number, number][] {
    const up = this.solid.facets.dimension - 1;
    const key = point.slice(0, up).join();
    const crossings = this.lines.get(key) ?? this.crossings(point, up);
    this.lines.set(key, crossings);
    const ranges: [number, number][] = [];
    for (let i = 0; i + 1 < crossings.length; i += 2) {
      if (crossings[i + 1] > point[up]) ranges.push([Math.max(crossings[i], point[up]), crossings[i + 1]]);
    }
    return ranges;
  }

  private crossings(point: Point, up: number): number[] {
    const { facets, min, max } = this.solid;
    const foot = pointAt(
      point.map((x, axis) => (axis < up ? x + ASIDE[axis] * (max[axis] - min[axis]) : 0)),
      0,
    );
    const line = AXES.slice(0, up).flatMap((axis) =>
      [1, -1].map((side) => ({ normal: scale(axis, side), offset: side * dot(axis, foot) })),
    );
    const found: number[] = [];
    this.tree.search(line, (facet) => {
      const corners = Array.from({ length: up + 1 }, (_, corner) =>
        subtract(pointAt(facets.corners, 3 * (facet * (up + 1) + corner)), foot),
      );
      const shares =
        up === 1
          ? [corners[1][0], -corners[0][0]]
          : corners.map((_, i) => cross(corners[(i + 1) % 3], corners[(i + 2) % 3])[2]);
      if (!shares.every((share) => share > 0) && !shares.every((share) => share < 0)) return;
      found.push(
        shares.reduce((sum, share, i) => sum + share * corners[i][up], 0) / shares.reduce((sum, share) => sum + share),
      );
    });
    return found.sort((a, b) => a - b);
  }
}
