import type { Solver } from '../analysis/solver.ts';
import { flows } from '../problem/regime.ts';
import type { Solution, Step } from '../terms/term.ts';
import { acceptInPlace, staysInPlace } from './in-place.ts';

/** Drags, as shares of the elastic stiffness. The first exceeds what non-associated flow takes from it in common soils. */
export const FIRST_DRAG = 0.05;
export const LEAST_DRAG = 1e-4;
export const MOST_DRAG = 20;
/** A state has settled once the drag carries no more than this share of the forces. */
export const SETTLED = 2e-5;
/** It is collapsing if that share does not fall by a quarter in this many steps. */
const WINDOW = 5;
const MOST_STEPS = 60;

export interface Settled {
  residuals: number[];
  /** The drag that the next step should start with. */
  drag: number;
  /** The share of the forces that is left out of balance. */
  imbalance: number;
}

/**
 * Takes a step against a viscous drag, then lets the model creep under the same loads until the drag has died away.
 * Soil that flows without dilating, softens or has no strength can have an equilibrium that Newton's method alone does
 * not find. Creep that goes on at a steady rate is collapse: then the model is left as it was, and there is no result.
 */
export function settle(solver: Solver, first: Step): Settled | undefined {
  const before = solver.save();
  const { work } = solver;
  const shares: number[] = [];
  const inPlace = staysInPlace(solver.model, first.stage);
  let step = first;
  let next = first.drag;
  while (step.drag <= MOST_DRAG && shares.length < MOST_STEPS) {
    const { solution, residuals, iterations, dragShare: share } = solver.attempt(step);
    if (!solution) {
      step = { ...step, predictor: 0, drag: Math.max(4 * step.drag, FIRST_DRAG / 4) };
      continue;
    }
    if (inPlace) acceptInPlace(solver, solution);
    else if (shares.length === 0) solver.accept(solution);
    else acceptCreep(solver, solution);
    // The work of a stage that is undone goes with it.
    if (step.stage.regime.undone) solver.work = work;
    const drag = step.drag / (iterations <= 3 ? 4 : iterations <= 6 ? 2 : 1);
    if (shares.length === 0) next = drag < LEAST_DRAG ? 0 : drag;
    if (share <= SETTLED) return { residuals, drag: next, imbalance: share };
    if (share > 0.75 * (shares.at(-WINDOW) ?? Infinity)) break;
    shares.push(share);
    // Creep takes no time of its own, but drains in that of its step. Undrained, it would be held up by suction.
    const duration = flows(first.stage) ? first.duration : 0;
    step = { ...first, from: first.to, duration, predictor: 0, drag };
    // A step that needed no work may hide what is left within its tolerance.
    if (iterations <= 1) step.tolerance = solver.model.problem.solver.tolerance;
  }
  solver.restore(before);
  solver.work = work;
  return undefined;
}

/** The water that creep drives out adds to the discharge of its step. Steady flow is solved anew instead. */
function acceptCreep(solver: Solver, solution: Solution): void {
  const resultants =
    solution.step.stage.regime.flow === 'steady' ? [] : solver.model.conditions.map(({ resultant }) => resultant);
  const discharges = resultants.map(({ discharge }) => discharge);
  solver.accept(solution, true);
  resultants.forEach((resultant, i) => (resultant.discharge += discharges[i]));
}
