import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { changeFromZero, derivativeBy, variable } from '../../src/kernel/derivative.ts';
import { eigen } from '../../src/kernel/eigen.ts';
import { math, SYMBOLS } from '../../src/kernel/formula.ts';
import { interpreter } from '../../src/kernel/interpret.ts';
import { Kernel } from '../../src/kernel/kernel.ts';
import { call, iterate, root } from '../../src/kernel/loops.ts';
import { scalar, type Scalar } from '../../src/kernel/scalar.ts';
import { I, Tensor } from '../../src/kernel/tensor.ts';
import { loadBackend } from '../../src/linear/backend.ts';
import { indices } from '../../src/math/arrays.ts';

const backend = await loadBackend({ threads: 1 });

/** A function of the numbers in each row, compiled and interpreted. */
function run(trace: (x: Scalar[]) => Scalar[], rows: number[][]): Record<'compiled' | 'interpreted', number[][]> {
  let outputs: Scalar[] = [];
  const kernel = new Kernel(0, ({ site }) => ({
    kept: { y: (outputs = trace(rows[0].map((_, i) => variable(site('x', i))))) },
  }));
  const y = new Float64Array(rows.length * outputs.length);
  backend.apply(kernel.bind({ x: Float64Array.from(rows.flat()), y }, rows.length)('keep'), indices(rows.length));
  return {
    compiled: rows.map((_, row) => [...y.subarray(row * outputs.length, (row + 1) * outputs.length)]),
    interpreted: rows.map((row) => outputs.map(interpreter({ site: row }))),
  };
}

const distance = (a: number, b: number): number => (Object.is(a, b) || a === b ? 0 : Math.abs(a / b - 1));

describe('WebAssembly', () => {
  const sizes = Array.from({ length: 600 }, (_, i) => 10 ** (-300 + i) * (1 + (i % 7) / 7));
  const modest = Array.from({ length: 801 }, (_, i) => (i - 400) * 1.7321 * 10 ** -(i % 5));

  test.each(['exp', 'expm1', 'log', 'log1p'] as const)('has %s to the last digits, and its limits', (name) => {
    const xs = [...sizes, ...sizes.map((x) => -x), ...modest, 0, 1, -1, 1 + 1e-9, 1 - 1e-9, Infinity, -Infinity, NaN];
    const { compiled } = run(
      ([x]) => [SYMBOLS[name](x, x)],
      xs.map((x) => [x]),
    );
    xs.forEach((x, i) => expect(distance(compiled[i][0], Math[name](x)), `at ${x}`).toBeLessThan(1e-15));
  });

  test('agrees with the interpreter on random formulas and their derivatives', () => {
    const symbols = Object.keys(SYMBOLS).filter((symbol) => !['^', 'exp', 'expm1', 'log', 'log1p'].includes(symbol));
    const steps = fc.array(fc.tuple(fc.constantFrom(...symbols), fc.nat(), fc.nat()), { minLength: 1, maxLength: 40 });
    const rows = [0.3, -1.7, 2, 0.9, -0.2].map((x) => [x, 1 - x * x]);
    const agrees = (program: [string, number, number][]): void => {
      const { compiled, interpreted } = run((xs) => {
        const nodes = [...xs, scalar(2), scalar(0.5)];
        for (const [symbol, a, b] of program)
          nodes.push(SYMBOLS[symbol](nodes[a % nodes.length], nodes[b % nodes.length]));
        return [...nodes, ...nodes.map(derivativeBy(xs[0]))];
      }, rows);
      expect(compiled).toEqual(interpreted);
    };
    fc.assert(fc.property(steps, agrees), { seed: 1, numRuns: 60 });
  });

  test('gives a site the same bits whichever site shares its loop', () => {
    const cubeRoot = ([a]: Scalar[]): Scalar[] => [
      root((x) => ({ residual: math`${a} - ${x}^3`, tolerance: 1e-9 }), { size: 1 }),
    ];
    const alone = [2, 1e9, 0, -5].map((a) => run(cubeRoot, [[a]]).compiled[0]);
    expect(run(cubeRoot, [[2], [1e9], [0], [-5]]).compiled).toEqual(alone);
    expect(alone[1][0]).toBeCloseTo(1000, 9);
  });

  test('calls JavaScript for each site', () => {
    const { compiled, interpreted } = run(
      (xs) => call(([a, b]) => [a + b, Math.atan2(a, b), 7], xs, 3),
      [
        [1, 2],
        [3, 4],
        [5, 6],
      ],
    );
    expect(compiled).toEqual(interpreted);
    expect(compiled[2]).toEqual([11, Math.atan2(5, 6), 7]);
  });
});

describe('a derivative', () => {
  test.each<[string, (x: Scalar) => Scalar]>([
    ['abs, min and max', (x) => math`abs(${x} - 1) * min(${x}, 0.5) + max(${x}^2, 2)`],
    ['powers', (x) => math`${x}^2.5 + ${x}^-3 + ${x}^${x} + 2^${x}`],
    ['logarithms and exponentials', (x) => math`log(${x}) * expm1(-${x}) / log1p(exp(${x}))`],
    ['a root', (a) => root((x) => ({ residual: math`${a} - ${x} * exp(${x})`, tolerance: 1e-15 }), { size: 1 })],
    [
      'a root within a root',
      (a) => {
        const inner = (x: Scalar): Scalar =>
          root((y) => ({ residual: math`${x} - ${y} - ${y}^3`, tolerance: 1e-15 }), { size: 1 });
        return root((x) => ({ residual: a.minus(x).minus(inner(x)), tolerance: 1e-14 }), { size: 1 });
      },
    ],
  ])('of %s matches finite differences', (_, f) => {
    const rows = [0.2, 0.7, 1.2, 30].flatMap((x) => [[x], [x * (1 + 1e-6)], [x * (1 - 1e-6)]]);
    for (const values of Object.values(run(([x]) => [f(x), derivativeBy(x)(f(x))], rows)))
      for (let i = 0; i < rows.length; i += 3)
        expect(distance(values[i][1], (values[i + 1][0] - values[i + 2][0]) / (2e-6 * rows[i][0]))).toBeLessThan(1e-7);
  });

  test('through a bare loop is an error, and not a silent zero', () => {
    const x = variable(scalar(1));
    const [y] = iterate([x], ([value]) => ({ next: [value.times(2)], done: value.above(9) }));
    expect(() => derivativeBy(x)(y)).toThrow('no derivative');
  });
});

test('an equation without a root gives NaN', () => {
  const { compiled } = run(
    ([a]) => [root((x) => ({ residual: math`${a} + ${x}^2`, tolerance: 0 }), { size: 1 })],
    [[1]],
  );
  expect(compiled).toEqual([[NaN]]);
});

test('a change from zero keeps the digits that I + H would lose, and is exact far from zero too', () => {
  const { compiled } = run(
    (h) => [changeFromZero(h)(math`${I.plus(Tensor.diagonal(h)).determinant}^(-1/3) + sqrt(1 + ${h[0]})`)],
    [
      [6e-17, 1e-17, 2e-17],
      [7, 0, 0],
      [-0.999, 0, 0],
    ],
  );
  expect(compiled[0][0]).toBeCloseTo(0, 31);
  expect(compiled[1][0]).toBeCloseTo(0.5 + Math.sqrt(8) - 2, 14);
  expect(compiled[2][0]).toBeCloseTo(10 + Math.sqrt(0.001) - 2, 11);
});

test('eigenvectors are orthonormal and give the tensor back, where eigenvalues repeat too', () => {
  const rows = [
    [2, 2, 2, 0, 0, 0],
    [2, 2, 2, 1, 1, 1],
    [1, 1, 1 + 1e-13, 1e-14, 0, -1e-15],
    [0, 0, 0, 0, 0, 0],
    [1e-9, -3, 1e6, 4, -5, 0.1],
  ];
  const { compiled } = run((packed) => {
    const { values, axes } = eigen(Tensor.unpack(packed));
    return [...axes.T.pushForward(Tensor.diagonal(values)).packed, ...axes.dot(axes.T).packed];
  }, rows);
  rows.forEach((row, i) => {
    const size = Math.hypot(...row) || 1;
    row.forEach((value, k) => expect(Math.abs(compiled[i][k] - value) / size).toBeLessThan(2e-15));
    [1, 1, 1, 0, 0, 0].forEach((value, k) => expect(compiled[i][6 + k]).toBeCloseTo(value, 14));
  });
});
