// Ten natural frequencies beside CalculiX's *FREQUENCY, as whole processes on the same mesh.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cubeMesh } from './calculix.js';
import { fastest, stillpoint, timed } from './process.js';
import { count, missing, peerEnvironment, ratio, requireEqual, root, scratch, seconds, table } from './report.js';

const REST = [
  '*MATERIAL, NAME=SOLID\n*ELASTIC\n1000., 0.3\n*DENSITY\n1.\n*SOLID SECTION, ELSET=BODY, MATERIAL=SOLID',
  '*BOUNDARY\nBASE, 1, 3\n*STEP\n*FREQUENCY\n10\n*END STEP',
];

function calculix(n, threads) {
  writeFileSync(join(scratch, 'modes.inp'), `${[...cubeMesh(n), ...REST].join('\n')}\n`);
  const { time, cpu } = fastest(() => timed('ccx', ['modes'], { cwd: scratch, env: peerEnvironment(threads) }));
  // Its first table: the mode, ω², ω, the frequency and its imaginary part.
  const rows = readFileSync(join(scratch, 'modes.dat'), 'utf8').matchAll(/^ +\d+ +\S+ +\S+ +(\S+) +\S+$/gm);
  return { time, cpu, frequencies: [...rows].map(([, frequency]) => Number(frequency)) };
}

export function modesAgainstCalculix(n = 25, threadCounts = [1, 2]) {
  if (spawnSync('ccx', ['-v']).error) return missing('CalculiX', 'calculix-ccx');
  const head = ['Unknowns', 'Threads', 'CalculiX', 'Stillpoint', 'Times faster', 'By processor time'];
  const row = table('Ten modes of a block against CalculiX', head);
  for (const threads of threadCounts) {
    const [theirs, ours] = [calculix(n, threads), stillpoint(join(root, 'bench', 'block-modes.yaml'), threads, { n })];
    ours.modes[0].values.forEach((value, mode) => requireEqual(value, theirs.frequencies[mode], 1e-5, 'CalculiX'));
    const times = [
      seconds(theirs.time),
      seconds(ours.time),
      ratio(theirs.time, ours.time),
      ratio(theirs.cpu, ours.cpu),
    ];
    row(count(ours.unknowns), threads, ...times);
  }
}
