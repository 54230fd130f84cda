import type { Backend } from '../../src/linear/backend.ts';
import type { LinearMethod, Pattern, SparseSystem } from '../../src/linear/types.ts';
import { firstUnknowns, sweepAlike } from '../../bench/patches.js';
import { integer, seeded } from './random.ts';

export type Kind = 'definite' | 'indefinite' | 'saddle' | 'unsymmetric' | 'dominant';

export function patternOf(sizes: number[], cliques: number[][], coordinates?: number[]): Pattern {
  let end = 0;
  return {
    sizes: Int32Array.from(sizes),
    coordinates: coordinates ? Float64Array.from(coordinates) : new Float64Array(3 * sizes.length).fill(NaN),
    displacement: new Uint8Array(sizes.length).fill(1),
    cliqueStart: Int32Array.from([0, ...cliques.map((clique) => (end += clique.length))]),
    cliqueBlocks: Int32Array.from(cliques.flat()),
  };
}

/** The matrix by rows. */
export function denseOf(system: SparseSystem): Float64Array {
  const n = system.unknowns;
  const [dense, unit, column] = [new Float64Array(n * n), new Float64Array(n), new Float64Array(n)];
  for (let j = 0; j < n; j++) {
    system.multiply(unit.fill(0).fill(1, j, j + 1), column);
    for (let i = 0; i < n; i++) dense[i * n + j] = column[i];
  }
  return dense;
}

/** Adds a dense matrix, given by entry, on the unknowns of some blocks. Each is a strain of its own. */
export function addDense(
  system: SparseSystem,
  pattern: Pattern,
  blocks: number[],
  entry: (i: number, j: number) => number,
): void {
  const unknowns = blocks.flatMap((block, field) =>
    Array.from({ length: pattern.sizes[block] }, (_, component) => ({ field, component })),
  );
  const n = unknowns.length;
  const parts = unknowns.map((unknown, strain) => ({ ...unknown, strain, slot: 0 }));
  const fields = blocks.map((block) => ({ slots: 1, blocks: [[block]], shapes: [1] }));
  sweepAlike(
    system,
    { strains: n, parts },
    { sites: 1, fields, firstOf: firstUnknowns(pattern.sizes) },
    (_, { tangent }) => {
      for (let k = 0; k < n * n; k++) tangent[k] = entry(Math.floor(k / n), k % n);
    },
  );
}

/**
 * Blocks of mixed sizes, scattered along a line and joined to near ones. Some share a place, some have none, and
 * for one seed in three none has. A saddle point has multipliers with nothing on the diagonal.
 */
export function randomSystem(
  backend: Backend,
  method: LinearMethod,
  kind: Kind,
  seed: number,
  blocks: number,
): SparseSystem {
  const random = seeded(seed);
  const multiplier = (block: number): boolean => kind === 'saddle' && block % 4 === 3;
  const sizes = Array.from({ length: blocks }, (_, block) => (multiplier(block) ? 1 : integer(random, 1, 3)));
  const coordinates = sizes.flatMap((_, block) =>
    seed % 3 === 0 || random() > 0.95 ? [NaN, NaN, NaN] : [block >> 2, integer(random, 0, 1), 0],
  );
  const near = (block: number): number => Math.min(blocks - 1, Math.max(0, block + integer(random, -9, 9)));
  const cliques = sizes.map((_, block) => [...new Set([block, Math.max(block - 1, 0), near(block), near(block)])]);
  const pattern = patternOf(sizes, cliques, coordinates);
  pattern.displacement = pattern.displacement.map((_, block) => Number(!multiplier(block)));

  const system = backend.createSystem(method);
  const symmetric = kind !== 'unsymmetric' && kind !== 'dominant';
  system.setPattern(pattern);
  system.clear(true, symmetric);
  for (const clique of cliques) {
    const constraint = clique.flatMap((block) => Array<boolean>(sizes[block]).fill(multiplier(block)));
    const n = constraint.length;
    const numbers = Float64Array.from({ length: n * n }, random);
    addDense(system, pattern, clique, (i, j) => {
      if (constraint[i] && constraint[j]) return 0;
      if (i === j && (kind === 'indefinite' || kind === 'unsymmetric')) return seed % 2 ? 0 : numbers[i];
      return i === j ? n : numbers[symmetric && j < i ? j * n + i : i * n + j];
    });
  }
  return system;
}
