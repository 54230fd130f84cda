import { expect, test, vi } from 'vitest';
import { elasticGrid } from '../../bench/grid.js';
import { loadBackend, type Backend } from '../../src/linear/backend.ts';
import type { LinearMethod, LinearResult, SparseSystem } from '../../src/linear/types.ts';
import { relativeError } from './random.ts';

vi.setConfig({ testTimeout: 60_000 });

type Grid = ReturnType<typeof elasticGrid>;
const backend = await loadBackend({ threads: 1 });

function systemFor(grid: Grid, method: LinearMethod, on: Backend = backend): SparseSystem {
  const system = on.createSystem(method);
  system.setPattern(grid.pattern);
  return system;
}

/** Solves for a load made from a known displacement. */
function solve(grid: Grid, system: SparseSystem, lambda = 1.5): LinearResult & { x: Float64Array; error: number } {
  grid.assemble(system, lambda);
  const known = new Float64Array(grid.unknowns).map((_, i) => Math.sin(i) + i / grid.unknowns);
  const b = new Float64Array(grid.unknowns);
  system.multiply(known, b);
  const x = known.map((value, i) => value * grid.fixed[i]);
  return { ...system.solve(b, x, grid.fixed, 1e-10), x, error: relativeError(x, known) };
}

test.each([
  ['2D', [24, 24], [96, 96], {}, 25],
  ['3D', [6, 6, 6], [14, 14, 14], {}, 25],
  ['2D quadratic', [20, 20], [64, 64], { degree: 2 }, 30],
  ['2D unsymmetric', [24, 24], [64, 64], { skew: 0.2 }, 25],
  ['2D incompressible', [24, 24], [64, 64], { mixed: true }, 70],
])('the iterations of multigrid hardly grow on a finer %s grid', (_, coarse, fine, options, most) => {
  const [few, many] = [coarse, fine].map((cells) => {
    const grid = elasticGrid(cells, options);
    const result = solve(grid, systemFor(grid, 'cg'));
    expect(result.error).toBeLessThan(1e-6);
    return result.iterations;
  });
  expect(many).toBeLessThan(Math.min(most, 1.5 * few));
});

test('a support by penalty on splines hardly slows multigrid', () => {
  const grid = elasticGrid([40, 40], { degree: 2 });
  const held = solve(grid, systemFor(grid, 'cg'));
  const system = systemFor(grid, 'cg');
  grid.assemble(system);
  for (let cell = 0; cell < 40; cell++) {
    const blocks = Int32Array.from([0, 1, 42, 43, 84, 85], (node) => node + 42 * cell);
    for (const t of [0.2, 0.8]) {
      const shapes = [(1 - t) ** 2 / 2, 0.5 + t - t * t, (t * t) / 2].flatMap((along) => [along / 2, along / 2]);
      system.addCoupling(blocks, Float64Array.from(shapes.flatMap((a) => shapes.map((b) => a * b))), 0, [1e4, 1e4]);
    }
  }
  const result = system.solve(grid.load, new Float64Array(grid.unknowns), new Uint8Array(grid.unknowns), 1e-10);
  expect(result.solved).toBe(true);
  expect(result.iterations).toBeLessThan(2 * held.iterations);
});

test('auto factorises a matrix that keeps getting right sides', () => {
  const grid = elasticGrid([17, 17, 17]);
  const system = systemFor(grid, 'auto');
  grid.assemble(system);
  const methods = Array.from(
    { length: 8 },
    () => system.solve(grid.load, new Float64Array(grid.unknowns), grid.fixed, 1e-10).method,
  );
  expect(methods[0]).toMatch(/multigrid/);
  expect(methods[7]).toMatch(/^supernodal/);
  system.dispose();
});

test('a preconditioner is kept while the matrix changes little', () => {
  const grid = elasticGrid([40, 40]);
  const system = systemFor(grid, 'cg');
  const first = solve(grid, system);
  const kept = solve(grid, system, 1.6);
  const fresh = solve(grid, systemFor(grid, 'cg'), 1.6);
  expect(kept.error).toBeLessThan(1e-7);
  expect(kept.iterations).toBeLessThan(first.iterations + 3);
  expect(kept.x).not.toEqual(fresh.x);
});

test('auto factorises a small system, iterates on a large one, and falls back when that stalls', () => {
  const [small, large] = [elasticGrid([20, 20]), elasticGrid([17, 17, 17])];
  expect(solve(small, systemFor(small, 'auto')).method).toBe('supernodal LDLᵀ');
  const system = systemFor(large, 'auto');
  expect(solve(large, system).method).toBe('CG with multigrid');
  const locked = solve(large, system, 1e5);
  expect(locked.method).toMatch(/^supernodal LDLᵀ/);
  expect(locked.error).toBeLessThan(1e-7);
  system.dispose();
});

test('auto keeps a costly factor while the matrix changes little', () => {
  const grid = elasticGrid([20, 20, 20]);
  const system = systemFor(grid, 'auto');
  expect(solve(grid, system, 1e4).method).toMatch(/^supernodal/);
  expect(solve(grid, system, 1.01e4)).toMatchObject({ solved: true, method: 'GMRES on an earlier factor' });
  system.dispose();
});

test.each([{}, { skew: 0.2 }, { mixed: true }])(
  'a factor in single precision is refined to full accuracy: %j',
  (options) => {
    const grid = elasticGrid([8, 8, 8], { ...options, degree: 2 });
    const system = systemFor(grid, 'direct');
    const result = solve(grid, system);
    expect(result.method).toMatch(/single precision/);
    expect(result.residual).toBeLessThan(1e-13);
    system.dispose();
  },
);

test('single precision gives way to double on an ill-conditioned matrix', () => {
  const grid = elasticGrid([16, 16, 16]);
  const system = systemFor(grid, 'direct');
  expect(solve(grid, system).method).toMatch(/single precision/);
  expect(solve(grid, system, 1e9)).toMatchObject({ solved: true, method: 'supernodal LDLᵀ' });
  system.dispose();
});

test('an incompressible body has a negative eigenvalue for each pressure', () => {
  const grid = elasticGrid([20, 20], { mixed: true });
  expect(solve(grid, systemFor(grid, 'direct')).negativePivots).toBe(21 * 21);
});

test('the tangents of a nonlinear step share a factor in single precision, and the next step starts afresh', () => {
  const grid = elasticGrid([64, 64], { degree: 2 });
  const step = (system: SparseSystem, lambdas: number[]): (LinearResult & { x: Float64Array })[] => {
    system.beginStep(true);
    return lambdas.map((lambda) => {
      const x = new Float64Array(grid.unknowns);
      grid.assemble(system, lambda);
      return { ...system.solve(grid.load, x, grid.fixed, 1e-3), x };
    });
  };
  const system = systemFor(grid, 'auto');
  const [first, second] = step(system, [1.5, 1.5001]);
  expect(first.method).toMatch(/single precision/);
  expect(first.residual).toBeLessThan(1e-10);
  expect(second).toMatchObject({ solved: true, method: 'GMRES on an earlier factor' });
  expect(relativeError(second.x, first.x)).toBeLessThan(1e-3);
  expect(step(system, [1e8])[0]).toMatchObject({ solved: true, method: 'supernodal LDLᵀ' });
  expect(step(system, [1.5, 1.5001])).toEqual([first, second]);
  expect(step(system, [1.5, 1.5001])).toEqual([first, second]);
});

test.each<LinearMethod>(['direct', 'cg'])('%s follows a change of symmetry', (method) => {
  const [plain, skewed] = [elasticGrid([20, 20]), elasticGrid([20, 20], { skew: 0.2 })];
  const system = systemFor(plain, method);
  for (const grid of [plain, skewed, plain]) expect(solve(grid, system).error).toBeLessThan(1e-7);
});

test('nodes off a grid are ordered nearly as well as those on one', () => {
  const [regular, shaken] = [elasticGrid([60, 60]), elasticGrid([60, 60])];
  shaken.pattern.coordinates = shaken.pattern.coordinates.map((value, k) =>
    k % 3 < 2 ? value + 1.5 * Math.sin(k * k) : 0,
  );
  const system = systemFor(shaken, 'direct');
  expect(system.predictBytes()).toBeLessThan(1.15 * systemFor(regular, 'direct').predictBytes());
  expect(solve(shaken, system).error).toBeLessThan(1e-10);
});

test('a factor follows a change of the fixed unknowns', () => {
  const grid = elasticGrid([10, 10]);
  const system = systemFor(grid, 'direct');
  solve(grid, system);
  const x = new Float64Array(grid.unknowns);
  const fixed = grid.fixed.slice().fill(1, -2);
  system.solve(grid.load, x, fixed, 1e-10);
  const forces = new Float64Array(grid.unknowns);
  system.multiply(x, forces);
  expect(x.at(-1)).toBe(0);
  expect(
    relativeError(
      forces.map((force, i) => (fixed[i] ? grid.load[i] : force)),
      grid.load,
    ),
  ).toBeLessThan(1e-10);
});

test('a body with no supports is not solved', () => {
  const grid = elasticGrid([30, 30]);
  for (const method of ['direct', 'cg'] as const) {
    const system = systemFor(grid, method);
    grid.assemble(system);
    const free = new Uint8Array(grid.unknowns);
    expect(system.solve(grid.load, new Float64Array(grid.unknowns), free, 1e-8).solved).toBe(false);
  }
});

test('threads give the bits of one thread in assembly and factorisation, and repeat their own in multigrid', async () => {
  const grid = elasticGrid([9, 9, 9], { degree: 2 });
  const threaded = await loadBackend({ threads: 3 });
  const alone = solve(grid, systemFor(grid, 'direct'));
  const system = systemFor(grid, 'direct', threaded);
  for (let round = 0; round < 3; round++) expect(relativeError(solve(grid, system).x, alone.x)).toBe(0);
  const [first, second] = [0, 1].map(() => solve(grid, systemFor(grid, 'cg', threaded)));
  expect(first.error).toBeLessThan(1e-5);
  expect(relativeError(first.x, second.x)).toBe(0);
});

test.each<LinearMethod>(['direct', 'cg'])('the memory of %s is predicted within 30 per cent', async (method) => {
  const grid = elasticGrid(method === 'cg' ? [22, 22, 22] : [150, 150]);
  const system = systemFor(grid, method, await loadBackend({ threads: 1 }));
  const predicted = system.predictBytes();
  solve(grid, system);
  expect(Math.abs(predicted / system.module.memory.buffer.byteLength - 1)).toBeLessThan(0.3);
});
