import { describe, expect, test } from 'vitest';
import { straightAndResumed } from '../joints/blocks.ts';
import { merge, off, solve, type Draft, type Run } from './run.ts';
import { divided, rollers, staged, withBody } from './spaces.ts';

const SOLID = merge(withBody({}, { model: 'elastic', E: 100, nu: 0, density: 1 }), { strain: 'small' });
const moved = (where: Draft, displacement: Draft): Draft => ({ where, displacement });
const warningsOf = ({ records }: Run): string => records.flatMap(({ warnings }) => warnings).join('\n');
const reaction = (condition: string, field = 'reaction.y'): Draft => ({ field, condition });

describe.each([
  ['quad8', 'plane-strain', 1],
  ['bspline2', 'plane-strain', 1],
  ['bspline2', 'axisymmetric', Math.PI],
  ['hex8', '3d', 1],
])('a tie on %s in %s', (space, model, area) => {
  const depth = model === '3d' ? { z: 0.4 } : {};
  const lid = { where: { y: 1 }, tie: 'y' };
  const ram = moved({ x: 0.3, y: 1, ...depth }, { y: -0.01 });
  const probes = {
    edge: { field: 'displacement.y', at: model === '3d' ? [1, 1, 1] : [1, 1] },
    ram: reaction('ram'),
    lid: reaction('lid'),
  };
  const block = merge(divided(space, 2, model), SOLID, { probes });
  const base = rollers(model);

  test.each<[string, Draft[]]>([
    ['a later point', [{ ...base, lid, ram }]],
    [
      'a point of an earlier stage',
      [
        { ...base, ram: { ...ram, displacement: { y: 0 } } },
        { lid, ram },
      ],
    ],
    ['a roller on a strip', [{ ...base, ram: moved({ x: [0, 0.5], y: 1 }, { normal: -0.01 }), lid }]],
    ['a force', [{ ...base, lid }, { ram: { where: ram.where, force: { y: -area } } }]],
  ])('is driven by %s', async (_, conditions) => {
    const run = await solve(block, { stages: conditions.map((each, i) => ({ name: `s${i}`, conditions: each })) });
    expect([run.last.edge, run.last.ram / area, run.last.lid]).toEqual(
      [-0.01, -1, 0].map((value) => expect.closeTo(value, 6)),
    );
    expect(warningsOf(run)).toBe('');
  });
});

describe.each(['quad4', 'bspline2'])('on %s', (space) => {
  const block = merge(divided(space, 4), SOLID);
  const lid = { where: { y: 1 }, tie: 'y' };
  const ram = moved({ x: 0.5, y: 1 }, { y: -0.2 });

  test('a ram that is removed lets a tie go over the stage, also in a resumed run', async () => {
    const stages = [
      { name: 'push', steps: 2, conditions: { ...rollers(), lid, ram } },
      { name: 'lift', steps: 2, remove: ['ram'] },
    ];
    const draft = merge(block, { stages, probes: { top: { field: 'displacement.y', at: [0, 1] } } });
    expect((await solve(draft)).history('top')).toEqual(
      [0, -0.1, -0.2, -0.2, -0.1, 0].map((top) => expect.closeTo(top, 3)),
    );
    const [straight, resumed] = await straightAndResumed(merge(draft, { strain: 'finite' }), 4);
    expect([resumed.length, resumed]).toEqual([2, straight]);
  });

  test('a ram that a later support on its tie overrules has a warning', async () => {
    const run = await solve(block, staged({ ...rollers(), lid, ram, stop: moved({ x: 1, y: 1 }, { y: 0 }) }));
    expect(warningsOf(run)).toMatch(/the tie "lid" does not move as "ram" says/);
  });

  test('supports that disagree edge to edge have a warning where they fight', async () => {
    const conditions = {
      ...rollers(),
      left: moved({ x: [0, 0.5], y: 1 }, { y: 0 }),
      right: moved({ x: [0.5, 1], y: 1 }, { y: -0.01 }),
    };
    expect(/"right" and "left" disagree near/.test(warningsOf(await solve(block, staged(conditions))))).toBe(
      space === 'bspline2',
    );
  });

  test('a clamp that borders on a loaded tie carries the load, with no warning', async () => {
    const conditions = { clamp: moved({ x: 0 }, { x: 0, y: 0 }), lid, load: { where: { y: 1 }, pressure: 1 } };
    const probes = { clamp: reaction('clamp'), end: { field: 'displacement.y', at: [1, 1] } };
    const run = await solve(block, staged(conditions), { probes });
    expect([run.last.clamp, run.last.end, warningsOf(run)]).toEqual([expect.closeTo(1, 7), expect.closeTo(0, 7), '']);
  });

  test('a rotation that jumps by a whole turn has a warning', async () => {
    const turn = { where: { y: 0 }, rotation: { angle: 360, center: [0, 0] }, ramp: false };
    expect(warningsOf(await solve(block, { strain: 'finite' }, staged({ turn })))).toMatch(/"turn" .* short way round/);
  });

  test.each([0.02, 0.2])('a roller has a warning only once its surface has turned: %f', async (tilt) => {
    const conditions = { ...rollers(), top: moved({ y: 1 }, { normal: `${tilt} * x` }) };
    expect(/the roller "top"/.test(warningsOf(await solve(block, { strain: 'finite' }, staged(conditions))))).toBe(
      tilt > 0.1,
    );
  });
});

describe.each([2, 3])('a slit in %i dimensions', (dimension) => {
  // Two squares or cubes that share their foot at x = 1, and whose nodes 5 and 6 coincide above it.
  const plane = [
    [0, 0],
    [1, 0],
    [2, 0],
    [0, 1],
    [1, 1],
    [1, 1],
    [2, 1],
  ];
  const layers = dimension === 3 ? [0, 1] : [0];
  const through = (nodes: number[]): string => layers.flatMap((z) => nodes.map((node) => node + 7 * z)).join(', ');
  const text = [
    '*Node',
    ...layers.flatMap((z) => plane.map((place, i) => [i + 1 + 7 * z, ...place, z].slice(0, dimension + 1).join(', '))),
    `*Element, type=${dimension === 3 ? 'C3D8' : 'CPE4'}`,
    `1, ${through([1, 2, 5, 4])}`,
    `2, ${through([2, 3, 7, 6])}`,
    ...Object.entries({ Left: [5], Right: [6], Both: [5, 6] }).map(
      ([name, nodes]) => `*Nset, nset=${name}\n${through(nodes)}`,
    ),
  ].join('\n');
  const at = (x: number): number[] => [x, 1, 0.5].slice(0, dimension);
  const slit = (conditions: Draft, probes: Draft = {}): Promise<Run> =>
    solve(
      SOLID,
      {
        model: dimension === 3 ? '3d' : 'plane-strain',
        files: { 'slit.inp': text },
        bodies: { block: { method: 'fem', material: 'solid', shape: { mesh: 'slit.inp' } } },
        probes: {
          left: { field: 'displacement.y', at: at(1 - 1e-4) },
          right: { field: 'displacement.y', at: at(1 + 1e-4) },
          ...probes,
        },
      },
      staged({ base: moved({ y: 0 }, dimension === 3 ? { x: 0, y: 0, z: 0 } : { x: 0, y: 0 }), ...conditions }),
    );

  test.each<[string, Draft, number[]]>([
    ['the whole body', { a: { body: 'block', displacement: { y: '-y' } } }, [-1, -1]],
    ['a surface', { a: moved({ y: 1 }, { y: -1 }) }, [-1, -1]],
    ['a point or an edge', { a: moved({ x: 1, y: 1 }, { y: -1 }) }, [-1, -1]],
    ['a set of both lips', { a: moved({ group: 'Both' }, { y: -1 }) }, [-1, -1]],
    ['a set of each lip', { a: moved({ group: 'Left' }, { y: -1 }), b: moved({ group: 'Right' }, { y: 2 }) }, [-1, 2]],
  ])('is held by %s', async (_, conditions, lips) => {
    const { last } = await slit(conditions);
    expect([last.left, last.right]).toEqual(lips.map((move) => expect.closeTo(move, 3)));
  });

  test('shares a force between its lips, and a probe on it has a warning', async () => {
    const run = await slit(
      { load: { where: { x: 1, y: 1 }, force: { y: -1 } } },
      { base: reaction('base'), on: { field: 'displacement.y', at: at(1) } },
    );
    expect([off(run.last.left, run.last.right), run.last.base]).toEqual([expect.closeTo(0, 8), expect.closeTo(1, 8)]);
    expect(warningsOf(run).match(/"\w+" lies on a slit/g)).toEqual(['"on" lies on a slit']);
  });
});
