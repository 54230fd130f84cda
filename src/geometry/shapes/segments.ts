import { FacetTree } from '../nearest.ts';
import type { HalfSpace, Point } from '../types.ts';
import { AXES, type Bounds, boundsOf, leftOf, negate, perAxis } from '../vector.ts';

/** The box round a facet, as a region to search. */
export function regionAround(corners: readonly Point[], margin: number): HalfSpace[] {
  const { min, max } = boundsOf(corners.flat());
  return AXES.flatMap((normal, axis) => [
    { normal, offset: max[axis] + margin },
    { normal: negate(normal), offset: margin - min[axis] },
  ]);
}

/** Finds the boxes that come within a margin of a box. */
export function boxSearch(boxes: readonly Bounds[]): (box: Bounds, margin?: number) => number[] {
  const corners = new Float64Array(9 * boxes.length);
  boxes.forEach(({ min, max }, i) => corners.set([...min, ...max, ...max], 9 * i));
  const tree = new FacetTree({ dimension: 3, corners });
  return ({ min, max }, margin = 0) => {
    const found: number[] = [];
    tree.search(regionAround([min, max], margin), (i) => {
      if (min.every((low, axis) => low - margin <= boxes[i].max[axis] && boxes[i].min[axis] <= max[axis] + margin))
        found.push(i);
    });
    return found;
  };
}

function straddles(a: Point, b: Point, c: Point, d: Point, tolerance: number): boolean {
  const first = leftOf(a, b, c);
  const second = leftOf(a, b, d);
  return Math.min(first, second) < -tolerance && Math.max(first, second) > tolerance;
}

/** Where the segments ab and cd cross, if each passes the other by more than the tolerance. */
export function crossing(a: Point, b: Point, c: Point, d: Point, tolerance: number): Point | undefined {
  if (!straddles(a, b, c, d, tolerance) || !straddles(c, d, a, b, tolerance)) return undefined;
  const fraction = leftOf(c, d, a) / (leftOf(c, d, a) - leftOf(c, d, b));
  // A side along an axis keeps its coordinate to the last digit.
  return perAxis((axis) => (c[axis] === d[axis] ? c[axis] : a[axis] + fraction * (b[axis] - a[axis])));
}
