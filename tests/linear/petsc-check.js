// Needs `npm run build` and `npm run build:petsc`, so it is not part of `npm test`. Runs two ranks on this machine.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { elasticGrid } from '../../bench/grid.js';
import { Petsc } from '../../dist/cli/petsc.js';
import { loadBackend } from '../../dist/linear/backend.js';

function solve(system, grid) {
  const x = new Float64Array(grid.unknowns);
  return { ...system.solve(grid.load, x, grid.fixed, 1e-10), x };
}

function assembled(backend, method, grid) {
  const system = backend.createSystem(method);
  system.setPattern(grid.pattern);
  grid.assemble(system);
  return system;
}

const backend = await loadBackend({ threads: 1, external: new Petsc({ ranks: 2 }).solve });
const cases = [
  ['definite', elasticGrid([14, 14, 14]), 40],
  ['unsymmetric', elasticGrid([40, 40], { skew: 0.2 }), 40],
  ['incompressible', elasticGrid([20, 20], { mixed: true, degree: 2 }), 3],
].map(([name, grid, most]) => ({ name, grid, most, system: assembled(backend, 'petsc', grid) }));

// The first comes twice in a row, and again after the others, without being assembled anew.
for (const { name, grid, most, system } of [cases[0], ...cases, cases[0]]) {
  const result = solve(system, grid);
  const expected = solve(assembled(backend, 'direct', grid), grid).x;
  const error =
    Math.max(...result.x.map((value, i) => Math.abs(value - expected[i]))) / Math.max(...expected.map(Math.abs));
  console.log(`${name}: ${result.iterations} iterations, off the direct solution by ${error.toExponential(1)}`);
  assert.ok(result.solved && error < 1e-8 && result.iterations <= most);
}

const folder = mkdtempSync(join(tmpdir(), 'stillpoint é '));
process.on('exit', () => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, 'cube.yaml'),
  `format: 1
model: 3d
strain: small
solver: { linear: petsc }
materials: { m: { model: elastic, E: 1000, nu: 0.25 } }
bodies: { b: { method: fem, element: hex8, divisions: [4, 4, 4], material: m, shape: { box: [[0, 0, 0], [1, 1, 1]] } } }
stages:
  - name: load
    conditions:
      x: { where: { x: 0 }, displacement: { x: 0 } }
      y: { where: { y: 0 }, displacement: { y: 0 } }
      z: { where: { z: 0 }, displacement: { z: 0 } }
      pull: { where: { x: 1 }, traction: { x: 10 } }
probes: { u: { field: displacement.x, at: [1, 1, 1] } }
`,
);

/** Runs the cube, which stretches by 10 / 1000. */
function check(flags, status, ...patterns) {
  const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
  const words = [main, 'run', 'cube.yaml', '--threads', '1', '--ranks', '2', ...flags];
  const run = spawnSync(process.execPath, words, { cwd: folder, encoding: 'utf8', timeout: 60_000 });
  assert.equal(run.status, status, run.stderr);
  for (const pattern of patterns) assert.match(run.stderr, pattern);
  const summary = () => JSON.parse(readFileSync(join(folder, 'cube.results', 'summary.json'), 'utf8'));
  if (status === 0) assert.ok(Math.abs(summary().probes.u - 0.01) < 1e-8);
  console.log(`${flags.join(' ')}: status ${status}`);
}

const options = '--petsc-options';
check([options, '-ksp_rtol 0.03 -ksp_view'], 0, /relative=0\.03,/);
check([options, '-ksp_type minres -ksp_view ascii:"the solver.txt"'], 0);
assert.ok(readdirSync(folder).includes('the solver.txt'));
assert.match(readFileSync(join(folder, 'the solver.txt'), 'utf8'), /type: minres/);
check([options, '-ksp_max_it 1'], 3, /not solved: PETSc ended with DIVERGED_ITS after 1 iteration/, /^(?!.*material)/s);
check([options, '-ksp_type no-such-method'], 2, /no-such-method/, /stopped before it answered/);
// This launcher passes on no input and no output.
check(['--launcher', `sh -c 'exec mpiexec "$@" </dev/null >/dev/null' sh`], 0);
// This one starts a single rank, as that of another MPI may.
check(['--launcher', `sh -c 'shift 2; exec mpiexec -n 1 "$@"' sh`], 2, /on 1 rank, not 2/);
