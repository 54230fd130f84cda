import { addTo } from '../math/arrays.ts';

/** Solves of Arnoldi's method: those that give a first look, and the most that follow up a suspicion. */
const SOLVES = { glance: 4, most: 24 };
/** The accuracy of each solve. An eigenvalue must exceed ten times that share of the largest. */
export const PROBE_ACCURACY = 1e-3;
/** A pair counts once its residual is below this share of it. */
const CONVERGED = 0.05;

const inner = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0);

/**
 * Looks for a real negative eigenvalue among the softest modes of a stiffness, by Arnoldi's method on its inverse.
 * That needs no symmetry and no factor. It follows only those modes that `matter`, and looks longer if one is `known`.
 */
export function unstableMode(
  inverse: (load: Float64Array) => Float64Array | undefined,
  start: Float64Array,
  matters: (mode: Float64Array) => boolean,
  known: () => boolean,
): boolean {
  const basis: Float64Array[] = [];
  /** The columns of the Hessenberg matrix. */
  const H: number[][] = [];
  for (let next = start, length = Math.sqrt(inner(start, start)); length > 0 && H.length < SOLVES.most;) {
    const response = inverse(basis[basis.push(next.map((value) => value / length)) - 1]);
    if (!response) return false;
    const column = basis.map((vector) => {
      const part = inner(vector, response);
      addTo(response, vector, -part);
      return part;
    });
    [next, length] = [response, Math.sqrt(inner(response, response))];
    H.push([...column, length]);
    const pair = negativePair(H);
    if (pair) {
      const mode = basis.reduce((sum, vector, i) => addTo(sum, vector, pair.weights[i]), new Float64Array(next.length));
      if (length / Math.hypot(...pair.weights) < -CONVERGED * pair.value) return matters(mode);
    } else if (H.length >= SOLVES.glance && !known()) return false;
  }
  return false;
}

/** The most negative real eigenvalue of H, and its vector with a last component of 1, by Hyman's method. */
function negativePair(H: number[][]): { value: number; weights: number[] } | undefined {
  const at = (value: number): { value: number; weights: number[]; left: number } => {
    const weights = H.map(() => 1);
    const row = (i: number): number =>
      H.reduce((sum, column, j) => sum + (j >= i ? column[i] * weights[j] : 0), -value * weights[i]);
    for (let i = H.length - 1; i > 0; i--) weights[i - 1] = -row(i) / H[i - 1][i];
    return { value, weights, left: row(0) };
  };
  const bound = Math.hypot(...H.flat());
  for (let low = at(-1.01 * bound), high; low.value < -10 * PROBE_ACCURACY * bound; low = high) {
    high = at(0.95 * low.value);
    if (low.left * high.left > 0) continue;
    for (let halving = 0; halving < 40; halving++) {
      const middle = at((low.value + high.value) / 2);
      if (middle.left * low.left > 0) low = middle;
      else high = middle;
    }
    return low;
  }
  return undefined;
}
