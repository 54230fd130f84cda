/** Coordinates with fewer digits than this are round numbers, and exact. */
const FEWEST_DIGITS = 5;
const SINGLE_DIGITS = 9;
const DOUBLE_DIGITS = 16;

/**
 * How far writing may have moved a point, judged by the digits that its coordinates keep and by whether all are
 * numbers of single precision. `edge` is the usual distance between the points: nobody rounds that away.
 */
export function roundingOf(coordinates: Iterable<number>, edge: number): number {
  const rounded = (x: number, digits: number): number => Number(x.toPrecision(digits));
  let [largest, digits, single] = [0, 1, true];
  for (const x of coordinates) {
    largest = Math.max(largest, Math.abs(x));
    while (digits < DOUBLE_DIGITS && rounded(x, digits) !== x) digits++;
    single &&= Math.fround(x) === x || rounded(Math.fround(x), x.toExponential().replace(/e.*|\D/g, '').length) === x;
    if (digits === DOUBLE_DIGITS && !single) return 0;
  }
  const decimal = 10 ** (Math.floor(Math.log10(largest)) + 1 - digits);
  const binary = single ? 2 ** (Math.floor(Math.log2(largest)) - 23) : 0;
  // Half of the last place, along each of three axes.
  const rounding = (Math.sqrt(3) / 2) * (decimal + binary);
  // Nine digits that all fit single precision are no accident. Fewer may be exact.
  const credible = edge / (single && digits >= SINGLE_DIGITS ? 4 : 100);
  return digits >= FEWEST_DIGITS && rounding < credible ? rounding : 0;
}
