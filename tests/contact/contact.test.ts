import { describe, expect, it } from 'vitest';
import { Skin } from '../../src/physics/contact/skin.ts';
import { inspect, largest, merge, off, refusal, solve, type Draft } from '../mechanics/run.ts';
import { block, FLOOR, FLOOR_IN_SPACE, shift, stack, type Method } from './stack.ts';

const PRESSURE = { where: { y: 2 }, pressure: 1 };
const box = (left: number, low: number, right: number, high: number): Draft => ({
  box: [
    [left, low],
    [right, high],
  ],
});

describe('a uniform pressure crosses a contact that alone holds the upper body', () => {
  const pairings: [Method, Method, string][] = [
    ['fem', 'fem', 'plane-strain'],
    ['mpm', 'fem', 'plane-stress'],
    ['mpm', 'mpm', 'axisymmetric'],
    ['rigid', 'mpm', 'axisymmetric'],
    ['mpm', 'fem', '3d'],
    ['rigid', 'fem', '3d'],
  ];
  it.each(pairings)('%s on %s, %s', async (top, base, model) => {
    const area = model === 'axisymmetric' ? Math.PI : 1;
    const load = top === 'rigid' ? { body: 'top', force: { y: -area } } : PRESSURE;
    const { last } = await solve(stack(top, base, model), {
      strain: 'small',
      stages: [{ name: 'a', conditions: { floor: model === '3d' ? FLOOR_IN_SPACE : FLOOR, load } }],
      probes: {
        least: { field: 'stress.yy', reduce: 'min' },
        most: { field: 'stress.yy', reduce: 'max' },
        sinking: { field: 'displacement.y', at: model === '3d' ? [0.5, 2, 0.5] : [0.5, 2] },
        force: { field: 'reaction.y', interaction: 'joint' },
      },
    });
    expect(largest([last.least + 1, last.most + 1])).toBeLessThan(5e-3);
    expect(off(last.sinking, top === 'rigid' ? -0.01 : -0.02)).toBeLessThan(1e-4);
    expect(off(last.force, area)).toBeLessThan(1e-7);
  });
});

describe('contact', () => {
  it.each([1, 1e-6])(
    'closes a gap of several cells in one step and opens it again, with lengths times %d',
    async (unit) => {
      const move = (y: number): Draft => ({ body: 'top', where: { y: 5 * unit }, displacement: { x: 0, y: y * unit } });
      const run = await solve(stack('fem', 'mpm'), {
        strain: 'small',
        grid: { cell: 0.5 * unit },
        bodies: { top: { shape: box(0, 4 * unit, unit, 5 * unit) }, base: { shape: box(0, 0, unit, unit) } },
        stages: [
          { name: 'down', conditions: { floor: FLOOR, move: move(-3.02) } },
          { name: 'up', conditions: { move: move(0.1) } },
        ],
        probes: { force: { field: 'reaction.y', interaction: 'joint', scale: 1 / unit } },
      });
      expect(off(run.history('force', 'down')[1], 1)).toBeLessThan(1e-3);
      expect(run.last.force).toBe(0);
    },
  );

  it.each<Method>(['fem', 'mpm'])('drags %s over many cells against the friction of Coulomb', async (top) => {
    const run = await solve(stack(top, 'fem'), {
      materials: { soft: { E: 1e5 } },
      bodies: { base: { shape: box(-1, 0, 5, 1), divisions: [14, 1] } },
      stages: [
        { name: 'rest', conditions: { floor: FLOOR, weight: { body: 'top', gravity: { y: -10 } } } },
        {
          name: 'drag',
          steps: 8,
          conditions: { rope: { body: 'top', where: { x: 0, y: 1.2 }, displacement: { x: 3 } } },
        },
      ],
      probes: {
        pull: { field: 'reaction.x', condition: 'rope' },
        friction: { field: 'reaction.x', interaction: 'joint' },
        floor: { field: 'reaction.x', condition: 'floor' },
      },
    });
    for (const pull of run.history('pull', 'drag').slice(1)) expect(off(pull, 3)).toBeLessThan(5e-3);
    expect(largest([run.last.pull + run.last.friction, run.last.pull + run.last.floor])).toBeLessThan(1e-6);
  });

  it('ploughs a rubber layer with a sharp punch, and lets no part of it in by more than a tenth of a cell', async () => {
    const draft = merge(stack('rigid', 'mpm'), {
      grid: { cell: 0.25 },
      materials: { soft: { model: 'neo-hookean', nu: 0.3 } },
      bodies: { top: { shape: box(0.5, 1, 1.5, 1.6) }, base: { shape: box(0, 0, 4, 1) } },
      stages: [
        { name: 'a', steps: 2, conditions: { floor: FLOOR, move: shift('rigid', { x: 0, y: -0.15 }) } },
        { name: 'b', steps: 7, conditions: { move: shift('rigid', { x: 0.7, y: 0 }) } },
      ],
    });
    const depths = await inspect(draft, (analysis) => {
      Array.from(analysis.steps());
      const { sites } = new Skin(analysis.model.bodies[0]);
      return sites.map(({ position: [x, y] }) => Math.min(x - 1.2, 2.2 - x, y - 0.85));
    });
    expect(Math.abs(Math.max(...depths))).toBeLessThan(0.025);
  });

  it('bends two smooth leaves as one elastica of twice the stiffness (Mattiasson 1981)', async () => {
    const leaf = (y: number, count: number): Draft => ({
      shape: box(0, y, 10, y + 0.2),
      element: 'quad9',
      divisions: [count, 1],
    });
    const force = { y: (-2 * 100 * 0.2 ** 3) / 12 / 10 ** 2 };
    const { last } = await solve(stack('fem', 'fem', 'plane-strain', 0), {
      bodies: { top: leaf(0.2, 10), base: leaf(0, 13) },
      stages: [
        {
          name: 'a',
          steps: 2,
          conditions: { clamp: { ...FLOOR, where: { x: 0 } }, tip: { body: 'top', where: { x: 10 }, force } },
        },
      ],
      probes: { tip: { field: 'displacement.y', at: [10, 0.3] } },
    });
    expect(off(last.tip, -3.0172)).toBeLessThan(0.02);
  });

  it('gains no energy as a block bounces, though the steps are too long to resolve it', async () => {
    const run = await solve(stack('fem', 'rigid', 'plane-strain', 0), {
      strain: 'small',
      materials: { soft: { E: 1e4 } },
      bodies: { top: { initial: { velocity: { y: -0.3 } } } },
      stages: [
        { name: 'a', type: 'dynamic', duration: 2, steps: 100, conditions: { weight: { gravity: { y: -10 } } } },
      ],
      probes: { energy: { field: 'energy.total' }, height: { field: 'displacement.y', reduce: 'mean' } },
    });
    const heights = run.history('height');
    expect(Math.max(...heights)).toBeGreaterThan(1e-3);
    expect(Math.max(...run.history('energy').map((energy, i) => energy + 10 * heights[i]))).toBeLessThan(
      0.045 * (1 + 1e-6),
    );
  });

  it('lets a block slide down a slope as Coulomb says, though gravity comes at once and nothing damps it', async () => {
    const { last } = await solve(stack('fem', 'rigid'), {
      materials: { soft: { E: 1e4, nu: 0.3 } },
      bodies: { top: { shape: box(0, 1, 1, 1.5) }, base: { shape: box(-1, 0, 3, 1) } },
      stages: [{ name: 'a', type: 'dynamic', steps: 50, conditions: { weight: { gravity: { x: 5, y: -10 } } } }],
      probes: { travel: { field: 'displacement.x', reduce: 'mean' } },
    });
    expect(off(last.travel, (5 - 0.3 * 10) / 2)).toBeLessThan(0.02);
  });

  it('turns the kinetic energy of a sliding block into dissipation', async () => {
    const { records, last } = await solve(stack('fem', 'rigid'), {
      materials: { soft: { E: 1e6 } },
      bodies: { top: { initial: { velocity: { x: 1 } } }, base: { shape: box(-1, 0, 3, 1) } },
      stages: [
        {
          name: 'a',
          type: 'dynamic',
          duration: 0.4,
          steps: 100,
          'generalized-alpha': { 'spectral-radius': 0.2 },
          conditions: { weight: { gravity: { y: -10 } } },
        },
      ],
      probes: { travel: { field: 'displacement.x', reduce: 'mean' } },
    });
    expect(off(last.travel, 1 / 6)).toBeLessThan(0.02);
    expect(off(records.at(-1)?.energy?.dissipated ?? 0, 0.5)).toBeLessThan(0.02);
  });

  it('keeps the earth pressure at rest on a wall, and falls to that of Rankine as it yields', async () => {
    const run = await solve({
      model: 'plane-strain',
      strain: 'small',
      materials: {
        soft: {
          model: 'mohr-coulomb',
          E: 1e4,
          nu: 0.3,
          cohesion: 1e-3,
          friction: 30,
          dilation: 30,
          density: 2,
          K0: 0.5,
        },
      },
      bodies: {
        soil: { ...block('fem', 0, 1), divisions: [6, 6] },
        wall: { method: 'rigid', shape: box(-1, -1, 0, 2) },
      },
      interactions: { face: { contact: ['soil', 'wall'] } },
      stages: [
        {
          name: 'rest',
          type: 'geostatic',
          conditions: {
            weight: { gravity: { y: -10 } },
            floor: { where: { y: 0 }, displacement: { y: 0 } },
            side: { where: { x: 1 }, displacement: { x: 0 } },
          },
        },
        { name: 'idle' },
        { name: 'yield', steps: 3, conditions: { move: { body: 'wall', displacement: { x: -0.002 } } } },
      ],
      probes: { ratio: { field: 'reaction.x', interaction: 'face', scale: 0.1 } },
    });
    expect(off(run.history('ratio', 'idle')[1], 0.5)).toBeLessThan(1e-3);
    expect(off(run.last.ratio, 1 / 3)).toBeLessThan(2e-3);
  });

  it('goes on through elements that become points', async () => {
    const { last } = await solve(stack('rigid', 'fem', 'plane-strain', 0), {
      materials: { soft: { model: 'von-mises', E: 1000, nu: 0.3, yield: '1 + ep' } },
      bodies: { top: { shape: box(-1, 1, 2, 2) }, base: { convert: { 'plastic-strain': 0.03 } } },
      stages: [
        {
          name: 'a',
          steps: 8,
          conditions: {
            floor: { where: { y: 0 }, displacement: { y: 0 } },
            side: { where: { x: 0 }, displacement: { x: 0 } },
            press: shift('rigid', { x: 0, y: -0.1 }),
          },
        },
      ],
      probes: { force: { field: 'reaction.y', interaction: 'joint' } },
    });
    const ratio = 2 / Math.sqrt(3);
    expect(off(last.force, (ratio * (1 - ratio * Math.log(0.9))) / 0.9)).toBeLessThan(0.01);
  });

  it.each<[Method, string]>([
    ['rigid', 'small'],
    ['mpm', 'finite'],
  ])('resumes to the same bits from every step, with %s on top at %s strain', async (top, strain) => {
    const draft = merge(stack(top, 'fem'), {
      strain,
      stages: [
        { name: 'a', steps: 2, conditions: { floor: FLOOR, move: shift(top, { x: 0.1, y: -0.05 }) } },
        { name: 'b', type: 'dynamic', steps: 2, conditions: { move: shift(top, { x: '0.1 * t', y: 0 }) } },
      ],
      probes: { force: { field: 'reaction.x', interaction: 'joint' }, held: { field: 'moment.z', condition: 'move' } },
    });
    const whole = await inspect(draft, (analysis) =>
      Array.from(analysis.steps(), (record) => ({ record, snapshot: analysis.snapshot() })),
    );
    for (const [i, { snapshot }] of whole.entries()) {
      const rest = await inspect(draft, (analysis) => {
        analysis.restore(snapshot);
        return [...analysis.steps()];
      });
      expect(rest.map(({ probes }) => probes)).toEqual(whole.slice(i + 1).map(({ record }) => record.probes));
    }
  });
});

describe('bad contact', () => {
  const stages = [{ name: 'a', conditions: { floor: FLOOR, load: { gravity: { y: -1 } } } }];

  it.each<[Method, Draft]>([
    ['fem', box(0, 0.95, 1, 2)],
    ['mpm', box(0, 0, 1, 1)],
    ['rigid', box(0.4, 0.4, 0.45, 0.45)],
  ])('names %s that overlaps the other body, with the line', async (top, shape) => {
    const { reason, place } = await refusal(stack(top, 'fem'), { bodies: { top: { shape } }, stages });
    expect(reason).toMatch(/"(top|base)" and "(top|base)" overlap/);
    expect(place.line).toBeGreaterThan(0);
  });

  it('takes a slight overlap as touching, and says so', async () => {
    const { records, last } = await solve(stack('rigid', 'fem'), {
      bodies: { top: { shape: box(0, 0.99, 1, 2) } },
      stages: [{ name: 'a', conditions: { floor: FLOOR } }],
      probes: { force: { field: 'reaction.y', interaction: 'joint' } },
    });
    expect(records.flatMap(({ warnings }) => warnings).join()).toMatch(/overlap by 0.01 .*press-fit/);
    expect(last.force).toBeCloseTo(0, 9);
  });

  it('names a block that nothing holds along a smooth contact', async () => {
    const { reason } = await refusal(stack('fem', 'fem', 'plane-strain', 0), { stages });
    expect(reason).toMatch(/"top" is free to move along x/);
  });

  it('names bodies that hold only each other, and one that hangs over a gap', async () => {
    expect((await refusal(stack('fem', 'mpm'), { stages: [{ name: 'a' }] })).reason).toMatch(/is free to move/);
    const { reason } = await refusal(stack('fem', 'mpm'), { bodies: { top: { shape: box(0, 1.5, 1, 2) } }, stages });
    expect(reason).toMatch(/"top" is free to move/);
  });
});
