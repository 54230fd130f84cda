import type { Program } from '../linear/types.ts';
import type { HostFunction, Scalar } from './scalar.ts';
import { partsOf, schedule, type Instruction } from './schedule.ts';

/** The numbers in each row of the inputs. */
export type Widths = Record<'strain' | 'site' | 'uniform', number>;

// From the binary format of WebAssembly 2.0.
const [LOOP, END, BRANCH_IF, CALL, GET, SET, TEE] = [0x03, 0x0b, 0x0d, 0x10, 0x20, 0x21, 0x22];
const [IS_ZERO, GREATER, PLUS, TIMES, VOID, I32, V128] = [0x45, 0x4a, 0x6a, 0x6c, 0x40, 0x7f, 0x7b];
const [LOAD, LOAD_BOTH, STORE, CONSTANT, LOAD_LANE, STORE_LANE, LOAD_FIRST] = [0, 10, 11, 12, 87, 91, 93];
const [UNEQUAL, SELECT, ALL_TRUE, SHIFT_LEFT, SHIFT_RIGHT] = [72, 82, 195, 203, 205];
const TESTS = { equals: 71, below: 73, atMost: 75, not: 77, and: 78, or: 80 };
const OPCODES = { ...TESTS, round: 148, negate: 237, sqrt: 239, add: 240, subtract: 241, multiply: 242, divide: 243 };
const LOGIC = ['and', 'or', 'not'];
/** Added to a small whole number, it leaves the biased exponent of two to that power in the last bits. */
const MAGIC = 2 ** 52 + 1023;

// The locals: the parameters, then the four addresses of the second site, then vectors.
const [SITES, ROWS, UNIFORM, SECOND, VECTORS] = [0, 1, 5, 6, 10];

type Code = readonly (number | Code)[];

function bytesOf(code: Code, bytes: number[] = []): number[] {
  for (let i = 0; i < code.length; i++) {
    const part = code[i];
    if (typeof part === 'number') bytes.push(part);
    else bytesOf(part, bytes);
  }
  return bytes;
}

const unsigned = (n: number): Code => (n < 128 ? [n] : [(n & 127) | 128, unsigned(n >>> 7)]);
const signed = (n: number): Code => (n >= -64 && n < 64 ? [n & 127] : [(n & 127) | 128, signed(n >> 7)]);
const sized = (code: Code, bytes = bytesOf(code)): Code => [unsigned(bytes.length), bytes];
const name = (text: string): Code => sized([...new TextEncoder().encode(text)]);
const integer = (n: number): Code => [0x41, signed(n)];
const local = (opcode: number, index: number): Code => [opcode, index < 128 ? index : unsigned(index)];
const vector = (opcode: number): Code => (opcode < 128 ? [0xfd, opcode] : [0xfd, opcode, 1]);
const access = (opcode: number, double: number): Code => [vector(opcode), 3, unsigned(8 * double)];
const pair = new Float64Array(2);
const pairBytes = new Uint8Array(pair.buffer) as ArrayLike<number> as number[];
const constant = (value: number): Code => (pair.fill(value), bytesOf([vector(CONSTANT), pairBytes]));

/** For each node, the last instruction that needs it. What a loop reads from outside must last to its end. */
function lastUses(instructions: readonly Instruction[]): Map<Scalar, number> {
  const [born, last] = [new Map<Scalar, number>(), new Map<Scalar, number>()];
  instructions.forEach(({ kind, node }, at) => {
    for (const used of kind === 'store' ? [node] : node.operands) last.set(used, at);
    if (kind === 'compute') born.set(node, at);
    if (kind !== 'repeat') return;
    const start = born.get(node) ?? 0;
    for (const [used, when] of last) if (when > start && (born.get(used) ?? 0) < start) last.set(used, at);
  });
  return last;
}

export function emit(widths: Widths, outputs: readonly (readonly Scalar[])[]): Program {
  const instructions = schedule(outputs);
  const last = lastUses(instructions);
  const strides = [widths.strain, widths.site, outputs[0].length, outputs[1]?.length ?? 0].map((width) => 8 * width);
  const calls: Program['calls'] = [];
  const [locals, spare, dying] = [
    new Map<Scalar, number[]>(),
    [] as number[],
    new Array<number[] | undefined>(instructions.length),
  ];
  let [vectors, room] = [0, widths.uniform];

  /** Locals are used again, as the baseline compiler gives each one a place on the stack. */
  function localsOf(node: Scalar, count = 1): number[] {
    let held = locals.get(node);
    if (held) return held;
    locals.set(node, (held = []));
    while (held.length < count) held.push(spare.pop() ?? VECTORS + vectors++);
    if (node.operation !== 'carried') (dying[last.get(node) ?? 0] ??= []).push(...held);
    return held;
  }

  /** A test is held as a mask of bits, and converted where it stands for a number, or a number for a test. */
  function get(node: Scalar, asTest = false): Code {
    const code = node.operation === 'constant' ? constant(node.value) : local(GET, localsOf(node)[0]);
    if (asTest === node.operation in TESTS) return code;
    return asTest ? [code, constant(0), vector(UNEQUAL)] : [code, constant(1), vector(TESTS.and)];
  }

  const set = (node: Scalar): Code => local(SET, localsOf(node)[0]);
  const assign = (leaves: Scalar[], values: Scalar[]): Code => [
    values.map((value) => get(value)),
    leaves.toReversed().map(set),
  ];

  function compute({ operation, operands, value, data }: Scalar): Code {
    const [a, b, c] = operands;
    const row = Number(data === 'site');
    switch (operation) {
      case 'input':
        if (data === 'uniform') return [GET, UNIFORM, access(LOAD_BOTH, value)];
        return [GET, SECOND + row, GET, ROWS + row, access(LOAD_FIRST, value), access(LOAD_LANE, value), 1];
      case 'result':
        return local(GET, a.operation === 'loop' ? localsOf(a.operands[value])[0] : localsOf(a)[value]);
      case 'select':
        return [get(b), get(c), get(a, true), vector(SELECT)];
      case 'twoTo':
        return [get(a), constant(MAGIC), vector(OPCODES.add), integer(52), vector(SHIFT_LEFT)];
      case 'exponent':
        return [
          get(a),
          integer(52),
          vector(SHIFT_RIGHT),
          constant(2 ** 52),
          vector(TESTS.or),
          constant(MAGIC),
          vector(OPCODES.subtract),
        ];
      default:
        return [
          operands.map((operand) => get(operand, LOGIC.includes(operation))),
          vector(OPCODES[operation as keyof typeof OPCODES]),
        ];
    }
  }

  function callHost(node: Scalar): Code {
    const { operands, value: results } = node;
    const slot = (i: number): number => widths.uniform + 2 * i;
    room = Math.max(room, slot(Math.max(operands.length, results)));
    const index = calls.push({ host: node.data as HostFunction, values: operands.length, results }) - 1;
    return [
      operands.map((operand, i) => [GET, UNIFORM, get(operand), access(STORE, slot(i))]),
      [integer(index), GET, UNIFORM, integer(8 * slot(0)), PLUS, CALL, 0],
      localsOf(node, results).map((to, i) => [GET, UNIFORM, access(LOAD, slot(i)), local(SET, to)]),
    ];
  }

  function translate({ kind, node, to: [output, index] = [0, 0] }: Instruction): Code {
    if (kind === 'store')
      return [ROWS, SECOND].map((rows, lane) => [GET, rows + 2 + output, get(node), access(STORE_LANE, index), lane]);
    if (node.operation === 'call') return callHost(node);
    if (node.operation !== 'loop') return [compute(node), set(node)];
    const [leaves, first, next, ends] = partsOf(node);
    if (kind === 'compute') return [assign(leaves, first), LOOP, VOID];
    return [get(ends, true), assign(leaves, next), vector(ALL_TRUE), IS_ZERO, BRANCH_IF, 0, END];
  }

  // A last odd site is its own second.
  const body = bytesOf([
    [LOOP, VOID],
    strides.map((stride, row) => [
      GET,
      SITES,
      integer(1),
      GREATER,
      integer(stride),
      TIMES,
      GET,
      ROWS + row,
      PLUS,
      SET,
      SECOND + row,
    ]),
  ]);
  instructions.forEach((instruction, at) => {
    bytesOf(translate(instruction), body);
    for (let held = dying[at]?.pop(); held; held = dying[at]?.pop()) spare.push(held);
  });
  bytesOf(
    strides.map((stride, row) => [GET, ROWS + row, integer(2 * stride), PLUS, SET, ROWS + row]),
    body,
  );
  bytesOf([GET, SITES, integer(-2), PLUS, TEE, SITES, integer(0), GREATER, BRANCH_IF, 0, END, END], body);
  return { bytes: moduleOf(bytesOf([2, VECTORS - SECOND, I32, unsigned(vectors), V128]).concat(body)), calls, room };
}

function moduleOf(body: number[]): Uint8Array<ArrayBuffer> {
  const signature = (integers: number): Code => [0x60, integers, Array<number>(integers).fill(I32), 0];
  const sharedMemory = [2, 3, 1, unsigned(65536)];
  const code = bytesOf([1, unsigned(body.length)]);
  const sections = [
    [1, sized([2, signature(2), signature(6)])],
    [2, sized([2, name('env'), name('memory'), sharedMemory, name('host'), name('call'), 0, 0])],
    [3, sized([1, 1])],
    [7, sized([1, name('run'), 0, 1])],
    [10, unsigned(code.length + body.length), code],
  ];
  return new Uint8Array(bytesOf([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, sections]).concat(body));
}
