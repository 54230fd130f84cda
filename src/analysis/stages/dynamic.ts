import { ConvergenceError } from '../../errors.ts';
import type { StageSpec } from '../../problem/types.ts';
import type { Body } from '../../spaces/body.ts';
import { bodyBeyond } from '../../spaces/region.ts';
import type { Model } from '../model.ts';
import { stepOf } from '../solver.ts';
import { march, markOf } from './marching.ts';
import type { StageDriver } from './progress.ts';

/** The length of each opening trial, in first steps. Stiffness then counts for nothing beside inertia. */
const INSTANT = { velocity: 1e-6, acceleration: 1e-4 };

/** Opens with two trials: the supports override the velocity, and equilibrium gives the acceleration. */
export const dynamic: StageDriver = function* (solver, stage, progress) {
  const { model } = solver;
  if (progress.time === 0) for (const { sites } of looseNewcomers(model, stage)) sites.released.fill(0);
  for (const kind of progress.time === 0 ? (['velocity', 'acceleration'] as const) : []) {
    const step = stepOf(stage, 0, INSTANT[kind] * markOf(stage, 1), { kind });
    const { solution, failure } = solver.attempt(step);
    if (!solution)
      throw new ConvergenceError(`the stage "${stage.name}" has no first ${kind}: ${failure}.`, stage.name, 0);
    for (const term of solver.equationsFor(step).terms) term.adopt?.(solution);
  }
  yield* march(solver, stage, progress);
};

/** Bodies that a stage activates and joins to none that was there. Nothing eases their weight on, so they fall freely. */
function looseNewcomers(model: Model, { activate }: StageSpec): Body[] {
  const bodies = model.activeBodies();
  const loose = new Set(bodies.filter(({ spec }) => activate.includes(spec.name)));
  // One lift may lie on another that comes with it.
  for (let left = Infinity; loose.size < left;) {
    left = loose.size;
    for (const body of loose) {
      const ground = bodies.filter((other) => !loose.has(other) && model.joined(body, other));
      for (let facet = 0; facet < body.surface.count && loose.has(body); facet++)
        if (bodyBeyond(body.surface, facet, ground)) loose.delete(body);
    }
  }
  return [...loose];
}
