import { describe, expect, test } from 'vitest';
import { ConvergenceError } from '../../src/errors.ts';
import { inspect, merge, noise, off, refusal, solve, type Draft } from './run.ts';
import { divided, rollers, staged, withBody } from './spaces.ts';

const CLAY = { model: 'mohr-coulomb', E: 1e4, nu: 0.3, cohesion: 10, friction: 0 };
const PROBES = {
  factor: { field: 'load-factor' },
  top: { field: 'displacement.y', at: [0.5, 1] },
  floor: { field: 'reaction.y', condition: 'y0' },
};
const box = (x0: number, y0: number, x1: number, y1: number): Draft => ({
  box: [
    [x0, y0],
    [x1, y1],
  ],
});
const top = (load: Draft): Draft => ({ load: { where: { y: 1 }, ...load } });
const block = (space: string, material: Draft, type: string, conditions: Draft, stage: Draft = {}): Draft =>
  merge(divided(space, 2), withBody({}, material), staged({ ...rollers(), ...conditions }, { type, ...stage }), {
    probes: PROBES,
  });
const small = { strain: 'small' };

describe('a limit load', () => {
  // An unconfined block of Tresca soil gives way under twice its cohesion.
  test.each<[string, string, Draft, number]>([
    ['quad4', 'small', { traction: { y: -1e-6 } }, 2e7],
    ['quad4', 'finite', { traction: { y: -1e6 } }, 2e-5],
    ['quad4', 'finite', { traction: { y: 10 } }, 2],
    ['bspline2', 'small', { force: { y: -10 } }, 2],
    ['bspline2', 'finite', { pressure: 40 }, 0.5],
  ])('on %s at %s strain, of %j, is found to 0.5%', async (space, strain, load, factor) => {
    const { last, records } = await solve(block(space, CLAY, 'limit-load', top(load)), { strain });
    expect(off(last.factor, factor)).toBeLessThan(5e-3);
    expect([last.top, records.flatMap(({ warnings }) => warnings)]).toEqual([0, []]);
  });

  test('comes on top of earlier loads, and ends with its stage', async () => {
    const stages = [
      { name: 'load', conditions: { ...rollers(), ...top({ pressure: 5 }) } },
      { name: 'limit', type: 'limit-load', conditions: top({ pressure: 3 }) },
      { name: 'after' },
    ];
    const { last, history } = await solve(block('quad4', CLAY, 'static', {}), small, { stages });
    expect(off(last.factor, 5)).toBeLessThan(5e-3);
    expect(last.floor).toBeCloseTo(5, 8);
    expect(last.top).toBeCloseTo(history('top', 'load')[1], 10);
  });

  test('is that of its weakest part, whatever the others bear', async () => {
    const floor = { where: { y: -1e3 }, displacement: { x: 0, y: 0 } };
    const { last, records } = await solve(
      block('quad4', CLAY, 'limit-load', {
        ...top({ pressure: 10 }),
        floor,
        y0: { body: 'block', where: { y: 0 }, displacement: { y: 0 } },
      }),
      small,
      {
        materials: { soft: { model: 'elastic', E: 1e4, nu: 0.3 } },
        bodies: {
          far: { material: 'soft', method: 'fem', element: 'quad4', divisions: [2, 2], shape: box(9, -1e3, 1e3, 1) },
        },
      },
    );
    expect(off(last.factor, 2)).toBeLessThan(5e-3);
    expect(records.flatMap(({ warnings }) => warnings)).toEqual([]);
  });

  test.each([1, 1.02])('may be that of a rigid plate that starts at a height of %d', async (height) => {
    const plate = { bodies: { plate: { method: 'rigid', shape: box(-1, height, 2, 2) } } };
    const conditions = { load: { body: 'plate', force: { y: -8 } }, guide: { body: 'plate', displacement: { x: 0 } } };
    const touch = { interactions: { touch: { contact: ['plate', 'block'] } } };
    const { last } = await solve(block('quad4', CLAY, 'limit-load', conditions), small, plate, touch);
    expect(off(last.factor, 2.5)).toBeLessThan(5e-3);
  });

  test('may be that of friction alone', async () => {
    const { last, records } = await solve(
      divided('quad4', 2),
      withBody({}, { model: 'elastic', E: 1e4, nu: 0 }),
      small,
      {
        bodies: { floor: { method: 'rigid', shape: box(-5, -1, 5, 0) } },
        interactions: { touch: { contact: ['floor', 'block'], friction: 0.2 } },
        stages: [
          { name: 'press', conditions: top({ pressure: 10 }) },
          { name: 'push', type: 'limit-load', conditions: { push: { where: { x: 0 }, force: { x: 1 } } } },
        ],
        probes: { factor: PROBES.factor },
      },
    );
    expect(off(last.factor, 2)).toBeLessThan(5e-3);
    expect(records.flatMap(({ warnings }) => warnings)).toEqual([]);
  });

  test('on wet sand is the undrained one', async () => {
    // The mean effective stress stays at 10, so the block bears 2 (c cos φ + 10 sin φ) more.
    const sand = { ...CLAY, friction: 30, porosity: 0.4, conductivity: 1 };
    const cell = {
      cell: { where: { x: 1 }, pressure: 10, ramp: false },
      cap: { where: { y: 1 }, pressure: 10, ramp: false },
    };
    const { last } = await solve(
      block('quad4', sand, 'limit-load', { ...cell, ...top({ pressure: 1 }) }),
      withBody({ formulation: 'u-pw', initial: { stress: { xx: -10, yy: -10, zz: -10 } } }),
      { ...small, water: { 'unit-weight': 10 } },
    );
    expect(off(last.factor, 10 * Math.sqrt(3) + 10)).toBeLessThan(5e-3);
  });

  test('is the peak of a material that softens', async () => {
    const metal = { model: 'von-mises', E: 1e4, nu: 0.3, yield: '10 + 200 * min(ep, 0.02 - ep)' };
    const { last } = await solve(block('quad4', metal, 'limit-load', top({ pressure: 1 })), small, {
      model: 'plane-stress',
    });
    expect(off(last.factor, 12)).toBeLessThan(5e-3);
  });
});

// Under a dead load, the law of St Venant and Kirchhoff bears E λ (1 − λ²) / 2 at a stretch λ.
describe.each(['quad4', 'bspline2'])('on %s, a block that gives way elastically', (space) => {
  const soft = { model: 'st-venant-kirchhoff', E: 1, nu: 0 };
  const borne = (top: number): number => ((1 + top) * (1 - (1 + top) ** 2)) / 2;
  const held = { side: { where: { x: 1 }, displacement: { x: 0 } } };
  const pressed = (type: string, stage: Draft = {}): Draft =>
    merge(
      block(space, soft, type, { ...held, ...top({ traction: { y: -1 } }), tie: { where: { y: 1 }, tie: 'y' } }, stage),
      space === 'quad4' ? withBody({ divisions: [1, 1] }) : { grid: { reset: false } },
    );

  test('has its peak as a limit load', async () => {
    expect(off((await solve(pressed('limit-load'))).last.factor, 1 / Math.sqrt(27))).toBeLessThan(5e-3);
  });

  test('is followed by its arc length, and keeps the load that it reached', async () => {
    const draft = pressed('arc-length', { steps: 10, until: { probe: 'top', value: space === 'quad4' ? -0.6 : -0.3 } });
    const { last, history } = await solve(draft, { stages: [...(draft.stages as Draft[]), { name: 'after' }] });
    const [tops, factors] = ['top', 'factor'].map((probe) => history(probe, 'load').slice(1));
    expect(tops.length).toBeGreaterThan(8);
    expect(tops.length).toBeLessThan(20);
    tops.forEach((top, i) => expect(off(factors[i], borne(top))).toBeLessThan(1e-3));
    expect(last.top).toBeCloseTo(space === 'quad4' ? -0.6 : -0.3, 3);
    expect(off(last.floor, last.factor)).toBeLessThan(1e-6);
  });
});

test.each(['quad4', 'bspline2'])('on %s, an arc-length stage scales a displacement, by default to 1', async (space) => {
  const { last } = await solve(block(space, CLAY, 'arc-length', top({ displacement: { y: -0.01 } })), small);
  expect(last.factor).toBe(1);
  expect(last.top).toBeCloseTo(-0.01, 5);
  expect(off(last.floor, 20)).toBeLessThan(1e-3);
});

test("Davis's strength is taken at the reduced friction", async () => {
  // With no dilation, c* = c cos φ and tan φ* = sin φ. The block bears 2 c* tan(45° + φ* / 2).
  const [F, tan] = [0.8, Math.tan(Math.PI / 6)];
  const phi = Math.atan(tan / F);
  const pressure = ((2 * 10) / F) * Math.cos(phi) * Math.tan(Math.PI / 4 + Math.atan(Math.sin(phi)) / 2);
  const draft = block('bspline2', { ...CLAY, friction: 30 }, 'strength-reduction', top({ pressure }), { davis: true });
  const { last } = await solve(draft, small, { probes: { factor: { field: 'factor-of-safety' } } });
  expect(off(last.factor, F)).toBeLessThan(2e-3);
});

describe('bad input', () => {
  const elastic = { model: 'elastic', E: 1, nu: 0 };

  test.each<[string, string, Draft, Draft, RegExp]>([
    ['no load', 'limit-load', {}, {}, /no load of its own/],
    ['a load that is not scaled', 'arc-length', top({ pressure: 1, ramp: false }), {}, /no load of its own/],
    ['a load on a support', 'arc-length', { load: { where: { y: 0 }, force: { y: 1 } } }, {}, /no load of its own/],
    ['a load in time', 'limit-load', top({ pressure: 't' }), {}, /takes the place of time/],
    ['growth', 'arc-length', top({ pressure: 1 }), { growth: 2 }, /chooses its own steps/],
    ['an unknown probe', 'arc-length', top({ pressure: 1 }), { until: { probe: 'tip', value: 1 } }, /no probe/],
  ])('%s in a stage of type %s is refused', async (_, type, conditions, stage, message) => {
    expect((await refusal(block('quad4', elastic, type, conditions, stage), small)).message).toMatch(message);
  });

  test.each<[string, Draft, string, Draft, RegExp]>([
    ['no limit', elastic, 'limit-load', {}, /found no limit/],
    [
      'an end that lies behind',
      elastic,
      'arc-length',
      { until: { probe: 'top', value: 1 } },
      /never reaches its `until`/,
    ],
    [
      'a load that is never carried',
      CLAY,
      'arc-length',
      {},
      /never reaches a load factor of 1: at a load factor of 0.5000/,
    ],
  ])('%s ends the run, after some steps', async (_, material, type, stage, message) => {
    await inspect(merge(block('quad4', material, type, top({ pressure: 40 }), stage), small), (analysis) => {
      const steps = [];
      const run = (): void => {
        for (const step of analysis.steps()) steps.push(step);
      };
      expect(run).toThrow(message);
      expect(steps.length).toBeGreaterThan(3);
    });
  });
});

test.each<[string, string, string, Draft]>([
  ['strength-reduction', 'bspline2', 'finite', {}],
  ['limit-load', 'quad4', 'finite', {}],
  ['arc-length', 'bspline2', 'small', { steps: 4 }],
])('a stage of type %s goes on from any step with the same bits', async (type, space, strain, stage) => {
  const soil = { ...CLAY, friction: 20, density: 1 };
  const draft = merge(block(space, soil, type, { weight: { gravity: { y: -40 } } }, stage), { strain });
  const story = await inspect(draft, (analysis) =>
    Array.from(analysis.steps(), ({ probes }) => ({ probes, snapshot: analysis.snapshot() })),
  );
  for (const from of [1, story.length >> 1, story.length - 2]) {
    const rest = await inspect(draft, (analysis) => {
      analysis.restore(story[from].snapshot);
      return Array.from(analysis.steps(), ({ probes }) => probes);
    });
    expect(story.length).toBeLessThan(60);
    expect(rest).toEqual(story.slice(from + 1).map(({ probes }) => probes));
  }
});

describe('what lies far from a small slope', () => {
  /** A slope 2 high under water `depth` deep, on rock that reaches `far` below and beside it. */
  function slope(type: string, soil: Draft, { far = 1, depth = 0, length = 1, stress = 1, cohesion = 2 } = {}): Draft {
    const at = (x: number, y: number): number[] => [x * length, y * length];
    const [weight, side] = [stress / length, -far * length];
    const water = (y: string): string => `${10 * weight} * (${(2 + depth) * length} - ${y})`;
    const wet = { where: { x: [side, 5.99 * length], y: [0, 2 * length] }, pressure: water('y') };
    return {
      model: 'plane-strain',
      ...small,
      water: { 'unit-weight': 10 * weight, table: (2 + depth) * length },
      materials: {
        soil: { ...CLAY, E: 2e4 * stress, cohesion: cohesion * stress, density: 2 * weight, ...soil },
        rock: { model: 'elastic', E: 1e7 * stress, nu: 0.25, density: 2.5 * weight },
      },
      bodies: {
        bank: {
          material: 'soil',
          method: 'fem',
          element: 'quad8',
          divisions: [6, 3],
          shape: { polygon: [at(0, 0), at(6, 0), at(6, 2), at(2, 2)] },
        },
        rock: {
          material: 'rock',
          method: 'fem',
          element: 'quad8',
          divisions: [2, 1],
          shape: { box: [at(-far, -far), at(6, 0)] },
        },
      },
      interactions: { joint: { bond: ['bank', 'rock'] } },
      ...staged(
        {
          weight: { gravity: { y: -10 } },
          water: { ...wet, where: { x: [side, 6 * length], y: [0, 2 * length] } },
          right: { where: { x: 6 * length }, displacement: { x: 0 } },
          left: { where: { x: side }, displacement: { x: 0 } },
          base: { where: { y: side }, displacement: { x: 0, y: 0 } },
        },
        { type },
      ),
      probes: { safety: { field: 'factor-of-safety' } },
    };
  }

  test.each([20, 0])('leaves its factor within 1%, as units do, with a dilation of %d', async (dilation) => {
    const random = noise(7 + dilation);
    const factorOf = async (setting = {}): Promise<number> =>
      (await solve(slope('strength-reduction', { friction: 20, dilation }, setting))).last.safety;
    const near = await factorOf();
    for (let trial = 0; trial < 3; trial++) {
      const [far, depth, length, stress] = [2, 2, 0, 0].map((mean, i) => 10 ** (mean + (i < 2 ? 1 : 4) * random()));
      const setting = { far, depth, length, stress };
      expect(off(await factorOf(setting), near), JSON.stringify(setting)).toBeLessThan(0.01);
    }
  });

  test.each([0, 20])('does not hold it up in a static stage, with a friction of %d', async (friction) => {
    const { safety } = (await solve(slope('strength-reduction', { friction }))).last;
    const weakened = (share: number): Draft => {
      const soil = { friction: (180 / Math.PI) * Math.atan(Math.tan((friction * Math.PI) / 180) / (share * safety)) };
      return slope('static', soil, { far: 3000, depth: 1000, cohesion: 2 / (share * safety) });
    };
    await solve(weakened(0.95));
    await expect(solve(weakened(1.05))).rejects.toThrow(ConvergenceError);
  });
});
