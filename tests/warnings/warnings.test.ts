import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inspect, merge, solve, type Draft } from '../mechanics/run.ts';

const box = (x0: number, y0: number, x1: number, y1: number): Draft => ({
  box: [
    [x0, y0],
    [x1, y1],
  ],
});
const staged = (conditions: Draft, more: Draft = {}, ...later: Draft[]): Draft => ({
  stages: [{ name: 'load', conditions, ...more }, ...later],
});
const made = (material: Draft): Draft => ({ materials: { stuff: material } });
const shaped = (shape: Draft, more: Draft = {}): Draft => ({
  bodies: { block: { material: 'stuff', shape, ...more } },
});
const meshed = (element: string, ...divisions: number[]): Draft => ({
  grid: undefined,
  bodies: { block: { method: 'fem', element, divisions } },
});

const PLANE = { model: 'plane-strain', grid: { cell: 1 } };
const SMALL = { strain: 'small' };
const ELASTIC = made({ model: 'elastic', E: 1000, nu: 0.3, density: 1 });
const CLAY = made({ model: 'mohr-coulomb', E: 1000, nu: 0.3, cohesion: 1, friction: 0 });
const base = { where: { y: 0 }, displacement: { x: 0, y: 0 } };
const rollers = {
  floor: { where: { y: 0 }, displacement: { y: 0 } },
  axis: { where: { x: 0 }, displacement: { x: 0 } },
};
const lid = (y: number, displacement: Draft): Draft => ({ lid: { where: { y }, displacement } });

async function warningsOf(...drafts: Draft[]): Promise<string[]> {
  return (await solve(PLANE, ...drafts)).records.flatMap(({ warnings }) => warnings);
}

/** The model has this warning once, and each of its twins has none like it. */
function limit(name: string, words: RegExp, model: Draft[], twins: Record<string, Draft>): void {
  const count = async (twin: Draft): Promise<number> => {
    const all = await warningsOf(...model, twin);
    return all.filter((warning) => words.test(warning)).length;
  };
  describe(name, () => {
    test('warns', async () => expect(await count({})).toBe(1));
    test.each(Object.entries(twins))('is quiet %s', async (_, twin) => expect(await count(twin)).toBe(0));
  });
}

const footing = (y: number, width = 1): Draft =>
  staged({ base, axis: rollers.axis, footing: { where: { y: 2, x: [0, width] }, displacement: { y } } }, { steps: 4 });
const GROUND = [SMALL, CLAY, shaped(box(0, 0, 3, 2), { points: 2 }), { grid: { cell: 0.5 } }, footing(-0.05)];

limit('a footing on two cells', /sharp edge of "footing" near \(1/, GROUND, {
  'before the soil flows': footing(-0.003),
  'if it covers the whole top': footing(-0.05, 3),
});

limit('a footing on elements', /sharp edge of "footing"/, [...GROUND, meshed('quad4', 6, 4)], {
  'on elastic ground': made({ model: 'elastic', cohesion: undefined, friction: undefined }),
});

const punch = (width: number, y: number, steps: number): Draft => ({
  bodies: { punch: { method: 'rigid', shape: box(-1, 2, width, 3) } },
  interactions: { touch: { contact: ['punch', 'block'] } },
  ...staged({ base, axis: rollers.axis, drive: { body: 'punch', displacement: { x: 0, y } } }, { steps }),
});

limit('a rigid punch', /sharp edge of "punch"/, [...GROUND, punch(1, -0.05, 4)], {
  'if it is a platen as wide as the block': punch(3, -0.05, 4),
});

const plough = (steps: number): Draft => ({
  bodies: {
    punch: {
      method: 'rigid',
      shape: {
        polygon: [
          [-6, -1],
          [6, 2],
          [-6, 2],
        ],
      },
    },
  },
  interactions: { touch: { contact: ['punch', 'block'] } },
  ...staged(
    { base: { ...base, where: { y: -1 } }, drive: { body: 'punch', displacement: { x: 0.4, y: 0 } } },
    { steps },
  ),
});
const BANK = shaped(
  {
    polygon: [
      [-2, -1],
      [0, -1],
      [0, 0.5],
      [-2, 0],
    ],
  },
  { points: 2 },
);

limit(
  'a plough in long steps',
  /more than half a cell in a step/,
  [CLAY, made({ E: 200 }), BANK, { grid: { cell: 0.5 } }, plough(1)],
  {
    'in short ones': plough(2),
  },
);

const SAMPLE = [SMALL, shaped(box(0, 0, 1, 2)), staged({ ...rollers, ...lid(2, { y: -0.02 }) }, { steps: 2 })];

limit('softening', /begun to soften/, [...SAMPLE, CLAY, made({ cohesion: '1 - 20 * ep' })], {
  'while it is slight': made({ cohesion: '1 - ep' }),
  'in hardening': made({ cohesion: '1 + 20 * ep' }),
});

limit(
  'dilatant soil',
  /locks linear elements/,
  [...GROUND, meshed('quad4', 6, 4), made({ friction: 20, dilation: 20 })],
  {
    'on quadratic elements': meshed('quad8', 3, 2),
    'without dilation': made({ friction: 0, dilation: 0 }),
    'in uniform flow': staged({ ...rollers, ...lid(2, { y: -0.05 }) }),
  },
);

const layers = (E: number, cell = 1): Draft => ({
  grid: { cell: [2, cell] },
  materials: { rock: { model: 'elastic', E, nu: 0 } },
  bodies: { cap: { material: 'rock', shape: box(0, 4, 2, 8) } },
});

limit(
  'a soft layer under a stiff one',
  /"block" blend with those of the stiffer "cap"/,
  [SMALL, ELASTIC, shaped(box(0, 0, 2, 4)), layers(1e6), staged({ ...rollers, ...lid(8, { y: -0.01 }) })],
  {
    'if they are much alike': layers(2000),
    'on a finer grid': layers(1e6, 0.2),
    'if they are stretched side by side': staged({ ...rollers, end: { where: { x: 2 }, displacement: { x: 0.01 } } }),
  },
);

const pile = (radius: number): Draft => ({
  bodies: { block: { shape: box(radius, 0, 40, 2) }, pile: { material: 'concrete', shape: box(0, 0, radius, 2) } },
});

limit(
  'a pile of points',
  /stiffer "pile"/,
  [
    { model: 'axisymmetric', materials: { concrete: { model: 'elastic', E: 1e6, nu: 0.2 } } },
    ...[SMALL, ELASTIC, shaped({}), pile(1)],
    staged({
      far: { where: { x: 40 }, displacement: { x: 0, y: 0 } },
      ...Object.fromEntries([0, 2].map((y) => [`end${y}`, { where: { y }, displacement: { x: 0 } }])),
      head: { where: { y: 2 }, body: 'pile', pressure: 1 },
    }),
  ],
  { 'if it is eight cells in radius': pile(8) },
);

const slotted = (width: number): Draft => shaped({ difference: [box(0, 0, 4 + width, 5), box(2, 1, 2 + width, 6)] });

limit('a slot', /too narrow for the grid/, [SMALL, ELASTIC, slotted(1), staged({ base })], {
  'if it is two cells wide': slotted(2),
});

const pinch = (x: number): Draft =>
  staged({ base, left: { where: { x: 0, y: [4, 5] }, displacement: { x } } }, { steps: 2 });

limit('prongs of points that meet', /welds to/, [ELASTIC, slotted(2), pinch(1.9)], { 'while apart': pinch(0.3) });

limit(
  'prongs on a kept grid that meet',
  /passes through/,
  [ELASTIC, slotted(2), { grid: { reset: false } }, pinch(2.9)],
  {
    'while apart': pinch(1.5),
  },
);

const STRIP = [SMALL, ELASTIC, shaped(box(0, 0, 1, 4), { points: 2 })];

limit(
  'a strip one cell thick',
  /too few points/,
  [...STRIP, staged({ base, top: { where: { y: 4 }, traction: { x: 0.1 } } })],
  {
    'with three points': { bodies: { block: { points: 3 } } },
    'on two cells': { grid: { cell: 0.5 } },
    'if it is only stretched': staged({ ...rollers, ...lid(4, { y: 0.01 }) }),
  },
);

test('a run that fails gives the warnings that no step has carried', async () => {
  const shake = staged(
    { ...rollers, top: { where: { y: 4 }, traction: { y: -10 } } },
    {},
    { name: 'shake', type: 'dynamic', duration: 0.1, steps: 10, remove: ['top'] },
  );
  await expect(warningsOf(...STRIP, shake)).rejects.toThrow(/no first velocity.*\nWarning: .* too few points/);
});

const pull = (y: number): Draft => staged({ base, ...lid(2, { x: 0, y }) }, { steps: 6 });
const RUBBER = made({ model: 'neo-hookean', G: 1, nu: 0.3 });

limit('rubber on moving points', /too far for moving points/, [RUBBER, shaped(box(0, 0, 2, 2)), pull(4)], {
  'at a modest stretch': pull(1),
  'on a kept grid': { grid: { reset: false } },
});

limit(
  'the linear basis',
  /crossed grid lines/,
  [ELASTIC, { grid: { basis: 'linear' } }, shaped(box(0, 0, 2, 2)), pull(-0.5)],
  {
    'while points keep their cells': pull(-0.05),
    'at small strain': SMALL,
  },
);

limit(
  'sand that is pulled apart',
  /has gained [\d.]+% in volume/,
  [
    made({ model: 'mohr-coulomb', E: 1000, nu: 0.3, cohesion: 1, friction: 30 }),
    shaped(box(0, 0, 1, 2)),
    staged({ ...rollers, side: { where: { x: 1 }, displacement: { x: 0 } }, ...lid(2, { y: 0.2 }) }, { steps: 2 }),
  ],
  { 'if it only dilates': merge(made({ dilation: 30 }), staged({ ...rollers, ...lid(2, { y: -0.2 }) }, { steps: 4 })) },
);

const suck = (pressure: number): Draft => staged({ ...rollers, top: { where: { y: 2 }, pressure } }, { steps: 2 });

limit(
  'a sheet under pressure',
  /acts on the initial thickness/,
  [{ model: 'plane-stress' }, RUBBER, shaped(box(0, 0, 1, 2)), suck(-0.6)],
  {
    'while it hardly thins': suck(-0.1),
    'in plane strain': { model: 'plane-strain' },
  },
);

const SPINNER = [
  RUBBER,
  made({ G: 10, density: 1 }),
  shaped(box(-2, -0.25, 2, 0.25), { initial: { velocity: { x: '-y', y: 'x' } } }),
  meshed('quad4', 4, 1),
];
const spin = (more: Draft = {}): Draft => staged({}, { type: 'dynamic', duration: 10, steps: 20, ...more });

limit("Newmark's method in long steps", /added more than 5% to the energy/, [...SPINNER, spin()], {
  'in short ones': spin({ duration: 1 }),
  'while a load sets it moving from rest': merge(
    { bodies: { block: { initial: undefined } } },
    spin({ duration: 1, newmark: { beta: 0.49, gamma: 0.9 }, conditions: { weight: { gravity: { y: '-t^2' } } } }),
  ),
});

const safety = (conditions: Draft): Draft => staged(conditions, {}, { name: 'safety', type: 'strength-reduction' });

limit(
  'soft clay that the grid cuts',
  /cuts the soft clay/,
  [
    made({ model: 'cam-clay', M: 1.2, lambda: 0.2, kappa: 0.04, e0: 1, nu: 0.3, OCR: 1.2 }),
    shaped(box(0, 0, 0.8, 0.8), { initial: { stress: { xx: -100, yy: -150, zz: -100 } } }),
    safety({
      ...rollers,
      side: { where: { x: 0.8 }, pressure: 100, ramp: false },
      top: { where: { y: 0.8 }, pressure: 150, ramp: false },
    }),
  ],
  { 'at small strain': SMALL },
);

test.each([
  [0.5, 1],
  [0, 0],
])('a contact with a friction of %d has %i warnings in a strength reduction', async (friction, count) => {
  const draft = merge(PLANE, ...GROUND, punch(9, 0, 1), safety({ base }), { interactions: { touch: { friction } } });
  const warnings = await inspect(draft, (analysis) => (analysis.check(), analysis.model.warnings));
  expect(warnings.filter((warning) => warning.includes('leaves the `friction`'))).toHaveLength(count);
});

const squeeze = (y: number): Draft => staged({ ...rollers, ...lid(2, { y }) });

limit('a large strain', /strained by more than 5%/, [...SAMPLE, ELASTIC, squeeze(-0.2)], {
  'if it is small': squeeze(-0.05),
  'at finite strain': { strain: 'finite' },
  'in a mechanism': CLAY,
  'in a mechanism that dilates': merge(CLAY, made({ friction: 40, dilation: 40 })),
});

const bend = (x: number): Draft => staged({ base, ...lid(12, { x }) });

limit('a large rotation', /turns by more than 13°/, [SMALL, ELASTIC, shaped(box(0, 0, 1, 12)), bend(3)], {
  'if it is small': bend(1),
});

test('a run that is resumed at any step has the same warnings', async () => {
  const draft = merge(PLANE, ...GROUND, {
    stages: ['first', 'second'].map((name) => ({ ...(footing(-0.05).stages as Draft[])[0], name })),
  });
  const steps = await inspect(draft, (analysis) =>
    Array.from(analysis.steps(), ({ warnings }) => ({ warnings, snapshot: analysis.snapshot() })),
  );
  expect(steps.flatMap(({ warnings }) => warnings)).toHaveLength(1);
  for (const from of [3, 6]) {
    const rest = await inspect(draft, (analysis) => (analysis.restore(steps[from].snapshot), [...analysis.steps()]));
    expect(rest.map(({ warnings }) => warnings)).toEqual(steps.slice(from + 1).map(({ warnings }) => warnings));
  }
});

test.each([
  ['too few cells', 0],
  ['something else', 1],
])('the check of examples, given a file that explains "%s", exits with %i', (words, status) => {
  const folder = mkdtempSync(join(tmpdir(), 'warnings-'));
  const file = join(folder, 'a case.yaml');
  writeFileSync(file, `# Warns "${words}": only the order is checked.\n`);
  const input = `PASS  ${file} [fine]  (1.0 s, 3 iterations)\n  Warning: the edge has too few cells\n`;
  const result = spawnSync(process.execPath, ['.ci/warnings.js'], { input, encoding: 'utf8' });
  rmSync(folder, { recursive: true });
  expect([result.status, result.stdout]).toEqual([status, input]);
});
