import * as z from 'zod';
import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import { endOfStep, stepOf, type Solver } from '../analysis/solver.ts';
import { ConvergenceError } from '../errors.ts';
import type { Model } from '../model/model.ts';
import { valueSchema as value } from '../problem/schema-geometry.ts';
import { may } from '../problem/schema.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import { bodyBeyond } from '../spaces/region.ts';
import { march } from './marching.ts';

/** The length of each opening trial, in first steps. Stiffness then counts for nothing beside inertia. */
const INSTANT = { velocity: 1e-6, acceleration: 1e-4 };

export const dynamic = stageKind({
  keys: {
    newmark: may(z.strictObject({ beta: value, gamma: value }).partial(), 'Default: 1/4 and 1/2.'),
    'generalized-alpha': z.strictObject({ 'spectral-radius': value }).optional(),
    mass: may(z.enum(['consistent', 'lumped']), 'Default: consistent.'),
    rayleigh: may(z.strictObject({ mass: value, stiffness: value }).partial(), 'Damping coefficients.'),
  },
  read(entry) {
    const scheme = entry.anyOf(['newmark', 'generalized-alpha']);
    const newmark = entry.get('newmark');
    const [beta, gamma] = [newmark.get('beta').positive(0.25), newmark.get('gamma').positive(0.5)];
    if (gamma < 0.5 || 2 * beta < gamma)
      newmark.warn(
        `beta ${beta} and gamma ${gamma} are not unconditionally stable: choose them so that 2 beta >= gamma >= 1/2`,
      );
    const damping = (key: 'mass' | 'stiffness'): number => entry.get('rayleigh').get(key).between(0, Infinity, 0);
    return {
      flow: 'transient',
      rayleigh: { mass: damping('mass'), stiffness: damping('stiffness') },
      inertia: {
        newmark: scheme === 'newmark' ? { beta, gamma } : undefined,
        spectralRadius:
          scheme === 'generalized-alpha' ? entry.get(scheme).get('spectral-radius').between(0, 1) : undefined,
        lumped: entry.get('mass').value === 'lumped',
      },
    };
  },
  drive,
});

/** Opens with two trials: the supports override the velocity, and equilibrium gives the acceleration. */
function* drive(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  const { model } = solver;
  if (progress.time === 0) for (const { sites } of looseNewcomers(model, stage)) sites.released.fill(0);
  for (const kind of progress.time === 0 ? (['velocity', 'acceleration'] as const) : []) {
    const step = stepOf(stage, 0, INSTANT[kind] * endOfStep(stage, 1), { kind });
    const { solution, failure } = solver.attempt(step);
    if (!solution)
      throw new ConvergenceError(`the stage "${stage.name}" has no first ${kind}: ${failure}.`, stage.name, 0);
    for (const term of solver.equationsFor(step).terms) term.adopt?.(solution);
  }
  yield* march(solver, stage, progress);
}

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
