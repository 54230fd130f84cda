import { expect, test } from 'vitest';
import { checkFits } from '../../src/cli/memory.ts';
import { estimateSize } from '../../src/model/estimate.ts';
import { inspect, merge, open, type Draft } from '../mechanics/run.ts';
import { Workplace } from './harness.ts';

const square = {
  format: 1,
  model: 'plane-strain',
  strain: 'small',
  materials: { m: { model: 'elastic', E: 100, nu: 0 } },
  bodies: {
    b: {
      material: 'm',
      shape: {
        box: [
          [0, 0],
          [1, 1],
        ],
      },
    },
  },
  stages: [{ name: 's', conditions: { held: { where: { x: [-1, 0.1] }, displacement: { x: 0, y: 0 } } } }],
};
const cube = {
  model: '3d',
  stages: [{ name: 's', conditions: { held: { where: { x: 0 }, displacement: { x: 0, y: 0, z: 0 } } } }],
  bodies: {
    b: {
      shape: {
        box: [
          [0, 0, 0],
          [1, 1, 1],
        ],
      },
    },
  },
};
const meshed = (element: string, ...divisions: number[]): Draft => ({
  bodies: { b: { method: 'fem', element, divisions } },
});
const disc = { bodies: { b: { shape: { box: undefined, circle: { center: [0.5, 0.5], radius: 0.5 } } } } };

test.each<[string, Draft[], number]>([
  ['a square', [{ grid: { cell: 0.1 } }], 1e-9],
  ['a cube', [cube, { grid: { cell: 0.5 } }], 1e-9],
  ['a disc', [disc, { grid: { cell: 0.03 } }], 0.05],
  [
    'a disc on a refined grid',
    [disc, { grid: { cell: 0.1, refine: { where: { x: [0, 0.3], y: [0.4, 0.6] }, cell: 0.015 } } }],
    0.1,
  ],
  ['triangles', [meshed('tri6', 3, 4)], 1e-9],
  ['bricks', [cube, meshed('hex20', 2, 3, 2)], 1e-9],
  ['tetrahedra', [cube, meshed('tet4', 2, 3, 2)], 1e-9],
])('the estimate for %s is what building it gives', async (_, drafts, within) => {
  const [problem, size] = await inspect(merge(square, ...drafts), (one) => [one.model.problem, one.check()] as const);
  const estimate = await estimateSize(problem);
  for (const key of ['points', 'elements', 'sites', 'unknowns'] as const)
    expect(Math.abs(estimate[key] - size[key]), key).toBeLessThanOrEqual(within * size[key]);
});

test('check estimates a large model, and says what it left out', async () => {
  const here = new Workplace({ 'p.json': JSON.stringify({ ...square, grid: { cell: 0.001 } }) });
  const { status, stdout } = await here.run('check p.json');
  expect(status).toBe(0);
  expect(stdout).toMatch(/points +about 9,000,000.*unknowns +about 2,008,008.*are estimates.*Not checked/s);
});

test('a model that is larger than the memory is refused', async () => {
  const analysis = await open(square, { grid: { cell: 0.1 } });
  const { problem } = analysis.model;
  analysis.dispose();
  await expect(checkFits(problem, 1e5)).rejects.toThrow(/needs about .* GB of memory/);
  await expect(checkFits(problem, 1e9)).resolves.toBeUndefined();
});
