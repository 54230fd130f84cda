import { describe, expect, test } from 'vitest';
import { off, solve, type Draft } from './run.ts';
import { rollers, staged } from './spaces.ts';

const COARSE = { model: 'plane-strain', strain: 'small', grid: { cell: 1, origin: [0.13, 0.21] } };
const box = (bottom: number, top: number): Draft => ({ box: [bottom, top].map((y, x) => [x, y]) });

describe('sand without cohesion', () => {
  const sand = (dilation: number, shape: Draft): Draft => ({
    materials: { sand: { model: 'mohr-coulomb', E: 3e4, nu: 0.3, cohesion: 0, friction: 35, dilation, density: 2 } },
    bodies: { ground: { material: 'sand', shape } },
  });
  const weight = { gravity: { y: -10 } };

  test.each([0, 5])('settles elastically under a level surface, with a dilation of %f', async (dilation) => {
    const { last } = await solve(
      COARSE,
      sand(dilation, box(0, 3)),
      staged({ ...rollers(), side: { where: { x: 1 }, displacement: { x: 0 } }, weight }),
      { probes: { top: { field: 'displacement.y', at: [0.5, 3] } } },
    );
    // γ H² / 2M, since ν / (1 − ν) is above the active coefficient.
    const constrained = (3e4 * 0.7) / (1.3 * 0.4);
    expect(off(-last.top, (20 * 3 ** 2) / (2 * constrained))).toBeLessThan(0.02);
  });

  test('does not slump on a slope that is flatter than its angle of friction', async () => {
    const heap = {
      polygon: [
        [0, 0],
        [6, 0],
        [0, 3],
      ],
    };
    const base = { where: { y: 0 }, displacement: { x: 0, y: 0 } };
    const { last } = await solve(COARSE, sand(5, heap), staged({ ...rollers(), y0: base, weight }), {
      probes: { lowest: { field: 'displacement.y', reduce: 'min' } },
    });
    // An elastic column of the same height, with nothing beside it, sinks by γ H² / 2E.
    expect(-last.lowest).toBeLessThan((20 * 3 ** 2) / (2 * 3e4));
  });
});

describe('a layer between two others', () => {
  const warnings = async (thickness: number, layer: Draft = {}, more: Draft = {}): Promise<string> => {
    const { records } = await solve(COARSE, staged(rollers()), more, {
      materials: { rock: { model: 'elastic', E: 100, nu: 0 }, clay: { model: 'elastic', E: 1, nu: 0 } },
      bodies: {
        below: { material: 'rock', shape: box(0, 4) },
        seam: { material: 'clay', shape: box(4, 4 + thickness), ...layer },
        above: { material: 'rock', shape: box(4 + thickness, 8 + thickness) },
      },
    });
    return records.flatMap((record) => record.warnings).join();
  };

  test('is noted if splines reach across its points', async () => {
    expect(await warnings(1)).toMatch(/^"seam" is too thin for the grid/);
    expect(await warnings(4)).toBe('');
  });

  test('is noted if splines reach across its elements', async () => {
    const elements = { method: 'fem', element: 'quad4', divisions: [1, 1] };
    const bonds = { interactions: { lower: { bond: ['seam', 'below'] }, upper: { bond: ['seam', 'above'] } } };
    expect(await warnings(1, elements, bonds)).toMatch(/^"seam" is too thin for the grid/);
    expect(await warnings(4, elements, bonds)).toBe('');
  });
});
