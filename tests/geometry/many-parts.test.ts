import { afterAll, describe, expect, it, vi } from 'vitest';
import { cornersOf, facetCount } from '../../src/geometry/facets.ts';
import { crossing } from '../../src/geometry/shapes/segments.ts';
import { buildSolid, facetVolume } from '../../src/geometry/solid.ts';
import type { Dimension, Point, Shape } from '../../src/geometry/types.ts';
import { add, norm, perAxis } from '../../src/geometry/vector.ts';
import { FacetTree } from '../../src/geometry/nearest.ts';
import { noise, solve } from '../mechanics/run.ts';
import { area, at, box, difference, expectNear, intersection, place, polygon, prism, union } from './shapes.ts';

// Modules are shared between test files, and a spy must reach only those of this one.
vi.hoisted(() => vi.resetModules());
afterAll(() => void vi.resetModules());
vi.mock('../../src/geometry/shapes/segments.ts', { spy: true });

const build = (shape: Shape, dimension: Dimension) => buildSolid(shape, dimension, () => 1);
const stl = (triangles: Point[][]): Shape => ({
  kind: 'stl',
  file: 'part.stl',
  triangles: Float64Array.from(triangles.flat(2)),
  place,
});
const sites = (n: number, dimension: number): Point[] =>
  Array.from({ length: n ** dimension }, (_, i) => perAxis((axis) => Math.floor(i / n ** axis) % n));

/** With `other`, its faces are split along their other diagonals. */
function cube(low: Point, size = 1, other = false): Point[][] {
  const corners = sites(2, 3).map((site) => add(low, site, size));
  return ['0231', '4576', '0154', '2673', '0462', '1375'].flatMap((face) => {
    const [a, b, c, d] = Array.from(face, (digit) => corners[Number(digit)]);
    return other
      ? [
          [b, c, d],
          [b, d, a],
        ]
      : [
          [a, b, c],
          [a, c, d],
        ];
  });
}

describe('STL solids that touch', () => {
  const random = noise(7);
  const turned = ([x, y, z]: Point): Point => {
    const [u, v] = [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y];
    return perAxis((axis) => Math.fround([u + 7.1, 0.28 * v - 0.96 * z, 0.96 * v + 0.28 * z][axis]));
  };
  const writings: Record<string, (triangles: Point[][]) => Point[][]> = {
    plain: (all) => all,
    'facing either way': (all) => all.map((one) => (random() > 0 ? one : one.toReversed())),
    shuffled: (all) =>
      all
        .map((one) => ({ one, key: random() }))
        .sort((a, b) => a.key - b.key)
        .map(({ one }) => one),
    'turned and rounded': (all) => all.map((one) => one.map(turned)),
  };
  it.each<[string, Point[][], number, number]>([
    ['face to face', [...cube(at(0, 0)), ...cube(at(1, 0))], 2, 10],
    ['with crossed diagonals', [...cube(at(0, 0)), ...cube(at(1, 0), 1, true)], 2, 10],
    ['in a block', sites(3, 3).flatMap((site, i) => cube(site, 1, i % 2 === 0)), 27, 54],
    ['on part of a face', [...cube(at(0, 0), 3), ...cube(at(3, 1, 1))], 28, 58],
    ['along an edge', [...cube(at(0, 0)), ...cube(at(1, 1))], 2, 12],
  ])('are joined %s', async (_, triangles, volume, surface) => {
    for (const [name, write] of Object.entries(writings)) {
      const { facets } = await build(stl(write(triangles)), 3);
      expect([name, facetVolume(facets), area(facets)]).toEqual([
        name,
        expect.closeTo(volume, 3),
        expect.closeTo(surface, 3),
      ]);
    }
  });

  it('carry a load as one', async () => {
    const facets = [...cube(at(0, 0)), ...cube(at(1, 0))].map(
      (corners) => `facet\n${corners.map((corner) => `vertex ${corner.join(' ')}\n`).join('')}endfacet\n`,
    );
    const { last } = await solve({
      ...elastic('3d', 1),
      files: { 'two.stl': `solid\n${facets.join('')}endsolid` },
      bodies: { b: { material: 'm', shape: { stl: 'two.stl' } } },
      stages: [
        {
          name: 's',
          conditions: {
            held: { where: { x: 0 }, displacement: { x: 0, y: 0, z: 0 } },
            pull: { where: { x: 2 }, traction: { x: 1 } },
          },
        },
      ],
      probes: { R: { field: 'reaction.x', condition: 'held' }, u: { field: 'displacement.x', at: [2, 0.5, 0.5] } },
    });
    expectNear(last.R, -1, 1e-8);
    expectNear(last.u, 0.02, 1e-6);
  });
});

function elastic(model: string, cell: number) {
  return { model, strain: 'small', grid: { cell }, materials: { m: { model: 'elastic', E: 100, nu: 0 } } };
}

describe('large STL surfaces', { timeout: 30_000 }, () => {
  it('have many cavities', async () => {
    const cavities = sites(5, 3).flatMap((site) => cube(add(at(1, 1, 1), site, 2)));
    expectNear(facetVolume((await build(stl([...cube(at(0, 0), 11), ...cavities]), 3)).facets), 11 ** 3 - 125);
  });

  it('are thinned out within their sag, and keep a flat face that runs into a curve', async () => {
    // A disc of radius 1 with a rim of radius 1, rounded.
    const [around, rim] = [200, 60];
    const profile = [
      [0, -1],
      ...Array.from({ length: rim + 1 }, (_, i) => [1 + Math.sin((Math.PI * i) / rim), -Math.cos((Math.PI * i) / rim)]),
      [0, 1],
    ];
    const point = (i: number, j: number): Point => {
      const angle = (2 * Math.PI * (j % around)) / around;
      return at(profile[i][0] * Math.cos(angle), profile[i][0] * Math.sin(angle), profile[i][1]);
    };
    const triangles = profile.slice(1).flatMap((_, i) =>
      Array.from({ length: around }, (_, j) => [
        [point(i, j), point(i, j + 1), point(i + 1, j + 1)],
        [point(i, j), point(i + 1, j + 1), point(i + 1, j)],
      ]).flat(),
    );
    const { facets } = await build(stl(triangles), 3);
    expect(facetCount(facets)).toBeLessThan(triangles.length);
    expectNear(facetVolume(facets), facetVolume({ dimension: 3, corners: Float64Array.from(triangles.flat(2)) }), 1e-3);
    const top = [...Array(facetCount(facets)).keys()].filter((facet) =>
      cornersOf(facets, facet).every(([, , z]) => z === 1),
    );
    expectNear(area(facets, top), Math.PI, 1e-3);
    const tree = new FacetTree(facets);
    expect(triangles.filter(([corner]) => !tree.nearest(corner, facets.sag))).toEqual([]);
  });
});

describe('combinations of many shapes', { timeout: 30_000 }, () => {
  const diamond = ([x, y]: Point, reach: number): Shape =>
    polygon(at(x - reach, y), at(x, y - reach), at(x + reach, y), at(x, y + reach));
  const diamonds = (n: number, reach: number): Shape[] =>
    sites(n, 2).map((site) => diamond(add(at(1, 1), site, 2), reach));
  const plate = (n: number): Shape => difference(box(at(0, 0), at(2 * n, 2 * n)), ...diamonds(n, 0.5));

  it.each<[string, Dimension, (n: number) => Shape, (n: number) => number]>([
    ['holes', 2, plate, (n) => 3.5 * n * n],
    ['holes in a prism', 3, (n) => prism(plate(n), 0, 1), (n) => 3.5 * n * n],
    ['overlapping parts', 2, (n) => union(...diamonds(n, 1.5)), (n) => 4.5 * n * n - n * (n - 1)],
  ])('have about as much work for each of many %s as of few', async (_, dimension, shape, volume) => {
    const work: number[] = [];
    for (const n of [4, 12]) {
      const searches = vi.spyOn(FacetTree.prototype, 'search');
      vi.mocked(crossing).mockClear();
      expectNear(facetVolume((await build(shape(n), dimension)).facets), volume(n));
      work.push((searches.mock.calls.length + vi.mocked(crossing).mock.calls.length) / n ** 2);
      searches.mockRestore();
    }
    expect(work[1] / work[0]).toBeLessThan(2.5);
  });

  it.each<Dimension>([2, 3])('cut and intersect in %i dimensions', async (dimension) => {
    const boxes = Array.from({ length: 9 }, (_, i) => box(at(i, i / 2, 0), at(i + 10, i / 2 + 10, 1)));
    expectNear(facetVolume((await build(intersection(...boxes), dimension)).facets), 12);
    expectNear(facetVolume((await build(difference(...boxes), dimension)).facets), 100 - 9 * 9.5);
    await expect(build(intersection(box(at(20, 0, 0), at(21, 1, 1)), ...boxes), dimension)).rejects.toThrow(
      'no material',
    );
  });
});

describe('scattered points', () => {
  const cloud = (list: Point[], volumes: number[]): Shape => ({
    kind: 'points',
    file: 'points.txt',
    points: { positions: Float64Array.from(list.flat()), volumes: Float64Array.from(volumes), notes: [] },
    place,
  });
  const shaken = (list: Point[], dimension: number, by: number, random = noise(3)): Point[] =>
    list.map((site) => perAxis((axis) => (axis < dimension ? site[axis] + 0.5 + by * random() : 0)));

  it.each<[Dimension, number, number]>([
    [2, 20, 0.2],
    [2, 20, 0.45],
    [3, 7, 0.2],
    [3, 7, 0.45],
  ])('have only the outside of their block as surface (%iD, %i across, moved by %d)', async (dimension, n, by) => {
    const list = shaken(sites(n, dimension), dimension, by);
    const { facets, min } = await build(
      cloud(
        list,
        list.map(() => 1),
      ),
      dimension,
    );
    expectNear(facetVolume(facets), n ** dimension, 1e-9);
    expectNear(area(facets), 2 * dimension * n ** (dimension - 1), 1e-9);
    expect(norm(min)).toBeLessThan(by / 2);
  });

  it('keep a hole, and close the gaps between points of two sizes', async () => {
    const fine = sites(16, 2).filter(([x, y]) => Math.max(Math.abs(x - 7.5), Math.abs(y - 7.5)) > 2);
    const coarse = shaken(sites(4, 2), 2, 0.2).map((site) => add(at(16, 0), site, 4));
    const volumes = [...fine.map(() => 1), ...coarse.map(() => 16)];
    const solid = await build(cloud([...shaken(fine, 2, 0.2), ...coarse], volumes), 2);
    expectNear(facetVolume(solid.facets), 512 - 16, 1e-6);
    expectNear(area(solid.facets), 96 + 16, 0.15);
    expect([at(8, 8), at(20, 8), at(24, 4)].map((point) => solid.contains(point, 0))).toEqual([false, true, true]);
  });

  it('stretch evenly under a traction', async () => {
    const list = shaken(sites(12, 2), 2, 0.2);
    const { last } = await solve({
      ...elastic('plane-strain', 3),
      files: { 'p.csv': `x,y,volume\n${list.map(([x, y]) => `${x},${y},1`).join('\n')}` },
      bodies: { b: { material: 'm', shape: { points: 'p.csv' } } },
      stages: [
        {
          name: 's',
          conditions: {
            held: { where: { x: [-1, 0.05] }, displacement: { x: 0, y: 0 } },
            pull: { where: { x: [11.95, 13] }, traction: { x: 1 } },
          },
        },
      ],
      probes: { u: { field: 'displacement.x', at: [9, 6] } },
    });
    expectNear(last.u, 0.09, 0.02);
  });
});
