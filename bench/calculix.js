// Whole processes beside CalculiX: the same meshes, loads, steps and threads.
import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasFastBlas } from './blas.js';
import { fastest, stillpoint, timed } from './process.js';
import { count, missing, peerEnvironment, ratio, requireEqual, root, scratch, seconds, table } from './report.js';

const range = (length) => [...Array(length).keys()];
const set = (kind, name, members) => [`*${kind}, ${kind}=${name}`, ...members.map((member) => `${member},`)];
const fixed = (...numbers) => numbers.map((value) => value.toFixed(12)).join(', ');

export function cubeMesh(n) {
  const node = (i, j, k) => 1 + i + (n + 1) * (j + (n + 1) * k);
  const lattice = (size) =>
    range(size ** 3).map((m) => [m % size, Math.floor(m / size) % size, Math.floor(m / size ** 2)]);
  const face = (i, j, k) => [node(i, j, k), node(i + 1, j, k), node(i + 1, j + 1, k), node(i, j + 1, k)];
  return [
    '*NODE',
    ...lattice(n + 1).map(([i, j, k]) => `${node(i, j, k)}, ${fixed(i / n, j / n, k / n)}`),
    '*ELEMENT, TYPE=C3D8, ELSET=BODY',
    ...lattice(n).map(([i, j, k], m) => [m + 1, ...face(i, j, k), ...face(i, j, k + 1)].join(', ')),
    ...set(
      'NSET',
      'BASE',
      range((n + 1) ** 2).map((m) => m + 1),
    ),
    ...set('NSET', 'PROBE', [node(n, n, n)]),
    ...set(
      'ELSET',
      'TOP',
      range(n ** 2).map((m) => n ** 3 - m),
    ),
  ];
}

function cubeDeck(n, solver) {
  return [
    ...cubeMesh(n),
    `*MATERIAL, NAME=SOLID\n*ELASTIC\n1000., 0.3\n*SOLID SECTION, ELSET=BODY, MATERIAL=SOLID\n*BOUNDARY\nBASE, 1, 3`,
    `*STEP\n*STATIC, SOLVER=${solver}\n*DLOAD\nTOP, P2, 1.\n*NODE PRINT, NSET=PROBE\nU\n*END STEP`,
  ];
}

/** A quarter of a square of side 10 around a hole of radius 1, in rays from the hole to the outer sides. */
function plateMesh(along = 74, around = 100) {
  const node = (i, j) => 1 + i + (along + 1) * j;
  const nodes = range(around + 1).flatMap((j) =>
    range(along + 1).map((i) => {
      const [c, s] = [Math.cos, Math.sin].map((turn) => turn((Math.PI / 2) * (j / around)));
      const radius = (5 / Math.max(c, s)) ** (i / along);
      return `${node(i, j)}, ${fixed(radius * c, radius * s)}`;
    }),
  );
  const cells = range(around).flatMap((j) =>
    range(along).map((i) => [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]),
  );
  return [
    '*NODE',
    ...nodes,
    '*ELEMENT, TYPE=CPE4, ELSET=BODY',
    ...cells.map((corners, m) => [m + 1, ...corners].join(', ')),
    ...set(
      'NSET',
      'BOTTOM',
      range(along + 1).map((i) => node(i, 0)),
    ),
    ...set(
      'NSET',
      'LEFT',
      range(along + 1).map((i) => node(i, around)),
    ),
    ...set(
      'NSET',
      'TOP',
      range(around / 2 + 1).map((j) => node(along, around - j)),
    ),
    ...set('NSET', 'PROBE', [node(0, 0)]),
  ];
}

/** The rest of plate.yaml. */
const PLATE = [
  '*MATERIAL, NAME=STEEL\n*ELASTIC\n200000., 0.3\n*PLASTIC\n250., 0.\n2250., 1.\n*SOLID SECTION, ELSET=BODY, MATERIAL=STEEL\n1.',
  '*BOUNDARY\nBOTTOM, 2, 2\nLEFT, 1, 1\n*STEP, INC=100\n*STATIC, DIRECT\n0.1, 1.\n*BOUNDARY\nTOP, 2, 2, 0.01',
  '*NODE PRINT, NSET=PROBE\nU\n*END STEP',
];

/** Its time, and the last displacement that it printed. */
function calculix(deck, threads) {
  writeFileSync(join(scratch, 'job.inp'), `${deck.join('\n')}\n`);
  const env = peerEnvironment(threads);
  const { time, cpu } = fastest(() => timed('ccx', ['job'], { cwd: scratch, env }));
  const words = readFileSync(join(scratch, 'job.dat'), 'utf8').trim().split(/\s+/);
  return { time, cpu, displacement: words.slice(-3).map(Number) };
}

function compare(title, cases) {
  const program = spawnSync('which', ['ccx'], { encoding: 'utf8' }).stdout?.trim();
  if (!program) return missing('CalculiX', 'calculix-ccx');
  if (!hasFastBlas('CalculiX', program)) return;
  const row = table(title, [
    'Problem',
    'Unknowns',
    "CalculiX's solver",
    'Threads',
    'CalculiX',
    'Stillpoint',
    'Times faster',
    'By processor time',
  ]);
  for (const { name, solver, deck, file, settings, probe, axis } of cases) {
    for (const threads of [1, 2]) {
      const [theirs, ours] = [calculix(deck, threads), stillpoint(file, threads, settings)];
      // Its iterative solver and its Newton iteration both stop early.
      requireEqual(ours.probes[probe], theirs.displacement[axis], 1e-3, 'CalculiX');
      row(
        name,
        count(ours.unknowns),
        solver,
        threads,
        seconds(theirs.time),
        seconds(ours.time),
        ratio(theirs.time, ours.time),
        ratio(theirs.cpu, ours.cpu),
      );
    }
  }
}

function cube(n, solver) {
  return {
    name: `Cube, n = ${n}`,
    solver,
    deck: cubeDeck(n, solver),
    file: join(root, 'bench', 'cube.yaml'),
    settings: { n },
    probe: 'corner',
    axis: 2,
  };
}

export function againstCalculix() {
  const [mesh, file] = [plateMesh(), join(scratch, 'plate.yaml')];
  writeFileSync(join(scratch, 'plate.inp'), `${mesh.join('\n')}\n`);
  copyFileSync(join(root, 'bench', 'plate.yaml'), file);
  const plate = { name: 'Plastic plate', solver: 'SPOOLES', deck: [...mesh, ...PLATE], file, probe: 'hole', axis: 0 };
  compare('Whole processes against CalculiX', [
    cube(25, 'SPOOLES'),
    cube(25, 'ITERATIVE SCALING'),
    cube(50, 'ITERATIVE SCALING'),
    plate,
  ]);
}
