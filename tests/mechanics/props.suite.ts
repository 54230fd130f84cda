import { describe, expect, test } from 'vitest';
import { block, straightAndResumed, tangentError } from '../joints/blocks.ts';
import { merge, off, refusal, solve, type Draft, type Run } from './run.ts';

const remarks = ({ records }: Run, kind: 'notes' | 'warnings'): string =>
  records.flatMap((record) => record[kind]).join('\n');
const held = (where: Draft, displacement: Draft, more: Draft = {}): Draft => ({ where, displacement, ...more });

/** A block from x = 2 to 3, so stiff that a prop of stiffness 5, from `from` to its face, takes all the strain. */
function propped(kind: string, from: number[], conditions: Draft, stage: Draft = {}, model = 'plane-strain'): Draft {
  const to = [2, 0.5, 0.5].slice(0, from.length);
  const clamp = held({ x: 3 }, model === '3d' ? { x: 0, y: 0, z: 0 } : { x: 0, y: 0 });
  return {
    model,
    strain: 'small',
    grid: { cell: 0.5 },
    materials: {
      solid: { model: 'elastic', E: 1e8, nu: 0, density: 1 },
      steel: { model: 'elastic', E: 1000, nu: 0, density: 8 },
    },
    bodies: {
      wall: block(kind, 2, 1, model),
      prop: { method: 'truss', material: 'steel', area: 0.01, shape: { line: [from, to] } },
    },
    stages: [{ name: 'load', conditions: { clamp, ...conditions }, ...stage }],
    probes: {
      force: { field: 'stress.xx', reduce: 'mean', body: 'prop', scale: 0.01 },
      x: { field: 'reaction.x', condition: 'end' },
      y: { field: 'reaction.y', condition: 'end' },
    },
  };
}

test.each([
  ['points', 'plane-strain', 'small'],
  ['quad8', 'axisymmetric', 'small'],
  ['quad4', 'plane-stress', 'finite'],
  ['hex8', '3d', 'finite'],
  ['points', '3d', 'small'],
])('a jack on the end of a prop against %s in %s at %s strain takes its force', async (kind, model, strain) => {
  const from = [0.4, 0.5, 0.5].slice(0, model === '3d' ? 3 : 2);
  const run = await solve(propped(kind, from, { end: held({ x: 0.4 }, { x: 0.0016 }) }, { steps: 2 }, model), {
    strain,
  });
  expect(off(run.last.force, -0.01)).toBeLessThan(strain === 'small' ? 1e-5 : 2e-3);
  expect(off(run.last.x, -run.last.force)).toBeLessThan(1e-5);
  expect(remarks(run, 'warnings')).toBe('');
});

describe('a raked prop', () => {
  // It is 2.5 long, along (0.8, 0.6).
  const raked = (end: Draft): Promise<Run> => solve(propped('quad4', [0, -1], { end }));

  test.each([
    ['a pin', held({ x: 0, y: -1 }, { x: 0.008, y: 0.006 })],
    [
      'a roller on a line square to it',
      held(
        {
          line: [
            [-0.6, -0.2],
            [0.6, -1.8],
          ],
        },
        { normal: -0.01 },
      ),
    ],
    ['a roller that names it', held({ x: 0, y: -1 }, { normal: -0.01 }, { body: 'prop' })],
  ])('is pushed by %s', async (_, end) => {
    const { last } = await raked(end);
    expect([last.force, last.x, last.y]).toEqual([-0.04, 0.032, 0.024].map((value) => expect.closeTo(value, 6)));
  });

  test('on an upright roller slides, with a warning', async () => {
    const run = await raked(held({ x: 0 }, { x: 0.01 }));
    expect(run.last.force).toBeCloseTo(0, 8);
    expect(remarks(run, 'warnings')).toMatch(/"prop" at \(0, -1\) can slide/);
  });
});

test('a prop to the axis needs no support', async () => {
  const push = { clamp: held({ x: [2, 3] }, { x: -0.002, y: 0 }) };
  const { last } = await solve(propped('quad4', [0, 0.5], push, {}, 'axisymmetric'), {
    probes: { x: undefined, y: undefined },
  });
  expect(off(last.force, -0.01)).toBeLessThan(1e-6);
});

test('a prop alone keeps a body from turning, and a pin bears half its weight where a roller bears none', async () => {
  const loads = { clamp: held({ x: 2, y: 0 }, { x: 0, y: 0 }), weight: { gravity: { y: -1 } } };
  const [pin, roller] = await Promise.all(
    [{ x: 0, y: 0 }, { x: 0 }].map((value) =>
      solve(propped('quad4', [0, 0.5], { ...loads, end: held({ x: 0 }, value) })),
    ),
  );
  // The block's weight of 1 has an arm of 0.5 about its foot, and so has the prop.
  expect([pin.last.force, pin.last.x, pin.last.y, roller.last.x, roller.last.y]).toEqual(
    [1, -1, 0.08, -1, 0].map((value) => expect.closeTo(value, 5)),
  );
});

test('a support that names a truss holds its end inside a body', async () => {
  const draft = propped('quad4', [0, 0.5], {
    clamp: held({ x: 2 }, { x: 0.002, y: 0 }, { body: 'prop' }),
    end: held({ x: 0 }, { x: 0 }),
    level: held({ y: 0 }, { y: 0 }),
  });
  expect(off((await solve(draft)).last.force, 0.01)).toBeLessThan(1e-5);
});

describe('as the soil is dug from around a prop', () => {
  const soil = {
    ...block('quad4', 0, 2),
    material: 'soft',
    shape: {
      box: [
        [0, 0],
        [2, 1],
      ],
    },
  };
  const dug = (end: Draft, dig: Draft, prop: Draft = {}): Draft => {
    const draft = propped('quad4', [0, 0.5], { end, floor: held({ y: 0 }, { y: 0 }) });
    const stages = [...(draft.stages as Draft[]), { name: 'dig', steps: 2, deactivate: ['soil'], ...dig }];
    return merge(draft, {
      materials: { soft: { model: 'elastic', E: 1, nu: 0 } },
      bodies: { soil, prop, wall: { divisions: [2, 2] } },
      stages,
    });
  };
  const jack = held({ x: 0 }, { x: 0.002 });
  const across = held({ x: 0 }, { y: 0 });

  test('its support takes it over, and a resumed run has the same bits', async () => {
    const run = await solve(dug(jack, {}));
    expect([run.history('x', 'load')[1], run.last.x]).toEqual([0.011, 0.01].map((force) => expect.closeTo(force, 6)));
    const [straight, resumed] = await straightAndResumed(merge(dug(jack, {}), { strain: 'finite' }), 4);
    expect([resumed.length, resumed]).toEqual([1, straight]);
  });

  test('one that nothing else holds is removed', async () => {
    const run = await solve(dug(across, {}));
    expect(run.last.force).toBeNaN();
    expect(remarks(run, 'notes')).toMatch(/"prop" is removed in the stage "dig"/);
  });

  test('one that is put in with nothing to hold it is refused', async () => {
    expect((await refusal(dug(across, { activate: ['prop'] }, { active: false }))).message).toMatch(
      /nothing holds the end of the truss "prop" at \(0, 0.5\)/,
    );
  });

  test('one that is put in with a loose end has a warning', async () => {
    const run = await solve(
      dug(
        across,
        { activate: ['prop'] },
        {
          active: false,
          shape: {
            line: [
              [0, 0.5],
              [2.5, 0.5],
            ],
          },
        },
      ),
    );
    expect(remarks(run, 'warnings')).toMatch(/nothing holds the end .* left out/);
  });
});

test('a shaken end moves as its acceleration says, with an exact tangent', async () => {
  const end = { where: { x: 0 }, acceleration: { x: 0.002 } };
  const draft = merge(propped('quad4', [0, 0.5], { end }, { type: 'dynamic', steps: 4 }), { strain: 'finite' });
  const { last } = await solve(draft, { probes: { move: { field: 'displacement.x', at: [0, 0.5], body: 'prop' } } });
  expect(off(last.move, 0.001)).toBeLessThan(1e-4);
  // The support also drives half the prop's mass.
  expect(off(last.x, 0.005 + 0.08 * 0.002)).toBeLessThan(2e-3);
  expect(await tangentError(['Pin'], draft)).toBeLessThan(1e-6);
});
