import type { Solver } from '../analysis/solver.ts';
import type { Model } from '../model/model.ts';
import type { StageSpec } from '../problem/types.ts';
import { MeshSpace } from '../spaces/mesh/mesh-space.ts';
import { interpolate } from '../spaces/patches.ts';
import { DATUM, STRIDE, type Surface } from '../spaces/surface.ts';
import type { Solution } from '../terms/term.ts';
import { INCREMENT } from '../terms/unknowns.ts';

/**
 * Whether a stage must hold the shape of the model. A factor of safety belongs to the shape that the stage began with:
 * a slope that was left to slump, or to slide against something, would stand again at almost any strength.
 */
export function staysInPlace({ frame, problem }: Model, { regime }: StageSpec): boolean {
  return regime.inPlace && (frame.finite || problem.interactions.some(({ kind }) => kind === 'contact'));
}

/** Keeps the state that a step has found and moves nothing. The datum goes back instead, so the mechanism still shows. */
export function acceptInPlace(solver: Solver, solution: Solution): void {
  const { model } = solver;
  const { terms, spaces, unknowns } = solver.equationsFor(solution.step);
  for (const { resultant } of model.conditions) resultant.clear();
  const volumes = model.activeBodies().map(({ sites }) => ({ sites, expansion: sites.expansion.slice() }));
  for (const term of terms) term.commit?.(solution);
  // Volumes belong to the shape: pore pressure acts on them, and the gradients of points must balance the surface.
  for (const { sites, expansion } of volumes) sites.expansion.set(expansion);
  const markers = model.markers();
  for (const [space, bodies] of spaces) {
    const increment = unknowns.displacement(space).read(solution.x, 3);
    for (const surface of markers) if (bodies.includes(surface.body)) shiftDatum(surface, increment);
    for (const { sites, patches } of bodies)
      interpolate(patches, increment, 3).forEach((move, i) => (sites.datum[i] -= move));
    space.memory.store(INCREMENT, space, unknowns.displacement(space).read(solution.x, 3, NaN));
    if (space instanceof MeshSpace) increment.forEach((move, i) => (space.datum[i] -= move));
  }
  for (const component of model.components) component.afterStep?.(solution);
  solver.invalidate();
}

function shiftDatum(surface: Surface, increment: Float64Array): void {
  const { body, facets } = surface;
  interpolate(body.space.chartShapes(body, surface.anchors()), increment, 3).forEach(
    (move, i) => (facets.corners[Math.floor(i / 3) * STRIDE + DATUM + (i % 3)] -= move),
  );
}
