import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import { percent, stepOf, type Solver } from '../analysis/solver.ts';
import { ConvergenceError } from '../errors.ts';
import { applyK0, hasK0, isSurcharged } from '../physics/solid/at-rest.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import type { Step } from '../terms/term.ts';
import { march } from './marching.ts';
import { FIRST_DRAG, settle } from './settling.ts';

/** At finite strain, a step that is not moved to leaves out of balance the share that its strain is of 1. */
const MOST_PASSES = 3;
/** A change of stress below this share is the error of the discretisation. */
const WORTH_A_NOTE = 0.03;
/**
 * The least share of the vertical stress for which K0 is set again. That also stirs the error of the discretisation,
 * which is not worth it for a little weight that came from aside, as that of a bar.
 */
const LEAST_LOAD = { surcharge: 1e-4, weight: 0.01 };

export const geostatic = stageKind({
  keys: {},
  read(entry, { conditions }) {
    if (![...conditions.values()].some(({ quantity }) => quantity.kind === 'gravity'))
      entry
        .get('type')
        .fail('a geostatic stage needs gravity', 'Add a condition such as "weight: { gravity: { y: -9.81 } }".');
    return { flow: 'frozen', atRest: true };
  },
  drive,
});

/**
 * Brings the stress at rest into equilibrium, and once more with K0 on all of it if that shows a surcharge.
 * The solver keeps the stresses of this stage but not its displacements.
 */
function* drive(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  const { model } = solver;
  const bodies = model.activeBodies();
  bodies.forEach(({ sites }, i) => (progress.kept[i] ??= sites.stress.slice()));
  for (const result of march(solver, stage, progress)) {
    if (result.time === stage.duration) {
      const again = stepOf(stage, stage.duration, stage.duration, { last: true, drag: progress.drag && FIRST_DRAG });
      balance(solver, again);
      if (addedLoad(bodies, progress.kept) > LEAST_LOAD[isSurcharged(model) ? 'surcharge' : 'weight']) {
        for (const body of bodies.filter(hasK0)) applyK0(model, body, stage);
        // Ground at rest has no shear, so that of a narrow load counts as redistributed.
        bodies.forEach(
          ({ sites }, i) =>
            (progress.kept[i] = sites.stress.map((part, at) => (at % 6 < 3 ? part : progress.kept[i][at]))),
        );
        solver.invalidate();
        if (!settle(solver, again)) {
          const reason = `the ground finds no equilibrium with K0 times the stress that it carries in the stage "${stage.name}"`;
          throw new ConvergenceError(
            `${reason}. Put loads that were not there at rest in a later stage.`,
            stage.name,
            1,
          );
        }
        balance(solver, again);
      }
      const share = changeOfStress(bodies, progress.kept);
      const note = `the stress at rest was not in equilibrium: ${percent(share)} of it was redistributed (root mean square)`;
      if (share > WORTH_A_NOTE) model.notes.push(note);
    }
    yield result;
  }
}

function balance(solver: Solver, again: Step): void {
  for (
    let pass = 0, before = -1;
    solver.model.frame.finite && pass < MOST_PASSES && solver.iterations > before;
    pass++
  ) {
    before = solver.iterations;
    settle(solver, again);
  }
}

/**
 * The share of what the ground carries that is not the weight above it, by whatever way it came. A slope only shifts
 * its weight sideways, which leaves the integral of the vertical stress as it was.
 */
function addedLoad(bodies: readonly Body[], atRest: Record<string, Float64Array>): number {
  const sums = { change: 0, stress: 0 };
  bodies.forEach((body, i) => {
    const { stress, initialVolume } = body.sites;
    for (let site = 0; site < initialVolume.length && hasK0(body); site++) {
      const at = 6 * site + body.space.frame.dimension - 1;
      sums.change += initialVolume[site] * (stress[at] - atRest[i][at]);
      sums.stress += initialVolume[site] * Math.abs(stress[at]);
    }
  });
  return Math.abs(sums.change) / (sums.stress || 1);
}

function changeOfStress(bodies: readonly Body[], atRest: Record<string, Float64Array>): number {
  const sums = { change: 0, stress: 0 };
  bodies.forEach(({ sites: { stress, initialVolume } }, body) => {
    for (let i = 0; i < Math.min(stress.length, atRest[body].length); i++) {
      sums.change += initialVolume[Math.floor(i / 6)] * (stress[i] - atRest[body][i]) ** 2;
      sums.stress += initialVolume[Math.floor(i / 6)] * stress[i] ** 2;
    }
  });
  return Math.sqrt(sums.change / sums.stress);
}
