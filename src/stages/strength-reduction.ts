import * as z from 'zod';
import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import { percent, stepOf, type Solver } from '../analysis/solver.ts';
import { ConvergenceError, InputError } from '../errors.ts';
import { isWeakened } from '../problem/regime.ts';
import { may, names } from '../problem/schema.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import { collapse, lostWarning } from './collapse.ts';
import { BEFORE, Path } from './path.ts';
import { FIRST_DRAG, settle } from './settling.ts';

/** The most that a step raises the factor by, as a share of it. */
const RISE = 0.25;
const MOST = 100;
const LEAST = 1 / 32;

export const strengthReduction = stageKind({
  keys: {
    exclude: may(names, 'Bodies that keep their strength.'),
    davis: may(z.boolean(), "Associated flow with Davis's strength: cautious where dilation is below friction."),
  },
  results: ['factor-of-safety'],
  read(entry, { bodies }) {
    if (entry.get('steps').given)
      entry.get('steps').note('it has no effect, because a strength reduction chooses its own trials');
    const exclude = entry
      .get('exclude')
      .items()
      .map((item) => item.pick('body', bodies).name);
    const weakens = { exclude, davis: entry.get('davis').value ?? false };
    return { flow: 'frozen', weakens, inPlace: true, undone: true };
  },
  drive,
});

/** Weakens the soil along its path of equilibria, until it collapses. The state from before then comes back. */
function* drive(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  const { model } = solver;
  if (progress.time === stage.duration) return;
  if (!model.activeBodies().some(({ substance, spec }) => substance.law.plastic && isWeakened(spec, stage))) {
    const remedy = 'Give an active body that is not excluded a plastic material.';
    throw new InputError(`the stage "${stage.name}" has no strength to reduce`, remedy, stage.place);
  }
  const path = new Path(solver, stage, progress);
  if (path.at.factor === 0) {
    // A checkpoint of the first release lies on no path, so its stage begins again.
    if (progress.step > 0) solver.restore(progress.kept, BEFORE);
    Object.assign(progress.kept, solver.save(BEFORE));
    const factor = standingFactor(solver, stage, progress);
    Object.assign(path.at, { factor, change: RISE * factor });
    const isUnsymmetric = ({ substance: { law } }: Body): unknown =>
      law.isUnsymmetric?.(factor, stage.regime.weakens?.davis);
    progress.drag = model.activeBodies().some(isUnsymmetric) ? FIRST_DRAG / 4 : 0;
  }
  const bounds = { rise: RISE, slack: 2e-3, beyond: (factor: number) => factor >= MOST };
  const found = yield* collapse(path, solver, stage, progress, bounds);
  const [factor, end] = [found.factor * (1 - (found.tail ?? 0)), found.end];
  if (end === 'lost') model.warnings.push(lostWarning(path, stage, factor));
  model.notes.push(
    end === 'none'
      ? `the model still stands at ${percent(1 / factor)} of its strength, so it has no factor of safety`
      : `the model collapses with its strength divided by ${factor.toFixed(3)}`,
  );
  solver.restore(progress.kept, BEFORE);
  progress.results['factor-of-safety'] = Float64Array.from(end === 'none' ? [] : [factor]);
  Object.assign(progress, { time: stage.duration, kept: {} });
  yield { time: stage.duration, fraction: 1, residuals: [] };
}

/** Brings the model to rest with as much strength as that takes. Only a model that has stood is tried with its own. */
function standingFactor(solver: Solver, stage: StageSpec, progress: Progress): number {
  const hasStood = progress.stage > 0 && stage.conditions.length === 0 && !stage.regime.weakens?.davis;
  for (let factor = hasStood ? 1 : 0.5; factor >= LEAST; factor /= 2)
    if (settle(solver, stepOf(stage, 0, stage.duration, { reduction: factor }))) return factor;
  const reason = `the model does not stand in the stage "${stage.name}" even with ${1 / LEAST} times its strength`;
  throw new ConvergenceError(reason, stage.name, 0);
}
