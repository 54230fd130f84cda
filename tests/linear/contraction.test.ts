import { expect, test } from 'vitest';
import { loadBackend } from '../../src/linear/backend.ts';
import type { StrainPart } from '../../src/linear/types.ts';
import { firstUnknowns, sweepAlike } from '../../bench/patches.js';
import { integer, relativeError, seeded } from './random.ts';
import { denseOf, patternOf } from './systems.ts';

const backend = await loadBackend();

test.each([true, false])('random forms contract to Bᵀs and BᵀDB, with repeated blocks (symmetric: %s)', (symmetric) => {
  const system = backend.createSystem('direct');
  const [blocks, n] = [12, 36];
  system.setPattern(patternOf(Array(blocks).fill(3), [[...Array(blocks).keys()]]));
  for (let seed = 1; seed <= 120; seed++) {
    const random = seeded(seed);
    const slots = Array.from({ length: integer(random, 1, 3) }, () => integer(random, 1, 5));
    const nodes = slots.map(() => integer(random, 0, 14));
    const [strains, sites] = [integer(random, 1, 9), integer(random, 1, 6)];
    const parts = Array.from({ length: integer(random, 1, 16) }, (): StrainPart => {
      const field = integer(random, 0, slots.length - 1);
      return {
        field,
        strain: integer(random, 0, strains - 1),
        component: integer(random, 0, 2),
        slot: integer(random, 0, slots[field] - 1),
      };
    });
    system.clear(true, symmetric);
    const fields = slots.map((count, field) => ({
      slots: count,
      blocks: [Array.from({ length: nodes[field] }, () => integer(random, 0, blocks - 1))],
      shapes: new Float64Array(sites * count * nodes[field]).map(random),
    }));
    const x = new Float64Array(n).map(random);
    const matrix = new Float64Array(n * n);
    const residual = new Float64Array(n);
    const law = (site: number, own: Record<'strain' | 'stress' | 'tangent', Float64Array>): void => {
      expect(own.tangent.every((value) => value === 0)).toBe(true);
      const rows = Array.from({ length: strains }, () => new Float64Array(n));
      for (const { field, strain, component, slot } of parts) {
        for (let a = 0; a < nodes[field]; a++) {
          rows[strain][3 * fields[field].blocks[0][a] + component] +=
            fields[field].shapes[(site * slots[field] + slot) * nodes[field] + a];
        }
      }
      for (let p = 0; p < strains; p++) {
        const strain = rows[p].reduce((sum, value, i) => sum + value * x[i], 0);
        expect(own.strain[p]).toBeCloseTo(strain, 12);
        const stress = (own.stress[p] = random());
        rows[p].forEach((value, i) => (residual[i] += value * stress));
        for (let q = 0; q < strains; q++) {
          const fresh = (p + q + seed) % 4 === 0 ? 0 : random();
          const entry = symmetric && q < p ? own.tangent[q * strains + p] : fresh;
          own.tangent[p * strains + q] = entry;
          for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) matrix[i * n + j] += rows[p][i] * entry * rows[q][j];
        }
      }
    };
    sweepAlike(
      system,
      { strains, parts },
      { sites, fields, firstOf: firstUnknowns(new Int32Array(blocks).fill(3)) },
      law,
      x,
    );
    const [actual, magnitude] = [new Float64Array(n), new Float64Array(n)];
    system.readResidual(actual, magnitude);
    expect(relativeError(actual, residual)).toBeLessThan(1e-13);
    expect(magnitude.every((value, i) => value >= Math.abs(actual[i]))).toBe(true);
    expect(relativeError(denseOf(system), matrix)).toBeLessThan(1e-13);
  }
  system.dispose();
});

test('a coupling joins like components, and clearing the residual keeps the matrix', () => {
  const system = backend.createSystem('direct');
  system.setPattern(patternOf([2, 2], [[0, 1]]));
  system.clear(true, false);
  system.addCoupling(Int32Array.of(1, 0), Float64Array.of(9, 1, 2, 3, 4), 1, [1, 10]);
  system.clear(false, true);
  expect([...denseOf(system)]).toEqual([4, 0, 3, 0, 0, 40, 0, 30, 2, 0, 1, 0, 0, 20, 0, 10]);
  const diagonal = new Float64Array(4);
  system.readDiagonal(diagonal);
  expect([...diagonal]).toEqual([4, 40, 1, 10]);
});

test('an entry outside the pattern is an error, and the system stays usable', () => {
  const system = backend.createSystem('direct');
  system.setPattern(
    patternOf(
      [1, 1, 1],
      [
        [0, 1],
        [1, 2],
      ],
    ),
  );
  system.clear(true, true);
  expect(() => system.addCoupling(Int32Array.of(0, 2), Float64Array.of(0, 1, 1, 0), 0, [1])).toThrow(/share no clique/);
  system.addCoupling(Int32Array.of(0, 1), Float64Array.of(2, 1, 1, 2), 0, [1]);
  expect([...denseOf(system)]).toEqual([2, 1, 0, 1, 2, 0, 0, 0, 0]);
});
