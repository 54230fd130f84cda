import { derivativeBy, variable, withSlopes } from './derivative.ts';
import { math } from './formula.ts';
import { abs, provided, scalar, Scalar, select, type HostFunction, type Value } from './scalar.ts';

const MOST_ITERATIONS = 200;

const resultsOf = (node: Scalar, count: number): Scalar[] =>
  Array.from({ length: count }, (_, index) => new Scalar('result', [node], index));

/** Repeats `step` until it is `done`, and gives the state that it then had. That is NaN if it never is. */
export function iterate(
  first: readonly Value[],
  step: (state: Scalar[]) => { next: Scalar[]; done: Scalar },
): Scalar[] {
  const carried = [...first, 0].map(() => new Scalar('carried'));
  const count = carried[first.length];
  const { next, done } = step(carried.slice(0, -1).map(variable));
  const ends = done.or(count.above(MOST_ITERATIONS));
  // Sites share a loop in pairs. One that has ended keeps its state, so that its bits owe nothing to the other.
  const held = [...next, count.plus(1)].map((value, i) => select(ends, carried[i], value));
  const results = resultsOf(
    new Scalar('loop', [...carried, ...[...first, 0].map(scalar), ...held, ends]),
    carried.length,
  );
  return results.slice(0, -1).map((result) => provided(results[first.length].above(MOST_ITERATIONS).not(), result));
}

/** The results of a JavaScript function. A kernel that has one runs on the main thread alone. */
export function call(host: HostFunction, values: readonly Scalar[], results: number): Scalar[] {
  return resultsOf(new Scalar('call', values, results, host), results);
}

export interface Search {
  low?: Value;
  high?: Value;
  /** The likely size of the root. */
  size: Value;
}

/**
 * The root of a residual that is positive below it and negative above, with the derivatives of an implicit function.
 * Newton's method starts from zero, and bisects wherever it would leave the bracket or crawl, so any slope is safe.
 */
export function root(
  equation: (x: Scalar) => { residual: Scalar; tolerance: Value },
  { low: least = -Infinity, high: most = Infinity, size }: Search,
): Scalar {
  const [found] = iterate([0, least, most, Infinity, Infinity], ([x, before, after, lastStep, earlierStep]) => {
    const { residual, tolerance } = equation(x);
    const rises = residual.above(0);
    const [low, high] = [select(rises, x, before), select(rises, after, x)];
    const reach = math`abs(${x}) + ${size}`;
    const newton = x.minus(residual.over(derivativeBy(x)(residual)));
    const isSound = math`abs(${newton} - ${x}) < min(${earlierStep} / 2, 2 * ${reach})`
      .and(select(rises, newton.above(x), newton.below(x)))
      .and(math`${newton} >= ${low}`.and(math`${newton} <= ${high}`));
    const outward = select(rises, x.plus(reach), x.minus(reach));
    const next = select(
      isSound,
      newton,
      select(high.minus(low).below(Infinity), math`(${low} + ${high}) / 2`, outward),
    );
    const goesOn = abs(residual)
      .above(tolerance)
      .and(math`${high} - ${low} > ${2 * Number.EPSILON} * ${reach}`);
    return { next: [next, low, high, abs(next.minus(x)), lastStep], done: goesOn.not() };
  });
  const x = withSlopes(found, []);
  const { residual } = equation(x);
  return withSlopes(provided(abs(residual).below(Infinity), x), [[residual, math`-1 / ${derivativeBy(x)(residual)}`]]);
}
