import { describe, expect, test } from 'vitest';
import { merge, solve, type Draft } from './run.ts';
import { divided, rollers, withBody } from './spaces.ts';

const stages = (conditions: Draft): Draft => ({
  stages: [
    { name: 'load', conditions: { ...rollers(), ...conditions } },
    { name: 'safety', type: 'strength-reduction' },
  ],
});

// An unconfined block of Tresca soil gives way under twice its cohesion.
describe.each(['bspline2', 'quad4'])('on %s', (space) => {
  const block = merge(
    divided(space, 2),
    withBody({}, { model: 'mohr-coulomb', E: 1e4, nu: 0.3, cohesion: 10, friction: 0 }),
    { probes: { safety: { field: 'factor-of-safety' }, top: { field: 'displacement.y', at: [0.5, 1] } } },
  );

  test('a block that would spread until it stood again has the factor of its first shape', async () => {
    const { last, history } = await solve(block, stages({ load: { where: { y: 1 }, traction: { y: -8 } } }));
    expect(Math.abs(last.safety - 2.5)).toBeLessThan(0.02);
    expect(last.top).toBe(history('top', 'safety')[0]);
  });

  test.each(['small', 'finite'])('so has a block under a rigid plate, at %s strain', async (strain) => {
    const { last } = await solve(
      block,
      stages({ load: { body: 'plate', force: { y: -8 } }, guide: { body: 'plate', displacement: { x: 0 } } }),
      {
        strain,
        bodies: {
          plate: {
            method: 'rigid',
            shape: {
              box: [
                [-1, 1],
                [2, 2],
              ],
            },
          },
        },
        interactions: { touch: { contact: ['plate', 'block'] } },
      },
    );
    expect(Math.abs(last.safety - 2.5)).toBeLessThan(0.02);
  });
});

test('the displacements of the mechanism show although the shape is kept', async () => {
  // Hardening lets the block stand at every factor F, with a plastic strain of about (8 F √3/2 - 10) / 1000.
  const { records, history } = await solve(
    divided('quad4', 1),
    withBody({}, { model: 'von-mises', E: 1e6, nu: 0.3, yield: '10 + 1e3 * min(ep, 0.01)' }),
    stages({ load: { where: { y: 1 }, traction: { y: -8 } } }),
    { probes: { top: { field: 'displacement.y', at: [0.5, 1] }, height: { field: 'position.y', at: [0.5, 1] } } },
  );
  const row = records.findLastIndex(({ reduction }) => reduction && reduction.factor < 2.8);
  const plastic = (4 * Math.sqrt(3) * (records[row].reduction?.factor ?? NaN) - 10) / 1e3;
  expect(-history('top')[row] / ((plastic * Math.sqrt(3)) / 2)).toBeCloseTo(1, 1);
  expect(history('height')[row]).toBe(history('height')[1]);
});

test('soft clay that compacts on its way to the critical state has the factor of that state', async () => {
  const clay = { model: 'cam-clay', M: 1, lambda: 0.2, kappa: 0.04, e0: 1, nu: 0.3, OCR: 1.5 };
  const conditions = { top: { where: { y: 1 }, pressure: 15 }, side: { where: { x: 1 }, pressure: 10 } };
  const { last } = await solve(
    divided('bspline2', 2, 'axisymmetric'),
    { grid: { origin: [0, 0] } },
    withBody({ initial: { stress: { xx: -10, yy: -15, zz: -10 } } }, clay),
    stages(conditions),
    { probes: { safety: { field: 'factor-of-safety' } } },
  );
  // It has sin φ = 3M / (6 + M) = 3/7, and needs (15 - 10) / (15 + 10).
  expect(Math.abs(last.safety - Math.tan(Math.asin(3 / 7)) / Math.tan(Math.asin(0.2)))).toBeLessThan(0.03);
});
