// Linear elasticity on a box of unit cells with uniform B-splines, straight on the sparse backend.
// Degree 1 is the bilinear or trilinear element.

import { firstUnknowns, sweepAlike } from './patches.js';

const GAUSS = [
  [
    [0.5 - 0.5 / Math.sqrt(3), 1 / 2],
    [0.5 + 0.5 / Math.sqrt(3), 1 / 2],
  ],
  [
    [0.5 - 0.5 * Math.sqrt(0.6), 5 / 18],
    [0.5, 8 / 18],
    [0.5 + 0.5 * Math.sqrt(0.6), 5 / 18],
  ],
];
/** Value and slope of each function that is not zero on a cell. */
const SPLINES = [
  (t) => [
    [1 - t, -1],
    [t, 1],
  ],
  (t) => [
    [(1 - t) ** 2 / 2, t - 1],
    [0.5 + t - t * t, 1 - 2 * t],
    [(t * t) / 2, t],
  ],
];

const product = (numbers) => numbers.reduce((a, b) => a * b, 1);

/** Every index within `sizes`, the first running fastest. */
function indices(sizes) {
  return Array.from({ length: product(sizes) }, (_, k) =>
    sizes.map((size, axis) => Math.floor(k / product(sizes.slice(0, axis))) % size),
  );
}

function patternOf(cells, degree, mixed) {
  const counts = cells.map((count) => count + degree);
  const nodes = indices(counts);
  const number = (index) => index.reduce((total, i, axis) => total + i * product(counts.slice(0, axis)), 0);
  const offsets = indices(cells.map(() => degree + 1)).map(number);
  if (mixed) offsets.push(...offsets.map((offset) => offset + nodes.length));
  const origins = indices(cells).map(number);
  const blocks = nodes.length * (mixed ? 2 : 1);
  const displacement = new Uint8Array(blocks).fill(1, 0, nodes.length);
  return {
    sizes: Int32Array.from(displacement, (moves) => (moves ? cells.length : 1)),
    coordinates: new Float64Array(3 * blocks).map((_, k) => nodes[Math.floor(k / 3) % nodes.length][k % 3] ?? 0),
    displacement,
    cliqueStart: new Int32Array(origins.length + 1).map((_, cell) => cell * offsets.length),
    cliqueBlocks: new Int32Array(origins.length * offsets.length).map(
      (_, k) => origins[Math.floor(k / offsets.length)] + offsets[k % offsets.length],
    ),
  };
}

/** The strains are the displacement's gradient, then the pressure and its gradient. The shear modulus is one. */
function lawOf(d, { mixed, lambda, skew }) {
  const parts = indices([d, d]).map(([j, i], strain) => ({ strain, field: 0, component: i, slot: j + 1 }));
  for (let slot = 0; mixed && slot <= d; slot++) parts.push({ strain: d * d + slot, field: 1, component: 0, slot });
  const entry = (p, q) => {
    if (p.field === 0 && q.field === 0) {
      const [i, j, k, l] = [p.component, p.slot - 1, q.component, q.slot - 1];
      const turning = skew * (j === l) * Math.sign(i - k);
      return (mixed ? 0 : lambda) * (i === j && k === l) + (i === k && j === l) + (i === l && j === k) + turning;
    }
    if (p.field === q.field) return p.slot > 0 && p.slot === q.slot ? -0.1 : 0;
    const [u, pressure] = p.field === 0 ? [p, q] : [q, p];
    return -(pressure.slot === 0 && u.component === u.slot - 1);
  };
  return {
    form: { strains: parts.length, parts },
    tangent: parts.flatMap((p) => parts.map((q) => entry(p, q))),
  };
}

/**
 * `mixed` makes it incompressible, with a stabilised pressure. `skew` makes it unsymmetric.
 * The side x = 0 is fixed, and `load` pulls every node along the last axis.
 */
export function elasticGrid(cells, { degree = 1, mixed = false, skew = 0 } = {}) {
  const d = cells.length;
  const pattern = patternOf(cells, degree, mixed);
  const local = indices(cells.map(() => degree + 1));
  const sites = local.map((index) => index.map((i) => GAUSS[degree - 1][i]));
  const shapes = sites.flatMap((site) =>
    indices([d + 1]).flatMap(([slot]) =>
      local.map((node) =>
        product(node.map((i, axis) => SPLINES[degree - 1](site[axis][0])[i][Number(slot === axis + 1)])),
      ),
    ),
  );
  const unknowns = pattern.sizes.reduce((a, b) => a + b);
  const firstOf = firstUnknowns(pattern.sizes);
  const moves = (i) => pattern.displacement[Math.floor(i / d)] === 1;
  return {
    pattern,
    unknowns,
    fixed: new Uint8Array(unknowns).map((_, i) => moves(i) && pattern.coordinates[3 * Math.floor(i / d)] === 0),
    load: new Float64Array(unknowns).map((_, i) => moves(i) && i % d === d - 1),
    assemble(system, lambda = 1.5) {
      const { form, tangent } = lawOf(d, { mixed, lambda, skew });
      const weighted = sites.map((site) => tangent.map((value) => value * product(site.map(([, weight]) => weight))));
      const size = local.length;
      system.clear(true, skew === 0);
      // A few cells at a time, so that their tables take no memory to speak of.
      const cells = pattern.cliqueStart.length - 1;
      for (let from = 0; from < cells; from += 256) {
        const starts = [...pattern.cliqueStart.subarray(from, Math.min(from + 256, cells))];
        const fields = (mixed ? [0, size] : [0]).map((offset) => ({
          slots: d + 1,
          blocks: starts.map((start) => [...pattern.cliqueBlocks.subarray(start + offset, start + offset + size)]),
          shapes,
        }));
        sweepAlike(system, form, { sites: sites.length, fields, firstOf }, (site, rows) =>
          rows.tangent.set(weighted[site]),
        );
      }
    },
  };
}
