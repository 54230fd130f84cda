import { seedLattice } from '../../geometry/seed.ts';
import type { Seeds, Solid } from '../../geometry/types.ts';
import { groupSites, sitesOfPatch } from '../patches.ts';
import type { Axis } from './axis.ts';

/**
 * One point for each part of a solid in `points` sub-cells per cell and axis.
 * With `fitWeights`, the points of full cells share its volume so that they integrate cubics exactly.
 */
export function seedOnLattice(
  axes: readonly Axis[],
  solid: Solid,
  points: number,
  fitWeights: boolean,
): Seeds & { edges: Float64Array } {
  const lines = axes.map((axis, i) => {
    const first = axis.indexAt(solid.min[i]);
    const cells = axis.indexAt(solid.max[i]) + 1 - first;
    return Float64Array.from({ length: cells * points + 1 }, (_, line) => {
      const cell = first + Math.floor(line / points);
      return axis.line(cell) + ((line % points) / points) * axis.width(cell);
    });
  });
  const { centroids, volumes, cells } = seedLattice(solid, lines);
  const edges = new Float64Array(9 * volumes.length);
  const whole = new Uint8Array(volumes.length);
  const width = (seed: number, axis: number): number =>
    lines[axis][cells[3 * seed + axis] + 1] - lines[axis][cells[3 * seed + axis]];
  for (let seed = 0; seed < volumes.length; seed++) {
    const fill = volumes[seed] / (width(seed, 0) * width(seed, 1) * (axes.length === 3 ? width(seed, 2) : 1));
    whole[seed] = Number(fill > 1 - 1e-9);
    edges[9 * seed + 8] = 1;
    for (let axis = 0; axis < axes.length; axis++)
      edges[9 * seed + 4 * axis] = width(seed, axis) * fill ** (1 / axes.length);
  }
  if (fitWeights && points > 2) {
    const factors = fittedFactors(points);
    const groups = groupSites(volumes.length, (seed) =>
      lines.reduce((key, { length }, axis) => key * length + Math.floor(cells[3 * seed + axis] / points), 0),
    );
    for (let cell = 0; cell < groups.count; cell++) {
      const seeds = sitesOfPatch(groups, cell);
      if (seeds.length < points ** axes.length || seeds.some((seed) => !whole[seed])) continue;
      for (const seed of seeds)
        for (let axis = 0; axis < axes.length; axis++) volumes[seed] *= factors[cells[3 * seed + axis] % points];
    }
  }
  return { centroids, volumes, edges };
}

/** The least change to equal weights that gives evenly spaced points the second moment of their interval. */
function fittedFactors(points: number): number[] {
  const squares = Array.from({ length: points }, (_, i) => ((i + 0.5) / points - 0.5) ** 2);
  const mean = squares.reduce((sum, square) => sum + square) / points;
  const variance = squares.reduce((sum, square) => sum + (square - mean) ** 2, 0) / points;
  return squares.map((square) => 1 + ((1 / 12 - mean) * (square - mean)) / variance);
}
