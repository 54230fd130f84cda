import type { Progress } from '../analysis/progress.ts';
import { percent, stepOf, type Attempt, type Solver } from '../analysis/solver.ts';
import { hasJumped, isStable, reachOf } from '../analysis/stability.ts';
import type { Step } from '../terms/term.ts';

/** The shortest part of a step, as a share of its stage. A branch that turns faster than that is as good as a fork. */
const FINEST = 1 / 2048;
/** A shortest part that moves this share of what its whole step did is a snap. */
const SNAP = 0.25;

/**
 * Accepts a static step that has converged, unless it may have crossed a loss of stability. That one is taken again in
 * parts, along the stable branch. Where the branch ends, the step stands as it was, with a warning.
 * Returns the duration of the last part, or nothing if the step is still to be taken.
 */
export function acceptStable(solver: Solver, attempt: Attempt, progress: Progress): number | undefined {
  const { problem, solution } = attempt;
  if (!solution) return undefined;
  const { step, x } = solution;
  const { model } = solver;
  const { regime, name, duration } = step.stage;
  const watches =
    regime.ramps &&
    regime.deforms &&
    !regime.atRest &&
    model.frame.finite &&
    !model.activeBodies().some(({ isFluid }) => isFluid);
  const jumps = watches && hasJumped(problem, x, attempt.iterations, problem.curvedDown);
  const stable = !watches || step.to === step.from || isStable(problem, x);
  const wasUnstable = progress.kept.unstable !== undefined;
  if (stable) delete progress.kept.unstable;
  if (!watches || wasUnstable || (stable && !jumps)) {
    solver.accept(solution);
    return step.to - step.from;
  }
  const reach = reachOf(problem.equations, x);
  const [before, { work }] = [solver.save(), solver];
  const { time, last, snap } = follow(solver, step, reach);
  const at = (time: number): string => `at ${percent(time / duration)} of the loading in the stage "${name}"`;
  const snapsAt = (time: number): string =>
    `the model snaps through ${at(time)}, and comes to rest far from there. A real one would get there with speed: ` +
    'to follow it, use an arc-length or a dynamic stage';
  if (time === step.to) {
    if (snap !== undefined) model.warnings.push(snapsAt(snap));
    return last;
  }
  solver.restore(before);
  solver.work = work;
  const again = solver.attempt(step).solution;
  if (!again) return undefined;
  solver.accept(again);
  if (!stable) progress.kept.unstable = Float64Array.of(1);
  model.warnings.push(
    stable
      ? snapsAt(time)
      : `the model loses its stability ${at(time)}, and what follows is an equilibrium that a real one would leave. ` +
          'Add a small side load or imperfection, shaped as the mode of a buckling stage, or use a dynamic stage',
  );
  return stable ? 0 : step.to - step.from;
}

/** Takes the model along a step for as long as it stays stable. `reach` is how far the whole step moved it. */
function follow(solver: Solver, step: Step, reach: number): { time: number; last: number; snap?: number } {
  const { stage, from, to: end, predictor } = step;
  const finest = Math.min(FINEST * stage.duration, (end - from) / 4);
  let [time, last, length] = [from, predictor > 0 ? (end - from) / predictor : 0, (end - from) / 2];
  let snap: number | undefined;
  for (let grows = false; time < end;) {
    const to = time + 1.01 * length >= end ? end : time + length;
    const part = stepOf(stage, time, to, {
      last: step.last && to === end,
      predictor: last > 0 ? Math.min(2, (to - time) / last) : 0,
    });
    const { problem, solution, iterations } = solver.attempt(part);
    const jumps = solution !== undefined && hasJumped(problem, solution.x, iterations);
    const shortest = Math.min(length, to - time) <= finest;
    if (solution && (shortest || !jumps) && isStable(problem, solution.x)) {
      const snaps = jumps && reachOf(problem.equations, solution.x) > SNAP * reach;
      if (snaps) snap ??= time;
      solver.accept(solution);
      // A jump is no guide to what follows it.
      [time, last, length, grows] = [to, jumps ? 0 : to - time, grows ? 2 * length : length, true];
    } else if (shortest) break;
    else [length, grows] = [(to - time) / 2, false];
  }
  return { time, last, snap };
}
