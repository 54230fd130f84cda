import { math } from './formula.ts';
import { apply, scalar, select, type Scalar } from './scalar.ts';

// WebAssembly has no logarithm or exponential, and a call would cost more than the rest of a law.

/** ln 2 in two parts, of which the first times any exponent is exact. */
const LN2 = [0.6931471803691238, 1.9082149292705877e-10];
const [LEAST, MOST] = [-708, 709];

/** Σ coefficient(n) xⁿ. Even and odd powers are summed apart, which halves the chain that waits on itself. */
function series(x: Scalar, terms: number, coefficient: (n: number) => number): Scalar {
  const halves = [scalar(0), scalar(0)];
  for (let n = terms - 1; n >= 0; n--) halves[n % 2] = halves[n % 2].times(x.times(x)).plus(coefficient(n));
  return halves[0].plus(halves[1].times(x));
}

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** eˣ − `less`, as 2ᵏ eʳ with r within ±ln 2 / 2. */
function exponential(x: Scalar, less: number): Scalar {
  const k = apply('round', x.times(Math.LOG2E));
  const r = x.minus(k.times(LN2[0])).minus(k.times(LN2[1]));
  const scale = apply('twoTo', k);
  const value = scale.times(r.times(series(r, 13, (n) => 1 / factorial(n + 1)))).plus(scale.minus(less));
  return select(x.below(LEAST), -less, select(x.above(MOST), Infinity, value));
}

/** ln a, as k ln 2 + 2 artanh s with s within ±0.172. `excess` is a − 1. */
function logarithm(a: Scalar, excess: Scalar): Scalar {
  const k = apply('exponent', a.times(Math.SQRT2));
  const rest = select(apply('equals', k, 0), excess, a.times(apply('twoTo', apply('negate', k))).minus(1));
  const s = rest.over(rest.plus(2));
  const value = k.times(Math.LN2).plus(s.times(series(s.times(s), 11, (n) => 2 / (2 * n + 1))));
  return select(
    a.above(2 ** -1022).and(a.below(2 ** 1022)),
    value,
    select(math`${a} >= 0`, math`(${a} - 1) * ${Infinity}`, NaN),
  );
}

export const ELEMENTARY: Partial<Record<string, (x: Scalar) => Scalar>> = {
  exp: (x) => exponential(x, 0),
  expm1: (x) => exponential(x, 1),
  log: (x) => logarithm(x, x.minus(1)),
  log1p: (x) => logarithm(x.plus(1), x),
};
