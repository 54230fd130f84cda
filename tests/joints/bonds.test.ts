import { expect, test } from 'vitest';
import { largest, merge, off, refusal, solve, type Draft } from '../mechanics/run.ts';
import { block, pair, rollers, staged, straightAndResumed, tangentError } from './blocks.ts';

const pulled = (model?: string): Draft => staged({ ...rollers(model), pull: { where: { x: 2 }, traction: { x: 1 } } });
const WET = {
  water: { 'unit-weight': 1 },
  materials: { solid: { porosity: 0.4, conductivity: 0.01 } },
  bodies: { left: { formulation: 'u-pw' }, right: { formulation: 'u-pw' } },
};

test.each<[string, string, string, Draft]>([
  ['points', 'quad4', 'plane-strain', {}],
  ['tri6', 'points', 'plane-stress', { grid: { basis: 'linear' } }],
  ['points', 'quad8', 'plane-strain', { grid: { basis: 'bspline3', cell: 0.11 } }],
  ['points', 'tri3', 'plane-strain', { grid: { basis: 'gimp' } }],
  ['points', 'quad9', 'plane-strain', { materials: { solid: { nu: 0.5 } } }],
  ['points', 'points', 'plane-strain', { materials: { solid: { nu: 0.49 } } }],
  ['quad8', 'tri3', 'plane-strain', {}],
  ['points', 'quad4', 'axisymmetric', {}],
  ['hex20', 'tet4', '3d', {}],
  ['tet10', 'hex8', '3d', {}],
])('a uniform stress crosses a bond of %s to %s in %s', async (left, right, model, more) => {
  const probes = { error: { field: 'stress.xx', error: 1 }, pull: { field: 'reaction.x', interaction: 'joint' } };
  const { last } = await solve(pair(left, right, model), pulled(model), { strain: 'small', probes }, more);
  expect(last.error).toBeLessThan(1e-3);
  expect(off(last.pull, model === 'axisymmetric' ? 2 * Math.PI : 1)).toBeLessThan(1e-3);
});

test('a bond over part of a face pulls on each body as hard as on the other', async () => {
  const bodies = {
    right: {
      shape: {
        box: [
          [1, 0.23],
          [2, 0.81],
        ],
      },
    },
  };
  const loads = {
    clamp: { where: { x: 0 }, displacement: { x: 0, y: 0 } },
    tip: { where: { x: 2, y: 0.5 }, force: { y: 0.2 } },
  };
  const probes = {
    force: { field: 'reaction.y', interaction: 'joint' },
    moment: { field: 'moment.z', interaction: 'joint' },
    clamp: { field: 'reaction.y', condition: 'clamp' },
    arm: { field: 'position.x', at: [2, 0.5] },
  };
  for (const [bond, sign] of [
    [['left', 'right'], 1],
    [['right', 'left'], -1],
  ] as const) {
    const { last } = await solve(pair('points', 'quad8'), staged(loads, { steps: 2 }), {
      bodies,
      probes,
      interactions: { joint: { bond } },
    });
    expect(off(last.force, 0.2 * sign)).toBeLessThan(1e-6);
    expect(off(last.clamp, -0.2)).toBeLessThan(1e-6);
    expect(off(last.moment, 0.2 * sign * last.arm)).toBeLessThan(1e-3);
  }
});

test('bonded bodies that spin and collide at the joint keep their momentum', async () => {
  const bodies = {
    left: { initial: { velocity: { x: 0.5 } } },
    right: { initial: { velocity: { y: '2 * (x - 1)' } } },
  };
  const probes = { x: { field: 'momentum.x' }, y: { field: 'momentum.y' } };
  const run = await solve(pair('points', 'quad4'), staged({}, { type: 'dynamic', duration: 0.5, steps: 10 }), {
    bodies,
    probes,
  });
  expect(largest(run.history('x').map((value) => value - 0.5))).toBeLessThan(1e-6);
  expect(largest(run.history('y').map((value) => value - 1))).toBeLessThan(1e-6);
});

test('a bond turns through a right angle with a stretched body, and leaves its stress alone', async () => {
  const stages = [
    { name: 'pull', conditions: { ...rollers(), pull: { where: { x: 2 }, pressure: -2 } } },
    {
      name: 'turn',
      steps: 9,
      remove: ['y0'],
      conditions: { x0: { where: { x: 0 }, rotation: { angle: 90, center: [0, 0] } } },
    },
  ];
  const probes = { least: { field: 'stress.yy', reduce: 'min' }, most: { field: 'stress.yy', reduce: 'max' } };
  const { last } = await solve(pair('quad4', 'points'), { stages, probes, materials: { solid: { nu: 0 } } });
  expect(largest([last.least - 2, last.most - 2])).toBeLessThan(0.06);
});

test("water crosses a bond as in Terzaghi's column", async () => {
  const sides = { ...rollers(), top: { where: { y: 1 }, displacement: { y: 0 } } };
  const stages = [
    { name: 'load', conditions: { ...sides, load: { where: { x: 2 }, pressure: 1 } } },
    {
      name: 'drain',
      type: 'consolidation',
      duration: 2,
      steps: 10,
      conditions: { end: { where: { x: 2 }, 'pore-pressure': 0 } },
    },
  ];
  const probes = { far: { field: 'pore-pressure', at: [0, 0.5] } };
  const { last } = await solve(pair('points', 'quad8'), WET, { strain: 'small', grid: { cell: 0.18 }, stages, probes });
  const timeFactor = (0.01 * 120 * 2) / 2 ** 2;
  // The first term of the series, as backward Euler lets it decay.
  expect(off(last.far, (4 / Math.PI) * (1 + (timeFactor * Math.PI ** 2) / (4 * 10)) ** -10)).toBeLessThan(0.02);
});

test('point bodies stay joined when an interaction with a third sets them apart', async () => {
  const bodies = { third: block('points', 2, 1) };
  const loads = staged({ ...rollers(), pull: { where: { x: 3 }, traction: { x: 1 } } });
  const { last } = await solve(pair('points', 'points'), loads, {
    strain: 'small',
    bodies,
    probes: { error: { field: 'stress.xx', error: 1 } },
  });
  expect(last.error).toBeLessThan(1e-3);
});

test.each([
  ['points', 'quad8', 'plane-strain'],
  ['quad4', 'points', 'axisymmetric'],
  ['hex8', 'tet4', '3d'],
])('the tangent of a bond of %s to %s in %s matches finite differences', async (left, right, model) => {
  const loads = staged(
    { ...rollers(model), pull: { where: { x: 2 }, traction: { x: 3, y: 1 } } },
    { type: 'consolidation', steps: 2 },
  );
  for (const name of ['Bond', 'PressureBond'])
    expect(await tangentError([name], pair(left, right, model), WET, loads)).toBeLessThan(1e-6);
});

test.each(['small', 'finite'])('a bonded run at %s strain resumes to the same bits', async (strain) => {
  const loads = staged(
    { ...rollers(), pull: { where: { x: 2 }, traction: { x: 3, y: 1 } } },
    { type: 'dynamic', duration: 0.2, steps: 4 },
  );
  const probes = { force: { field: 'reaction.x', interaction: 'joint' }, energy: { field: 'energy.total' } };
  const [straight, resumed] = await straightAndResumed(merge(pair('points', 'quad4'), loads, { strain, probes }), 3);
  expect(resumed).toHaveLength(2);
  expect(resumed).toEqual(straight);
});

test.each<[string, RegExp, Draft]>([
  ['a bond across a gap', /interactions\.joint.*do not touch/, { bodies: { right: block('quad4', 1.01, 3) } }],
  [
    'a bond at a corner alone',
    /do not touch/,
    {
      bodies: {
        right: {
          shape: {
            box: [
              [1, 1],
              [2, 2],
            ],
          },
        },
      },
    },
  ],
  ['a body that overlaps another', /right\.shape.*overlap by/, { bodies: { right: block('quad4', 0.8, 3) } }],
])('%s is refused with its line', async (_, message, change) => {
  expect((await refusal(pair('points', 'quad4'), pulled(), change)).message).toMatch(message);
});

test.each<[string, number, RegExp]>([
  ['points', 3, /nothing joins them/],
  ['quad4', 4, /only where their nodes coincide/],
  ['quad4', 2, /^$/],
])('a body of %s beside %i elements with no interaction gets the right note', async (left, divisions, note) => {
  const held = staged({ floor: { where: { y: 0 }, displacement: { x: 0, y: 0 } } });
  const { records } = await solve(pair(left, 'quad4'), held, {
    interactions: undefined,
    bodies: { right: block('quad4', 1, divisions) },
  });
  expect(records.flatMap(({ warnings }) => warnings).join()).toMatch(note);
});
