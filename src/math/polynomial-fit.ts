type Point = readonly number[];

/** A monomial that keeps less than this share of its norm depends on the earlier ones. */
const DEPENDENT = 1e-6;

/**
 * Polynomials of degree 2 at most that are orthonormal over weighted points, as their values at those points.
 * Points of zero weight are carried along. Directions in which the points do not spread are left out.
 */
export function orthonormalPolynomials(
  points: readonly Point[],
  weights: ArrayLike<number>,
  degree: number,
): number[][] {
  const linear = [0, 1, 2].map((axis) => points.map((point) => point[axis] - points[0][axis]));
  const monomials = [points.map(() => 1), ...(degree > 0 ? linear : [])];
  if (degree > 1) {
    for (let a = 0; a < 3; a++) for (let b = 0; b <= a; b++) monomials.push(linear[a].map((x, i) => x * linear[b][i]));
  }
  return orthonormalBasis(monomials, weights);
}

/** The same of any functions, given by their values. */
export function orthonormalBasis(monomials: readonly number[][], weights: ArrayLike<number>): number[][] {
  const count = weights.length;
  const inner = (a: number[], b: number[]): number => {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += weights[i] * a[i] * b[i];
    return sum;
  };
  const basis: number[][] = [];
  for (const monomial of monomials) {
    const values = monomial.slice();
    const before = inner(values, values);
    if (before === 0) continue;
    for (const other of basis) {
      const overlap = inner(values, other);
      for (let i = 0; i < count; i++) values[i] -= overlap * other[i];
    }
    const after = inner(values, values);
    if (after > DEPENDENT ** 2 * before) basis.push(values.map((value) => value / Math.sqrt(after)));
  }
  return basis;
}

/** The factors by which values at `points` give their weighted least-squares fit at `target`. */
export function fitFactors(points: readonly Point[], weights: readonly number[], target: Point, degree = 1): number[] {
  const basis = orthonormalPolynomials([...points, target], [...weights, 0], degree);
  const last = points.length;
  return points.map((_, i) => weights[i] * basis.reduce((sum, values) => sum + values[i] * values[last], 0));
}

/** The symmetric matrix that takes from values at `points` their best polynomial of this degree. */
export function polynomialRemover(points: readonly Point[], degree: number): Float64Array {
  const count = points.length;
  const matrix = new Float64Array(count * count);
  for (let i = 0; i < count; i++) matrix[i * count + i] = 1;
  for (const values of orthonormalPolynomials(points, new Float64Array(count).fill(1), degree)) {
    for (let i = 0; i < count; i++) for (let j = 0; j < count; j++) matrix[i * count + j] -= values[i] * values[j];
  }
  return matrix;
}
