import type { Point } from '../types.ts';
import type { MeshElements } from './types.ts';

/** The most that the functions of an element's middle nodes sum to, reached at the centre of a hex20. */
const SWELLING = 3;
const SAMPLED_ELEMENTS = 4096;

/** A grid over a mesh, each of whose bins lists the elements that may reach into it. */
export class ElementBins {
  /** Bin b holds `elements[start[b]]` up to `elements[start[b + 1]]`. */
  readonly start: Int32Array;
  readonly elements: Int32Array;
  /** The rounding error of a coordinate in this mesh, after some arithmetic. */
  readonly rounding: number;
  private readonly dimension: number;
  /** Three least and three greatest coordinates for each element. */
  private readonly boxes: Float64Array;
  /** The planes between bins along each axis. They crowd where the elements do, so graded meshes stay quick. */
  private readonly cuts: Float64Array[];

  constructor(mesh: MeshElements) {
    const count = mesh.types.length;
    this.dimension = mesh.dimension;
    this.boxes = boundingBoxes(mesh);
    this.rounding = 64 * Number.EPSILON * mesh.nodes.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    this.cuts = chooseCuts(this.boxes, mesh.dimension);

    const start = new Int32Array(this.cuts.reduce((bins, cuts) => bins * (cuts.length + 1), 1) + 1);
    for (let element = 0; element < count; element++) this.visit(this.boxes, 6 * element, (bin) => start[bin]++);
    for (let bin = 1; bin < start.length; bin++) start[bin] += start[bin - 1];
    const elements = new Int32Array(start[start.length - 1]);
    for (let element = count - 1; element >= 0; element--) {
      this.visit(this.boxes, 6 * element, (bin) => (elements[--start[bin]] = element));
    }
    this.start = start;
    this.elements = elements;
  }

  binOf(point: Point): number {
    return this.bin(this.slab(0, point[0]), this.slab(1, point[1]), this.slab(2, point[2]));
  }

  /** Whether the element's box comes within `reach` of the point. */
  reaches(element: number, point: Point, reach: number): boolean {
    for (let axis = 0; axis < this.dimension; axis++) {
      const at = 6 * element + axis;
      if (!(point[axis] >= this.boxes[at] - reach && point[axis] <= this.boxes[at + 3] + reach)) return false;
    }
    return true;
  }

  near(point: Point, reach: number): Set<number> {
    const found = new Set<number>();
    this.visit(Float64Array.of(...point.map((x) => x - reach), ...point.map((x) => x + reach)), 0, (bin) => {
      for (let i = this.start[bin]; i < this.start[bin + 1]; i++) {
        if (this.reaches(this.elements[i], point, reach)) found.add(this.elements[i]);
      }
    });
    return found;
  }

  /** The elements whose boxes reach deeper than `margin` into a box of three least and three greatest coordinates. */
  within(box: Float64Array, margin: number): Set<number> {
    const { boxes, dimension } = this;
    const found = new Set<number>();
    this.visit(box, 0, (bin) => {
      for (let i = this.start[bin]; i < this.start[bin + 1]; i++) {
        const at = 6 * this.elements[i];
        let axis = 0;
        while (
          axis < dimension &&
          Math.min(boxes[at + 3 + axis] - box[axis], box[3 + axis] - boxes[at + axis]) > margin
        )
          axis++;
        if (axis === dimension) found.add(this.elements[i]);
      }
    });
    return found;
  }

  private visit(boxes: Float64Array, at: number, action: (bin: number) => void): void {
    const firstI = this.slab(0, boxes[at]);
    const lastI = this.slab(0, boxes[at + 3]);
    const firstJ = this.slab(1, boxes[at + 1]);
    const lastJ = this.slab(1, boxes[at + 4]);
    const lastK = this.slab(2, boxes[at + 5]);
    for (let k = this.slab(2, boxes[at + 2]); k <= lastK; k++) {
      for (let j = firstJ; j <= lastJ; j++) for (let i = firstI; i <= lastI; i++) action(this.bin(i, j, k));
    }
  }

  private bin(i: number, j: number, k: number): number {
    return i + (this.cuts[0].length + 1) * (j + (this.cuts[1].length + 1) * k);
  }

  private slab(axis: number, x: number): number {
    return rank(this.cuts[axis], x);
  }
}

/** How many of the sorted values are at most x. */
function rank(sorted: Float64Array, x: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

function boundingBoxes({ nodes, types, start, connectivity }: MeshElements): Float64Array {
  const boxes = new Float64Array(6 * types.length);
  for (let element = 0; element < types.length; element++) {
    const { between } = types[element];
    const first = start[element];
    const middles = start[element + 1] - between.length;
    for (let axis = 0; axis < 3; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let i = first; i < middles; i++) {
        least = Math.min(least, nodes[3 * connectivity[i] + axis]);
        most = Math.max(most, nodes[3 * connectivity[i] + axis]);
      }
      // An element leaves the box of its corners only as far as its middle nodes are out of place.
      let margin = 0;
      for (let i = 0; i < between.length; i++) {
        let straight = 0;
        for (const corner of between[i]) straight += nodes[3 * connectivity[first + corner] + axis] / between[i].length;
        margin = Math.max(margin, SWELLING * Math.abs(nodes[3 * connectivity[middles + i] + axis] - straight));
      }
      boxes[6 * element + axis] = least - margin;
      boxes[6 * element + 3 + axis] = most + margin;
    }
  }
  return boxes;
}

/** Slabs of equal numbers of elements, about one element thick, and never more bins than elements. */
function chooseCuts(boxes: Float64Array, dimension: number): Float64Array[] {
  const count = boxes.length / 6;
  const size = Math.min(count, SAMPLED_ELEMENTS);
  // The golden ratio keeps the sample from falling in step with the rows of a regular mesh.
  const sample = Array.from({ length: size }, (_, i) =>
    size === count ? i : Math.floor(((i * 0.6180339887) % 1) * count),
  );
  const axes = [0, 1, 2].map((axis) => {
    const centres = Float64Array.from(sample, (e) => (boxes[6 * e + axis] + boxes[6 * e + 3 + axis]) / 2).sort();
    const covered = sample.reduce(
      (sum, e) => sum + rank(centres, boxes[6 * e + 3 + axis]) - rank(centres, boxes[6 * e + axis]),
      0,
    );
    return { centres, slabs: axis < dimension && covered > 0 ? (size * size) / covered : 1 };
  });
  const thinning = Math.min(1, (count / axes.reduce((bins, { slabs }) => bins * slabs, 1)) ** (1 / dimension));
  return axes.map(({ centres, slabs }) => {
    const length = Math.max(0, Math.floor(slabs * thinning) - 1);
    return Float64Array.from({ length }, (_, i) => centres[Math.floor(((i + 1) * size) / (length + 1))]);
  });
}
