// ParaView 5.11 takes the number of parts of a collection, and with it the type of its output, from the first time.
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeCheckpoint, readCheckpoint } from '../../src/cli/checkpoint.ts';
import { runJob } from '../../src/cli/job.ts';
import { Workplace } from './harness.ts';

const site = `format: 1
model: plane-strain
strain: small
grid: { cell: 0.5 }
materials: { soil: { model: elastic, E: 1000, nu: 0, density: 1 } }
bodies:
  punch: { method: rigid, active: false, shape: { box: [[0, 3], [1, 4]] } }
  bar: { method: truss, material: soil, area: 0.1, active: false, shape: { line: [[0.2, 0.5], [1.8, 0.5]] } }
  heap: { material: soil, method: fem, element: quad4, divisions: [1, 1], shape: { box: [[3, 0], [4, 1]] } }
  ground: { material: soil, points: 3, shape: { box: [[0, 0], [2, 1]] } }
  fill: { material: soil, points: 3, active: false, shape: { box: [[0, 1], [1, 2]] } }
stages:
  - name: ground
    conditions:
      base: { where: { y: 0 }, displacement: { x: 0, y: 0 } }
      weight: { gravity: { y: -10 } }
  - { name: dig, deactivate: [heap] }
`;
const later = '  - { name: fill, activate: [fill, bar, punch] }\n';

async function run(here: Workplace, text: string, out: string, more = {}): Promise<void> {
  here.write('p.yaml', text);
  const job = { file: join(here.path, 'p.yaml'), out: join(here.path, out), threads: 1, ...more };
  expect((await runJob(job)).status).toBe('done');
}

/** The points of each part at each time. Every time must list these parts, in this order. */
function pointsShown(here: Workplace, out: string, names: string[]): number[][] {
  const times = new Map<string, number[]>();
  const entries = here.read(`${out}/results.pvd`).matchAll(/timestep="(.*?)" part="(\d+)" name="(.*?)" file="(.*?)"/g);
  for (const [, time, part, name, file] of entries) {
    const counts = times.get(time) ?? [];
    expect([Number(part), name]).toEqual([counts.length, names[counts.length]]);
    times.set(time, [...counts, Number(/NumberOfPoints="(\d+)"/.exec(here.read(`${out}/${file}`))?.[1])]);
  }
  return [...times.values()];
}

test('bodies that come and go keep their parts, also when a run of the first release is resumed', async () => {
  const here = new Workplace();
  const names = ['heap', 'ground', 'fill', 'bar', 'punch'];
  await run(here, site + later, 'whole');
  const shown = pointsShown(here, 'whole', names);
  const some = expect.toSatisfy((count: number) => count > 1);
  expect(shown).toEqual([
    [4, 72, 0, 0, 0],
    [4, 72, 0, 0, 0],
    [0, 72, 0, 0, 0],
    [0, 72, 36, some, some],
  ]);

  // That release gave the ground the number 0 once the heap had gone.
  await run(here, site, 'old');
  const inOld = (name: string): string => join(here.path, 'old', name);
  const checkpoint = readCheckpoint(inOld('checkpoint.bin'));
  const [last] = checkpoint.fieldFiles.slice(-1);
  const file = last.file.replace('-1-ground', '-0-ground');
  renameSync(inOld(last.file), inOld(file));
  Object.assign(last, { part: 0, file });
  here.write('old/checkpoint.bin', Buffer.concat([...encodeCheckpoint(checkpoint)]));
  await run(here, site + later, 'old', { resume: true });
  expect(pointsShown(here, 'old', names)).toEqual(shown);
});

test('the points of a body that converts have a part from the start', async () => {
  const here = new Workplace();
  const text = readFileSync(new URL('kept/converting/kept.yaml', import.meta.url), 'utf8');
  await run(here, text, 'out', { overrides: { output: { every: 12 } } });
  const [first, last] = pointsShown(here, 'out', ['bar', 'bar']);
  expect(first).toEqual([3 * 7, 0]);
  expect(Math.min(...last)).toBeGreaterThan(0);
});
