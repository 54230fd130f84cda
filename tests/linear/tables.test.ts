import { expect, test } from 'vitest';
import { loadBackend, type Backend } from '../../src/linear/backend.ts';
import { sumOf } from '../../src/math/arrays.ts';
import { Frame } from '../../src/spaces/frame.ts';
import { Axis } from '../../src/spaces/grid/axis.ts';
import { Lattice } from '../../src/spaces/grid/lattice.ts';
import { massMatrix } from '../../src/spaces/nodal-matrix.ts';
import { distribute, interpolate } from '../../src/spaces/patches.ts';
import type { Space } from '../../src/spaces/space.ts';

const frame = new Frame({ model: '3d', dimension: 3, strain: 'small', thickness: 1 });

/** Points scattered over a unit cube, on a lattice that is graded along x. */
function scattered(backend: Backend, count: number, degree: number) {
  const axes = [0, 1, 2].map((i) => new Axis(0, 0.25, 0, i === 0 ? { range: [0.4, 0.6], cell: 0.1 } : undefined));
  const [lattice, space] = [new Lattice(axes, degree), { frame, backend } as Space];
  const chart = new Float64Array(3 * count).map((_, i) => (Math.floor(i / 3) * Math.sqrt([2, 3, 5][i % 3])) % 1);
  const located = lattice.locate(space, chart);
  const [ids, nodes] = lattice.nodesIn(space, located.keys);
  return { chart, nodes, patches: lattice.shapesAt(space, located, ids) };
}

const worst = (values: Float64Array, exact: (i: number) => number): number =>
  values.reduce((most, value, i) => Math.max(most, Math.abs(value - exact(i))), 0);

// The last needs several batches.
test.each([
  [1, 300],
  [3, 300],
  [4, 300],
  [2, 100_000],
])('B-splines of degree %i give back the positions of %i points, and their gradient', async (degree, count) => {
  const { chart, nodes, patches } = scattered(await loadBackend({ threads: 1 }), count, degree);
  expect(worst(interpolate(patches, nodes, 3), (i) => chart[i])).toBeLessThan(1e-13);
  expect(worst(interpolate(patches, nodes, 3, 1, 3), (i) => Number((i % 9) % 4 === 0))).toBeLessThan(1e-12);
});

test('the mass matrix is the product of the two transfers, with the same bits on any number of threads', async () => {
  const products = [];
  for (const threads of [1, 2]) {
    const backend = await loadBackend({ threads });
    // Workers last as long as a system does.
    const system = backend.createSystem('direct');
    const { chart, nodes, patches } = scattered(backend, 35_000, 4);
    const masses = new Float64Array(chart.length / 3).map((_, site) => 1 + chart[3 * site]);
    const moments = chart.map((x, i) => x * masses[Math.floor(i / 3)]);
    const sums = distribute(patches, moments, 3, new Float64Array(nodes.length));
    const product = massMatrix(patches, masses).multiply(nodes, 3, new Float64Array(nodes.length));
    expect(worst(product, (i) => sums[i])).toBeLessThan(1e-9);
    expect(sumOf(sums) / sumOf(moments)).toBeCloseTo(1, 10);
    products.push(product);
    system.dispose();
  }
  expect(products[1]).toEqual(products[0]);
});
