import { describe, expect, test } from 'vitest';
import { inspect, largest, merge, off, solve, type Draft, type Run } from './run.ts';
import { divided, staged, withBody } from './spaces.ts';

const RUBBER = { model: 'neo-hookean', G: 1, nu: 0.5, density: 1 };
const warningsOf = ({ records }: Run): string[] => records.flatMap(({ warnings }) => warnings);

describe('a solution that the basis holds comes out exactly', () => {
  /** All sides but the top move as they should. The top bears `traction`. */
  async function error(
    space: string,
    model: string,
    body: Draft,
    solution: Record<string, Draft | string>,
  ): Promise<number> {
    const { u, p, b, traction, material = {} } = solution;
    const axes = model === '3d' ? ['x', 'z'] : ['x'];
    const sides = [...axes.flatMap((axis) => [{ [axis]: 0 }, { [axis]: 1 }]), { y: 0 }];
    const held = sides
      .slice(model === 'axisymmetric' ? 1 : 0)
      .map((where, i) => [`side${i}`, { where, displacement: u }]);
    const { last } = await solve(
      divided(space, model === '3d' ? 2 : 3, model),
      { strain: 'small', grid: { cell: 1 / 3, origin: model === '3d' ? [0, 0, 0] : [0, 0] } },
      withBody(body, { ...RUBBER, ...(material as Draft) }),
      staged(
        { ...Object.fromEntries(held), top: { where: { y: 1 }, traction }, weight: { gravity: b } },
        { steps: body.initial || space === 'bspline2' ? 1 : 2 },
      ),
      { probes: { p: { field: 'stress.mean', error: p } } },
    );
    return last.p;
  }

  // Flow between plates and along a pipe, with a stretch that is quadratic too.
  const FLOWS: Record<string, Record<string, Draft | string>> = {
    'plane-strain': {
      u: { x: 'x^2', y: '3 * x^2 - 2 * x * y' },
      p: '1 - 2 * x - 6 * y',
      traction: { x: '6 * x - 2', y: '-5 - 6 * x' },
    },
    axisymmetric: { u: { x: 'x * y', y: '2 * x^2 - y^2' }, p: '1 - 6 * y', traction: { x: '5 * x', y: -9 } },
    '3d': {
      u: { x: 'z^2', y: 'x^2 + x * z', z: 'x * y' },
      p: '1 - 2 * x - 2 * y',
      traction: { x: '2 * x + z', y: '-1 - 2 * x', z: '2 * x' },
    },
  };
  const CASES = [
    ...['quad8', 'quad9', 'tri6'].flatMap((space) => [
      [space, 'plane-strain'],
      [space, 'axisymmetric'],
    ]),
    ['bspline2', 'plane-strain'],
    ['hex20', '3d'],
    ['tet10', '3d'],
  ];
  test.each(CASES)('when it is quadratic, on %s in the model %s', async (space, model) => {
    const flow = { ...FLOWS[model], b: { y: 0 } };
    for (const stabilization of ['asgs', 'ppp'])
      expect(await error(space, model, { stabilization }, flow), stabilization).toBeLessThan(1e-6);
  });

  test.each(['quad8', 'tri6'])('with a quadratic pressure under a body force, on %s, plastic or not', async (space) => {
    const loaded = {
      ...FLOWS['plane-strain'],
      p: '1 - 2 * x - 6 * y + x * y',
      b: { x: '-y', y: '-x' },
      traction: { x: '6 * x - 2', y: '-5 - 5 * x' },
    };
    for (const material of [{}, { model: 'von-mises', yield: 1000 }])
      expect(await error(space, 'plane-strain', {}, { ...loaded, material })).toBeLessThan(1e-6);
  });

  test.each(['tri3', 'quad4', 'quad8', 'hex8', 'tet4', 'linear'])(
    'when an initial deviator carries weight, on %s',
    async (space) => {
      const model = /hex|tet/.test(space) ? '3d' : 'plane-strain';
      const initial = { stress: { xx: 'y - 1', yy: '4 * (y - 1)', zz: 'y - 1' } };
      const u = model === '3d' ? { x: 0, y: 0, z: 0 } : { x: 0, y: 0 };
      expect(
        await error(space, model, { initial }, { u, p: '2 * (y - 1)', b: { y: -4 }, traction: { y: 0 } }),
      ).toBeLessThan(1e-6);
    },
  );
});

describe('a bonded rubber layer', () => {
  /** A strip 20 times as wide as it is thick has the modulus G (20² + 4) (Gent and Lindley 1959), in any direction. */
  async function layer(
    body: Draft,
    [n, m]: number[],
    angle = 0,
    more: Draft = {},
  ): Promise<{ error: number; warnings: string[] }> {
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    const corners = [
      [0, 0],
      [20, 0],
      [20, 1],
      [0, 1],
    ].map(([x, y]) => [c * x - s * y, s * x + c * y]);
    const run = await solve(
      { model: 'plane-strain', strain: 'small', grid: { cell: [20 / n, 1 / m] } },
      withBody({ material: 'solid', method: 'fem', divisions: [n, m], shape: { polygon: corners }, ...body }, RUBBER),
      staged({
        base: { where: { line: [corners[0], corners[1]] }, displacement: { x: 0, y: 0 } },
        top: { where: { line: [corners[3], corners[2]] }, displacement: { x: 1e-3 * s, y: -1e-3 * c } },
      }),
      { probes: { modulus: { field: 'reaction.y', condition: 'top', scale: -1 / (20e-3 * c) } } },
      more,
    );
    return { error: off(run.last.modulus, 404), warnings: warningsOf(run) };
  }

  test.each(['asgs', 'osgs', 'ppp'])(
    'is right on long thin quadratic elements with %s, and has no warning',
    async (stabilization) => {
      for (const element of ['quad8', 'tri6']) {
        const { error, warnings } = await layer({ element, stabilization }, [6, 3], 0.6);
        expect(error, element).toBeLessThan(0.01);
        expect(warnings, element).toEqual([]);
      }
    },
  );

  test('is not softened by the springs that hold its points', async () => {
    const { error, warnings } = await layer({ method: 'mpm' }, [8, 2]);
    expect(error).toBeLessThan(0.02);
    expect(warnings).toEqual([]);
  });

  const nearly = withBody({}, { nu: 0.4999999 });
  test.each<[string, Draft, Draft?]>([
    ['asgs', { element: 'quad4' }],
    ['ppp', { element: 'tri3', stabilization: 'ppp' }],
    ['osgs', { element: 'quad4', stabilization: 'osgs' }],
    ['F-bar', { element: 'quad4' }, nearly],
    ['points', { method: 'mpm' }, { grid: { basis: 'linear' } }],
  ])('warns once of two linear cells across it with %s, and not of many', async (_name, body, more) => {
    const { warnings } = await layer(body, [12, 2], 0, more);
    expect(warnings).toEqual([expect.stringMatching(/% of the work done .* "block".*: use (quadratic|the basis)/)]);
    const fine = await layer(body, [24, 12], 0, more);
    expect(fine.warnings).toEqual([]);
    expect(fine.error).toBeLessThan(0.02);
  });

  test('warns where F-bar lets the volume go', async () => {
    const { error, warnings } = await layer({ element: 'tri6' }, [6, 2], 0, nearly);
    expect(error).toBeGreaterThan(0.05);
    expect(warnings).toEqual([expect.stringMatching(/too fine .* `formulation: u-p`/)]);
  });
});

test('F-bar does not warn of a nearly incompressible pool under its weight', async () => {
  const walls = Object.fromEntries([0, 1].map((x) => [`x${x}`, { where: { x }, displacement: { x: 0 } }]));
  const conditions = { ...walls, bed: { where: { y: 0 }, displacement: { y: 0 } }, weight: { gravity: { y: -0.01 } } };
  for (const space of ['quad4', 'quad8', 'bspline2']) {
    const run = await solve(divided(space, 5), withBody({}, { ...RUBBER, nu: 0.499 }), staged(conditions));
    expect(warningsOf(run), space).toEqual([]);
  }
});

test('a vibration across cells warns of what the ghost penalty takes, and a small one does not', async () => {
  const swing = (speed: number): Promise<Run> =>
    solve(
      divided('bspline2', 4),
      withBody(
        { initial: { velocity: { x: `${speed} * (x - 0.5)`, y: `${speed} * (0.5 - y)` } } },
        { ...RUBBER, nu: 0.3 },
      ),
      staged({}, { type: 'dynamic', duration: 2.5, steps: 20 }),
      { probes: { energy: { field: 'energy.total' } } },
    );
  const large = await swing(0.7);
  const loss = 1 - large.last.energy / large.history('energy')[0];
  const [warning] = warningsOf(large);
  expect(warning).toMatch(/ghost penalty.*`grid.reset: false`/);
  expect(parseFloat(warning) / 100).toBeLessThan(loss);
  expect(warningsOf(await swing(0.007))).toEqual([]);
});

describe.each(['asgs', 'osgs', 'ppp'])('with %s, the pressure has no checkerboard', (stabilization) => {
  /** A block that is clamped at one side and sheared at the other. The share of the nodes' pressures that alternates. */
  test.each([
    ['quad4', 8, 48],
    ['quad4', 16, 16],
    ['quad9', 4, 24],
  ])('on %s, %d by %d', async (element, nx, ny) => {
    const draft = merge(
      divided(element, 1),
      { strain: 'small' },
      withBody({ stabilization, divisions: [nx, ny] }, RUBBER),
      staged({
        clamp: { where: { x: 0 }, displacement: { x: 0, y: 0 } },
        shear: { where: { x: 1 }, traction: { y: 'y * (1 - y)' } },
      }),
    );
    const share = await inspect(draft, (analysis) => {
      Array.from(analysis.steps());
      const [{ space }] = analysis.model.bodies;
      const stored = space.memory.recall('pressure of block', space, []) ?? [];
      const degree = element === 'quad4' ? 1 : 2;
      const [columns, rows] = [degree * nx, degree * ny];
      const p = Array.from({ length: columns + 1 }, () => new Array<number>(rows + 1));
      space.ids.forEach((node) => {
        const [x, y] = space.nodes.subarray(3 * node);
        p[Math.round(x * columns)][Math.round(y * rows)] = stored[(node * stored.length) / space.ids.length];
      });
      // Fourth differences, away from the singular corners.
      const rough = (at: (i: number) => number): number => (at(-2) - 4 * at(-1) + 6 * at(0) - 4 * at(1) + at(2)) / 16;
      const [i, js] = [columns / 2, p[0].map((_, j) => j).slice(2, -2)];
      const waves = js.flatMap((j) => [rough((k) => p[i + k][j]), rough((k) => p[i][j + k])]);
      return largest(waves) / largest(p[i]);
    });
    expect(share).toBeLessThan(0.05);
  });
});
