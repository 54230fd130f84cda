import { ELEMENTARY } from './elementary.ts';
import { apply, ARITHMETIC, memoised, Scalar, type Arithmetic } from './scalar.ts';

/** One step of a kernel. A loop has two, at its start and its end. */
export interface Instruction {
  kind: 'compute' | 'repeat' | 'store';
  node: Scalar;
  /** Of a store: which output, and its place there. */
  to?: [number, number];
}

const NONE: ReadonlySet<Scalar> = new Set();

/** Leaves only what WebAssembly can do. Nodes that differed only in their stated slopes become one. */
function lowering(): (node: Scalar) => Scalar {
  const lower = memoised((node): Scalar => {
    const { operation, operands, value, data } = node;
    if (operands.length === 0) return node;
    if (operation === 'slopes') return lower(operands[0]);
    const lowered = operands.map(lower);
    if (!ELEMENTARY[operation] && lowered.every((operand, i) => operand === operands[i])) return node;
    if (!(operation in ARITHMETIC)) return new Scalar(operation, lowered, value, data);
    return ELEMENTARY[operation]?.(lowered[0]) ?? apply(operation as Arithmetic, ...lowered);
  });
  return lower;
}

/** The leaves, first values and next values of a loop's variables, and its test. */
export function partsOf({ operands }: Scalar): [Scalar[], Scalar[], Scalar[], Scalar] {
  const n = (operands.length - 1) / 3;
  return [operands.slice(0, n), operands.slice(n, 2 * n), operands.slice(2 * n, 3 * n), operands[3 * n]];
}

/** Puts the graph in order. Whatever a loop does not change comes before it. */
export function schedule(outputs: readonly (readonly Scalar[])[]): Instruction[] {
  const instructions: Instruction[] = [];
  const [placed, open] = [new Set<Scalar>(), new Set<Scalar>()];
  /** The loop variables that a node depends on. */
  const variablesOf = memoised((node): ReadonlySet<Scalar> => {
    if (node.operation === 'carried') return new Set([node]);
    const sets = node.operands.map(variablesOf);
    const all = sets.reduce((a, b) => (a === b || b.size === 0 ? a : a.size === 0 ? b : new Set([...a, ...b])), NONE);
    return node.operation === 'loop' ? new Set([...all].filter((leaf) => !node.operands.includes(leaf))) : all;
  });
  function placeUnchanged(loop: Scalar): void {
    const visit = memoised((node): boolean => {
      if (placed.has(node)) return true;
      if ([...variablesOf(node)].every((leaf) => open.has(leaf))) place(node);
      else node.operands.forEach(visit);
      return true;
    });
    loop.operands.forEach(visit);
  }
  function place(node: Scalar): void {
    if (placed.has(node) || node.operation === 'constant' || node.operation === 'carried') return;
    if (node.operation === 'loop') {
      placeUnchanged(node);
      instructions.push({ kind: 'compute', node });
      for (const leaf of partsOf(node)[0]) open.add(leaf);
    }
    node.operands.forEach(place);
    placed.add(node);
    instructions.push({ kind: node.operation === 'loop' ? 'repeat' : 'compute', node });
  }
  const lower = lowering();
  const stores = outputs.flatMap((row, output) => row.map((node, index) => ({ node, output, index })));
  // In the order in which they were traced, few values wait at once.
  for (const { node, output, index } of stores.sort((a, b) => a.node.id - b.node.id)) {
    place(lower(node));
    instructions.push({ kind: 'store', node: lower(node), to: [output, index] });
  }
  return instructions;
}
