import { describe, expect, test } from 'vitest';
import { largest, merge, off, refusal, solve, type Draft, type Run } from './run.ts';
import { divided, rollers, staged, withBody } from './spaces.ts';

const near = (values: number[], digits = 4): unknown[] => values.map((value) => expect.closeTo(value, digits));
const warningsOf = ({ records }: Run): string => records.flatMap(({ warnings }) => warnings).join();
const box = (x0: number, y0: number, x1: number, y1: number): Draft => ({
  box: [
    [x0, y0],
    [x1, y1],
  ],
});
const QUAD = { method: 'fem', element: 'quad8', divisions: [1, 1] };
const SAND = { model: 'mohr-coulomb', E: 5e4, nu: 0.25, cohesion: 1, friction: 30, density: 2 };
const weight = { gravity: { y: -10 } };
const walls = { ...rollers(), x1: { where: { x: 1 }, displacement: { x: 0 } } };
const top = (load: Draft): Draft => ({ top: { where: { y: 1 }, ...load } });

describe.each(['bspline2', 'quad8'])('K0 on %s', (space) => {
  const rest = (loads: Draft, ...more: Draft[]): Promise<Run> =>
    solve(
      divided(space, 2),
      withBody({}, { ...SAND, K0: 0.8 }),
      staged({ ...walls, weight, ...loads }, { type: 'geostatic' }),
      {
        strain: 'small',
        probes: {
          vertical: { field: 'stress.yy', body: 'block', reduce: 'mean', scale: -1 },
          lateral: { field: 'stress.xx', body: 'block', reduce: 'mean', scale: -1 },
        },
      },
      ...more,
    );
  const slab = (kind: string): Draft => ({
    materials: { steel: { model: 'elastic', E: 1e8, nu: 0, density: 20 } },
    bodies: { slab: { ...QUAD, material: 'steel', shape: box(0, 1, 2, 2) } },
    interactions: { seat: { [kind]: ['block', 'slab'] } },
  });
  const guide = {
    guide: { body: 'slab', where: { x: 2 }, displacement: { x: 0 } },
    x1: { ...walls.x1, body: 'block' },
  };
  const plate = {
    bodies: { plate: { method: 'rigid', shape: box(-1, 1, 2, 2) } },
    interactions: { seat: { contact: ['block', 'plate'] } },
  };
  const clay = {
    model: 'cam-clay',
    M: 1,
    lambda: 0.2,
    kappa: 0.04,
    e0: 1,
    OCR: 1,
    E: undefined,
    cohesion: undefined,
    friction: undefined,
  };

  // The block's own weight gives a mean of 10, or 5 under water.
  test.each<[string, number, Draft, Draft]>([
    ['a pressure', 410, top({ pressure: 400 }), {}],
    ['a traction at finite strain', 410, top({ traction: { y: -400 } }), { strain: 'finite' }],
    ['a force in axisymmetry', 410, top({ force: { y: '-400 * pi' } }), { model: 'axisymmetric' }],
    [
      'a pressure on Cam-clay at finite strain',
      410,
      top({ pressure: 400 }),
      { strain: 'finite', ...withBody({}, clay) },
    ],
    ['standing water, once', 5, top({ pressure: 30 }), { water: { 'unit-weight': 10, table: 4 } }],
    ['a surcharge under water', 105, top({ pressure: 130 }), { water: { 'unit-weight': 10, table: 4 } }],
    [
      'a surcharge on artesian ground',
      310,
      top({ pressure: 400 }),
      merge(
        { water: { 'unit-weight': 10 } },
        withBody({ formulation: 'u-pw', initial: { 'pore-pressure': 100 } }, { porosity: 0.4, conductivity: 1 }),
      ),
    ],
    ['a bonded slab that overhangs', 410, guide, slab('bond')],
    ['a slab in contact that overhangs', 410, guide, slab('contact')],
    ['a load on a buried face', 510, { ...guide, ...top({ body: 'block', pressure: 100 }) }, slab('bond')],
    ['a force on a rigid plate', 410, { push: { body: 'plate', force: { y: -400 } } }, plate],
  ])('applies to %s', async (_name, vertical, loads, more) => {
    const { last } = await rest(loads, more);
    expect(off(last.vertical, vertical)).toBeLessThan(2e-3);
    expect(off(last.lateral, 0.8 * vertical)).toBeLessThan(5e-3);
  });

  test('warns if the soil cannot hold it', async () => {
    expect(warningsOf(await rest({}, withBody({}, { K0: 0.1 })))).toMatch(/outside the yield surface.*`K0` nearer 1/);
    expect(warningsOf(await rest(top({ pressure: 400 })))).toBe('');
  });
});

test('K0 applies under a wide surcharge that ends, and not beside it', async () => {
  const sides = {
    ...rollers(),
    y0: { where: { y: 0 }, displacement: { x: 0, y: 0 } },
    x1: { where: { x: 24 }, displacement: { x: 0 } },
  };
  const { last } = await solve(
    { model: 'plane-strain', strain: 'small' },
    withBody(
      { ...QUAD, divisions: [16, 1], material: 'solid', shape: box(0, 0, 24, 1) },
      { model: 'elastic', E: 5e4, nu: 0.2, density: 2, K0: 0.8 },
    ),
    staged({ ...sides, weight, fill: { where: { y: 1, x: [0, 12] }, pressure: 100 } }, { type: 'geostatic' }),
    { probes: { under: { field: 'stress.xx', at: [1, 0.5] }, beside: { field: 'stress.xx', at: [23, 0.5] } } },
  );
  expect([last.under, last.beside]).toEqual(near([-88, -8], 1));
});

test('a narrow load at rest has a note on its shear, and no warning', async () => {
  const run = await solve(
    divided('quad8', 4),
    withBody({}, { ...SAND, cohesion: 5, K0: 0.5 }),
    staged({ ...walls, weight, strip: { where: { y: 1, x: [0, 0.25] }, pressure: 60 } }, { type: 'geostatic' }),
    { strain: 'small' },
  );
  expect(run.records.flatMap(({ notes }) => notes).join()).toMatch(/redistributed/);
  expect(warningsOf(run)).toBe('');
});

test('K0 applies to a surcharge along both horizontal axes in 3D', async () => {
  const sides = Object.fromEntries(
    ['x', 'y'].map((axis) => [axis, { where: { [axis]: 1 }, displacement: { [axis]: 0 } }]),
  );
  const loads = { weight: { gravity: { z: -10 } }, cover: { where: { z: 1 }, pressure: 400 } };
  const { last } = await solve(
    divided('hex20', 1, '3d'),
    withBody({}, SAND),
    staged({ ...rollers('3d'), ...sides, ...loads }, { type: 'geostatic' }),
    {
      probes: { x: { field: 'stress.xx', reduce: 'mean' }, y: { field: 'stress.yy', reduce: 'mean' } },
    },
  );
  expect([last.x, last.y]).toEqual(near([-205, -205], 1));
});

describe.each(['bspline2', 'quad8'])('from an initial stress on %s', (space) => {
  const sample = merge(
    divided(space, 2),
    withBody({ initial: { stress: { yy: -100 } } }, { model: 'elastic', E: 1e4, nu: 0, density: 2 }),
    {
      strain: 'small',
      probes: { stress: { field: 'stress.yy', body: 'block', reduce: 'mean', scale: -1 } },
    },
  );
  const more = (load: Draft): Draft => ({ more: { where: { y: 1 }, ...load } });
  const plate = {
    bodies: { plate: { method: 'rigid', shape: box(-1, 1, 2, 2) } },
    interactions: { seat: { contact: ['block', 'plate'] } },
  };

  test.each<[string, number[], Draft, Draft?]>([
    ['a pressure', [150, 200], top({ pressure: 200 })],
    ['a pressure of zero', [50, 0], top({ pressure: 0 })],
    ['a force in axisymmetry', [150, 200], top({ force: { y: '-200 * pi' } }), { model: 'axisymmetric' }],
    ['two loads together', [120, 140], { ...top({ traction: { y: -80 } }), ...more({ pressure: 60 }) }],
    [
      'a load beside one that does not ramp',
      [125, 150],
      { ...top({ pressure: 100, ramp: false }), ...more({ pressure: 50 }) },
    ],
    [
      'a load on half of a loaded face',
      [110, 120],
      { ...top({ pressure: 100 }), ...more({ where: { y: 1, x: [0, 0.5] }, pressure: 40 }) },
    ],
    ['not a load that does not ramp', [200, 200], top({ pressure: 200, ramp: false })],
    ['not a load in t', [100, 200], top({ pressure: '200 * t' })],
    ['a force on a rigid plate', [150, 200], { push: { body: 'plate', force: { y: -200 } } }, plate],
  ])('ramps %s', async (_name, expected, loads, rest = {}) => {
    const { history } = await solve(sample, staged({ ...rollers(), ...loads }, { steps: 2 }), rest);
    expect(history('stress').slice(1)).toEqual(near(expected, 0));
  });

  test('a load that is added later starts from zero', async () => {
    const { history } = await solve(sample, {
      stages: [
        { name: 'hold', conditions: { ...rollers(), ...top({ pressure: 100 }) } },
        { name: 'add', steps: 2, conditions: more({ pressure: 50 }) },
      ],
    });
    expect(history('stress', 'add')).toEqual(near([100, 125, 150], 1));
  });

  test.each([
    [true, 150],
    [false, 200],
  ])('a body that comes later counts it once, with ramp: %s', async (ramp, halfway) => {
    const { history } = await solve(sample, withBody({ active: false }), {
      bodies: { other: { ...QUAD, material: 'solid', shape: box(0, -3, 1, -2) } },
      stages: [
        { name: 'wait', conditions: { hold: { body: 'other', displacement: { x: 0, y: 0 } } } },
        { name: 'come', steps: 2, activate: ['block'], conditions: { ...rollers(), ...top({ pressure: 200, ramp }) } },
      ],
    });
    expect(history('stress', 'come').slice(1)).toEqual(near([halfway, 200], 0));
  });

  test('a cell pressure follows the sample, holds its pore pressure, and leaves the deviator to the ram', async () => {
    const initial = { stress: { xx: -100, yy: -100, zz: -100 }, 'pore-pressure': 50 };
    const shear = (ramp: boolean): Promise<Run> =>
      solve(
        sample,
        withBody({ formulation: 'u-pw', initial }, { E: 300, porosity: 0.4, conductivity: 1 }),
        staged(
          {
            ...rollers(),
            cell: { where: { x: [0.01, 1], y: [0.01, 1] }, pressure: 150, ramp },
            ram: { where: { y: 1 }, displacement: { y: -0.2 } },
          },
          { steps: 2 },
        ),
        { strain: 'finite', water: { 'unit-weight': 10 }, probes: { ram: { field: 'reaction.y', condition: 'ram' } } },
      );
    expect((await shear(true)).history('ram')[1]).toBeCloseTo((await shear(false)).history('ram')[1], 5);
  });

  test('a support keeps the part of the traction that it holds', async () => {
    const loads = { ...rollers(), ram: { where: { y: 1 }, displacement: { y: 0 } }, ...top({ traction: { x: 0 } }) };
    const { history } = await solve(sample, staged(loads, { steps: 2 }), {
      probes: { ram: { field: 'reaction.y', condition: 'ram' } },
    });
    expect(history('ram')[1]).toBeCloseTo(-100, 0);
  });

  test('shear on an inclined face, and the weight that the stress bears, move nothing', async () => {
    const [xx, yy] = ['-50 + 4 * y', '-100 + 10 * y'];
    const pore = '10 * (2 - y)';
    const traction = { x: `(${xx} - ${pore}) * nx + 7 * ny`, y: `(${yy} - ${pore}) * ny + 7 * nx` };
    const { history } = await solve(
      sample,
      withBody({
        shape: {
          box: undefined,
          polygon: [
            [0, 0],
            [1, 0],
            [0.7, 1],
            [0, 0.8],
          ],
        },
        initial: { stress: { xx, yy, xy: 7 } },
      }),
      staged(
        { base: { where: { y: 0 }, displacement: { x: 0, y: 0 } }, all: { where: { x: [-1, 2] }, traction }, weight },
        { steps: 2 },
      ),
      {
        water: { 'unit-weight': 10, table: 2 },
        probes: { sway: { field: 'displacement.x', at: [0.7, 1] }, sag: { field: 'displacement.y', at: [0.7, 1] } },
      },
    );
    // Without its loads it would move by 0.005.
    expect(largest([...history('sway'), ...history('sag')])).toBeLessThan(2e-5);
  });
});

describe.each([
  ['shared nodes', 'fem', 'fem'],
  ['a bond', 'mpm', 'fem'],
  ['one grid', 'mpm', 'mpm'],
])('a wall joined by %s', (_name, ground, method) => {
  const SOIL = { model: 'elastic', E: 1e4, nu: 0.3, porosity: 0.4, conductivity: 1 };
  const pit = (wall: Draft, concrete: Draft): Draft =>
    merge(
      {
        model: 'plane-strain',
        strain: 'small',
        grid: { cell: 0.5 },
        water: { 'unit-weight': 10, table: 1 },
        materials: { sand: SOIL, concrete: { model: 'elastic', E: 1e6, nu: 0.2, ...concrete } },
        bodies: {
          pit: { ...QUAD, method: ground, material: 'sand', formulation: 'u-pw', shape: box(0, 0, 1, 1) },
          wall: { ...QUAD, method, material: 'concrete', shape: box(1, 0, 3, 1), ...wall },
        },
        interactions: ground === method ? undefined : { joint: { bond: ['pit', 'wall'] } },
        probes: {
          inflow: { field: 'discharge', condition: 'well' },
          inside: { field: 'pore-pressure', body: 'wall', reduce: 'mean' },
        },
      },
      staged(
        { ...rollers(), well: { where: { x: 0 }, 'pore-pressure': -10 } },
        { type: 'consolidation', steady: true },
      ),
    );

  // A drain stands at a mean of 5, so Darcy's flow is 1.5.
  test.each<[string, Draft, Draft, number, number, RegExp]>([
    ['seals if it is tight', {}, { conductivity: 0.009 }, 0, 5, /^$/],
    ['seals and is dry if it is impermeable', { impermeable: true }, {}, 0, 0, /^$/],
    ['drains if it is told to', { impermeable: false }, { conductivity: 1e-9 }, 1.5, 5, /^$/],
    ['drains if it is porous', {}, { conductivity: 0.011, porosity: 0.3 }, 1.5, 5, /^$/],
    ['drains with a warning otherwise', {}, {}, 1.5, 5, /"wall" drains "pit".*impermeable: true/],
  ])('%s', async (_name, wall, concrete, inflow, inside, warning) => {
    const run = await solve(pit(wall, concrete));
    expect([run.last.inflow, run.last.inside]).toEqual(near([inflow, inside], 2));
    // So few cells of points beside concrete have a warning of their own.
    const others = run.records.flatMap(({ warnings }) => warnings).filter((text) => !text.includes('blend with'));
    expect(others.join()).toMatch(warning);
  });

  test('must not shut ground off from every drain in steady flow', async () => {
    const behind = { ...QUAD, method: ground, material: 'sand', formulation: 'u-pw', shape: box(3, 0, 4, 1) };
    const { reason } = await refusal(pit({ impermeable: true }, {}), { bodies: { behind } });
    expect(reason).toMatch(/"behind" is sealed all round/);
  });

  test('warns if the grid reaches across it', async () => {
    const shape = { box: undefined, union: [box(0, 0, 1, 1), box(1.5, 0, 2.5, 1)] };
    const split = {
      bodies: { pit: { method: 'mpm', shape } },
      interactions: method === 'fem' ? { joint: { bond: ['pit', 'wall'] } } : undefined,
    };
    const run = await solve(pit({ impermeable: true, shape: box(1, 0, 1.5, 1) }, {}), split);
    expect(warningsOf(run)).toMatch(/water passes through "wall"/);
  });
});

describe('the limits of pore water', () => {
  const column = merge(
    divided('quad8', 2),
    withBody(
      { formulation: 'u-pw' },
      { model: 'elastic', E: 1e4, nu: 0, density: 2, porosity: 0.4, conductivity: 1e-6 },
    ),
    {
      strain: 'small',
      water: { 'unit-weight': 10 },
    },
  );
  const shaken = staged({ ...walls, ...top({ pressure: 1 }) }, { type: 'dynamic', duration: 1e-3 });
  const drain = top({ 'pore-pressure': 0 });
  const pulled = (pressure: number): Draft => staged({ ...walls, ...top({ pressure }) });
  const sunk = (pressure: number): Draft =>
    merge(
      withBody({ formulation: undefined }, { E: 30 }),
      { strain: 'finite', water: { table: 1 } },
      staged({ ...walls, weight, ...top({ pressure }) }),
    );
  const seeping = (base: number): Draft =>
    staged(
      { ...walls, weight, base: { where: { y: 0 }, 'pore-pressure': base } },
      { type: 'consolidation', steady: true },
    );
  const safety = (stage: Draft): Draft =>
    merge(withBody({}, { ...SAND, cohesion: 1e4 }), {
      stages: [
        { name: 'load', conditions: { ...walls, ...drain, load: { where: { y: 1 }, pressure: 10 } }, ...stage },
        { name: 'safety', type: 'strength-reduction' },
      ],
    });

  test.each<[string, RegExp, Draft, Draft]>([
    [
      'a slow wave',
      /run too slowly/,
      merge(shaken, { water: { K: 2e6 } }, withBody({ element: 'quad4' })),
      withBody({ element: 'quad8' }),
    ],
    [
      'fast flow',
      /own inertia/,
      merge(shaken, { water: { K: 2e6, density: 1 } }, withBody({}, { conductivity: 0.1 })),
      withBody({}, { conductivity: 1e-3 }),
    ],
    ['cavitation', /exceeds an atmosphere/, pulled(-150), pulled(-50)],
    ['a missing free surface', /no free surface/, seeping(3), seeping(10)],
    [
      'ground above the table',
      /above the water table/,
      merge({ water: { table: 0.5 } }, staged({ ...walls, weight }, { type: 'consolidation' })),
      { water: { table: 1 } },
    ],
    ['ground that sinks', /has sunk far/, merge(sunk(5)), withBody({}, { E: 3e3 })],
    [
      'a factor of safety that is not undrained',
      /not the undrained one/,
      safety({}),
      safety({ type: 'consolidation', duration: 1e9 }),
    ],
  ])('warn of %s only where it matters', async (_name, warning, beyond, cure) => {
    expect(warningsOf(await solve(column, beyond))).toMatch(warning);
    expect(warningsOf(await solve(column, beyond, cure))).toBe('');
  });

  test('`impermeable` is refused where it cannot apply', async () => {
    const rigid = { bodies: { plate: { method: 'rigid', shape: box(0, 1, 1, 2), impermeable: false } } };
    for (const draft of [withBody({ impermeable: true }), rigid])
      expect((await refusal(column, pulled(1), draft)).message).toMatch(/impermeable/);
  });
});
