import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadBackend } from '../dist/linear/backend.js';
import { hasFastBlas } from './blas.js';
import { loadEigen } from './eigen.js';
import { elasticGrid } from './grid.js';
import { count, missing, peerEnvironment, ratio, requireEqual, root, scratch, seconds, table } from './report.js';

// SimplicialLDLT would take minutes on the full size in 3D.
const KINDS = [
  { name: '2D bilinear', degree: 1, full: [315, 315], small: [315, 315] },
  { name: '2D quadratic spline', degree: 2, full: [314, 314], small: [314, 314] },
  { name: '3D trilinear', degree: 1, full: [25, 25, 25], small: [18, 18, 18] },
];

/** The best of three times to factorise and solve, refinement included, and the last entry of the solution. */
async function ours(grid, threads) {
  const system = (await loadBackend({ threads })).createSystem('direct');
  system.setPattern(grid.pattern);
  const x = new Float64Array(grid.unknowns);
  const spent = () => system.seconds.factorisation + system.seconds.solution;
  let time = Infinity;
  for (let round = 0; round < 3; round++) {
    grid.assemble(system);
    const before = spent();
    system.solve(grid.load, x, grid.fixed, 0);
    time = Math.min(time, spent() - before);
  }
  system.dispose();
  return { time, answer: x.at(-1) };
}

/** The lower triangle without the fixed unknowns, by compressed columns, taken as an external solver sees it. */
async function exported(grid) {
  let next = 0;
  const renamed = Int32Array.from(grid.fixed, (fixed) => (fixed ? -1 : next++));
  const [start, rows, values] = [[0], [], []];
  const external = ({ first, columnStart, columns, values: stored }) => {
    for (let block = 0, at = 0; block + 1 < first.length; block++) {
      for (let i = first[block]; i < first[block + 1]; i++) {
        for (let k = columnStart[block]; k < columnStart[block + 1]; k++, at++) {
          if (grid.fixed[i] || grid.fixed[columns[k]] || columns[k] < i) continue;
          rows.push(renamed[columns[k]]);
          values.push(stored[at]);
        }
        if (!grid.fixed[i]) start.push(rows.length);
      }
    }
    return 0;
  };
  const system = (await loadBackend({ threads: 1, external })).createSystem('petsc');
  system.setPattern(grid.pattern);
  grid.assemble(system);
  system.solve(grid.load, new Float64Array(grid.unknowns), grid.fixed, 0);
  const load = grid.load.filter((_, i) => !grid.fixed[i]);
  return { start: Int32Array.from(start), rows: Int32Array.from(rows), values: Float64Array.from(values), load };
}

export async function againstEigen() {
  const row = table("Factorising and solving against Eigen's SimplicialLDLT, both in WebAssembly on one thread", [
    'Matrix',
    'Unknowns',
    'Eigen',
    'Stillpoint',
    'Times faster',
  ]);
  for (const { name, degree, small } of KINDS) {
    const grid = elasticGrid(small, { degree });
    const [own, matrix, eigen] = [await ours(grid, 1), await exported(grid), loadEigen()];
    // The engine optimises a function only after it has run.
    eigen.analyse(await exported(elasticGrid([100, 100])));
    eigen.factorise();
    eigen.analyse(matrix);
    const started = performance.now();
    eigen.factorise();
    const answer = eigen.substitute(matrix.load).at(-1);
    const time = (performance.now() - started) / 1000;
    requireEqual(own.answer, answer, 1e-8, 'Eigen');
    row(name, count(grid.unknowns), seconds(time), seconds(own.time), ratio(time, own.time));
  }
}

export async function againstCholmod() {
  const [program, file] = [join(scratch, 'cholmod'), join(scratch, 'matrix.bin')];
  if (spawnSync('g++', ['-O2', join(root, 'bench', 'cholmod.cpp'), '-o', program, '-lcholmod']).status !== 0) {
    return missing('CHOLMOD', 'g++ libsuitesparse-dev libopenblas-dev');
  }
  if (!hasFastBlas('CHOLMOD', program)) return;
  const row = table('Factorising and solving against native CHOLMOD with METIS, on one thread', [
    'Matrix',
    'Unknowns',
    'CHOLMOD',
    'One thread',
    'Ratio',
    'Two threads',
    'Ratio',
  ]);
  for (const { name, degree, full } of KINDS) {
    const grid = elasticGrid(full, { degree });
    const { start, rows, values, load } = await exported(grid);
    const parts = [Int32Array.of(load.length, rows.length), start, rows, values, load];
    writeFileSync(file, Buffer.concat(parts.map((part) => new Uint8Array(part.buffer))));
    const env = { ...peerEnvironment(1), OMP_THREAD_LIMIT: 1 };
    const [time, answer] = execFileSync(program, [file], { env, encoding: 'utf8' }).split(' ').map(Number);
    rmSync(file);
    const runs = [await ours(grid, 1), await ours(grid, 2)];
    for (const run of runs) requireEqual(run.answer, answer, 1e-8, 'CHOLMOD');
    row(
      name,
      count(grid.unknowns),
      seconds(time),
      ...runs.flatMap((run) => [seconds(run.time), ratio(run.time, time)]),
    );
  }
}
