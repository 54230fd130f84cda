import type { Progress, StepResult } from '../analysis/progress.ts';
import { endOfStep, percent, stepOf, type Solver } from '../analysis/solver.ts';
import { ConvergenceError } from '../errors.ts';
import { flows } from '../problem/regime.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Step } from '../terms/term.ts';
import { FIRST_DRAG, settle } from './settling.ts';
import { acceptStable } from './stable-branch.ts';
import { watchShape } from './steady-shape.ts';

/** A step is cut no shorter than this share of itself. Settling costs more and fails for better reasons. */
const LEAST_SHARE = { plain: 1 / 1024, settling: 1 / 64 };
/** Plastic bodies settle against a drag rather than be cut below this share. Cuts alone rarely cure unsymmetric flow. */
const SETTLING_SHARE = { symmetric: 1 / 16, unsymmetric: 1 / 2 };
/** A try that needed no more iterations than this is followed by a longer one. */
const EASY = 8;

/** Takes a stage from mark to mark, in tries that are cut when they fail and grow again when they are easy. */
export function* march(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  const laws = solver.model.activeBodies().map(({ substance }) => substance.law);
  const canSettle = !stage.regime.inertia && laws.some(({ plastic }) => plastic);
  const settlingShare = laws.some((law) => law.isUnsymmetric?.(1))
    ? SETTLING_SHARE.unsymmetric
    : SETTLING_SHARE.symmetric;
  for (let step = progress.step + 1; progress.time < stage.duration; step++) {
    const [begin, end] = [endOfStep(stage, step - 1), endOfStep(stage, step)];
    const reported = progress.time;
    let residuals: number[] = [];
    const result = (): StepResult => ({ time: progress.time, fraction: progress.time / stage.duration, residuals });
    while (progress.time < end) {
      const { time, lastDuration, drag } = progress;
      const length = progress.share * (end - begin);
      const to = time + 1.01 * length >= end ? end : time + length;
      const share = Math.min(progress.share, (to - time) / (end - begin));
      const predictor = lastDuration > 0 ? Math.min(2, (to - time) / lastDuration) : 0;
      const outcome = tryStep(
        solver,
        stepOf(stage, time, to, { last: to === stage.duration, predictor, drag }),
        progress,
      );
      if (typeof outcome !== 'string') {
        ({ residuals } = outcome);
        // What follows a load that came all at once is no guide to the next step.
        Object.assign(progress, { time: to, lastDuration: time === 0 && jumps(stage) ? 0 : outcome.last });
      } else if (canSettle && drag === 0 && share <= settlingShare) progress.drag = FIRST_DRAG;
      else if (share > (drag > 0 ? LEAST_SHARE.settling : LEAST_SHARE.plain)) progress.share = share / 2;
      else {
        if (time > reported) yield result();
        throw stuck(stage, time, outcome);
      }
    }
    const isUnsettled =
      stage.regime.flow === 'steady'
        ? watchShape(solver.model, stage)
        : () => stage.regime.ramps && solver.model.components.some(({ unsettled }) => unsettled);
    while (isUnsettled()) {
      const outcome = tryStep(
        solver,
        stepOf(stage, end, end, { last: end === stage.duration, drag: progress.drag }),
        progress,
      );
      progress.lastDuration = 0;
      if (typeof outcome !== 'string') continue;
      yield result();
      throw stuck(stage, end, outcome);
    }
    yield result();
  }
}

/** Moves the model on, and returns Newton's residuals and the duration of the last increment. Or says why it could not. */
function tryStep(solver: Solver, step: Step, progress: Progress): { residuals: number[]; last: number } | string {
  if (step.drag > 0) {
    const settled = settle(solver, step);
    if (!settled) return 'the material flows without coming to rest';
    Object.assign(progress, { drag: settled.drag, share: Math.min(1, 2 * progress.share) });
    progress.imbalance = Math.max(progress.imbalance, settled.imbalance);
    return { residuals: settled.residuals, last: step.to - step.from };
  }
  const attempt = solver.attempt(step);
  const { failure = 'it is not stable', residuals, iterations } = attempt;
  const last = acceptStable(solver, attempt, progress);
  if (last === undefined) return failure;
  if (iterations <= EASY) progress.share = Math.min(1, 2 * progress.share);
  return { residuals, last };
}

function jumps(stage: StageSpec): boolean {
  return (flows(stage) && !stage.regime.inertia) || stage.conditions.some(({ ramp }) => ramp === false);
}

function stuck({ name, duration, regime }: StageSpec, time: number, failure: string): ConvergenceError {
  const fraction = time / duration;
  const hint = regime.inertia
    ? 'The material may be torn or crushed.'
    : 'The load may be more than the model can carry: to follow a collapse, prescribe a displacement, or use a limit-load, arc-length or dynamic stage.';
  return new ConvergenceError(
    `no equilibrium beyond ${percent(fraction)} of the stage "${name}": ${failure}. ${hint}`,
    name,
    fraction,
  );
}
