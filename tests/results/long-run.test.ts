import { expect, test } from 'vitest';
import { CATALOGUE } from '../../src/catalogue.ts';
import { readProblem } from '../../src/problem/read.ts';
import { Album, albumLimits } from '../../src/results/album.ts';
import type { PageStep } from '../../src/results/page.ts';
import { Recorder } from '../../src/results/recorder.ts';
import type { StepRecord } from '../../src/results/types.ts';
import { bending, meshBlock } from './samples.ts';

let reads = 0;

/** A step that counts how often it is read. */
function watched(step: number): StepRecord & PageStep {
  const record = { stage: 's', step, time: step, fraction: 0, iterations: 1, residuals: [], probes: [] };
  return {
    ...record,
    get step() {
      reads++;
      return step;
    },
    notes: [],
    get warnings() {
      reads++;
      return ['in doubt'];
    },
  };
}

function readsOfSteps(count: number, add: (step: number) => void): number[] {
  return Array.from({ length: count }, (_, step) => {
    reads = 0;
    add(step);
    return reads;
  });
}

test('a late picture costs the report no more than an early one', () => {
  const steps: PageStep[] = [];
  const album = new Album(2, steps);
  const frames = [meshBlock('b', [0, 0, 0], 1, [1, 1], bending(1))];
  const counts = readsOfSteps(3 * albumLimits.pictures, (step) => {
    steps.push(watched(step));
    album.add(frames);
  });
  expect(counts.at(-1)).toBe(counts[albumLimits.pictures + 1]);
  expect(album.pack().pictures).toHaveLength(albumLimits.pictures);
});

test('a late summary reads no more steps than an early one', () => {
  const text = `format: 1
model: plane-strain
grid: { cell: 1 }
materials: { m: { model: elastic, E: 1, nu: 0 } }
bodies: { b: { material: m, shape: { box: [[0, 0], [1, 1]] } } }
stages: [{ name: s, conditions: { held: { where: { y: 0 }, displacement: { x: 0, y: 0 } } } }]
`;
  const recorder = new Recorder(readProblem(text, { ...CATALOGUE }));
  const counts = readsOfSteps(20, (step) => {
    recorder.add(watched(step));
    expect([recorder.steps, recorder.remarks().warnings]).toEqual([step, ['in doubt']]);
  });
  expect(counts.at(-1)).toBe(counts[1]);
});
