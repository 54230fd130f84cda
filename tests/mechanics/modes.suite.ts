import { expect, test } from 'vitest';
import { inspect, merge, off, refusal, solve, type Draft, type Run } from './run.ts';

const [L, b, E, density] = [2, 0.1, 2e8, 8];
const EI = (E * b ** 3) / 12;
const EULER = (Math.PI ** 2 * EI) / (4 * L ** 2);
/** Times the roots of Euler and Bernoulli's equation, it gives the frequencies. */
const BEAM = Math.sqrt(EI / (density * b)) / L ** 2 / (2 * Math.PI);
const box = (...corners: number[][]): Draft => ({ box: corners });
const COLUMN = {
  model: 'plane-stress',
  grid: { cell: b / 2 },
  materials: { steel: { model: 'elastic', E, nu: 0.3, density } },
  bodies: {
    bar: { method: 'fem', material: 'steel', element: 'quad8', divisions: [1, 16], shape: box([0, 0], [b, L]) },
  },
};
const POINTS = { bodies: { bar: { method: 'mpm', points: 3 } } };
const SQUARE = merge(COLUMN, { bodies: { bar: { element: 'quad4', divisions: [1, 1], shape: box([0, 0], [1, 1]) } } });
const foot = { where: { y: 0 }, displacement: { x: 0, y: 0 } };
const top = (share: number, x = 0): Draft => ({ where: { y: L }, force: { x: x * EULER, y: -share * EULER } });
const vibration = (modes: number, conditions = {}): Draft => ({ name: 'swing', type: 'vibration', modes, conditions });
const buckling = (modes: number, conditions: Draft): Draft => ({ name: 'buckle', type: 'buckling', modes, conditions });
const LOADED = [{ name: 'load', conditions: { foot, top: top(0.5) } }, vibration(2), buckling(2, { top: top(1) })];
const OF_LOADED = [2.5346 * BEAM, 21.105 * BEAM, 0.5, 8.5];

const valuesOf = ({ records }: Run): number[] => records.flatMap(({ modes }) => modes?.values ?? []);
const warningsOf = ({ records }: Run): string[] => records.flatMap(({ warnings }) => warnings);

function expectValues(run: Run, exact: number[], within: number): void {
  expect(valuesOf(run)).toHaveLength(exact.length);
  valuesOf(run).forEach((value, i) =>
    expect(exact[i] ? off(value, exact[i]) : value).toBeLessThanOrEqual(exact[i] && within),
  );
  expect(warningsOf(run)).toEqual([]);
}

test.each(['finite', 'small'])(
  'a column feels the load that it carries, and keeps no other: %s strain',
  async (strain) => {
    const probes = { force: { field: 'reaction.y', condition: 'foot' }, second: { field: 'buckling-factor', mode: 2 } };
    const run = await solve(COLUMN, { strain, probes, stages: [...LOADED, { name: 'after' }] });
    expectValues(run, OF_LOADED, 0.01);
    expect(off(run.last.force, EULER / 2)).toBeLessThan(1e-6);
    expect(run.last.second).toBe(valuesOf(run)[3]);
  },
);

test.each([{ bond: ['lower', 'bar'] }, { contact: ['lower', 'bar'], friction: 0.5 }])(
  'so does one of elements and points, with %j',
  async (joint) => {
    const lower = { ...COLUMN.bodies.bar, divisions: [2, 8], shape: box([0, 0], [b, L / 2]) };
    const bodies = { lower, bar: { shape: box([0, L / 2], [b, L]) } };
    expectValues(await solve(COLUMN, POINTS, { bodies, interactions: { joint }, stages: LOADED }), OF_LOADED, 0.03);
  },
);

test.each([
  [0.499, {}],
  [0.5, {}],
  [0.5, POINTS],
])('pressures add no modes at nu = %f, %j', async (nu, method) => {
  const stages = [vibration(2, { foot }), buckling(2, { top: top(1) })];
  const run = await solve(COLUMN, method, {
    model: 'plane-strain',
    strain: 'small',
    materials: { steel: { nu } },
    stages,
  });
  const plate = 1 / (1 - nu ** 2);
  expectValues(run, [3.516 * BEAM * Math.sqrt(plate), 22.034 * BEAM * Math.sqrt(plate), plate, 9 * plate], 0.02);
});

test('a free beam that cuts the grid has three zero frequencies, and then its own', async () => {
  const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
  const polygon = [
    [0, 0],
    [b * c, b * s],
    [b * c - L * s, b * s + L * c],
    [-L * s, L * c],
  ];
  const run = await solve(COLUMN, POINTS, {
    bodies: { bar: { shape: { box: undefined, polygon } } },
    stages: [vibration(4)],
  });
  expectValues(run, [0, 0, 0, 22.373 * BEAM], 0.03);
});

test('every copy of the repeated frequencies of a free cube is found', async () => {
  const bar = { element: 'hex20', divisions: [2, 2, 2], shape: box([0, 0, 0], [1, 1, 1]) };
  const values = valuesOf(await solve(COLUMN, { model: '3d', bodies: { bar }, stages: [vibration(14)] }));
  const copies = values.map((value) => values.filter((other) => Math.abs(other - value) <= 1e-7 * value).length);
  expect(copies).toEqual([6, 2, 3, 3].flatMap((count) => new Array<number>(count).fill(count)));
});

test('a clamped disc has the frequency of plate theory', async () => {
  const bar = { divisions: [20, 1], shape: box([0, 0], [1, 0.02]) };
  const stages = [vibration(1, { rim: { ...foot, where: { x: 1 } } })];
  const exact = (10.216 * Math.sqrt((E * 0.02 ** 2) / (12 * 0.91 * density))) / (2 * Math.PI);
  expectValues(await solve(COLUMN, { model: 'axisymmetric', bodies: { bar }, stages }), [exact], 0.01);
});

test('a ring buckles under a pressure that turns with it at 3 EI / R³, not at 4', async () => {
  const circle = (radius: number): Draft => ({ circle: { center: [0, 0], radius } });
  const shape = { box: undefined, intersection: [{ difference: [circle(1.05), circle(0.95)] }, box([0, 0], [2, 2])] };
  const conditions = {
    left: { where: { x: 0 }, displacement: { x: 0 } },
    low: { where: { y: 0 }, displacement: { y: 0 } },
    water: { where: circle(1.05), pressure: EI / 1.05 },
  };
  const run = await solve(COLUMN, POINTS, {
    strain: 'small',
    bodies: { bar: { shape } },
    stages: [buckling(1, conditions)],
  });
  expectValues(run, [3], 0.04);
});

test('a column that is pushed through a pinned strut as long as itself buckles where tan kL = 2 kL', async () => {
  const area = 1e-3;
  const strut = {
    method: 'truss',
    material: 'steel',
    area,
    shape: {
      line: [
        [b / 2, L],
        [b / 2, 2 * L],
      ],
    },
  };
  const push = { where: { y: 2 * L }, displacement: { x: 0, y: ((-EULER * L) / E) * (1 / area + 1 / b) } };
  const run = await solve(COLUMN, { bodies: { strut }, stages: [buckling(1, { foot, push })] });
  expectValues(run, [(1.16556 / (Math.PI / 2)) ** 2], 0.01);
});

test('the fields hold the shapes, a snapshot keeps them, and motion goes on afterwards', async () => {
  const fly = (name: string): Draft => ({ name, type: 'dynamic', duration: 1e-3 });
  const moving = {
    bodies: { bar: { initial: { velocity: { x: 1 } } } },
    probes: { v: { field: 'velocity.x', reduce: 'mean' } },
  };
  const run = await solve(SQUARE, moving, { stages: [fly('first'), vibration(1), fly('second')] });
  expect(run.last.v).toBeCloseTo(1, 9);
  const draft = merge(COLUMN, { stages: [buckling(1, { foot, top: top(1) })] });
  const snapshot = await inspect(draft, (analysis) => {
    for (const { modes } of analysis.steps()) if (modes) break;
    return analysis.snapshot();
  });
  const [{ positions, fields }] = await inspect(draft, (analysis) => (analysis.restore(snapshot), analysis.frame()));
  for (let at = 0; at < positions.length; at += 3)
    expect(fields.get('mode-1')?.values[at]).toBeCloseTo(1 - Math.cos((Math.PI * positions[at + 1]) / (2 * L)), 2);
});

test('a model has as many modes as unknowns', async () => {
  const values = valuesOf(await solve(SQUARE, { stages: [vibration(8)] }));
  // The square swells evenly at ω² = 12 E / (1 − ν) ρ.
  expect(off(values[5], Math.sqrt((12 * E) / (0.7 * density)) / (2 * Math.PI))).toBeLessThan(1e-9);
  expect((await refusal(SQUARE, { stages: [vibration(9)] })).reason).toContain('9 modes of a model that has 8');
});

test.each([
  ['needs a density', { materials: { steel: { density: undefined } }, stages: [vibration(1)] }],
  ['needs a load of its own', { stages: [buckling(1, { foot })] }],
  ['has no time', { stages: [buckling(1, { foot, top: { ...top(1), ramp: false } })] }],
  ['no positive buckling factor', { stages: [buckling(1, { foot, top: top(-1) })] }],
  ['no stage finds 2 modes', { stages: [vibration(1)], probes: { f: { field: 'frequency', mode: 2 } } }],
])('bad input is told: %s', async (words, draft) => {
  expect((await refusal(COLUMN, draft)).reason).toContain(words);
});

test("Beck's column warns of flutter", async () => {
  const run = await solve(COLUMN, { stages: [buckling(1, { foot, jet: { where: { y: L }, pressure: 1 } })] });
  expect(warningsOf(run).join()).toContain('flutter');
});

const SWAY = { probes: { sway: { field: 'displacement.x', at: [b / 2, L], scale: 1 / L } } };
const pushed = (side: number, steps: number): Draft => ({
  name: 'load',
  steps,
  conditions: { foot, top: top(1.518, side) },
});

test.each([
  ['direct', 1],
  ['gmres', 3],
])('a column past its Euler load sways as the elastica does: %s, %i steps', async (linear, steps) => {
  const run = await solve(COLUMN, SWAY, { solver: { linear }, stages: [pushed(0.01, steps)] });
  expect(off(run.last.sway, 0.792)).toBeLessThan(0.01);
  expect(warningsOf(run)).toEqual([]);
});

test.each([0.3, 0.5])('a perfect one warns once at that load, and has a mode that grows: nu = %f', async (nu) => {
  const run = await solve(COLUMN, {
    model: 'plane-strain',
    materials: { steel: { nu, E: E * (1 - nu ** 2) } },
    stages: [pushed(0, 4), vibration(1)],
  });
  const [lost, grows, ...rest] = warningsOf(run);
  expect(off(Number(/loses its stability at ([\d.]+)%/.exec(lost)?.[1]), 100 / 1.518)).toBeLessThan(0.03);
  expect([grows.includes('grow'), rest, valuesOf(run)]).toEqual([true, [], [0]]);
});

test('a shallow arch snaps through to its other side, and warns', async () => {
  const polygon = [
    [0, 0],
    [10, 1],
    [10, 1.3],
    [0, 0.3],
  ];
  const conditions = {
    foot: { ...foot, where: { x: 0 } },
    crown: { where: { x: 10 }, displacement: { x: 0 } },
    load: { where: { x: 10 }, force: { y: -3e4 } },
  };
  const run = await solve(COLUMN, {
    bodies: { bar: { divisions: [10, 1], shape: { box: undefined, polygon } } },
    stages: [{ name: 'load', steps: 3, conditions }],
    probes: { sag: { field: 'displacement.y', at: [10, 1] } },
  });
  expect(run.last.sag).toBeLessThan(-1.5);
  expect(warningsOf(run)).toEqual([expect.stringContaining('snaps through')]);
});

test("squeezed rubber is stable until it wrinkles at Biot's stretch, though modes of its mesh give way sooner", async () => {
  const conditions = {
    side: { where: { x: 0 }, displacement: { x: 0 } },
    bed: { where: { y: 0 }, displacement: { y: 0 } },
    press: { where: { y: 1 }, displacement: { y: -0.5 } },
  };
  const run = await solve(SQUARE, {
    model: 'plane-strain',
    materials: { steel: { model: 'neo-hookean', nu: 0.5 } },
    bodies: { bar: { element: 'quad8', divisions: [6, 6] } },
    stages: [{ name: 'load', steps: 10, conditions }],
  });
  expect(1 - Number(/at ([\d.]+)%/.exec(warningsOf(run).join())?.[1]) / 200).toBeCloseTo(0.544, 2);
});
