import { describe, expect, test } from 'vitest';
import { loadEigen } from '../../bench/eigen.js';
import { InputError } from '../../src/errors.ts';
import { loadBackend } from '../../src/linear/backend.ts';
import type { ExternalSolver } from '../../src/linear/external.ts';
import type { LinearMethod, LinearResult, SparseSystem } from '../../src/linear/types.ts';
import { relativeError, seeded } from './random.ts';
import { addDense, denseOf, patternOf, randomSystem, type Kind } from './systems.ts';

const backend = await loadBackend({ threads: 1 });
const eigen = loadEigen();

/** Fixes a few unknowns and solves both ways. Undefined if Eigen finds the matrix singular. */
function compare(
  system: SparseSystem,
  seed: number,
  definite: boolean,
): (LinearResult & { error: number }) | undefined {
  const random = seeded(seed);
  const n = system.unknowns;
  const [b, x] = [Float64Array.from({ length: n }, random), Float64Array.from({ length: n }, random)];
  const fixed = new Uint8Array(n).map((_, i) => Number(seed % 2 === 0 && i % 17 === 5));
  const [matrix, right] = [denseOf(system), b.slice()];
  for (let j = 0; j < n; j++) {
    if (!fixed[j]) continue;
    for (let i = 0; i < n; i++) {
      if (!fixed[i]) right[i] -= matrix[i * n + j] * x[j];
      matrix[i * n + j] = matrix[j * n + i] = Number(i === j);
    }
    right[j] = x[j];
  }
  const expected = eigen.solveDense(matrix, right, definite);
  const result = system.solve(b, x, fixed, 1e-12);
  system.dispose();
  return expected && { ...result, error: relativeError(x, expected) };
}

function denseSystem(rows: number[][], symmetric: boolean, method: LinearMethod = 'direct'): SparseSystem {
  const blocks = [...rows.keys()];
  const pattern = patternOf(
    blocks.map(() => 1),
    [blocks],
  );
  const system = backend.createSystem(method);
  system.setPattern(pattern);
  system.clear(true, symmetric);
  addDense(system, pattern, blocks, (i, j) => rows[i][j]);
  return system;
}

function solve(system: SparseSystem, b: number[]): LinearResult & { x: number[] } {
  const x = new Float64Array(b.length);
  return { ...system.solve(Float64Array.from(b), x, new Uint8Array(b.length), 1e-10), x: [...x] };
}

describe("against Eigen's dense solvers", () => {
  test.each<Kind>(['definite', 'indefinite', 'saddle', 'unsymmetric'])(
    'the factorisation solves random %s systems',
    (kind) => {
      let supernodal = 0;
      for (let seed = 1; seed <= 40; seed++) {
        const result = compare(randomSystem(backend, 'direct', kind, seed, 2 * seed + 1), seed, kind === 'definite');
        if (!result) continue;
        expect(result.solved).toBe(true);
        expect(result.error).toBeLessThan(1e-9);
        supernodal += Number(result.method.startsWith('supernodal'));
      }
      expect(supernodal).toBeGreaterThan(36);
    },
  );

  test.each<[LinearMethod, Kind]>([
    ['cg', 'definite'],
    ['gmres', 'definite'],
    ['gmres', 'saddle'],
    ['gmres', 'dominant'],
    ['bicgstab', 'saddle'],
    ['bicgstab', 'dominant'],
  ])('%s solves random %s systems', (method, kind) => {
    for (const seed of [2, 3]) {
      const result = compare(randomSystem(backend, method, kind, seed, 280), seed, kind === 'definite');
      expect(result?.method.toLowerCase()).toMatch(new RegExp(`^${method}`));
      expect(result?.iterations).toBeGreaterThan(2);
      expect(result?.error).toBeLessThan(1e-9);
    }
  });
});

test('a zero diagonal is solved by 2 × 2 pivots, without refinement', () => {
  const result = solve(
    denseSystem(
      [
        [0, 2],
        [2, 0],
      ],
      true,
    ),
    [4, 6],
  );
  expect(result).toMatchObject({ solved: true, method: 'supernodal LDLᵀ', iterations: 0, negativePivots: 1 });
  expect(relativeError(result.x, [3, 2])).toBeLessThan(1e-15);
});

test('the factor counts the negative eigenvalues of a symmetric matrix', () => {
  // By Sylvester's law, Bᵀ D B has the signs of D. The reflection B mixes all unknowns.
  for (const n of [3, 9, 16]) {
    const random = seeded(n);
    const [signed, normal] = [0, 1].map(() => Array.from({ length: n }, random));
    const square = normal.reduce((total, value) => total + value ** 2, 0);
    const mirror = (i: number, j: number): number => Number(i === j) - (2 * normal[i] * normal[j]) / square;
    const rows = signed.map((_, i) =>
      signed.map((_, j) => signed.reduce((total, value, k) => total + mirror(k, i) * value * mirror(k, j), 0)),
    );
    expect(solve(denseSystem(rows, true), normal).negativePivots).toBe(signed.filter((value) => value < 0).length);
    expect(solve(denseSystem(rows, false), normal).negativePivots).toBe(-1);
    expect(solve(denseSystem(rows, true, 'gmres'), normal).negativePivots).toBe(-1);
  }
});

test('a long cycle, which has no pivot on or near its diagonal, falls back on row exchanges', () => {
  const n = 200;
  const cliques = Array.from({ length: n }, (_, i) => [i, (i + 1) % n]);
  const system = backend.createSystem('direct');
  system.setPattern(patternOf(Array(n).fill(1), cliques));
  system.clear(true, false);
  for (const pair of cliques) system.addCoupling(Int32Array.from(pair), Float64Array.of(0, 1, 0, 0), 0, [1]);
  const result = solve(
    system,
    cliques.map(([, next]) => next),
  );
  expect(result.method).toBe('pivoting LU');
  expect(relativeError(result.x, [...cliques.keys()])).toBeLessThan(1e-14);
});

describe.each<LinearMethod>(['auto', 'direct', 'cg', 'gmres', 'bicgstab'])('%s', (method) => {
  test.each([
    [
      'dependent rows',
      [
        [1, 2, 3],
        [2, 4, 6],
        [3, 6, 10],
      ],
    ],
    [
      'rows that are dependent up to rounding',
      [
        [0.1, -0.1, 0],
        [-0.1, 0.1 + 0.7, -0.7],
        [0, -0.7, 0.7],
      ],
    ],
    [
      'only zeros',
      [
        [0, 0, 0],
        [0, 0, 0],
        [0, 0, 0],
      ],
    ],
    [
      'a NaN',
      [
        [1, 0, 0],
        [0, NaN, 0],
        [0, 0, 1],
      ],
    ],
    [
      'an infinity',
      [
        [1, Infinity, 0],
        [Infinity, 1, 0],
        [0, 0, 1],
      ],
    ],
  ])('does not solve a matrix with %s, and leaves x finite', (_, rows) => {
    for (const symmetric of [true, false]) {
      const result = solve(denseSystem(rows, symmetric, method), [1, 1, 1]);
      expect(result.solved).toBe(false);
      expect([...result.x, result.residual].every(Number.isFinite)).toBe(true);
    }
  });

  test('solves a system with no unknowns', () => {
    const system = backend.createSystem(method);
    system.setPattern(patternOf([], []));
    system.clear(true, true);
    expect(solve(system, []).solved).toBe(true);
  });
});

test('an external solver is given both halves of a symmetric matrix', async () => {
  const seen: number[] = [];
  const external: ExternalSolver = ({ first, columnStart, columns, values }) => {
    const n = first[first.length - 1];
    for (let block = 0, at = 0; block + 1 < first.length; block++) {
      for (let i = first[block]; i < first[block + 1]; i++)
        for (let k = columnStart[block]; k < columnStart[block + 1]; k++) seen[i * n + columns[k]] = values[at++];
    }
    return 0;
  };
  const system = randomSystem(await loadBackend({ threads: 1, external }), 'petsc', 'definite', 1, 30);
  solve(system, Array<number>(system.unknowns).fill(1));
  const dense = denseOf(system);
  expect(dense.map((_, k) => seen[k] ?? 0)).toEqual(dense.map((value) => value + 0));
});

test('a singular matrix is solved if its right side allows', () => {
  const { solved, x, negativePivots } = solve(
    denseSystem(
      [
        [1, -1],
        [-1, 1],
      ],
      true,
    ),
    [2, -2],
  );
  expect(solved).toBe(true);
  expect(x[0] - x[1]).toBeCloseTo(2, 14);
  expect(negativePivots).toBe(-1);
});

test('the answer does not depend on the units of each unknown', () => {
  const rows = [
    [4, 1, 1],
    [1, 3, -2],
    [1, -2, 0],
  ];
  const units = [1e-60, 1e45, 1e80];
  const system = denseSystem(
    rows.map((row, i) => row.map((value, j) => value * units[i] * units[j])),
    true,
  );
  const { x } = solve(
    system,
    [9, 1, -3].map((value, i) => value * units[i]),
  );
  expect(
    relativeError(
      x.map((value, i) => value * units[i]),
      [1, 2, 3],
    ),
  ).toBeLessThan(1e-14);
});

test('a pattern past 4 GB is refused with the ways out, and the system can be used again', () => {
  const system = backend.createSystem('auto');
  const blocks = [...Array(3000).keys()];
  const refused = (): void =>
    system.setPattern(
      patternOf(
        blocks.map(() => 12),
        [blocks],
      ),
    );
  expect(refused).toThrow(InputError);
  expect(refused).toThrow(/4 GB[^]*coarser/);
  system.setPattern(patternOf([1], [[0]]));
  system.clear(true, true);
  system.addCoupling(Int32Array.of(0), Float64Array.of(4), 0, [1]);
  expect(solve(system, [2]).x).toEqual([0.5]);
});
