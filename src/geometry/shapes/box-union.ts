import type { Dimension, Point } from '../types.ts';
import { add, type Bounds, perAxis } from '../vector.ts';
import { append } from './surface.ts';

/** The outer segments or triangles of boxes along the axes. Boxes that are meant to touch must do so exactly. */
export function boxUnion(boxes: readonly Bounds[], dimension: Dimension): Point[][] {
  const neighboursOf = neighbourSearch(boxes, dimension);
  const facets: Point[][] = [];
  boxes.forEach((box, index) => {
    const neighbours = neighboursOf(box);
    for (let axis = 0; axis < dimension; axis++) {
      const across = dimension === 2 ? [1 - axis] : [(axis + 1) % 3, (axis + 2) % 3];
      for (const side of ['min', 'max'] as const) {
        const at = box[side][axis];
        let exposed = [box];
        for (const other of neighbours) {
          const { min, max } = boxes[other];
          // Of two boxes that end in one plane, the earlier keeps the face.
          const covers = boxes[other][side][axis] === at ? other < index : min[axis] <= at && at <= max[axis];
          if (covers && overlaps(box, boxes[other], across)) {
            exposed = exposed.flatMap((part) => without(part, boxes[other], across));
          }
        }
        for (const part of exposed) {
          for (const facet of upperFace(part, axis, at, across)) facets.push(side === 'max' ? facet : facet.reverse());
        }
      }
    }
  });
  return facets;
}

/** Whether any two boxes face each other across a gap that is narrower than both. */
export function hasGaps(boxes: readonly Bounds[], dimension: Dimension): boolean {
  const neighboursOf = neighbourSearch(boxes, dimension);
  const axes = [0, 1, 2].slice(0, dimension);
  return boxes.some((box) => {
    const width = box.max[0] - box.min[0];
    const near = neighboursOf({ min: box.min, max: add(box.max, [width, width, width]) }).map((i) => boxes[i]);
    return axes.some((axis) => {
      const across = axes.filter((other) => other !== axis);
      const ahead = near.filter((other) => other.max[axis] > box.max[axis] && overlaps(box, other, across));
      const gap = (other: Bounds): number => other.min[axis] - box.max[axis];
      const isNarrow = (other: Bounds): boolean => gap(other) < 0.99 * Math.min(width, other.max[0] - other.min[0]);
      return ahead.some(isNarrow) && ahead.every((other) => gap(other) > 0);
    });
  });
}

const overlaps = (a: Bounds, b: Bounds, axes: number[]): boolean =>
  axes.every((axis) => a.min[axis] < b.max[axis] && b.min[axis] < a.max[axis]);

const moved = (point: Point, axis: number, value: number): Point => perAxis((i) => (i === axis ? value : point[i]));

/** What is left of a box, seen along the axis that `axes` omits, outside another. */
function without(box: Bounds, cover: Bounds, axes: number[]): Bounds[] {
  if (!overlaps(box, cover, axes)) return [box];
  const parts: Bounds[] = [];
  let { min, max } = box;
  for (const axis of axes) {
    if (min[axis] < cover.min[axis]) {
      parts.push({ min, max: moved(max, axis, cover.min[axis]) });
      min = moved(min, axis, cover.min[axis]);
    }
    if (max[axis] > cover.max[axis]) {
      parts.push({ min: moved(min, axis, cover.max[axis]), max });
      max = moved(max, axis, cover.max[axis]);
    }
  }
  return parts;
}

/** The facets of a box's section at `at`, facing up the axis. */
function upperFace({ min, max }: Bounds, axis: number, at: number, across: number[]): Point[][] {
  const low = moved(min, axis, at);
  const high = moved(max, axis, at);
  if (across.length === 1) return [axis === 0 ? [low, high] : [high, low]];
  const [first, second] = across.map((other) => moved(low, other, max[other]));
  return [
    [low, first, high],
    [low, high, second],
  ];
}

/** Finds the boxes that touch a box, by bins somewhat larger than the mean box. */
function neighbourSearch(boxes: readonly Bounds[], dimension: Dimension): (box: Bounds) => number[] {
  const size = (2 * boxes.reduce((sum, { min, max }) => sum + max[0] - min[0], 0)) / boxes.length;
  const origin = boxes[0].min;
  const binsOf = ({ min, max }: Bounds): number[] => {
    const [low, high] = [min, max].map((point) =>
      perAxis((axis) => Math.floor((point[axis] - origin[axis]) / size + 0.25)),
    );
    const keys: number[] = [];
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        // Distant bins may share a key, which costs only time.
        for (let k = low[2]; k <= (dimension === 3 ? high[2] : low[2]); k++) keys.push(i + 1021 * (j + 1019 * k));
      }
    }
    return keys;
  };
  const bins = new Map<number, number[]>();
  boxes.forEach((box, index) => binsOf(box).forEach((key) => append(bins, key, index)));

  const touches = (a: Bounds, b: Bounds): boolean =>
    a.min.every((low, axis) => low <= b.max[axis] && b.min[axis] <= a.max[axis]);
  return (box) => {
    const found = new Set<number>();
    for (const key of binsOf(box))
      for (const other of bins.get(key) ?? []) if (touches(box, boxes[other])) found.add(other);
    return [...found];
  };
}
