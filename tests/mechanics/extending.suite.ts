import { expect, test } from 'vitest';
import type { Analysis, Catalogue } from '../../src/analysis/analysis.ts';
import { stageKind } from '../../src/analysis/progress.ts';
import { stepOf } from '../../src/analysis/solver.ts';
import { CATALOGUE } from '../../src/catalogue.ts';
import { valueSchema as value } from '../../src/problem/schema-geometry.ts';
import { jsonSchema, may } from '../../src/problem/schema.ts';
import { march } from '../../src/stages/marching.ts';
import { heat } from './heat.ts';
import { merge, openWith, type Draft } from './run.ts';
import { divided, rollers, withBody } from './spaces.ts';

/** A toy kind of stage. It tries a `share` of its loads, notes their work, and takes them off again. */
const rehearsal = stageKind({
  keys: { share: may(value, 'Of the loads. Default: 1.') },
  results: ['rehearsed-work'],
  read: (entry) => ({ ramps: true, undone: true, options: { share: entry.get('share').between(0, 1, 1) } }),
  *drive(solver, stage, progress) {
    const [before, work] = [solver.save(), solver.work];
    const { solution, residuals } = solver.attempt(stepOf(stage, 0, stage.options.share * stage.duration));
    if (solution) solver.accept(solution);
    progress.results['rehearsed-work'] = Float64Array.of(solver.work - work);
    solver.restore(before);
    yield { time: (progress.time = stage.duration), fraction: 1, residuals };
  },
});

const still = stageKind({ keys: {}, read: () => ({ deforms: false }), drive: march });

const catalogue: Catalogue = {
  ...CATALOGUE,
  physics: [...CATALOGUE.physics, heat],
  stages: { ...CATALOGUE.stages, still },
};

async function using<Result>(parts: Catalogue, draft: Draft, look: (analysis: Analysis) => Result): Promise<Result> {
  const analysis = await openWith(parts, draft);
  try {
    return look(analysis);
  } finally {
    analysis.dispose();
  }
}

const ELASTIC = { model: 'elastic', E: 100, nu: 0 };
const FILMS = { cold: { where: { x: 0 }, ambient: 0 }, hot: { where: { x: 1 }, ambient: 3 } };
/** T + T² / 2 is linear in x. With k = 0.4, a flux of 1 leaves T = 1 and T = 2 at the two films. */
const EXACT = 'sqrt(4 + 5 * x) - 1';

const wall = (space: string, cells: number, stage: Draft): Draft =>
  merge(divided(space, cells), withBody({}, { ...ELASTIC, 'thermal-conductivity': 0.4 }), {
    strain: 'small',
    stages: [{ name: 'warm', ...stage }],
    probes: { error: { field: 'temperature', error: EXACT }, middle: { field: 'temperature', at: [0.45, 0.5] } },
  });

test.each(['quad9', 'bspline2'])('heat is conducted through %s with no displacement, to third order', async (space) => {
  const errors: number[] = [];
  for (const cells of [3, 6]) {
    await using(catalogue, wall(space, cells, { type: 'still', conditions: FILMS }), (analysis) => {
      const { probes, iterations, warnings } = [...analysis.steps()][1];
      errors.push(probes[0] ?? NaN);
      expect(probes[1]).toBeCloseTo(1.5, 3);
      expect(iterations).toBeLessThanOrEqual(6);
      expect(warnings).toEqual([]);
      expect(analysis.unknowns).toBe(analysis.model.bodies[0].space.ids.length);
      expect(Math.min(...(analysis.frame()[0].fields.get('temperature')?.values ?? []))).toBeCloseTo(1, 0.5);
    });
  }
  expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(2.5);
});

test('heat is solved beside the solid in a static stage, and its state is in the snapshot', async () => {
  const conditions = { ...FILMS, ...rollers(), pull: { where: { x: 1 }, traction: { x: 2 } } };
  const draft = merge(wall('quad9', 4, { conditions }), { probes: { end: { field: 'displacement.x', at: [1, 1] } } });
  const { probes, snapshot } = await using(catalogue, draft, (analysis) => ({
    probes: [...analysis.steps()][1].probes,
    snapshot: analysis.snapshot(),
  }));
  expect(probes[1]).toBeCloseTo(1.5, 3);
  expect(probes[2]).toBeCloseTo(0.02, 9);
  expect(Math.min(...snapshot['model/body "block"/sites/temperature'])).toBeGreaterThan(1);
});

test('the keys of a physics exist only where it is registered', async () => {
  const draft = wall('quad4', 1, { conditions: FILMS });
  await expect(async () => openWith(CATALOGUE, draft)).rejects.toThrow('unknown key "thermal-conductivity"');
  expect(JSON.stringify(jsonSchema(catalogue))).toContain('The temperature beyond the surface.');
});

test('a kind of stage brings its keys, regime, driver and results', async () => {
  const parts = { ...CATALOGUE, stages: { ...CATALOGUE.stages, rehearsal } };
  const conditions = { ...rollers(), pull: { where: { x: 1 }, traction: { x: 2 } } };
  const draft = (type: string): Draft =>
    merge(divided('quad4', 1), withBody({}, ELASTIC), {
      strain: 'small',
      stages: [{ name: 'try', type, share: 0.5, conditions }],
      probes: { work: { field: 'rehearsed-work' }, end: { field: 'displacement.x', at: [1, 1] } },
    });
  const [first, last] = await using(parts, draft('rehearsal'), (analysis) => [...analysis.steps()]);
  expect(first.probes).toEqual([undefined, 0]);
  // A dead load of 1 on a bar that it stretches by 0.01.
  expect(last.probes).toEqual([expect.closeTo(0.01, 12), 0]);
  await expect(async () => openWith(parts, draft('static'))).rejects.toThrow('"share" belongs to a rehearsal stage');
});
