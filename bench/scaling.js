import { basename } from 'node:path';
import { checked, stillpoint } from './process.js';
import { count, megabytes, ratio, requireEqual, seconds, table } from './report.js';

const THREADS = 2;
/** How far CalculiX moves the cube's corner, on 25 elements along each edge. */
const CORNER = -9.780298e-4;

function run(body, method, n, more = {}) {
  const points = {
    [`bodies.${body}.method`]: 'mpm',
    [`bodies.${body}.element`]: null,
    [`bodies.${body}.divisions`]: null,
    grid: { cell: 1 / n },
  };
  return stillpoint(`bench/${body}.yaml`, THREADS, { n, ...(method === 'points' ? points : {}), ...more });
}

export function cook() {
  const row = table("Cook's membrane, whole process", ['Unknowns', 'Threads', 'Time', 'Processor time']);
  for (const threads of [1, 2]) {
    const { unknowns, time, cpu } = stillpoint('examples/cook/cook-membrane.yaml', threads);
    row(count(unknowns), threads, seconds(time), seconds(cpu));
  }
}

export function scaling() {
  const row = table('Ten times the unknowns, whole process on two threads', [
    'Problem',
    'Unknowns',
    'Time',
    'Ratio',
    'By processor time',
    'Memory',
    'Ratio',
  ]);
  for (const [body, method, ...sizes] of [
    ['square', 'elements', 157, 499],
    ['square', 'points', 156, 498],
    ['cube', 'elements', 25, 55],
    ['cube', 'points', 17, 39],
  ]) {
    const [small, large] = sizes.map((n) => run(body, method, n));
    const both = (show) => `${show(small)} to ${show(large)}`;
    row(
      `${body === 'cube' ? '3D' : '2D'} ${method}`,
      both(({ unknowns }) => count(unknowns)),
      both(({ time }) => seconds(time)),
      ratio(large.time, small.time),
      ratio(large.cpu, small.cpu),
      both(({ bytes }) => megabytes(bytes)),
      ratio(large.bytes, small.bytes),
    );
  }
}

export function million() {
  const row = table('A million unknowns in 3D, whole process on two threads', [
    'Method',
    'Unknowns',
    'Time',
    'Processor time',
    'Memory',
  ]);
  const sparse = { 'grid.basis': 'linear', 'bodies.cube.points': 2 };
  for (const [name, method, more] of [
    ['hex8', 'elements'],
    ['linear basis, 8 points in a cell', 'points', sparse],
  ]) {
    const { unknowns, time, cpu, bytes } = run('cube', method, 69, more);
    row(name, count(unknowns), seconds(time), seconds(cpu), megabytes(bytes));
  }
}

/** The last size has a million unknowns. */
export function splines(sizes = [39, 68]) {
  const row = table('The cube on points with `bspline2`, whole process on two threads', [
    'Unknowns',
    'Time',
    'Memory',
    'For each unknown',
  ]);
  for (const n of sizes) {
    const { unknowns, time, bytes, probes } = run('cube', 'points', n);
    requireEqual(probes.corner, CORNER, 0.01, 'CalculiX');
    row(count(unknowns), seconds(time), megabytes(bytes), `${(bytes / unknowns / 1000).toFixed(1)} kB`);
  }
}

export function memory() {
  const row = table('Peak memory, against what `stillpoint check` predicts', ['Problem', 'Predicted', 'Used', 'Ratio']);
  for (const [file, settings] of [
    ['examples/cook/cook-membrane.yaml'],
    ['examples/cook/cook-membrane-finite-strain.yaml'],
    ['examples/bases/cook-tetrahedra.yaml'],
    ['examples/soil/tunnel-excavation-mohr-coulomb-mpm.yaml'],
    ['examples/soil/footing-pushed-deep.yaml'],
    ['examples/dynamics/granular-column-collapse.yaml'],
    ['examples/water/embankment-on-clay.yaml'],
    ['bench/square.yaml', { n: 400 }],
    ['bench/cube.yaml', { n: 45 }],
  ]) {
    const [predicted, { bytes }] = [checked(file, settings, '--full').predicted, stillpoint(file, THREADS, settings)];
    row(basename(file, '.yaml'), megabytes(predicted), megabytes(bytes), ratio(predicted, bytes));
  }
}
