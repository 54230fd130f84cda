import { expect, test } from 'vitest';
import { inspect, largest, merge, off, refusal, solve, type Draft } from '../mechanics/run.ts';
import { block, ELASTIC, pair, rollers, staged, straightAndResumed, tangentError } from './blocks.ts';

const METAL = { model: 'von-mises', E: 100, nu: 0.3, yield: '1 + 5 * ep', density: 1 };

/** Two blocks joined by their nodes, of which the left converts. */
function converting(element: string, convert: Draft, model = 'plane-strain', solid: Draft = METAL): Draft {
  const divisions = model === '3d' ? 1 : 2;
  const bodies = {
    left: { ...block(element, 0, divisions, model), convert },
    right: block(element, 1, divisions, model),
  };
  return { model, grid: { cell: model === '3d' ? 0.9 : 0.45 }, materials: { solid }, bodies };
}

function counts(draft: Draft): Promise<number[]> {
  return inspect(draft, (analysis) => {
    Array.from(analysis.steps());
    return analysis.frame().map(({ cells, positions }) => cells?.types.length ?? -positions.length / 3);
  });
}

const squeezed = (model?: string, stage?: Draft): Draft =>
  staged({ ...rollers(model), press: { where: { y: 1 }, displacement: { y: -0.2 } } }, { steps: 4, ...stage });

test.each<[string, string, Draft, Draft?]>([
  ['quad4', 'plane-strain', { 'plastic-strain': 0.08 }],
  ['quad8', 'axisymmetric', { distortion: 1.12 }],
  ['tri6', 'plane-strain', { 'plastic-strain': 0.08 }, { grid: { basis: 'cpdi2' } }],
  ['tri3', 'plane-stress', { 'plastic-strain': 0.08 }, { strain: 'small' }],
  ['quad9', 'plane-strain', { distortion: 1.2 }, { bodies: { left: { formulation: 'u-p' } } }],
  ['tet4', '3d', { 'plastic-strain': 0.08 }],
])(
  'a uniform squeeze of %s in %s goes on undisturbed when half the elements convert',
  async (element, model, convert, more = {}) => {
    const at = model === '3d' ? [0.6, 0.7, 0.4] : [0.6, 0.7];
    const probes = {
      force: { field: 'reaction.y', condition: 'press' },
      move: { field: 'displacement.x', at },
      stress: { field: 'stress.yy', at },
      plastic: { field: 'plastic-strain', reduce: 'mean' },
      mass: { field: 'mass' },
    };
    const draft = merge(converting(element, convert, model), squeezed(model), { probes }, more);
    const [converted, plain] = [await solve(draft), await solve(draft, { bodies: { left: { convert: undefined } } })];
    expect((await counts(draft))[0]).toBeLessThan(0);
    for (const name of ['force', 'move', 'stress', 'plastic'])
      expect(off(converted.last[name], plain.last[name]), name).toBeLessThan(0.01);
    expect(off(converted.last.mass, plain.last.mass)).toBeLessThan(1e-12);
  },
);

const FLYING = merge(
  converting('quad4', { 'plastic-strain': 0.02 }),
  staged({}, { type: 'dynamic', duration: 0.3, steps: 6 }),
  {
    bodies: { left: { initial: { velocity: { x: '1.5 * (x < 0.6)', y: 0.3 } } } },
    probes: { x: { field: 'momentum.x' }, y: { field: 'momentum.y' }, tip: { field: 'position.x', at: [0.7, 0.2] } },
  },
);

test('momentum is kept while some elements of a free body convert', async () => {
  const run = await solve(FLYING);
  expect((await counts(FLYING)).some((count) => count < 0)).toBe(true);
  for (const axis of ['x', 'y'])
    expect(largest(run.history(axis).map((value) => value - run.history(axis)[0]))).toBeLessThan(1e-6);
});

test.each([1, 4])('a run that converts resumes to the same bits after %i records', async (records) => {
  const [straight, resumed] = await straightAndResumed(FLYING, records);
  expect(resumed).toHaveLength(7 - records);
  expect(resumed).toEqual(straight);
});

test.each([
  ['left', 'points'],
  ['right', 'quad4'],
  ['left', 'quad4'],
])('a bond, a load and a truss carry on when the %s body converts, with %s on the right', async (name, right) => {
  const bar = {
    method: 'truss',
    material: 'solid',
    area: 0.1,
    shape: {
      line: [
        [0, 0.4],
        [2, 0.4],
      ],
    },
  };
  const loads = {
    ...rollers(),
    pull: { where: { x: 2 }, tie: 'x' },
    load: { where: { x: 2 }, traction: { x: 1.5 } },
    weight: { gravity: { y: -0.02 } },
  };
  const probes = {
    move: { field: 'displacement.x', at: [2, 1] },
    bond: { field: 'reaction.x', interaction: 'joint' },
    floor: { field: 'reaction.y', condition: 'y0' },
  };
  const draft = merge(pair('quad4', right), staged(loads, { steps: 6 }), {
    materials: { solid: METAL },
    bodies: { bar },
    probes,
  });
  const changed = merge(draft, { bodies: { [name]: { convert: { 'plastic-strain': 0.005 } } } });
  const [converted, plain] = [await solve(changed), await solve(draft)];
  expect((await counts(changed))[name === 'left' ? 0 : 1]).toBeLessThan(0);
  for (const probe of Object.keys(probes))
    expect(off(converted.last[probe], plain.last[probe]), probe).toBeLessThan(0.02);
});

test('pore pressure carries over, and the points go on draining', async () => {
  const wet = { formulation: 'u-pw' };
  const sides = {
    ...rollers(),
    top: { where: { y: 1 }, displacement: { y: 0 } },
    load: { where: { x: 2 }, pressure: 10 },
  };
  const drain = {
    name: 'drain',
    type: 'consolidation',
    duration: 2,
    steps: 8,
    conditions: { end: { where: { x: 0 }, 'pore-pressure': 0 } },
  };
  const draft = merge(
    converting('quad8', { distortion: 1.05 }, 'plane-strain', { ...ELASTIC, porosity: 0.4, conductivity: 0.01 }),
    {
      water: { 'unit-weight': 1 },
      grid: { cell: 0.22 },
      bodies: { left: { ...wet, divisions: [6, 1] }, right: { ...wet, divisions: [6, 1] } },
      stages: [{ name: 'load', conditions: sides }, drain],
      probes: { far: { field: 'pore-pressure', at: [2, 0.5] } },
    },
  );
  const [converted, plain] = [await solve(draft), await solve(draft, { bodies: { left: { convert: undefined } } })];
  expect((await counts(draft)).some((count) => count < 0)).toBe(true);
  expect(off(converted.last.far, plain.last.far)).toBeLessThan(0.02);
});

const BRITTLE = { 'fracture-energy': 1e-4 };

test.each([
  ['quad4', 'plane-strain', 'finite'],
  ['tri3', 'plane-stress', 'small'],
  ['hex8', '3d', 'small'],
])(
  'a bar of %s in %s at %s strain that has cracked carries no tension, and compression as before',
  async (element, model, strain) => {
    const end = (x: number): Draft => ({ where: { x: 2 }, displacement: { x } });
    const stages = [
      { name: 'pull', conditions: { ...rollers(model), end: end(0.02) } },
      { name: 'push', steps: 2, conditions: { end: end(-0.04) } },
    ];
    const probes = { force: { field: 'reaction.x', condition: 'end' } };
    const run = await solve(converting(element, BRITTLE, model, { ...ELASTIC, nu: 0 }), { strain, stages, probes });
    expect(Math.abs(run.history('force', 'pull')[1])).toBeLessThan(0.02);
    expect(off(run.last.force, -1)).toBeLessThan(0.1);
  },
);

test('damping does not hold an open crack together', async () => {
  const end = (x: number | string): Draft => ({ where: { x: 2 }, displacement: { x } });
  const open = {
    type: 'dynamic',
    steps: 10,
    rayleigh: { stiffness: 0.1 },
    'generalized-alpha': { 'spectral-radius': 0 },
  };
  const stages = [
    { name: 'pull', conditions: { ...rollers(), end: end(0.02) } },
    { name: 'open', duration: 10, ...open, conditions: { end: end('0.02 * t') } },
  ];
  const probes = { force: { field: 'reaction.x', condition: 'end' } };
  const draft = converting('quad4', BRITTLE, 'plane-strain', { ...ELASTIC, nu: 0 });
  const { last } = await solve(draft, { strain: 'small', stages, probes });
  // The viscous force in a whole bar would be 0.1.
  expect(Math.abs(last.force)).toBeLessThan(0.01);
});

test.each(['small', 'finite'])(
  'the tangent of cracked points at %s strain matches finite differences',
  async (strain) => {
    const loads = staged({ ...rollers(), end: { where: { x: 2 }, displacement: { x: 0.04 } } }, { steps: 2 });
    expect(
      await tangentError(['InternalForces'], converting('quad4', BRITTLE, 'plane-strain', ELASTIC), loads, {
        strain,
      }),
    ).toBeLessThan(1e-5);
  },
);

test.each<[string, RegExp, Draft]>([
  ['no grid', /convert: .*needs a grid/, { grid: undefined }],
  ['a grid that is not reset', /convert: .*grid that is reset/, { grid: { reset: false } }],
  ['a material that never yields', /never yields/, { materials: { solid: { model: 'elastic', yield: undefined } } }],
  [
    'a distortion of 1',
    /starts at 1/,
    { bodies: { left: { convert: { 'plastic-strain': undefined, distortion: 1 } } } },
  ],
  [
    'a crack in a plastic material',
    /cannot crack/,
    { bodies: { left: { convert: { 'plastic-strain': undefined, ...BRITTLE } } } },
  ],
])('conversion with %s is refused', async (_, message, change) => {
  expect((await refusal(converting('quad4', { 'plastic-strain': 0.1 }), squeezed(), change)).message).toMatch(message);
});
