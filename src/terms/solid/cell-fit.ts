import type { Point } from '../../geometry/types.ts';
import { addTo } from '../../math/arrays.ts';
import type { Frame } from '../../spaces/frame.ts';

/** A polynomial that varies by less than this over the sites is not seen by them. */
const UNSEEN = 1e-3;

/** Least-squares polynomials over the sites of one cell. */
export interface CellFit {
  /** Those of mean square 1 that are orthogonal. Each has the weights that give its coefficient from values at the sites. */
  modes: Float64Array[];
  /**
   * For each mode, three weights per site that give its coefficient in the divergence of a fit of one degree more.
   * In axisymmetry they hold the terms in 1 / r, and the third is the weight of the hoop component.
   */
  divergences: Float64Array[];
  /** Whether the sites are enough for that fit. */
  complete: boolean;
}

/** `shares` of the cell's volume sum to 1, and `width` is its least. */
export function fitCell(frame: Frame, points: Point[], shares: Float64Array, width: number, degree: number): CellFit {
  const { dimension, axisymmetric } = frame;
  const count = points.length;
  const mean = (a: Float64Array, b: Float64Array, row = 0): number => {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += shares[i] * a[i] * b[row * count + i];
    return sum;
  };
  // A polynomial is a row of values, and a row of slopes for each axis.
  const blank = (): Float64Array => new Float64Array((1 + dimension) * count);
  const basis = [blank().fill(1, 0, count)];
  const admit = (rows: Float64Array): boolean => {
    for (const other of basis) addTo(rows, other, -mean(rows, other));
    const norm = Math.sqrt(mean(rows, rows));
    if (!(norm > UNSEEN)) return false;
    for (let i = 0; i < rows.length; i++) rows[i] /= norm;
    basis.push(rows);
    return true;
  };
  let complete = true;
  for (let axis = 0; axis < dimension; axis++) {
    const rows = blank().fill(1 / width, (1 + axis) * count, (2 + axis) * count);
    for (let i = 0; i < count; i++) rows[i] = (points[i][axis] - points[0][axis]) / width;
    complete = admit(rows) && complete;
  }
  // Products of the linear ones stay distinct, however thin and turned the cell is.
  const linear = basis.slice(1);
  let highest = linear.map((rows, last) => ({ rows, last }));
  let lower = 1;
  for (let reached = 1; reached <= degree; reached++) {
    lower = basis.length;
    const products = highest.flatMap(({ rows, last }) =>
      linear.slice(last).map((by, i) => ({ rows: product(rows, by, count), last: last + i })),
    );
    highest = products.filter(({ rows }) => admit(rows));
    complete &&= highest.length === products.length;
  }
  const modes = basis.slice(0, lower).map((rows) => shares.map((share, i) => share * rows[i]));
  const divergences = modes.map((mode, m) => {
    const weights = new Float64Array(3 * count);
    for (const rows of basis) {
      for (let axis = 0; axis < dimension; axis++) {
        const slope = mean(basis[m], rows, 1 + axis);
        for (let i = 0; i < count; i++) weights[3 * i + axis] += slope * shares[i] * rows[i];
      }
    }
    for (let i = 0; i < count && axisymmetric; i++) {
      const hoop = points[i][0] > 0 ? mode[i] / points[i][0] : 0;
      weights[3 * i] += hoop;
      weights[3 * i + 2] = -hoop;
    }
    return weights;
  });
  return { modes, divergences, complete };
}

function product(a: Float64Array, b: Float64Array, count: number): Float64Array {
  return a.map((_, at) => (at < count ? a[at] * b[at] : a[at] * b[at % count] + a[at % count] * b[at]));
}
