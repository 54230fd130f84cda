import * as z from 'zod';
import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import type { Solver } from '../analysis/solver.ts';
import { ConvergenceError } from '../errors.ts';
import { LIMITS } from '../problem/limits.ts';
import { valueSchema as value } from '../problem/schema-geometry.ts';
import { may } from '../problem/schema.ts';
import type { StageSpec } from '../problem/types.ts';
import { BEFORE, checkScalable, FAR, kept, Path, type Advance } from './path.ts';

/** What a step should miss its prediction by, as shares of its displacement and of the largest factor. */
const MISS = { turn: 0.15, factor: 0.01 };
/** A step that misses by so many times that may have left its branch, or stepped over a peak. */
const TOO_FAR = 3;
/** The end is met to this share of the range that its probe has covered. */
const LANDING = 1e-6;
const MOST_LANDINGS = 12;
/** Beside four for each one that is asked for. */
const MOST_STEPS = 1000;

interface Options {
  steps: number;
  /** Without a probe, the value is that of the load factor. */
  until: { probe?: string; value: number };
}

export const arcLength = stageKind({
  keys: {
    until: may(
      z.strictObject({ probe: z.string(), value }),
      'Ends the stage where this probe first has this value. Default: where the load factor is 1.',
    ),
  },
  results: ['load-factor'],
  read(entry, state) {
    checkScalable(entry, state);
    const given = entry.get('until');
    const probes = state.root
      .get('probes')
      .members()
      .map(([name]) => ({ name }));
    const until: Options['until'] = given.given
      ? { probe: given.get('probe').pick('probe', probes).name, value: given.get('value').number() }
      : { value: 1 };
    return { ramps: true, scales: true, options: { until, steps: entry.get('steps').count(LIMITS.steps, 20) } };
  },
  drive,
});

/** Follows the path in steps of the displacement's length, as short as its bends ask for, and reports some of them. */
function* drive(
  solver: Solver,
  stage: StageSpec<Options>,
  progress: Progress,
  probe: (name: string) => number | undefined,
): Generator<StepResult> {
  if (progress.time === stage.duration) return;
  const { until, steps } = stage.options;
  const path = new Path(solver, stage, progress);
  const { at } = path;
  const stop = (reason: string): ConvergenceError =>
    new ConvergenceError(
      `the stage "${stage.name}" never reaches ${until.probe ? `its \`until\`, "${until.probe}" = ${until.value}` : 'a load factor of 1'}` +
        `: at a load factor of ${at.factor.toPrecision(4)}, ${reason}. Give it an \`until\` that lies on its path.`,
      stage.name,
      progress.time / stage.duration,
    );
  /** How far the probe is from its end. */
  const read = (): number => {
    progress.results['load-factor'] = Float64Array.of(at.factor);
    const reading = until.probe === undefined ? at.factor : probe(until.probe);
    if (reading === undefined) throw stop('that probe has no value');
    return reading - until.value;
  };
  if (at.change === 0) {
    Object.assign(progress.kept, solver.save(BEFORE));
    at.change = path.open();
  }
  const run = kept(progress, { gap: read(), range: Math.abs(read()), largest: 0, steps: 0, unreported: 0 });
  const attempt = (ratio: number, last = false): Advance | undefined => {
    const aim = { predictor: run.steps > 0 ? ratio : 0, factor: at.factor + ratio * at.change, last };
    return path.attempt({ ...aim, holds: run.steps > 0 ? 'length' : 'factor' });
  };

  for (let ends = false; !ends;) {
    const { ratio, change, factor } = at;
    let advance = attempt(ratio);
    const largest = Math.max(run.largest, Math.abs(advance?.factor ?? 0));
    const miss = advance && run.steps > 0 ? missOf(advance, factor + ratio * change, largest) : 0;
    // At a corner of the path, no step is short enough to turn by little.
    if (!advance || (miss > TOO_FAR && at.cuts < 4)) {
      if (!path.cut(!advance)) throw stop(`it cannot be followed further, since ${path.failure}`);
      continue;
    }
    const undo = path.mark();
    path.accept(advance, Math.max(at.cuts < 4 ? 0.5 : 1, 1 / miss));
    let gap = read();
    ends = run.gap !== 0 && gap / run.gap <= LANDING;
    // The step that passes the end is taken again, with its length by the rule of false position.
    const bracket = [
      [0, run.gap],
      [ratio, gap],
    ];
    for (
      let tries = 0;
      ends && tries < MOST_LANDINGS && (tries === 0 || Math.abs(gap) > LANDING * run.range);
      tries++
    ) {
      const [[short, before], [long, after]] = bracket;
      const length = short + ((long - short) * before) / (before - after);
      undo();
      const predictor = run.steps > 0 ? length : 0;
      advance =
        (!until.probe && path.attempt({ predictor, factor: 1, holds: 'factor', last: true })) || attempt(length, true);
      if (!advance) throw stop(`its last step fails, since ${path.failure}`);
      path.accept(advance, 1);
      gap = read();
      const side = Number(gap / run.gap <= 0);
      if (tries > 0) bracket[1 - side][1] /= 2;
      bracket[side] = [length, gap];
    }
    progress.imbalance = Math.max(progress.imbalance, path.isDragged ? Math.abs(advance.excess) / largest : 0);

    // Steps count by how far they take the probe, and for less while it moves away.
    const range = Math.max(run.range, Math.abs(gap));
    const length = (steps * Math.abs(gap - run.gap)) / range / (Math.abs(gap) > Math.abs(run.gap) ? 4 : 1) || 0;
    at.ratio = Math.min(at.ratio, 1 / length);
    const next = at.change + (at.change - ratio * change);
    const peaks = Math.min(at.change * change, at.change * next) < 0 && Math.abs(at.change) > 1e-4 * largest;
    const { displacement } = path.travel();
    const isLost =
      (displacement > FAR * path.extent && Math.abs(gap) > 0.999 * Math.abs(run.gap)) ||
      run.steps > MOST_STEPS + 4 * steps;
    Object.assign(run, { gap, range, largest, steps: run.steps + 1, unreported: run.unreported + length });
    if (ends || peaks || isLost || run.unreported > 0.75) {
      run.unreported = 0;
      progress.time = ends
        ? stage.duration
        : progress.time + (stage.duration - progress.time) / Math.max(8, steps - progress.step, progress.step - steps);
      const { time } = progress;
      yield {
        time,
        fraction: time / stage.duration,
        residuals: advance.residuals,
        path: { factor: at.factor, displacement },
      };
    }
    if (isLost && !ends) throw stop(`the model has moved by ${displacement.toPrecision(3)} in ${run.steps} steps`);
  }
}

/** In multiples of `MISS`. Each part is about proportional to the length of the step. */
function missOf({ turn, factor }: Advance, predicted: number, largest: number): number {
  return Math.max(turn / MISS.turn, Math.sqrt(Math.abs(factor - predicted) / (MISS.factor * largest)));
}
