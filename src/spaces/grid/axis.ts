import type { Range } from '../../geometry/types.ts';

const GROWTH = 1.2;
/** A position this many cells from a line is on it, for the sake of counting lines. */
const ROUNDING = 1e-9;

/** The lines of a grid along one axis, without end: a stored run, and even spacing on both sides of it. */
export class Axis {
  readonly cell: number;
  readonly lines: number[];

  /** Lines pass through `origin`. Line 0 lies near `near`, so that indices stay small. */
  constructor(origin: number, cell: number, near: number, fine?: { range: Range; cell: number }) {
    this.cell = cell;
    if (!fine) {
      this.lines = [origin + cell * Math.round((near - origin) / cell)];
      return;
    }
    const first = Math.floor((fine.range[0] - origin) / fine.cell + ROUNDING);
    const last = Math.ceil((fine.range[1] - origin) / fine.cell - ROUNDING);
    this.lines = Array.from({ length: last - first + 1 }, (_, i) => origin + (first + i) * fine.cell);
    for (let size = GROWTH * fine.cell; size < cell; size *= GROWTH) {
      this.lines.unshift(this.lines[0] - size);
      this.lines.push(this.lines[this.lines.length - 1] + size);
    }
  }

  get uniform(): boolean {
    return this.lines.length === 1;
  }

  line(index: number): number {
    const stored = Math.max(0, Math.min(this.lines.length - 1, index));
    return this.lines[stored] + (index - stored) * this.cell;
  }

  width(index: number): number {
    return index >= 0 && index < this.lines.length - 1 ? this.lines[index + 1] - this.lines[index] : this.cell;
  }

  /** The index of the last line that is not beyond x. */
  indexAt(x: number): number {
    const { lines } = this;
    let low = 0;
    let high = lines.length - 1;
    if (x < lines[0]) return Math.floor((x - lines[0]) / this.cell);
    if (x >= lines[high]) return high + Math.floor((x - lines[high]) / this.cell);
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (x < lines[middle]) high = middle;
      else low = middle;
    }
    return low;
  }

  /** The Greville abscissa of the first B-spline of this degree that reaches a cell. */
  node(index: number, degree: number): number {
    let sum = 0;
    for (let i = 1; i <= degree; i++) sum += this.line(index - degree + i) - this.line(index);
    return this.line(index) + sum / degree;
  }
}
