/** What each operation gives on numbers. A comparison gives 1 or 0, and any number but 0 counts as true. */
export const ARITHMETIC = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  negate: (a: number): number => -a,
  sqrt: Math.sqrt,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log1p: Math.log1p,
  below: (a: number, b: number): number => Number(a < b),
  atMost: (a: number, b: number): number => Number(a <= b),
  equals: (a: number, b: number): number => Number(a === b),
  and: (a: number, b: number): number => Number(a !== 0 && b !== 0),
  or: (a: number, b: number): number => Number(a !== 0 || b !== 0),
  not: (a: number): number => Number(a === 0),
  select: (a: number, b: number, c: number): number => (a !== 0 ? b : c),
  // These three serve elementary.ts.
  round: Math.round,
  twoTo: (a: number): number => 2 ** a,
  exponent: (a: number): number => Math.floor(Math.log2(a)),
};

export type Arithmetic = keyof typeof ARITHMETIC;

/**
 * The other nodes, with their `operands` and `value`:
 * - `input`: none; its place in `data`'s row.
 * - `slopes`: a value, then pairs of a node and the derivative by it.
 * - `loop`: for n variables, their `carried` leaves, first values and next values, then the test that ends it.
 * - `call`: the arguments of the function in `data`; the count of its results.
 * - `result`: a loop or call; which of its results.
 */
export type Operation = Arithmetic | 'constant' | 'input' | 'slopes' | 'carried' | 'loop' | 'call' | 'result';

export type Row = 'strain' | 'site' | 'uniform';
export type HostFunction = (values: Float64Array) => ArrayLike<number>;
export type Value = Scalar | number;

let made = 0;

/** A number that a kernel will compute: one node in the graph of a formula. */
export class Scalar {
  /** Greater than that of any node which it depends on. */
  readonly id = made++;
  /** The nodes whose newest operand it is, so that nothing is computed twice. */
  users?: Scalar[];

  constructor(
    readonly operation: Operation,
    readonly operands: readonly Scalar[] = [],
    readonly value: number = NaN,
    readonly data?: Row | HostFunction,
  ) {}

  is(value: number): boolean {
    return this.operation === 'constant' && this.value === value;
  }

  plus(other: Value): Scalar {
    return apply('add', this, other);
  }

  minus(other: Value): Scalar {
    return apply('subtract', this, other);
  }

  times(other: Value): Scalar {
    return apply('multiply', this, other);
  }

  over(other: Value): Scalar {
    return apply('divide', this, other);
  }

  below(other: Value): Scalar {
    return apply('below', this, other);
  }

  above(other: Value): Scalar {
    return apply('below', other, this);
  }

  and(other: Value): Scalar {
    return apply('and', this, other);
  }

  or(other: Value): Scalar {
    return apply('or', this, other);
  }

  not(): Scalar {
    return apply('not', this);
  }
}

export const scalar = (value: Value): Scalar => (typeof value === 'number' ? new Scalar('constant', [], value) : value);
export const [ZERO, ONE] = [scalar(0), scalar(1)];

const isConstant = ({ operation }: Scalar): boolean => operation === 'constant';
const same = (a: Scalar, b: Scalar): boolean => a === b || (isConstant(a) && b.is(a.value));
const COMMUTING = new Set<Operation>(['add', 'multiply']);

/** Zeros and ones vanish here, which is what makes a plane model cheap and a derivative sparse. */
function simplified(operation: Arithmetic, [a, b, c]: readonly Scalar[]): Scalar | undefined {
  switch (operation) {
    case 'add':
      return a.is(0) ? b : b.is(0) ? a : undefined;
    case 'subtract':
      return b.is(0) ? a : a.is(0) ? apply('negate', b) : undefined;
    case 'multiply':
      return a.is(0) || b.is(1) ? a : b.is(0) || a.is(1) ? b : undefined;
    case 'divide':
      return a.is(0) ? a : isConstant(b) ? a.times(1 / b.value) : undefined;
    case 'negate':
      return a.operation === 'negate' ? a.operands[0] : undefined;
    case 'below':
      return a.is(Infinity) ? ZERO : undefined;
    case 'and':
      return a.is(0) || b.is(1) ? a : b.is(0) || a.is(1) ? b : undefined;
    case 'or':
      return a.is(1) || b.is(0) ? a : b.is(1) || a.is(0) ? b : undefined;
    case 'select':
      return a.is(0) ? c : isConstant(a) || same(b, c) ? b : undefined;
  }
}

export function apply(operation: Arithmetic, ...values: Value[]): Scalar {
  const operands = values.map(scalar);
  let newest: Scalar | undefined;
  for (const operand of operands) if (!isConstant(operand) && !(newest && newest.id > operand.id)) newest = operand;
  if (!newest) return scalar(ARITHMETIC[operation](operands[0].value, operands[1]?.value, operands[2]?.value));
  const simple = simplified(operation, operands);
  if (simple) return simple;
  if (COMMUTING.has(operation) && operands[0] !== newest) operands.reverse();
  const users = (newest.users ??= []);
  for (const user of users)
    if (user.operation === operation && user.operands.every((operand, i) => same(operand, operands[i]))) return user;
  return users[users.push(new Scalar(operation, operands)) - 1];
}

/** Both branches are computed. The derivative is that of the one which is taken, so the other may be NaN. */
export const select = (test: Scalar, ifSo: Value, ifNot: Value): Scalar => apply('select', test, ifSo, ifNot);
/** NaN unless the test holds. A NaN in a residual marks a state that cannot be, and the step is shortened. */
export const provided = (test: Scalar, value: Value): Scalar => select(test, value, NaN);
export const sum = (values: readonly Value[]): Scalar => values.reduce<Scalar>((a, b) => a.plus(b), ZERO);
export const abs = (a: Scalar): Scalar => select(a.below(0), apply('negate', a), a);
export const min = (a: Value, b: Value): Scalar => select(scalar(b).below(a), b, a);
export const max = (a: Value, b: Value): Scalar => select(scalar(b).above(a), b, a);

export function power(base: Scalar, exponent: Scalar): Scalar {
  const { value } = exponent;
  if (!isConstant(exponent) || !Number.isInteger(2 * value)) return apply('exp', exponent.times(apply('log', base)));
  if (value < 0) return ONE.over(power(base, scalar(-value)));
  if (value < 1) return value === 0 ? ONE : apply('sqrt', base);
  const half = power(base, scalar(Math.floor(value / 2)));
  return half
    .times(half)
    .times(value % 2 >= 1 ? base : 1)
    .times(value % 1 ? apply('sqrt', base) : 1);
}

/** A function that `memo` keeps the results of, for walks over a graph in which many paths meet. */
export function memoised<T>(visit: (node: Scalar) => T, memo = new Map<Scalar, T>()): (node: Scalar) => T {
  return (node) => {
    let result = memo.get(node);
    if (result === undefined) memo.set(node, (result = visit(node)));
    return result;
  };
}
