import type { Progress, StepResult } from '../analysis/progress.ts';
import type { Solver } from '../analysis/solver.ts';
import type { MaterialSpec, StageSpec } from '../problem/types.ts';
import { staysInPlace } from './in-place.ts';
import { kept, type Advance, type Path } from './path.ts';

/** A path is level once doubling its length has raised its factor by less than this share. */
const LEVEL = 2e-3;
/** A path that has only just begun to yield gains little too, but that is over this share of all that it has gained. */
const BENT = 0.2;
/** Once doubling gains less than this, the path is near its limit, and a step adds no more than half to its strain. */
const NEAR = 0.1;
/** The share of the factor by which a step may miss its prediction where the path may peak, and by which it has fallen. */
const PEAK = 0.01;
/** The share of the factor that a step's excess should keep below. It is taken off, so its square is what is left. */
const EXCESS = 0.01;
/** The residual that leaves no error in those digits. */
const TOLERANCE = 1e-4;
/** The least that a step aims to raise the factor by. On a plateau, that pushes it along. */
const NUDGE = PEAK / 2;
/** The `length` of a step that strains its mechanism by about its elastic range. */
const SHORT = 0.1;
const MOST_STEPS = 500;

export interface Collapse {
  /** That of its peak, or else the last that the model has carried. */
  factor: number;
  /** The share of that which it gained while its mechanism already ran away. */
  tail?: number;
  /** At a plateau or a peak; with none in sight; or where the path could not be followed. */
  end: 'limit' | 'none' | 'lost' | 'stiffens';
}

export interface Bounds {
  /** The most that a step may raise the factor by, as a share of it. */
  rise: number;
  /**
   * Shape functions cannot be rigid right beside a slip band, so perfect plasticity goes on gaining a little for ever.
   * A path that gains this share for each time that it is as long as at its knee still counts as level.
   */
  slack: number;
  /** Whether the search has gone far enough to say that there is no limit. */
  beyond(factor: number, displacement: number): boolean;
}

/** Follows a path to its plateau or peak. Only what the factor drives and what yields has a part in the verdict. */
export function* collapse(
  path: Path,
  solver: Solver,
  stage: StageSpec,
  progress: Progress,
  { rise, slack, beyond }: Bounds,
): Generator<StepResult, Collapse> {
  const { model } = solver;
  const { at } = path;
  const search = kept(progress, { best: at.factor, steps: 0, falls: 0 });
  const inPlace = staysInPlace(model, stage);
  const moves = model.frame.finite && !inPlace;
  const softens = model.activeBodies().some(({ substance }) => maySoften(substance.spec));
  const tolerance = Math.max(TOLERANCE, model.problem.solver.tolerance);
  for (;;) {
    const { best, steps } = search;
    const trail = rowsOf(progress.kept.trail);
    const [gain, earlier] = [trail, trail.slice(0, -1)].map((steps) => gainOf(steps, softens));
    if (search.falls) return { factor: best, end: 'limit' };
    const level = softens || moves ? LEVEL : Math.max(LEVEL, Math.min(NEAR / 3, slack / kneeOf(trail)));
    if (Math.abs(gain) < level) return { factor: best, end: 'limit', tail: Math.max(0, gain - LEVEL) };
    if (beyond(best, trail.at(-1)?.[1] ?? 0)) return { factor: best, end: 'none' };
    if (moves && path.plastic && earlier < NEAR && gain > earlier) return { factor: best, end: 'stiffens' };
    if (steps >= MOST_STEPS) return { factor: best, end: 'lost' };

    const [before, flowed] = [-2, -1].map((row) => trail.at(row)?.[2] ?? 0);
    const longest = gain < NEAR && flowed > before ? flowed / (flowed - before) / 2 : Infinity;
    const ratio = Math.min(at.ratio, longest, (rise * at.factor) / Math.abs(at.change) || Infinity);
    const factor = at.factor + Math.max((at.ratio = ratio) * at.change, (NUDGE * at.factor) / 2 ** at.cuts);
    const holds = at.factor === 0 ? 'factor' : 'work';
    const advance = path.attempt({ predictor: steps > 0 ? ratio : 0, factor, holds, tolerance });
    const mayPeak = (moves || softens) && at.change > 0 && at.cuts < 8;
    const least = mayPeak ? (1 - PEAK) * factor : 0;
    if (!advance || advance.factor < least || advance.factor > (1 + rise) * factor || turnsBack(advance, at.factor)) {
      if (!path.cut(!advance)) return { factor: best, end: 'lost' };
      continue;
    }
    path.accept(advance, 4);
    const excess = inPlace && model.frame.finite ? path.excessInPlace(advance) : advance.excess;
    const share = Math.abs(excess) / at.factor;
    if (advance.length > SHORT) at.ratio = Math.min(at.ratio, Math.max(0.5, EXCESS / share));
    const carried = share < 3 * EXCESS ? at.factor - excess : best;
    const { displacement, flow } = path.travel();
    // Flow that dilates too little may rise above its plateau for a while, and nothing should rest on that.
    Object.assign(search, { best: moves || softens ? Math.max(best, carried) : carried, steps: steps + 1 });
    search.falls = Number((moves || softens) && carried < (1 - PEAK) * best);
    if (share < 3 * EXCESS) progress.kept.trail = Float64Array.of(...trail.flat(), search.best, displacement, flow);
    if (stage.regime.scales) progress.results['load-factor'] = Float64Array.of(carried);
    // The stage has no clock, so its steps close in on its end.
    progress.time += (stage.duration - progress.time) / (8 + progress.step);
    const { time } = progress;
    const reduction = { factor: carried, displacement };
    yield { time, fraction: time / stage.duration, residuals: advance.residuals, reduction };
  }
}

/** A step that unloads, or ends where nothing yields, has passed no peak. */
const turnsBack = ({ factor, length, drive }: Advance, before: number): boolean =>
  factor < before && (length < 0 || !drive.some(Boolean));

const maySoften = ({ model, numbers }: MaterialSpec): boolean =>
  model === 'cam-clay' || [...numbers.values()].some(({ uses }) => uses.has('ep'));

/** For each step: the factor so far, and the largest displacement and plastic strain. */
function rowsOf(trail: Float64Array = new Float64Array(0)): number[][] {
  return Array.from({ length: trail.length / 3 }, (_, row) => [...trail.subarray(3 * row, 3 * row + 3)]);
}

/** The share by which the factor rose while the displacement last doubled, or the plastic strain, if that is less. */
function gainOf(trail: readonly number[][], hardens: boolean): number {
  const last = trail[trail.length - 1];
  const gains = [1, 2].map((length) => {
    const row = trail.findLastIndex((step) => step[length] < last[length] / 2);
    if (row < 0) return Infinity;
    const [start] = (length === 2 || hardens ? trail.find((step) => step[2] > 0) : undefined) ?? trail[0];
    const gain = last[0] - between(trail, row, length, last[length] / 2)[0];
    return gain <= BENT * Math.abs(last[0] - start) ? gain / last[0] : Infinity;
  });
  return gains.reduce((a, b) => (Math.abs(a) < Math.abs(b) ? a : b));
}

/** The share of its plastic strain at which a path had come within 5% of its factor, and most of the way from first yield. */
function kneeOf(trail: readonly number[][]): number {
  const [[first], [best, , flow]] = [trail.findLast((step) => step[2] === 0) ?? trail[0] ?? [0], trail.at(-1) ?? []];
  const knee = best - Math.min(0.05 * best, 0.3 * (best - first));
  const row = trail.findLastIndex(([factor]) => factor < knee);
  return row < 0 || flow === 0 ? 1 : between(trail, row, 0, knee)[2] / flow;
}

/** The step after `row`, as far as where a column has a value. */
function between(trail: readonly number[][], row: number, column: number, value: number): number[] {
  const [from, to] = [trail[row], trail[row + 1]];
  return from.map((start, i) => start + ((to[i] - start) * (value - from[column])) / (to[column] - from[column]));
}

/** Where a path is lost, the factor is one that the model carries, and no more. */
export function lostWarning(path: Path, { name }: StageSpec, factor: number): string {
  return (
    `the stage "${name}" could not follow its path beyond a factor of ${factor.toPrecision(4)} ` +
    `(${path.failure || 'it took too many steps'}), so the limit may be higher: see whether the report shows a plateau and a mechanism`
  );
}
