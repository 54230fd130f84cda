import { describe, expect, test } from 'vitest';
import { merge, solve, type Draft } from './run.ts';
import { divided, rollers, withBody } from './spaces.ts';

const near = (values: number[], digits = 6): unknown[] => values.map((value) => expect.closeTo(value, digits));

describe.each(['bspline2', 'quad4'])('on %s', (space) => {
  // With E = 1 and no lateral strain, the top moves by the load.
  const column = merge(divided(space, 4), withBody({}, { model: 'elastic', E: 1, nu: 0, density: 1 }), {
    strain: 'small',
    materials: { stiff: { model: 'elastic', E: 4, nu: 0, density: 1 } },
    probes: { top: { field: 'displacement.y', at: [0.5, 1] }, base: { field: 'reaction.y', condition: 'y0' } },
  });
  const pull = (y: number | string, more: Draft = {}): Draft => ({ where: { y: 1 }, traction: { y }, ...more });
  const lift = (y: number): Draft => ({ where: { y: 1 }, displacement: { y } });

  /** The top after each of the two steps of every stage. */
  async function tops(first: Draft, ...later: Draft[]): Promise<number[]> {
    const stages = [merge({ conditions: rollers() }, first), ...later].map((stage, i) => ({
      name: `stage ${i}`,
      steps: 2,
      ...stage,
    }));
    return (await solve(column, { stages })).history('top').filter((_, row) => row % 3 > 0);
  }
  const top = (condition: Draft): Draft => ({ conditions: { top: condition } });

  test.each<[string, number[], Draft, ...Draft[]]>([
    ['a load ramps, stays, and ramps on from there', [1, 2, 2, 2, 4, 6], top(pull(2)), {}, top(pull(6))],
    [
      '`ramp: false` applies a load at once',
      [2, 2, 6, 6],
      top(pull(2, { ramp: false })),
      top(pull(6, { ramp: false })),
    ],
    ['a load in t is as written, and stays', [1, 4, 4, 4], { ...top(pull('t^2')), duration: 2 }, {}],
    ['a load in t replaces the one before at once', [1, 2, 0.5, 1], top(pull(2)), top(pull('t'))],
    ['steps grow', [1, 4], { ...top(pull(4)), growth: 3 }],
    ['a removed load is let go over the steps', [1, 2, 1, 0], top(pull(2)), { remove: ['top'] }],
    ['a displacement counts from the start of its stage', [1, 2, 2, 2, 2.5, 3], top(lift(2)), {}, top(lift(1))],
    ['a removed support is let go over the steps', [1, 2, 1, 0], top(lift(2)), { remove: ['top'] }],
    ['a load takes over from a support without a jump', [1, 2, 3, 4], top(lift(2)), top(pull(4))],
    ['a support takes over from a load', [1, 2, 2.5, 3], top(pull(2)), top(lift(1))],
    ['displacements can be reset', [1, 2, 2, 4], top(pull(2)), { ...top(pull(6)), 'reset-displacement': true }],
    [
      'a new material keeps the stress',
      [1, 2, 2.5, 3],
      top(pull(2)),
      { ...top(pull(6)), materials: { block: 'stiff' } },
    ],
  ])('%s', async (_name, expected, ...stages) => {
    const found = await tops(...stages);
    // Within a stage, the supports of points give by a thousandth of what a step adds. Its end takes that back.
    expect(found).toEqual(near(expected, space === 'quad4' ? 6 : 2));
    expect(found.at(-1)).toBeCloseTo(expected[expected.length - 1], 4);
  });

  const cap = (active: boolean): Draft => {
    const box = [1, 2].map((y) => [y - 1, y]);
    const method = space === 'quad4' ? { method: 'fem', element: space, divisions: [4, 4] } : {};
    return { bodies: { cap: { material: 'solid', shape: { box }, active, ...method } } };
  };
  const settle = { name: 'settle', conditions: { ...rollers(), weight: { gravity: { y: -1 } } } };

  test('an activated body adds its weight over the steps', async () => {
    const { history } = await solve(column, cap(false), {
      stages: [settle, { name: 'fill', steps: 2, activate: ['cap'] }],
    });
    expect(history('base', 'fill')).toEqual(near([1, 1.5, 2]));
    expect(history('top', 'fill')).toEqual(near([-0.5, -1, -1.5], 2));
  });

  test('fill lies on ground that has settled by more than two cells', async () => {
    const { last, history } = await solve(column, cap(false), {
      strain: 'finite',
      materials: { solid: { density: 0.01 } },
      stages: [
        { name: 'press', steps: 4, conditions: { ...rollers(), top: { ...lift(-0.55), body: 'block' } } },
        { name: 'fill', activate: ['cap'], conditions: { weight: settle.conditions.weight } },
      ],
      probes: {
        height: { field: 'position.y', at: [0.5, 2] },
        sunk: { field: 'displacement.y', at: [0.5, 2] },
        stress: { field: 'stress.yy', body: 'cap', reduce: 'mean' },
      },
    });
    // Its own weight gives it a mean stress, and so a strain, of ρ g H / 2.
    expect(history('top', 'fill')[1]).toBeCloseTo(-0.55, 3);
    expect([last.stress, last.sunk, last.height]).toEqual(near([-0.005, -0.005, 1.445], 3));
  });

  test('a reaction starts from zero, unless it holds an initial stress', async () => {
    const stages = [{ name: 'pull', conditions: { ...rollers(), top: pull(2) } }];
    expect((await solve(column, { stages })).history('base')).toEqual(near([0, -2]));
    const stressed = withBody({ initial: { stress: { yy: 2 } } });
    expect((await solve(column, stressed, { stages })).history('base')[0]).toBeNaN();
  });

  test('a body that comes back has lost the stress that it went with', async () => {
    // Squeezed sideways and dug out, it is put back between sides that no longer move.
    const squeeze = { side: { where: { x: 1 }, displacement: { x: -0.1 } } };
    const { history } = await solve(column, cap(true), {
      stages: [
        { name: 'squeeze', conditions: { ...rollers(), ...squeeze } },
        { name: 'dig', deactivate: ['cap'] },
        { name: 'fill', activate: ['cap'] },
      ],
      probes: { side: { field: 'stress.xx', body: 'cap', reduce: 'mean' } },
    });
    expect([history('side', 'squeeze')[1], history('side', 'fill')[1]]).toEqual(near([-0.1, 0], 3));
  });

  test('a body that comes back counts its displacement anew', async () => {
    const { history } = await solve(column, cap(true), {
      stages: [settle, { name: 'dig', deactivate: ['cap'] }, { name: 'fill', activate: ['cap'] }],
      probes: { crest: { field: 'displacement.y', body: 'cap', at: [0.5, 2] } },
    });
    // Its weight shortens the block by 1, and itself by a half.
    expect(history('crest', 'fill')[1]).toBeCloseTo(-1.5, 2);
  });

  test('a body that is activated inside another is noted', async () => {
    const inside = { bodies: { cap: { shape: { box: [0, 1].map((x) => [x, x]) } } } };
    const { records } = await solve(column, cap(false), inside, {
      stages: [settle, { name: 'fill', activate: ['cap'] }],
    });
    expect(records.flatMap(({ warnings }) => warnings).join()).toMatch(/"cap" and "block" overlap .* the stage "fill"/);
  });

  test('a deactivated body takes its weight away over the steps', async () => {
    const { history } = await solve(column, cap(true), {
      stages: [settle, { name: 'dig', steps: 2, deactivate: ['cap'] }],
    });
    expect(history('base', 'dig')).toEqual(near([2, 1.5, 1]));
    expect(history('top', 'dig')).toEqual(near([-1.5, -1, -0.5], 2));
  });
});

describe('ground at rest', () => {
  const conditions = { ...rollers(), x1: { where: { x: 1 }, displacement: { x: 0 } }, weight: { gravity: { y: -10 } } };
  const ground = merge(divided('quad8', 2), {
    stages: [{ name: 'rest', type: 'geostatic', conditions }, { name: 'wait' }],
    probes: { top: { field: 'displacement.y', at: [0.5, 1] }, side: { field: 'stress.xx', reduce: 'mean' } },
  });

  test('of clay stays so where it weighs more than its pc', async () => {
    const clay = { model: 'cam-clay', M: 1, lambda: 0.2, kappa: 0.04, e0: 1, nu: 0.3, pc: 5, K0: 0.6, density: 2 };
    const { last, records } = await solve(ground, withBody({}, clay));
    expect([last.top, last.side]).toEqual(near([0, -0.6 * 10]));
    expect(records.flatMap(({ notes }) => notes).join()).toMatch(/normally consolidated/);
  });

  test("of Mooney-Rivlin rubber has the K0 of its Poisson's ratio", async () => {
    // G = 3000 and K = 5000 make that 1/4.
    const { last } = await solve(
      ground,
      withBody({}, { model: 'mooney-rivlin', C10: 1e3, C01: 500, K: 5e3, density: 2 }),
    );
    expect(last.side).toBeCloseTo(-10 / 3, 6);
  });
});
