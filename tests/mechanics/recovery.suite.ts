import { expect, test } from 'vitest';
import { inspect, largest, merge, off, solve, type Draft } from './run.ts';
import { divided, rollers, staged, withBody } from './spaces.ts';

const SMALL = { strain: 'small' };
const ELASTIC = withBody({}, { model: 'elastic', E: 100, nu: 0, density: 1 });

/** The probes at the end, and each field of the first body. */
function finish(...drafts: Draft[]): Promise<{ probes: number[]; field(name: string): number[] }> {
  return inspect(merge(...drafts), (analysis) => {
    const probes = [...analysis.steps()].at(-1)?.probes.map(Number) ?? [];
    const [{ fields }] = analysis.frame();
    return { probes, field: (name) => [...(fields.get(name)?.values ?? [])] };
  });
}

test.each([
  ...['tri3', 'tri6', 'quad4', 'quad8', 'quad9', 'bspline2'].map((space) => [space, 'plane-strain']),
  ...['quad4', 'bspline2'].map((space) => [space, 'axisymmetric']),
  ...['tet4', 'tet10', 'hex8', 'hex20', 'bspline2'].map((space) => [space, '3d']),
])('on %s in %s, probes and fields have the same stress at the foot of a column', async (space, model) => {
  const probes = {
    foot: { field: 'stress.yy', at: model === '3d' ? [1, 0, 1] : [1, 0] },
    least: { field: 'stress.yy', reduce: 'min' },
    top: { field: 'stress.yy', reduce: 'min', where: { y: 1 } },
  };
  const linearSimplex = ['tri3', 'tet4'].includes(space);
  const cells = linearSimplex ? 6 : model === '3d' ? 2 : 3;
  const run = await finish(
    divided(space, cells, model),
    ELASTIC,
    SMALL,
    staged({ ...rollers(model), weight: { gravity: { y: -1 } } }),
    { probes },
  );
  const [foot, least, top] = run.probes;
  // The solution has errors of its own on linear simplices and in cut cells.
  expect(largest([foot + 1, least + 1, top])).toBeLessThan(linearSimplex ? 0.08 : space === 'bspline2' ? 0.03 : 1e-9);
  expect(Math.min(...run.field('stress').filter((_, i) => i % 6 === 1))).toBe(least);
});

test.each(['quad4', 'tri6', 'quad8', 'bspline2'])(
  'on %s, the recovery of a smooth stress converges at second order',
  async (space) => {
    const stress = { xx: 'exp(x + y)' };
    const errors = [];
    for (const cells of [4, 8]) {
      const probes = { most: { field: 'stress.xx', reduce: 'max' } };
      const draft = merge(divided(space, cells), ELASTIC, withBody({ initial: { stress } }), SMALL, staged(rollers()), {
        probes,
      });
      errors.push(await inspect(draft, (analysis) => off(analysis.steps().next().value.probes[0], Math.exp(2))));
    }
    expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(1.7);
  },
);

test.each([
  ['quad8', 'plane-strain', 'small'],
  ['quad4', 'plane-stress', 'small'],
  ['bspline2', 'plane-strain', 'finite'],
])('a bent block of %s in %s at %s strain shows no stress beyond yield', async (space, model, strain) => {
  const steel = withBody({}, { model: 'von-mises', E: 1000, nu: 0.3, yield: 1 });
  const mises = (more: Draft): Draft => ({ field: 'stress.mises', ...more });
  const probes = { most: mises({ reduce: 'max' }), fibre: mises({ at: [0.4, 1] }), inside: mises({ at: [0.4, 0.87] }) };
  // The outer fibres yield, at first only beyond the last integration point.
  for (const bend of [0.0024, 0.006]) {
    const conditions = {
      x0: rollers().x0,
      pin: { where: { x: 0, y: 0.5 }, displacement: { y: 0 } },
      bend: { where: { x: 1 }, displacement: { x: `${bend} * (y - 0.5)` } },
    };
    const run = await finish(divided(space, 3, model), steel, staged(conditions), { strain, probes });
    expect(Math.max(...run.probes)).toBeLessThan(strain === 'small' ? 1 + 1e-9 : 1.002);
    expect(run.probes[1]).toBeGreaterThan(0.97);
    expect(Math.min(...run.field('plastic-strain'))).toBeGreaterThanOrEqual(0);
  }
});

test('sand shows no tension at its surface', async () => {
  const sand = withBody(
    {},
    { model: 'mohr-coulomb', E: 1000, nu: 0.3, cohesion: 0, friction: 30, dilation: 30, density: 1 },
  );
  const initial = {
    stress: { xx: '-0.5 * (1 - y)^0.1 * y^4', yy: '-(1 - y)^0.1 * y^4', zz: '-0.5 * (1 - y)^0.1 * y^4' },
  };
  const probes = { most: { field: 'stress.yy', reduce: 'max' } };
  const run = await solve(
    divided('quad8', 2),
    sand,
    withBody({ initial }),
    SMALL,
    staged({ all: { body: 'block', displacement: { x: 0, y: 0 } } }),
    { probes },
  );
  expect(run.last.most).toBeLessThan(1e-12);
});

test('bodies that share nodes each keep their own stress there', async () => {
  const layer = (y: number, material: string): Draft => ({
    method: 'fem',
    element: 'quad4',
    divisions: [2, 2],
    material,
    shape: {
      box: [
        [0, y],
        [1, y + 1],
      ],
    },
  });
  const probe = (body: string): Draft => ({ field: 'stress.xx', at: [0.5, 1], body });
  const { last } = await solve(
    divided('quad4', 2),
    ELASTIC,
    SMALL,
    staged({ ...rollers(), pull: { where: { x: 1 }, displacement: { x: 0.01 } } }),
    {
      materials: { stiff: { model: 'elastic', E: 1000, nu: 0 } },
      bodies: { block: layer(0, 'solid'), upper: layer(1, 'stiff') },
      probes: { soft: probe('block'), stiff: probe('upper') },
    },
  );
  expect([last.soft, last.stiff]).toEqual([expect.closeTo(1, 9), expect.closeTo(10, 9)]);
});
