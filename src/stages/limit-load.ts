import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import type { Solver } from '../analysis/solver.ts';
import { ConvergenceError } from '../errors.ts';
import type { StageSpec } from '../problem/types.ts';
import { collapse, lostWarning, type Collapse } from './collapse.ts';
import { BEFORE, checkScalable, FAR, kept, Path } from './path.ts';

export const limitLoad = stageKind({
  keys: {},
  results: ['load-factor'],
  read(entry, state) {
    checkScalable(entry, state);
    if (entry.get('steps').given) entry.get('steps').note('it has no effect, because this stage chooses its own steps');
    return { ramps: true, scales: true, inPlace: true, undone: true, loadsEnd: true };
  },
  drive,
});

/** Raises the stage's loads until the model collapses. The state from before then comes back, and those loads end. */
function* drive(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  const { model } = solver;
  if (progress.time === stage.duration) return;
  // At finite strain a change of shape may bring the collapse on, so the model moves. But ground that flows would only
  // gain from sinking in, and never reach a plateau: then the search begins again, and holds the shape.
  const pass = kept(progress, { moves: Number(model.frame.finite) });
  let found: Collapse | undefined;
  while (!found) {
    const held = pass.moves ? { ...stage, regime: { ...stage.regime, inPlace: false } } : stage;
    const path = new Path(solver, held, progress);
    if (path.at.change === 0) {
      Object.assign(progress.kept, solver.save(BEFORE));
      path.at.change = path.open();
    }
    const far = FAR * path.extent;
    found = yield* collapse(path, solver, held, progress, { rise: 3, slack: 5e-4, beyond: (_, move) => move > far });
    if (found.end === 'none') {
      throw new ConvergenceError(
        `the stage "${stage.name}" found no limit: the model carries ${found.factor.toPrecision(3)} times its loads, ` +
          `and has moved by ${FAR} times its size. It needs a load that is a force, and a strength or a shape that gives way.`,
        stage.name,
        progress.time / stage.duration,
      );
    }
    solver.restore(progress.kept, BEFORE);
    if (pass.moves && path.plastic && found.end !== 'limit') {
      Object.assign(progress, { kept: { moves: Float64Array.of(0) }, drag: 0 });
      [pass.moves, found] = [0, undefined];
    } else if (found.end === 'lost') model.warnings.push(lostWarning(path, stage, found.factor));
  }
  model.notes.push(`the model collapses under ${found.factor.toPrecision(4)} times the loads of "${stage.name}"`);
  progress.results['load-factor'] = Float64Array.of(found.factor);
  Object.assign(progress, { time: stage.duration, kept: {} });
  yield { time: stage.duration, fraction: 1, residuals: [] };
}
