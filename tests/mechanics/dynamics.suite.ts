import { describe, expect, test } from 'vitest';
import { inspect, largest, merge, off, solve, type Draft } from './run.ts';
import { divided, rollers, staged, withBody } from './spaces.ts';

const dynamic = (conditions: Draft, duration: number, steps: number, more: Draft = {}): Draft =>
  staged(conditions, { type: 'dynamic', duration, steps, ...more });

/** A column of unit height and wave speed that only moves along its axis. Its lowest mode has a period of 4. */
function column(method: string, cells: number, velocity?: string): Draft {
  const shape = { box: [0, 1].map((side) => [side / cells, side]) };
  const body = { material: 'solid', method, shape, element: 'quad4', divisions: [1, cells] };
  return merge(
    { model: 'plane-strain', strain: 'small', grid: { cell: 1 / cells } },
    withBody(
      { ...body, initial: velocity && { velocity: { y: velocity } } },
      { model: 'elastic', E: 1, nu: 0, density: 1 },
    ),
    { probes: { top: { field: 'displacement.y', at: [0, 1] }, energy: { field: 'energy.total' } } },
  );
}
const OMEGA = Math.PI / 2;
const MODE = 'sin(pi * y / 2)';

describe.each(['mpm', 'fem'])('a column of %s', (method) => {
  const CELLS = method === 'fem' ? 24 : 8;
  const alpha = { 'generalized-alpha': { 'spectral-radius': 0.5 } };
  test.each<[string, Draft]>([
    ['Newmark', {}],
    ['Newmark with lumped mass', { mass: 'lumped' }],
    ['generalized-α', alpha],
    ['generalized-α with lumped mass', { ...alpha, mass: 'lumped' }],
  ])('converges at second order in time by %s', async (_name, scheme) => {
    // The load acts from the first instant, so a wrong first acceleration would leave first order.
    const conditions = { ...rollers(), load: { gravity: { y: `${MODE} * cos(t)` } } };
    const tops: number[] = [];
    for (const steps of [16, 32, 64])
      tops.push((await solve(column(method, CELLS, MODE), dynamic(conditions, 1.7, steps, scheme))).last.top);
    expect(Math.log2((tops[0] - tops[1]) / (tops[1] - tops[2]))).toBeCloseTo(2, 0.5);
    const exact = Math.sin(1.7 * OMEGA) / OMEGA + (Math.cos(1.7) - Math.cos(1.7 * OMEGA)) / (OMEGA ** 2 - 1);
    expect(off(tops[2], exact)).toBeLessThan(scheme.mass ? 0.015 : 0.002);
  });

  test.each([
    { mass: 0.3, stiffness: 0 },
    { mass: 0, stiffness: 0.1 },
    { mass: 0.1, stiffness: 0.05 },
  ])('decays as the closed form says under Rayleigh damping of %o', async (rayleigh) => {
    const { records, history } = await solve(column(method, CELLS, MODE), dynamic(rollers(), 4, 100, { rayleigh }));
    const decay = (rayleigh.mass + rayleigh.stiffness * OMEGA ** 2) / 2;
    const damped = Math.sqrt(OMEGA ** 2 - decay ** 2);
    const exact = records.map(({ time }) => (Math.exp(-decay * time) * Math.sin(damped * time)) / damped);
    expect(largest(history('top').map((top, i) => top - exact[i]))).toBeLessThan(2e-3);
    const totals = records.map(({ energy }) => (energy ? energy.kinetic + energy.strain + energy.dissipated : NaN));
    expect(largest(totals.map((total) => off(total, totals[0])))).toBeLessThan(1e-3);
  });

  test('gets under 2% of a pulse back from an absorbing end', async () => {
    const conditions = {
      pulse: { where: { y: 1 }, traction: { y: 'sin(pi * t / 0.6)^2 * (t < 0.6)' } },
      end: { where: { y: 0 }, absorbing: true },
    };
    const probes = { speed: { field: 'velocity.y', at: [0, 0.5] } };
    const speeds = (await solve(column(method, 2.5 * CELLS), dynamic(conditions, 2.2, 220), { probes })).history(
      'speed',
    );
    expect(largest(speeds)).toBeCloseTo(1, 1);
    expect(largest(speeds.slice(140))).toBeLessThan(0.02);
  });

  test('follows a base that a record shakes', async () => {
    // The base accelerates as sin²(πt); d'Alembert's solution at the free top is twice its motion, one unit later.
    const samples = Array.from({ length: 201 }, (_, i) => `${i / 100},${Math.sin((Math.PI * i) / 100) ** 2}`);
    const base = (t: number): number => t ** 2 / 4 + (Math.cos(2 * Math.PI * t) - 1) / (8 * Math.PI ** 2);
    const { last } = await solve(
      column(method, CELLS),
      dynamic({ x0: rollers().x0, base: { where: { y: 0 }, acceleration: { y: 'quake' } } }, 2, 100),
      { records: { quake: { file: 'quake.csv' } }, files: { 'quake.csv': samples.join('\n') } },
      { probes: { base: { field: 'displacement.y', at: [0, 0] } } },
    );
    expect(off(last.base, base(2))).toBeLessThan(1e-3);
    expect(off(last.top, 2 * base(1))).toBeLessThan(5e-3);
  });

  test('bears on a shaken base with its mass times the acceleration, if it is stiff', async () => {
    const base = { where: { y: 0 }, acceleration: { y: 'sin(2 * pi * t)' } };
    const { records, history } = await solve(
      column(method, 4),
      dynamic({ x0: rollers().x0, base }, 10, 400, { rayleigh: { stiffness: 0.01 } }),
      { materials: { solid: { E: 1e4 } }, probes: { force: { field: 'reaction.y', condition: 'base', scale: 4 } } },
    );
    const errors = history('force').map((force, i) => force - Math.sin(2 * Math.PI * records[i].time));
    expect(largest(errors.slice(40))).toBeLessThan(0.01);
  });

  test('shakes on through later dynamic stages, and stops in a static one', async () => {
    const base = (y: number): Draft => ({ base: { where: { y: 0 }, acceleration: { y } } });
    const shake = (name: string, conditions?: Draft): Draft => ({ name, type: 'dynamic', steps: 10, conditions });
    const { history } = await solve(column(method, 4), {
      materials: { solid: { E: 100 } },
      stages: [
        shake('speed up', { x0: rollers().x0, ...base(1) }),
        shake('go on'),
        shake('brake', base(-1)),
        { name: 'rest' },
        shake('again', base(2)),
      ],
      probes: { base: { field: 'displacement.y', at: [0, 0] } },
    });
    const ends = ['speed up', 'go on', 'brake', 'rest', 'again'].map((stage) => history('base', stage).at(-1));
    expect(ends).toEqual([0.5, 2, 3.5, 3.5, 4.5].map((value) => expect.closeTo(value, 3)));
  });

  test.each(['small', 'finite'])('falls on freely when its material changes, at %s strain', async (strain) => {
    const { last } = await solve(column(method, 4), {
      strain,
      materials: { stiff: { model: 'elastic', E: 4, nu: 0, density: 1 } },
      stages: [
        { name: 'fall', type: 'dynamic', steps: 4, conditions: { weight: { gravity: { y: -1 } } } },
        { name: 'harden', type: 'dynamic', steps: 4, materials: { block: 'stiff' } },
      ],
    });
    expect(last.top).toBeCloseTo(-2, 4);
  });

  test('falls at once when its support ends in a stage that also changes its material', async () => {
    const { last } = await solve(column(method, 4), {
      stages: [
        { name: 'rest', conditions: { ...rollers(), weight: { gravity: { y: -0.1 } } } },
        { name: 'drop', type: 'dynamic', steps: 4, remove: ['y0'], materials: { block: 'solid' } },
      ],
      probes: { speed: { field: 'velocity.y', reduce: 'mean' } },
    });
    expect(last.speed).toBeCloseTo(-0.1, 4);
  });

  test('sinks on at its terminal speed when its material changes', async () => {
    const sink = { type: 'dynamic', duration: 4, steps: 20, rayleigh: { mass: 4 } };
    const { history } = await solve(column(method, 4), {
      stages: [
        { name: 'sink', ...sink, conditions: { weight: { gravity: { y: -1 } } } },
        { name: 'change', ...sink, materials: { block: 'solid' } },
      ],
    });
    const tops = history('top', 'change');
    expect(tops[20] - tops[0]).toBeCloseTo(-1, 4);
  });

  test('lets a body that is activated above it fall freely', async () => {
    const shape = { box: [0, 1].map((side) => [side / 4, 3 + side]) };
    const { last } = await solve(column(method, 4), {
      bodies: { hammer: { material: 'solid', method, shape, element: 'quad4', divisions: [1, 4], active: false } },
      stages: [
        { name: 'rest', conditions: { ...rollers(), weight: { gravity: { y: -0.1 } } } },
        { name: 'drop', type: 'dynamic', steps: 4, activate: ['hammer'] },
      ],
      probes: { speed: { field: 'velocity.y', reduce: 'mean', body: 'hammer' } },
    });
    expect(last.speed).toBeCloseTo(-0.1, 5);
  });

  describe('whose support gives way to dashpots', () => {
    const dashpots = { where: { y: 0 }, absorbing: true };
    const stages = (type: string, change: Draft): Draft => ({
      stages: [
        {
          name: 'rest',
          type,
          // Points are in balance only to the order of their last step, and ring by that much.
          steps: type === 'static' ? 5 : 1,
          conditions: {
            ...rollers(),
            x1: { where: { x: 0.25 }, displacement: { x: 0 } },
            weight: { gravity: { y: -0.1 } },
          },
        },
        { name: 'shake', type: 'dynamic', steps: 4, ...change },
        { name: 'more', type: 'dynamic', steps: 4 },
      ],
    });

    test.each([
      ['static', 'small'],
      ['static', 'finite'],
      ['geostatic', 'finite'],
    ])('stays at rest after a %s stage at %s strain, if they take its name', async (type, strain) => {
      const { last, history, records } = await solve(
        column(method, 4),
        stages(type, { conditions: { y0: dashpots } }),
        {
          strain,
          probes: { force: { field: 'reaction.y', condition: 'y0' } },
        },
      );
      // Without that force, it would sink by 0.1 in each stage.
      expect(Math.abs(last.top - history('top', 'shake')[0])).toBeLessThan(1e-4);
      expect(off(last.force, 0.025)).toBeLessThan(1e-3);
      expect(records.flatMap(({ warnings }) => warnings).join()).not.toMatch(/drift/);
    });

    test('has a note if they do not', async () => {
      const { records } = await solve(
        column(method, 4),
        stages('static', { remove: ['y0'], conditions: { dashpots } }),
      );
      expect(records.flatMap(({ warnings }) => warnings)).toContainEqual(
        expect.stringMatching(/"y0" ends .* a force of 0.025,/),
      );
    });
  });

  test.each<[number, Draft]>([
    [1, {}],
    [0, alpha],
  ])('has %i notes of a sawtooth when its base stops dead, with %o', async (count, scheme) => {
    const base = { where: { y: 0 }, displacement: { y: '0.01 * min(t, 0.5)' } };
    const { records } = await solve(column(method, 4), dynamic({ x0: rollers().x0, base }, 2, 40, scheme), {
      probes: { force: { field: 'reaction.y', condition: 'base' } },
    });
    expect(records.flatMap(({ warnings }) => warnings).filter((note) => note.includes('swings'))).toHaveLength(count);
  });

  test('swings about its new rest when a static load is removed', async () => {
    const { history } = await solve(column(method, CELLS), {
      stages: [
        { name: 'pull', conditions: { ...rollers(), load: { gravity: { y: MODE } } } },
        { name: 'swing', type: 'dynamic', duration: 2, steps: 40, remove: ['load'] },
      ],
    });
    const tops = history('top', 'swing').map((top) => top * OMEGA ** 2);
    expect([tops[0], tops[20], tops[40]]).toEqual([1, 0, -1].map((value) => expect.closeTo(value, 2)));
  });
});

describe('a spinning free block keeps its momentum and angular momentum', () => {
  test.each<[string, string, Draft, Draft?]>([
    ['on elements', 'quad4', {}],
    ['on a kept grid', 'bspline2', { grid: { reset: false } }],
    ['on splines', 'bspline2', {}],
    ['on splines with lumped mass', 'bspline2', {}, { mass: 'lumped' }],
    ['on splines, incompressible', 'bspline2', withBody({}, { nu: 0.5 })],
    ['on gimp', 'gimp', {}],
  ])('%s', async (_name, space, draft, scheme) => {
    const initial = { velocity: { x: '0.7 - (y - 0.5)', y: '0.2 + (x - 0.5)' } };
    const solid = withBody({ initial }, { model: 'neo-hookean', G: 30, nu: 0.3, density: 1 });
    const states = await inspect(merge(divided(space, 3), solid, draft, dynamic({}, 0.6, 12, scheme)), (analysis) =>
      Array.from(analysis.steps(), ({ energy }) => {
        const [body] = analysis.model.bodies;
        const { mass, velocity: v } = body.sites;
        const sum = (value: (site: number) => number): number => mass.reduce((total, m, i) => total + m * value(i), 0);
        const [x, y] = [0, 1].map((axis) => (site: number) => body.position(site)[axis]);
        const [px, py] = [sum((i) => v[3 * i]), sum((i) => v[3 * i + 1])];
        const spin = sum((i) => x(i) * v[3 * i + 1] - y(i) * v[3 * i]) - (sum(x) * py - sum(y) * px);
        return { px, py, spin, energy: energy ? energy.kinetic + energy.strain : NaN };
      }),
    );
    const drift = (key: keyof (typeof states)[0]): number =>
      largest(states.map((now) => off(now[key], states[0][key])));
    expect(Math.max(drift('px'), drift('py'))).toBeLessThan(1e-7);
    expect(drift('spin')).toBeLessThan(2e-3);
    expect(drift('energy')).toBeLessThan(2e-3);
  });
});

describe('damping in proportion to stiffness does not brake a stiff block that spins', () => {
  const bar = { method: 'truss', material: 'solid', area: 0.3, shape: { line: [0, 1].map((x) => [x, 0.5]) } };
  test.each<[string, string, Draft]>([
    ['on elements', 'quad4', {}],
    ['on splines', 'bspline2', {}],
    ['with f-bar', 'quad4', withBody({ formulation: 'f-bar' }, {})],
    ['with a truss', 'quad4', { bodies: { bar } }],
  ])('%s', async (_name, space, draft) => {
    const initial = { velocity: { x: '0.5 - y', y: 'x - 0.5' } };
    const { records, history } = await solve(
      divided(space, 3),
      withBody({ initial }, { model: 'neo-hookean', G: 1000, nu: 0.3, density: 1 }),
      draft,
      dynamic({}, 1, 40, { rayleigh: { stiffness: 0.01 } }),
      { probes: { kinetic: { field: 'energy.kinetic' } } },
    );
    const kinetic = history('kinetic');
    // It starts with no centripetal stress, and the ringing that follows is damped, by less as the steps shorten.
    expect(off(kinetic[40], kinetic[0])).toBeLessThan(1e-3);
    expect(records[40].energy?.dissipated).toBeLessThan(1e-3 * kinetic[0]);
  });
});

describe('an incompressible block keeps its energy over a hundred periods', () => {
  test.each([
    ['quad4', 'osgs', 'small'],
    ['bspline2', 'asgs', 'small'],
    ['quad4', 'ppp', 'finite'],
  ])('on %s with %s at %s strain', async (space, stabilization, strain) => {
    const initial = { velocity: { x: '0.01 * (x - 0.5)', y: '0.01 * (0.5 - y)' } };
    const { history } = await solve(
      divided(space, space === 'quad4' ? 2 : 4),
      withBody({ initial, stabilization }, { model: 'neo-hookean', G: 1, nu: 0.5, density: 1 }),
      dynamic({}, 200, 400),
      { strain, probes: { energy: { field: 'energy.total' }, sway: { field: 'displacement.x', at: [1, 0.5] } } },
    );
    const periods = history('sway').filter((sway, i, all) => sway > 0 && all[i - 1] <= 0).length;
    const energies = history('energy');
    const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
    expect(periods).toBeGreaterThanOrEqual(100);
    // The stabilisation stores a part that the probe does not count, so it is the means that must agree.
    expect(off(mean(energies.slice(-100)), mean(energies.slice(0, 100)))).toBeLessThan(0.01);
    expect(largest(energies) / energies[0]).toBeLessThan(strain === 'small' ? 1 + 1e-9 : 1.02);
  });
});

describe('a pool of points', () => {
  const walls = { ...rollers(), x1: { where: { x: 1 }, displacement: { x: 0 } } };
  const pool = (viscosity: number, duration: number, steps: number): ReturnType<typeof solve> =>
    solve(
      divided('bspline2', 5),
      { grid: { origin: [0, 0] } },
      withBody({}, { model: 'newtonian', viscosity, K: 2000, density: 1 }),
      dynamic({ ...walls, weight: { gravity: { y: '-5 * (1 - cos(pi * min(1, t)))' } } }, duration, steps),
      { probes: { bed: { field: 'stress.yy', at: [0.5, 0.2] }, kinetic: { field: 'energy.kinetic' } } },
    );
  const warnings = ({ records }: Awaited<ReturnType<typeof solve>>): string[] =>
    records.flatMap(({ warnings }) => warnings).filter((note) => note.includes('false eddies'));

  test('stays at rest under its hydrostatic pressure', async () => {
    const result = await pool(0.08, 4, 80);
    expect(off(result.last.bed, -8)).toBeLessThan(0.01);
    // Its potential energy is 5.
    expect(result.last.kinetic).toBeLessThan(1e-6);
    expect(warnings(result)).toEqual([]);
  });

  test('has a note if it is too thin to stay so', async () => {
    expect(warnings(await pool(0.001, 1, 4))).toHaveLength(1);
  });
});
