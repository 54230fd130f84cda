import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import type { Solver } from '../analysis/solver.ts';
import { InputError } from '../errors.ts';
import type { StageSpec } from '../problem/types.ts';
import { isLoad, Linearisation, MODE_KEYS, MOST_RESTARTS, readModes } from './linearisation.ts';

/** In the ω² of one cell: a shift that lets a free body be factorised, and the bound beyond which there is no mass. */
const SHIFT = -1e-11;
const HIGHEST = 1e10;
/** What rounding leaves of the energy of a rigid motion, as a share of that of the diagonal. */
const ROUNDING = 10 * Number.EPSILON;

/** The lowest natural frequencies about the present state: K x = ω² M x. */
export const vibration = stageKind({
  keys: MODE_KEYS,
  results: ['frequency'],
  read(entry, { conditions }) {
    for (const [name, member] of entry.get('conditions').members()) {
      const condition = conditions.get(name);
      if (condition && isLoad(condition))
        member.warn('a vibration stage moves nothing, so the frequencies do not feel this: put it in a stage before');
    }
    return { linearised: { modes: readModes(entry), mass: true } };
  },
  drive,
});

function* drive(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  if (progress.time === stage.duration) return;
  const linear = new Linearisation(solver, stage);
  const { system, unknowns } = linear.equations;
  const [stiffness, mass] = [0, 1].map(() => new Float64Array(unknowns.count));
  const modes = linear.withPencil((pencil) => {
    system.readDiagonal(stiffness);
    linear.assemble((term, assembly) => term.addMass?.(assembly));
    system.readDiagonal(mass);
    pencil.add('B');
    const ratios = stiffness.map((k, i) => Math.abs(k / mass[i])).filter((_, i) => mass[i] > 0);
    const ofCell = ratios.sort()[ratios.length >> 1];
    // An unstable state has negative ω², and the shift must lie below them.
    for (let shift = SHIFT; pencil.shift(shift * ofCell) > 0; shift *= 10)
      if (shift < -1) throw linear.failure(`the stage "${stage.name}" starts from a state whose material is unstable`);
    return pencil.modes({ count: linear.count, most: HIGHEST * ofCell, isMass: true, restarts: MOST_RESTARTS });
  });
  if (modes.length === 0) throw linear.failure(`the frequencies of the stage "${stage.name}" did not converge`);
  if (modes.length < linear.count) {
    const reason = `it asks for ${linear.count} modes of a model that has ${modes.length}`;
    throw new InputError(reason, 'Ask for fewer, or refine the model.', stage.placeOf('modes'));
  }
  const squares = modes.map(({ value, vector }) => {
    const noise = ROUNDING * vector.reduce((sum, x, i) => sum + (mass[i] > 0 ? stiffness[i] * x * x : 0), 0);
    return Math.abs(value) > noise ? value : 0;
  });
  const growing = squares.filter((square) => square < 0).length;
  if (growing > 0) {
    solver.model.warnings.push(
      `the stage "${stage.name}" starts from an unstable state: ${growing} of its modes grow rather than swing, ` +
        'and are given the frequency 0. Lower the load, or add a small imperfection to reach the buckled state',
    );
  }
  const frequencies = squares.map((square) => Math.sqrt(Math.max(square, 0)) / (2 * Math.PI));
  yield linear.report(progress, 'frequency', modes, frequencies);
}
