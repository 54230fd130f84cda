import { apply, ARITHMETIC, memoised, ONE, scalar, Scalar, select, sum, ZERO } from './scalar.ts';
import type { Arithmetic, Value } from './scalar.ts';

/** A value whose derivatives are stated, not derived: each pair is a node and the derivative by it. */
export function withSlopes(value: Value, slopes: readonly (readonly [Scalar, Value])[]): Scalar {
  return new Scalar('slopes', [value, ...slopes.flat()].map(scalar));
}

/** The same value, as something that can be differentiated by. */
export const variable = (value: Scalar): Scalar => withSlopes(value, [[value, 1]]);
/** The same value, as a constant of any derivative. */
export const frozen = (value: Scalar): Scalar => (value.operation === 'constant' ? value : withSlopes(value, []));

/** Differentiates any node by `x`, which is an input or a `variable`. */
export function derivativeBy(x: Scalar): (y: Scalar) => Scalar {
  const derive = memoised((y): Scalar => {
    const [a, b, c] = y.operands;
    switch (y.operation) {
      case 'add':
        return d(a).plus(d(b));
      case 'subtract':
        return d(a).minus(d(b));
      case 'multiply':
        return d(a)
          .times(b)
          .plus(a.times(d(b)));
      case 'divide':
        return d(a)
          .minus(y.times(d(b)))
          .times(ONE.over(b));
      case 'negate':
        return ZERO.minus(d(a));
      case 'sqrt':
        return d(a).times(scalar(0.5).over(y));
      case 'exp':
        return d(a).times(y);
      case 'expm1':
        return d(a).times(y.plus(1));
      case 'log':
        return d(a).times(ONE.over(a));
      case 'log1p':
        return d(a).times(ONE.over(a.plus(1)));
      case 'select':
        return select(a, d(b), d(c));
      case 'slopes':
        return sum(y.operands.flatMap((node, i) => (i % 2 ? d(node).times(y.operands[i + 1]) : [])));
      case 'result':
        throw new Error('a loop or a call has no derivative until `withSlopes` gives it one');
      default:
        // Leaves, and tests, which are constant between their jumps.
        return ZERO;
    }
  });
  const d = (y: Scalar): Scalar => (y.id < x.id ? ZERO : y === x ? ONE : derive(y));
  return d;
}

/**
 * Gives y(x) − y(0) for any node y, without ever taking one large number from another: the rules are those of
 * derivatives, for finite differences. So a formula may say I + H, and keep the digits of a
 * tiny H.
 */
export function changeFromZero(xs: readonly Scalar[]): (y: Scalar) => Scalar {
  const oldest = Math.min(...xs.map(({ id }) => id));
  const split = memoised((y): { now: Scalar; start: Scalar; change: Scalar } => {
    if (xs.includes(y)) return { now: y, start: ZERO, change: y };
    if (y.id < oldest || y.operands.length === 0) return { now: y, start: y, change: ZERO };
    if (y.operation === 'slopes' && y.operands[0] === y.operands[1]) return split(y.operands[0]);
    if (!(y.operation in ARITHMETIC)) throw new Error(`a ${y.operation} has no change from zero`);
    const parts = y.operands.map(split);
    const [a, b] = parts;
    const [now, start] = (['now', 'start'] as const).map((when) =>
      apply(y.operation as Arithmetic, ...parts.map((part) => part[when])),
    );
    const by = (change: Scalar): ReturnType<typeof split> => ({ now, start, change });
    if (parts.every(({ change }) => change.is(0))) return by(ZERO);
    switch (y.operation) {
      case 'add':
      case 'subtract':
      case 'negate':
        return by(apply(y.operation, ...parts.map(({ change }) => change)));
      case 'multiply':
        return by(a.change.times(b.now).plus(a.start.times(b.change)));
      case 'divide':
        return by(a.change.minus(start.times(b.change)).over(b.now));
      case 'sqrt':
        return by(a.change.over(now.plus(start)));
      case 'exp':
        return by(start.times(apply('expm1', a.change)));
      case 'log': {
        const change = apply('log1p', a.change.over(a.start));
        // One logarithm serves both.
        return { now: withSlopes(start.plus(change), [[a.now, ONE.over(a.now)]]), start, change };
      }
      default:
        return by(now.minus(start));
    }
  });
  return (y) => (split(y).change.is(0) ? ZERO : withSlopes(split(y).change, [[split(y).now, 1]]));
}
