import { describe, expect, test } from 'vitest';
import { stepOf } from '../../src/analysis/solver.ts';
import { enterStage } from '../../src/model/staging.ts';
import { settle } from '../../src/stages/settling.ts';
import { inspect, largest, merge, off, refusal, solve, type Draft } from './run.ts';
import { divided, rollers, staged, withBody } from './spaces.ts';

const SOIL = { model: 'elastic', E: 100, nu: 0.2, porosity: 0.4, conductivity: 0.01 };
const WET = merge({ water: { 'unit-weight': 2 } }, withBody({ formulation: 'u-pw' }, SOIL));
const drain = (where: Draft, pressure = 0): Draft => ({ where, 'pore-pressure': pressure });
const consolidation = (conditions: Draft, more: Draft): Draft => staged(conditions, { type: 'consolidation', ...more });
const discharge = (condition: string): Draft => ({ field: 'discharge', condition });

describe.each(['bspline2', 'quad4'])('on %s', (space) => {
  test.each([
    ['plane-strain', 'small'],
    ['plane-strain', 'finite'],
    ['axisymmetric', 'finite'],
  ])('the water lost equals the discharge over time, in %s at %s strain', async (model, strain) => {
    const conditions = {
      ...rollers(model),
      load: { where: { y: 1 }, pressure: 15 },
      top: drain({ y: 1, x: [0.4, 1] }),
      well: { where: { y: 0 }, flux: 0.01 },
    };
    const { records, history } = await solve(
      divided(space, 3, model),
      WET,
      consolidation(conditions, { duration: 2, steps: 5, growth: 2 }),
      { strain, probes: { volume: { field: 'volume' }, top: discharge('top'), well: discharge('well') } },
    );
    const [volume, top, well] = ['volume', 'top', 'well'].map((name) => history(name));
    const left = records
      .slice(1)
      .reduce((sum, { time }, i) => sum + (time - records[i].time) * (top[i + 1] + well[i + 1]), 0);
    expect(left).toBeGreaterThan(0.05 * volume[0]);
    expect(off(volume[0] - volume[5], left)).toBeLessThan(1e-6);
  });

  test("an inward flux gives Darcy's gradient in a steady stage", async () => {
    const conditions = { ...rollers(), inlet: { where: { y: 0 }, flux: -0.03 }, outlet: drain({ y: 1 }, 1) };
    const { last } = await solve(divided(space, 3), WET, consolidation(conditions, { steady: true }), {
      strain: 'small',
      materials: { solid: { conductivity: [5, 0.01] } },
      probes: { error: { field: 'pore-pressure', error: '1 + 6 * (1 - y)' }, outlet: discharge('outlet') },
    });
    expect(last.error).toBeLessThan(1e-4);
    expect(off(last.outlet, 0.03)).toBeLessThan(1e-7);
  });

  test('of two pore pressures on one surface, the later holds and has the discharge', async () => {
    const conditions = { ...rollers(), base: drain({ y: 0 }), top: drain({ y: 1 }), pump: drain({ y: 1 }, -4) };
    const { last } = await solve(divided(space, 3), WET, consolidation(conditions, { steady: true }), {
      strain: 'small',
      probes: { error: { field: 'pore-pressure', error: '-4 * y' }, top: discharge('top'), pump: discharge('pump') },
    });
    expect(last.error).toBeLessThan(1e-3);
    expect(last.top).toBe(0);
    expect(off(last.pump, 0.02)).toBeLessThan(1e-3);
  });

  test.each<[string, RegExp, Draft, Draft]>([
    ['open water with no load', /"block" at .* below the water table.*2 \* max\(0, 3 - y\)/, { table: 3 }, {}],
    ['nothing of open water that is a load', /^$/, { table: 3 }, { lake: { where: { y: 1 }, pressure: 4 } }],
    ['two weights of water', /gravity is 2000, but its unit-weight is 2/, { density: 1000 }, {}],
    ['a drain that never acts', /"top" does nothing/, {}, { top: drain({ y: 1 }) }],
  ])('notes %s', async (_name, note, water, more) => {
    const conditions = { ...rollers(), weight: { gravity: { y: -2 } }, ...more };
    const { records } = await solve(divided(space, 2), WET, staged(conditions), {
      strain: 'small',
      water,
      materials: { solid: { density: 2 } },
    });
    expect(records.flatMap(({ warnings }) => warnings).join()).toMatch(note);
  });

  test('refuses soil that floats, and a steady state without conductivity', async () => {
    const light = { water: { table: 1 }, materials: { solid: { model: 'von-mises', yield: 1, density: 0.5 } } };
    const rest = staged({ ...rollers(), weight: { gravity: { y: -2 } } }, { type: 'geostatic' });
    const steady = consolidation({ ...rollers(), top: drain({ y: 1 }) }, { steady: true });
    const errors = [
      await refusal(divided(space, 2), WET, light, rest),
      await refusal(divided(space, 2), WET, { materials: { solid: { conductivity: 0 } } }, steady),
    ];
    expect(errors.map(({ reason }) => reason).join()).toMatch(/"block" floats.*"block" has no conductivity/);
    for (const { place } of errors) expect(place.line).toBeGreaterThan(0);
  });

  test('water at rest under gravity stays at rest', async () => {
    const conditions = {
      ...rollers(),
      x1: { where: { x: 1 }, displacement: { x: 0 } },
      weight: { gravity: { y: -2 } },
    };
    const { history } = await solve(divided(space, 3), WET, {
      water: { table: 1 },
      materials: { solid: { density: 2, K0: 0.6 } },
      stages: [
        { name: 'rest', type: 'geostatic', conditions },
        { name: 'wait', type: 'consolidation', duration: 100, steps: 2, conditions: { top: drain({ y: 1 }) } },
      ],
      probes: { top: { field: 'displacement.y', at: [0.5, 1] }, excess: { field: 'excess-pore-pressure', error: 0 } },
    });
    // Its own weight would settle it by 0.01.
    expect(largest(history('top'))).toBeLessThan(1e-3 * 0.01);
    expect(largest(history('excess'))).toBeLessThan(1e-4);
  });
});

describe.each(['mpm', 'fem'])('in layers of %s', (method) => {
  // The linear basis can follow the kink in the pressure between two layers.
  const CELL = 1 / 8;
  /** A confined column of layers of unit height, with a constrained modulus of 1000, under a unit load. */
  function layers(conductivities: (number | undefined)[], conditions: Draft, stage: Draft): Draft {
    const parts = conductivities.map((conductivity, i) => {
      const shape = { box: [0, 1].map((side) => [side * CELL, i + side]) };
      const body = { material: `soil ${i}`, method, shape, element: 'quad4', divisions: [1, 1 / CELL] };
      return {
        materials: { [`soil ${i}`]: { ...SOIL, E: 1000, nu: 0, conductivity } },
        bodies: { [`layer ${i}`]: { ...body, formulation: conductivity === undefined ? undefined : 'u-pw' } },
      };
    });
    const side = { where: { x: CELL }, displacement: { x: 0 } };
    const load = { where: { y: conductivities.length }, pressure: 1 };
    const common = {
      model: 'plane-strain',
      strain: 'small',
      grid: { cell: CELL, basis: 'linear' },
      water: { 'unit-weight': 10 },
    };
    return merge(common, ...parts, consolidation({ ...rollers(), side, load, ...conditions }, stage));
  }
  /** At the sealed side of a layer, by Terzaghi's series. */
  const terzaghi = (time: number): number =>
    [1, 3, 5, 7].reduce(
      (sum, n) => sum + (4 / (Math.PI * n)) * (2 - (n % 4)) * Math.exp(-((n * Math.PI) ** 2 * time) / 4),
      0,
    );
  const pressureAt = (y: number): Draft => ({ field: 'pore-pressure', at: [0, y] });

  test('a drained body drains its neighbour', async () => {
    const { last } = await solve(layers([0.01, undefined], {}, { duration: 0.3, steps: 60 }), {
      probes: { base: pressureAt(0) },
    });
    expect(off(last.base, terzaghi(0.3))).toBeLessThan(0.01);
  });

  test('clay of 1e-12 under gravel of 1e-2 consolidates as if its top were drained', async () => {
    const { last, history, iterations } = await solve(
      layers([1e-12, 1e-2], { top: drain({ y: 2 }) }, { duration: 3e9, steps: 120, growth: 1.2 }),
      { probes: { base: pressureAt(0), gravel: pressureAt(1.5), peak: { field: 'pore-pressure', reduce: 'max' } } },
    );
    expect(off(last.base, terzaghi(0.3))).toBeLessThan(0.03);
    expect(Math.abs(last.gravel)).toBeLessThan(1e-8);
    expect(largest(history('peak'))).toBeLessThan(1.01);
    expect(iterations).toBeLessThanOrEqual(120);
  });

  test('gravel of 1e-2 sealed under clay of 1e-12 passes the flow of the clay', async () => {
    const conditions = { top: drain({ y: 3 }), base: drain({ y: 0 }, 4) };
    const { last } = await solve(layers([1e-12, 1e-2, 1e-12], conditions, { steady: true }), {
      probes: { gravel: pressureAt(1.5), top: discharge('top'), base: discharge('base') },
    });
    expect(off(last.gravel, 2)).toBeLessThan(1e-3);
    expect(off(last.top, (CELL * 1e-12 * 4) / 2 / 10)).toBeLessThan(0.01);
    expect(off(-last.base, last.top)).toBeLessThan(1e-3);
  });
});

test.each(['quad8', 'bspline2'])(
  'on %s, a wave keeps its speed in water far stiffer than the skeleton',
  async (space) => {
    // The wave crosses the unit column in unit time. By d'Alembert, the fixed base then bears twice the load.
    const { last } = await solve(
      divided(space, 1),
      WET,
      staged(
        {
          ...rollers(),
          x1: { where: { x: 1 }, displacement: { x: 0 } },
          load: { where: { y: 1 }, pressure: 'min(1, t)' },
        },
        { type: 'dynamic', duration: 2.5, steps: 50 },
      ),
      {
        strain: 'small',
        water: { K: 0.4 * 999 },
        ...(space === 'quad8' ? withBody({ divisions: [1, 10] }) : { grid: { cell: [1, 0.1], origin: [0, 0] } }),
        materials: { solid: { E: 1, nu: 0, density: 1000, conductivity: 1e-12 } },
        probes: { base: { field: 'pore-pressure', at: [0.5, 0] } },
      },
    );
    expect(off(last.base, 2)).toBeLessThan(0.02);
  },
);

describe.each(['bspline2', 'quad4'])('on %s', (space) => {
  const walls = { ...rollers(), x1: { where: { x: 1 }, displacement: { x: 0 } } };
  const load = { where: { y: 1 }, pressure: 20 };

  test('a step that is settled by creep drains as much as one that is not', async () => {
    const conditions = { ...walls, load, top: drain({ y: 1 }), well: { where: { y: 0 }, flux: 0.01 } };
    const draft = merge(divided(space, 3), WET, consolidation(conditions, {}), { strain: 'small' });
    const after = (drag: number): Promise<number[]> =>
      inspect(draft, ({ model, solver }) => {
        enterStage(model, 0);
        settle(solver, stepOf(model.problem.stages[0], 0, 1, { drag }));
        const discharges = model.conditions.slice(-2).map(({ resultant }) => resultant.discharge);
        return [largest(model.bodies[0].sites.porePressure), ...discharges];
      });
    const [plain, crept] = [await after(0), await after(0.5)];
    plain.forEach((value, i) => expect(off(crept[i], value)).toBeLessThan(2e-3));
  });

  test('suction does not hold up a steady stage beyond the drained strength', async () => {
    // Unconfined, it bears 2 c tan(45° + φ/2) = 17.3.
    const sand = withBody({}, { model: 'mohr-coulomb', E: 1e4, cohesion: 5, friction: 30, dilation: 10 });
    const stages = consolidation({ ...rollers(), load, top: drain({ y: 1 }) }, { steady: true });
    await expect(solve(divided(space, 1), WET, sand, stages, { strain: 'small' })).rejects.toThrow(/no equilibrium/);
  });

  test('one steady step at finite strain has the flow of the shape and the porosity that it ends with', async () => {
    const conditions = { ...walls, load, top: drain({ y: 1 }), base: drain({ y: 0 }, 0.01) };
    const { last } = await solve(divided(space, 3), WET, consolidation(conditions, { steady: true }), {
      materials: { solid: { nu: 0, 'kozeny-carman': true } },
      probes: { height: { field: 'position.y', at: [0.5, 1] }, top: discharge('top') },
    });
    const openness = (porosity: number): number => porosity ** 3 / (1 - porosity) ** 2;
    const conductivity = (0.01 * openness(1 - 0.6 / last.height)) / openness(0.4);
    expect(off(last.top, (conductivity * 0.01) / 2 / last.height)).toBeLessThan(0.02);
  });

  test('soil loses the weight of the water that leaves it, also without its density and in a new material', async () => {
    const conditions = { ...walls, load, top: drain({ y: 1 }), weight: { gravity: { y: -4 } } };
    const { last } = await solve(divided(space, 3), WET, {
      materials: { solid: { density: 1 }, heavier: { ...SOIL, density: 1.25 } },
      stages: [
        { name: 'drain', type: 'consolidation', steady: true, conditions },
        { name: 'change', materials: { block: 'heavier' } },
      ],
      probes: { volume: { field: 'volume' }, mass: { field: 'mass' } },
    });
    expect(last.volume).toBeLessThan(0.9);
    expect(last.mass).toBeCloseTo(1.25 - (2 / 4) * (1 - last.volume), 4);
  });
});
