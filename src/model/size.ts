import { InputError } from '../errors.ts';
import { ELEMENTS } from '../geometry/mesh/elements.ts';
import { shapeBounds } from '../geometry/solid.ts';
import type { BodySpec, Problem } from '../problem/types.ts';
import type { Background } from '../spaces/grid/background.ts';
import { createBackground } from '../spaces/grid/grid.ts';
import { Lattice } from '../spaces/grid/lattice.ts';

/** So many take 16 GB. */
const MOST_SITES = 2 ** 25;
/** A body fills at least this share of the box round it, or it is too thin to be worth that many cells. */
const LEAST_FILL = 0.25;
export const BYTES_PER_SITE = 500;
/** In cells. Across less than this, rounding hides the differences between the shape functions. */
const LEAST_WIDTH = 1e-4;

/** Refuses, before anything is allocated, a body that has no chance of fitting in memory. */
export function checkSize({ dimension, grid }: Problem, spec: BodySpec, background?: Background): void {
  const { shape, element, divisions } = spec;
  let sites: number;
  if (background instanceof Lattice && shape.kind !== 'points') {
    const { min, max } = shapeBounds(shape, dimension);
    const cells = background.axes.reduce(
      (product, axis, i) => product * (axis.indexAt(max[i]) - axis.indexAt(min[i]) + 1),
      1,
    );
    sites = (shape.kind === 'box' ? 1 : LEAST_FILL) * cells * (spec.points ?? 3) ** dimension;
  } else if (!background && element && divisions) {
    const type = ELEMENTS[element];
    sites = divisions.reduce(
      (product, count) => product * count,
      type.rule.weights.length * (type.simplex ? 4 * dimension - 6 : 1),
    );
  } else return;
  if (sites <= MOST_SITES) return;
  throw new InputError(
    `"${spec.name}" would have ${sites.toPrecision(2)} ${background ? 'material' : 'integration'} points and need over ${Math.round((BYTES_PER_SITE * sites) / 1e9)} GB of memory`,
    background
      ? 'Use a larger `cell`, with `refine` where it must be fine, or fewer `points`.'
      : 'Use fewer `divisions`, with `grading` where they must be fine.',
    background && grid ? grid.placeOf('cell') : spec.placeOf('divisions'),
  );
}

/** The same for all the bodies of a model that is not built. */
export function checkSizes(problem: Problem): void {
  const { grid, dimension } = problem;
  for (const spec of problem.bodies) {
    if (spec.method === 'fem') checkSize(problem, spec);
    else if (spec.method === 'mpm' && grid?.cell)
      checkSize(problem, spec, createBackground(grid, dimension, shapeBounds(spec.shape, dimension).min));
  }
}

/** Refuses bodies of points that together span next to nothing of a cell, as after a mistake in units. */
export function checkWidth({ dimension, grid }: Problem, specs: readonly BodySpec[], background: Background): void {
  if (!grid || !(background instanceof Lattice) || specs.some(({ shape }) => shape.kind === 'points')) return;
  const boxes = specs.map(({ shape }) => shapeBounds(shape, dimension));
  background.axes.forEach((axis, i) => {
    const [from, to] = [Math.min(...boxes.map(({ min }) => min[i])), Math.max(...boxes.map(({ max }) => max[i]))];
    const cells = (to - from) / axis.width(axis.indexAt((from + to) / 2));
    if (cells <= 0 || cells >= LEAST_WIDTH) return;
    throw new InputError(
      `"${specs[0].name}" spans only ${cells.toPrecision(2)} of a cell along ${'xyz'[i]}`,
      'Give a `cell` smaller than the body, in the same units.',
      grid.placeOf('cell'),
    );
  });
}
