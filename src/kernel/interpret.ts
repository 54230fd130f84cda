import { ARITHMETIC, memoised, type Arithmetic, type HostFunction, type Row, type Scalar } from './scalar.ts';
import { partsOf } from './schedule.ts';

/** Gives the value of any node at one site, in plain JavaScript: for debugging, and as the oracle of the emitter. */
export function interpreter(
  rows: Partial<Record<Row, ArrayLike<number>>>,
  carried = new Map<Scalar, number>(),
): (node: Scalar) => number {
  const resultsOf = memoised((node): ArrayLike<number> => {
    if (node.operation === 'call') return (node.data as HostFunction)(Float64Array.from(node.operands, valueOf));
    const [leaves, first, next, ends] = partsOf(node);
    for (let state = first.map(valueOf); ;) {
      const within = interpreter(rows, new Map([...carried, ...leaves.map((leaf, i) => [leaf, state[i]] as const)]));
      if (within(ends)) return state;
      state = next.map(within);
    }
  });
  const valueOf = memoised(({ operation, operands, value, data }): number => {
    if (operation === 'constant') return value;
    if (operation === 'input') return rows[data as Row]?.[value] ?? NaN;
    if (operation === 'slopes') return valueOf(operands[0]);
    if (operation === 'result') return resultsOf(operands[0])[value];
    const [a, b, c] = operands.map(valueOf);
    return ARITHMETIC[operation as Arithmetic](a, b, c);
  }, new Map(carried));
  return valueOf;
}
