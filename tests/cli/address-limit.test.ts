import { expect, test } from 'vitest';
import { main, Workplace } from './harness.ts';

// Combining solids takes a second WebAssembly memory.
const angle = `format: 1
model: 3d
strain: small
grid: { cell: 0.5 }
materials: { m: { model: elastic, E: 100, nu: 0 } }
bodies:
  b: { material: m, shape: { difference: [{ box: [[0, 0, 0], [1, 1, 1]] }, { box: [[-1, 0.5, 0.5], [2, 2, 2]] }] } }
stages:
  - name: s
    conditions:
      held: { where: { x: 0 }, displacement: { x: 0, y: 0, z: 0 } }
      pull: { where: { x: 1 }, traction: { x: 1 } }
probes: { u: { field: displacement.x, at: [1, 0.25, 0.25] } }
expect: [{ probe: u, value: 0.01, within: 0.1% }]
`;

test.skipIf(process.platform !== 'linux')('a command and its cases run under a limit on addresses', async () => {
  const here = new Workplace({
    'angle.yaml': `${angle}variants: { refused: { grid.cell: 0.5, materials.m.E: -1 } }\n`,
  });
  const words = [process.execPath, main, 'verify', 'angle.yaml', '--threads', '1'];
  const ending = await here.start('sh', ['-c', 'ulimit -v 8000000; exec "$@"', 'sh', ...words]);
  expect(ending).toMatchObject({ status: 2, stdout: expect.stringMatching(/^PASS .*1 passed, 1 failed/s) });
});
