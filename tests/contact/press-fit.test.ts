import { describe, expect, it } from 'vitest';
import { inspect, merge, off, refusal, solve, type Draft, type Run } from '../mechanics/run.ts';
import { ring } from './lattice.ts';
import { FLOOR, FLOOR_IN_SPACE, shift, stack, type Method } from './stack.ts';

const FIT = { interactions: { joint: { 'press-fit': true } } };
const warningsOf = ({ records }: Run): string => records.flatMap(({ warnings }) => warnings ?? []).join();

/** Between a floor and a ceiling, the upper block is too long by `overlap`. */
function jammed(top: Method, base: Method, model: string, overlap: number): Draft {
  const solid = model === '3d';
  // prettier-ignore
  const box = solid ? [[0, 1 - overlap, 0], [1, 2, 1]] : [[0, 1 - overlap], [1, 2]];
  const floor = solid ? FLOOR_IN_SPACE : FLOOR;
  return merge(stack(top, base, model), {
    strain: 'small',
    bodies: { top: { shape: { box } } },
    stages: [{ name: 'a', steps: 2, conditions: { floor, ceiling: shift(top, floor.displacement) } }, { name: 'b' }],
    probes: { force: { field: 'reaction.y', interaction: 'joint' } },
  });
}

describe('a press fit', () => {
  it.each<[Method, Method, string, string, number]>([
    ['fem', 'fem', 'plane-strain', 'small', 0.01],
    ['mpm', 'fem', 'plane-stress', 'small', 0.45],
    ['mpm', 'mpm', 'axisymmetric', 'finite', 0.2],
    ['rigid', 'mpm', 'plane-strain', 'finite', 0.3],
    ['rigid', 'fem', '3d', 'small', 0.45],
  ])('shortens %s on %s evenly over its stage: %s, %s strain, by %d', async (top, base, model, strain, overlap) => {
    const run = await solve(jammed(top, base, model, overlap), FIT, { strain });
    const forceAt = (share: number): number => {
      const stretch = 1 - (share * overlap) / (top === 'rigid' ? 1 : 2 + overlap);
      const stress = strain === 'small' ? 1 - stretch : -Math.log(stretch) / stretch;
      return 100 * stress * (model === 'axisymmetric' ? Math.PI : 1);
    };
    const [, half, whole] = run.history('force', 'a');
    expect(off(half, forceAt(0.5))).toBeLessThan(0.03);
    expect(off(whole, forceAt(1))).toBeLessThan(3e-3);
    expect(off(run.last.force, forceAt(1))).toBeLessThan(3e-3);
    expect(warningsOf(run)).not.toMatch(/overlap/);
  });

  /** A quarter of a hub, of radii 2 and 3, on a tube of radii 1 and 2 + `overlap`. Their meshes do not match. */
  const hub = (overlap: number, depth?: number): Draft => ({
    model: depth ? '3d' : 'plane-stress',
    strain: 'small',
    files: { 'hub.msh': ring(2, 3, 3, 11, depth), 'tube.msh': ring(1, 2 + overlap, 3, 8, depth) },
    materials: { soft: { model: 'elastic', E: 100, nu: 0 } },
    bodies: {
      hub: { method: 'fem', material: 'soft', shape: { mesh: 'hub.msh' } },
      tube: { method: 'fem', material: 'soft', shape: { mesh: 'tube.msh' } },
    },
    interactions: { joint: { contact: ['hub', 'tube'] } },
    stages: [
      {
        name: 'a',
        conditions: {
          left: { where: { x: 0 }, displacement: { x: 0 } },
          bottom: { where: { y: 0 }, displacement: { y: 0 } },
          back: depth && { where: { z: 0 }, displacement: { z: 0 } },
        },
      },
    ],
    probes: { grip: { field: 'reaction.x', interaction: 'joint', scale: 1 / (depth ?? 1) } },
  });

  it.each([undefined, 0.4])(
    'gives the grip of Lamé on facets that sag by more than the overlap, depth %s',
    async (depth) => {
      const { last } = await solve(hub(0.005, depth), FIT);
      expect(off(last.grip, (100 * 0.005) / (13 / 5 + 5 / 3))).toBeLessThan(0.02);
    },
  );

  /** An eighth of a ball in a shell of radii 1 and 1.6, or a quarter of a disc in a ring, all of points. */
  const ball = (overlap: number, axes: string[]): Draft => {
    const center = axes.map(() => 0);
    const round = (radius: number): Draft => ({ [axes.length === 3 ? 'sphere' : 'circle']: { center, radius } });
    const part = (shape: Draft): Draft => ({
      material: 'soft',
      points: 2,
      shape: { intersection: [{ box: [center, axes.map(() => 2)] }, shape] },
    });
    const rollers = axes.map((axis): [string, Draft] => [axis, { where: { [axis]: 0 }, displacement: { [axis]: 0 } }]);
    return merge(
      stack('mpm', 'mpm', axes.length === 3 ? '3d' : 'plane-stress', 0),
      {
        strain: 'small',
        bodies: undefined,
        stages: [{ name: 'a', conditions: Object.fromEntries(rollers) }],
        probes: { grip: { field: 'reaction.x', interaction: 'joint' } },
      },
      { bodies: { top: part({ difference: [round(1.6), round(1)] }), base: part(round(1 + overlap)) } },
    );
  };

  it('presses a ball out of the shell round it, though its planes of symmetry are nearer', async () => {
    const { last } = await solve(ball(0.1, ['x', 'y', 'z']), FIT);
    const pressure = (100 * 0.1) / (1 / 1.1 + (2 + 1.6 ** 3) / (2 * (1.6 ** 3 - 1)));
    expect(off(last.grip, (pressure * Math.PI) / 4)).toBeLessThan(0.01);
  });

  it('takes no faceting for an overlap', async () => {
    expect(Math.abs((await solve(hub(0), FIT)).last.grip)).toBeLessThan(1e-3);
    for (const draft of [hub(0), ball(0, ['x', 'y'])]) expect(warningsOf(await solve(draft))).toBe('');
  });

  it.each<Method>(['rigid', 'mpm'])('holds a sleeve that comes later by friction, on a %s shaft', async (method) => {
    // prettier-ignore
    const [shaft, sleeve, aside] = [[[0, -1], [1.001, 2]], [[1, 0], [2, 1]], [[4, -1], [5, 0]]];
    const run = await solve({
      model: 'axisymmetric',
      strain: 'small',
      grid: { cell: 0.5 },
      materials: { soft: { model: 'elastic', E: 100, nu: 0 }, hard: { model: 'elastic', E: 1e6, nu: 0 } },
      bodies: {
        bystander: { material: 'soft', shape: { box: aside } },
        shaft: { method, material: method === 'rigid' ? undefined : 'hard', shape: { box: shaft } },
        sleeve: {
          method: 'fem',
          material: 'soft',
          shape: { box: sleeve },
          element: 'quad8',
          divisions: [3, 3],
          active: false,
        },
      },
      interactions: { joint: { contact: ['sleeve', 'shaft'], friction: 0.1, 'press-fit': true } },
      stages: [
        {
          name: 'a',
          conditions: {
            foot: { where: { y: -1 }, displacement: { y: 0 } },
          },
        },
        { name: 'fit', activate: ['sleeve'], steps: 2 },
        { name: 'pull', steps: 2, conditions: { pull: { body: 'sleeve', displacement: { y: 0.05 } } } },
      ],
      probes: { hold: { field: 'reaction.y', interaction: 'joint' } },
    });
    expect(off(run.last.hold, -0.1 * 2 * Math.PI * 0.1 * (3 / 5))).toBeLessThan(0.01);
  });

  it.each(['static', 'dynamic'])('resumes to the same bits within a %s stage', async (type) => {
    const stages = [
      { name: 'a', type, steps: 3, conditions: { floor: FLOOR, ceiling: shift('fem', FLOOR.displacement) } },
      { name: 'b' },
    ];
    const draft = merge(jammed('fem', 'mpm', 'plane-strain', 0.2), FIT, { stages });
    const whole = await inspect(draft, (analysis) =>
      Array.from(analysis.steps(), ({ probes }) => ({ probes, snapshot: analysis.snapshot() })),
    );
    expect(off(whole.at(-1)?.probes[0] ?? 0, 20 / 2.2)).toBeLessThan(0.01);
    for (const [i, { snapshot }] of whole.entries()) {
      const rest = await inspect(draft, (analysis) => {
        analysis.restore(snapshot);
        return Array.from(analysis.steps(), ({ probes }) => probes);
      });
      expect(rest).toEqual(whole.slice(i + 1).map(({ probes }) => probes));
    }
  });

  it('is named where an overlap is ignored or refused, unless a body is free to back off', async () => {
    const slight = jammed('fem', 'mpm', 'plane-strain', 0.002);
    expect(warningsOf(await solve(slight))).toMatch(/overlap by 0.002 .*press-fit/);
    expect(warningsOf(await solve(hub(0.008)))).toMatch(/press-fit/);
    expect(warningsOf(await solve(slight, { stages: [{ name: 'a', conditions: { floor: FLOOR } }] }))).toBe('');
    expect((await refusal(jammed('fem', 'mpm', 'plane-strain', 0.2))).message).toMatch(/press-fit/);
  });

  it('warns of an overlap that it cannot press out', async () => {
    // prettier-ignore
    const top = { shape: { box: [[0, 0], [1, 1]] } };
    const conditions = { floor: FLOOR };
    const run = await solve(stack('fem', 'mpm'), FIT, { bodies: { top }, stages: [{ name: 'a', conditions }] });
    expect(warningsOf(run)).toMatch(/even after the `press-fit`/);
  });

  it('is refused on a bond, and in a stage that moves nothing', async () => {
    const draft = merge(jammed('fem', 'fem', 'plane-strain', 0.01), FIT);
    const bond = { joint: { contact: undefined, friction: undefined, bond: ['top', 'base'] } };
    expect((await refusal(draft, { interactions: bond })).message).toMatch(/press-fit.*belongs to a contact/);
    const stages = [{ name: 'a', type: 'geostatic', conditions: { floor: FLOOR, weight: { gravity: { y: -1 } } } }];
    expect((await refusal(draft, { stages })).reason).toMatch(/geostatic stage "a" cannot press out/);
  });
});
