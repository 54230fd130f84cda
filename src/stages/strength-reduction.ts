import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import { percent, stepOf, type Solver } from '../analysis/solver.ts';
import { ConvergenceError, InputError } from '../errors.ts';
import { namesOf } from '../model/condition.ts';
import { isWeakened } from '../problem/regime.ts';
import { may, names } from '../problem/schema.ts';
import type { StageSpec } from '../problem/types.ts';
import { Archive } from '../spaces/archive.ts';
import { FIRST_DRAG, settle } from './settling.ts';

const BRACKET = 0.01;
/** The first rise of the factor, and the most that any rise is of the factor reached. */
const FIRST_RISE = 0.08;
const MOST_RISE = 0.25;
const MOST = 100;
const LEAST = 0.05;
const BEFORE = 'before/';

export const strengthReduction = stageKind({
  keys: { exclude: may(names, 'Bodies that keep their strength.') },
  results: ['factor-of-safety'],
  read(entry, { bodies }) {
    if (entry.get('steps').given)
      entry.get('steps').note('it has no effect, because a strength reduction chooses its own trials');
    const exclude = entry
      .get('exclude')
      .items()
      .map((item) => item.pick('body', bodies).name);
    return { flow: 'frozen', weakens: { exclude }, inPlace: true, undone: true };
  },
  drive,
});

/**
 * Weakens the soil step by step, each from the last state that stood, and halves the rise where it collapses.
 * Only a collapse from within the bracket counts. The state from before the stage comes back at its end.
 */
function* drive(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  const { model } = solver;
  if (progress.time === stage.duration) return;
  if (!model.activeBodies().some(({ substance, spec }) => substance.law.plastic && isWeakened(spec, stage))) {
    const remedy = 'Give an active body that is not excluded a plastic material.';
    throw new InputError(`the stage "${stage.name}" has no strength to reduce`, remedy, stage.place);
  }
  if (!progress.kept.search)
    progress.kept = { ...solver.save(BEFORE), search: Float64Array.of(0, Infinity, FIRST_RISE) };
  let [stands, falls, rise] = progress.kept.search;
  while (stands < MOST) {
    const within = falls - stands <= BRACKET * (1 + 1e-9);
    const factor = within ? falls : stands > 0 ? Math.min(stands + rise, (stands + falls) / 2) : Math.min(1, falls / 2);
    if (factor < LEAST) {
      throw new ConvergenceError(
        `the model does not stand in the stage "${stage.name}" even with ${1 / LEAST} times its strength`,
        stage.name,
        0,
      );
    }
    const step = stepOf(stage, stands > 0 ? stage.duration : 0, stage.duration, { reduction: factor });
    const settled = settle(solver, { ...step, drag: stands > 0 ? progress.drag || FIRST_DRAG : 0 });
    if (!settled) {
      falls = factor;
      if (falls - stands <= BRACKET * (1 + 1e-9)) break;
      continue;
    }
    [stands, falls, rise] = [
      factor,
      within ? Infinity : falls,
      within ? BRACKET : Math.min(2 * rise, MOST_RISE * factor),
    ];
    progress.kept.search.set([stands, falls, rise]);
    progress.drag = settled.drag;
    // The stage has no clock, so its steps close in on its end.
    progress.time += (stage.duration - progress.time) / 8;
    const reduction = { factor, displacement: largestMove(solver, progress) };
    yield { time: progress.time, fraction: progress.time / stage.duration, residuals: settled.residuals, reduction };
  }
  finish(solver, stage, progress, stands, falls);
  yield { time: stage.duration, fraction: 1, residuals: [] };
}

function finish(solver: Solver, stage: StageSpec, progress: Progress, stands: number, falls: number): void {
  const collapses = stands < MOST;
  solver.model.notes.push(
    collapses
      ? `the model stands with its strength divided by ${stands.toFixed(3)}, and collapses at ${falls.toFixed(3)}`
      : `the model still stands at ${percent(1 / stands)} of its strength, so it has no factor of safety`,
  );
  solver.restore(progress.kept, BEFORE);
  progress.results['factor-of-safety'] = Float64Array.from(collapses ? [stands] : []);
  Object.assign(progress, { time: stage.duration, kept: {} });
}

function largestMove({ model }: Solver, { kept }: Progress): number {
  let largest = 0;
  model.bodies.forEach((body) => {
    const { sites } = body;
    const before = new Archive(kept, true, BEFORE).of('body', ...namesOf(body)).table('sites', sites);
    const move = (at: number): number =>
      sites.displacement[at] - sites.datum[at] - (before.displacement[at] - before.datum[at]);
    for (let at = 0; at < 3 * Math.min(before.count, sites.count); at += 3)
      largest = Math.max(largest, Math.hypot(move(at), move(at + 1), move(at + 2)));
  });
  return largest;
}
