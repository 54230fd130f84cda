import { describe, expect, test } from 'vitest';
import { stepOf } from '../../src/analysis/solver.ts';
import { ConvergenceError } from '../../src/errors.ts';
import { enterStage } from '../../src/model/staging.ts';
import { inspect, merge, refusal, type Draft } from './run.ts';
import { divided, rollers, simplexMesh, staged, withBody } from './spaces.ts';

const SOLID = withBody({}, { model: 'elastic', E: 100, nu: 0.3, density: 1 });
const CLAY = withBody({}, { model: 'von-mises', yield: 1 });
const WET = merge(withBody({ formulation: 'u-pw' }, { porosity: 0.4, conductivity: 1 }), {
  water: { 'unit-weight': 1 },
});
const held = (conditions: Draft, stage?: Draft): Draft => staged({ ...rollers(), ...conditions }, stage);
const load = (where: Draft): Draft => held({ load: { where, pressure: 1 } });
const flowing = (conditions: Draft, steady?: boolean): Draft => held(conditions, { type: 'consolidation', steady });
const island = { material: 'solid', shape: { box: [3, 4].map((x) => [x, x]) } };

describe.each(['bspline2', 'quad4'])('on %s, the place and the cause are named for', (space) => {
  const block = merge(divided(space, 2), SOLID, held({}));
  const far = space === 'quad4' ? { ...island, method: 'fem', element: space, divisions: [1, 1] } : island;
  const fine = merge({ grid: { cell: 1e-5, origin: undefined } }, withBody({ divisions: [1e5, 1e5] }));
  const probe = (keys: Draft): Draft => ({ probes: { look: { field: 'stress.xx', ...keys } } });
  const pin = { where: { x: 1, y: 0 }, displacement: { x: 0, y: 0 } };
  const slide = { where: { y: 0 }, displacement: { normal: 0 } };
  test.each<[string, RegExp, ...Draft[]]>([
    ['a `where` off the body', /load\.where: .*picks nothing.*\n.*spans \(0, 0\) to \(1, 1\)/, load({ x: 2 })],
    ['a `where` inside the body', /load\.where: .*picks nothing/, load({ x: 0.5 })],
    ['a group that does not exist', /load\.where\.group: there is no group "top"/, load({ group: 'top' })],
    ['a pressure on a point', /load\.where: .*needs a surface/, load({ x: 1, y: 1 })],
    ['a probe outside', /look\.at: .*outside every body/, probe({ at: [1.01, 0] })],
    ['a probe over nothing', /look\.where: .*covers no/, probe({ reduce: 'max', where: { x: [2, 3] } })],
    ['a body with no support', /"block" is free to move along x and y/, staged({ weight: { gravity: { y: -1 } } })],
    ['a body that can slide', /"block" is free to move along x in/, staged({ slide })],
    ['a body that can turn', /"block" is free to turn about \(1, 0\)/, staged({ pin })],
    ['a body that touches no other', /"far" is free to move/, { bodies: { far } }],
    [
      'a body whose support is removed',
      /"block" is free to move along y in the stage "later"/,
      {
        stages: [
          { name: 'first', conditions: rollers() },
          { name: 'later', remove: ['y0'] },
        ],
      },
    ],
    ['too fine a division', /(grid\.cell|divisions): .* memory/, fine],
    [
      'an initial stress outside the yield surface',
      /initial\.stress: .*outside the yield surface/,
      CLAY,
      withBody({ initial: { stress: { yy: '-2 * y' } } }),
    ],
    [
      'a body across the axis',
      /shape.*across the axis/,
      { model: 'axisymmetric' },
      withBody({ shape: { box: [-1, 1].map((x) => [x, x]) } }),
    ],
    [
      'a force along the axis',
      /load\.where: .*along the axis/,
      { model: 'axisymmetric' },
      held({ load: { where: { x: 0 }, force: { y: 1 } } }),
    ],
    ['a load that is not a number', /load.*traction/, held({ load: { where: { y: 1 }, traction: { y: 'log(-x)' } } })],
    ['a modulus that turns negative', /materials\.solid\.E/, withBody({}, { E: '1 - 2 * y' })],
    ['a density that turns negative', /materials\.solid\.density/, withBody({}, { density: '1 - 2 * y' })],
    ['inertia without a density', /density/, withBody({}, { density: undefined }), held({}, { type: 'dynamic' })],
    ['a porosity that leaves its range', /solid\.porosity/, WET, withBody({}, { porosity: '2 * y' })],
    ['a drain on a dry body', /drain.*(pore water|u-pw)/s, flowing({ drain: { where: { y: 1 }, 'pore-pressure': 0 } })],
    ['a steady stage with no drain', /steady/, WET, flowing({ in: { where: { y: 1 }, flux: -1 } }, true)],
  ])('%s', async (_name, message, ...drafts) => {
    const error = await refusal(block, ...drafts);
    expect(error.message).toMatch(message);
    expect(error.place).toMatchObject({ file: 'test.json', line: expect.any(Number) });
    expect(error.remedy).not.toBe('');
  });

  test('a load that cannot be carried, with how far it got', async () => {
    const draft = merge(block, CLAY, held({ load: { where: { y: 1 }, pressure: 2 } }, { steps: 4 }), {
      strain: 'small',
    });
    const { error, reached } = await failure(draft);
    // In plane strain a von Mises block carries 2/√3 of its yield stress.
    expect(error.fraction).toBeCloseTo(1 / Math.sqrt(3), 2);
    expect(error.message).toMatch(/no equilibrium beyond 57\.\d% of the stage "load"/);
    expect(reached).toEqual([0, 0.25, 0.5, error.fraction]);
  });
});

function failure(draft: Draft): Promise<{ error: ConvergenceError; reached: number[] }> {
  return inspect(draft, (analysis) => {
    const reached: number[] = [];
    try {
      for (const { fraction } of analysis.steps()) reached.push(fraction);
    } catch (error) {
      if (error instanceof ConvergenceError) return { error, reached };
      throw error;
    }
    throw new Error('the problem was solved');
  });
}

test('a block that is free in space is told the line that it can turn about', async () => {
  const hinge = { where: { x: 0, z: 0 }, displacement: { x: 0, y: 0, z: 0 } };
  const { reason } = await refusal(divided('linear', 1, '3d'), SOLID, staged({ hinge }));
  expect(reason).toMatch(/free to turn about the line along \(0, -?1, 0\) through \(0, \S+, 0\)/);
});

test('a point that has been crushed to no volume stops the run', async () => {
  const crush = inspect(merge(divided('bspline2', 2), SOLID, held({})), ({ model, solver }) => {
    enterStage(model, 0);
    model.bodies[0].moved = true;
    model.bodies[0].sites.expansion[0] = -1;
    solver.attempt(stepOf(model.problem.stages[0], 0.5, 1));
  });
  await expect(crush).rejects.toThrow(
    /a point of "block" has been crushed to no volume at \(.*50(\.0)?% into the stage/,
  );
});

describe('on a background mesh', () => {
  const block = merge(divided('mesh of tri3', 3), SOLID);

  test('a body that the mesh does not cover is refused', async () => {
    const { reason } = await refusal(block, held({}), { files: { 'grid.msh': simplexMesh('tri3', 2, 0, 0.9) } });
    expect(reason).toMatch(/19% of "block" lies outside the grid's mesh/);
  });

  test.each([8, 1])('a point that leaves the mesh in a stage of %i steps stops the run', async (steps) => {
    const { error } = await failure(merge(block, held({ x0: { where: { x: 0 }, displacement: { x: 1 } } }, { steps })));
    expect(error.message).toMatch(/a point of "block" has left the grid at \(1\.\d+, /);
  });
});

test.each([{ cell: 1e12 }, { cell: [0.5, 1e7] }])(
  'a cell of $cell, far larger than the body, is named',
  async ({ cell }) => {
    const grid = { cell, origin: undefined };
    const { message } = await refusal(divided('bspline2', 2), SOLID, held({}), { grid });
    expect(message).toMatch(/grid\.cell: "block" spans only .* of a cell along/);
  },
);
