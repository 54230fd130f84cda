import { stageKind, type Progress, type StepResult } from '../analysis/progress.ts';
import { stepOf, type Solver } from '../analysis/solver.ts';
import { InputError } from '../errors.ts';
import type { Mode, Pencil } from '../linear/pencil.ts';
import { addTo, largestMagnitude } from '../math/arrays.ts';
import { FollowerPressure } from '../physics/conditions/surface-load.ts';
import { meanStress } from '../physics/solid/site-material.ts';
import { formulasOf } from '../problem/conditions.ts';
import type { StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import { isLoad, Linearisation, MODE_KEYS, MOST_RESTARTS, readModes, totalStress } from './linearisation.ts';

/** In cells: a motion so small that the stress is linear in it. */
const NUDGE = 1e-7;
/** Restarts of Lanczos's method before a shift is sought. */
const FIRST_RESTARTS = 6;

/** The lowest factors on the stage's own loads at which the present state loses stability: (K + λ Kσ) x = 0. */
export const buckling = stageKind({
  keys: MODE_KEYS,
  results: ['buckling-factor'],
  read(entry, { conditions }) {
    const loads = entry
      .get('conditions')
      .members()
      .filter(([name, member]) => {
        const condition = conditions.get(name);
        if (!condition || !isLoad(condition)) return false;
        if (condition.ramp === false || formulasOf(condition).some(({ uses }) => uses.has('t')))
          member.fail('a buckling stage scales its loads by a factor, and has no time', 'Remove `t` and `ramp`.');
        return true;
      });
    if (loads.length === 0)
      entry.fail('a buckling stage needs a load of its own to scale', 'Give it one under "conditions".');
    return { ramps: true, loadsEnd: true, linearised: { modes: readModes(entry), mass: false } };
  },
  drive,
});

function* drive(solver: Solver, stage: StageSpec, progress: Progress): Generator<StepResult> {
  if (progress.time === stage.duration) return;
  const { stresses, most } = respond(solver, stage);
  const linear = new Linearisation(solver, stage);
  const followers = linear.equations.terms.filter((term) => term instanceof FollowerPressure);
  const modes = linear.withPencil((pencil) => {
    linear.assemble((term, assembly) =>
      term.addGeometric?.(assembly, (body) => stresses.get(body) ?? body.sites.stress.map(() => 0)),
    );
    pencil.add('B', -1);
    for (const share of followers.length > 0 ? [0, 1] : []) {
      for (const term of followers) term.begin(stepOf(stage, 0, share * stage.duration));
      linear.evaluate(linear.start, true, followers);
      pencil.add('B', share ? -1 : 1);
    }
    return lowestFactors(linear, pencil, stage, most);
  });
  const factors = modes.map(({ value }) => value);
  if (modes.length < linear.count)
    solver.model.notes.push(`the stage "${stage.name}" has only ${modes.length} of its factors ${beyond(most)}`);
  const plastic = [...stresses.keys()].find(({ substance }) => substance.law.plastic);
  if (plastic) {
    const yielded = [...stresses.keys()].find(({ sites }) => sites.plasticStrain.some(Boolean));
    solver.model[yielded ? 'warnings' : 'notes'].push(
      `the buckling factors of the stage "${stage.name}" are elastic, but "${(yielded ?? plastic).spec.name}" ` +
        `${yielded ? 'has yielded' : 'may yield sooner'}: for the true limit, load an imperfect model step by step`,
    );
  }
  yield linear.report(progress, 'buckling-factor', modes, factors);
}

const beyond = (most: number): string =>
  most < Infinity ? `below ${Number(most.toPrecision(3))}, where the stress reaches the shear modulus` : 'at all';

/**
 * The stress that the stage's loads add, by linear theory, and the factor at which it is too great for that.
 * The terms give it themselves, from a nudge that is then taken back.
 */
function respond(solver: Solver, stage: StageSpec): { stresses: Map<Body, Float64Array>; most: number } {
  const { model } = solver;
  const linear = new Linearisation(solver, stage);
  const { equations, start, step } = linear;
  const [before, after] = [0, stage.duration].map((to) => {
    const loaded = equations.begin(stepOf(stage, 0, to));
    return { residual: linear.evaluate(loaded, false), target: loaded.target };
  });
  const motion = addTo(after.target, before.target, -1);
  equations.begin(step);
  linear.assembleTangent();
  const load = addTo(before.residual, after.residual, -1);
  equations.system.beginStep(false);
  if (!solver.stopwatch.time('solver', () => equations.system.solve(load, motion, start.fixed, 1e-10)).solved)
    throw linear.failure(`the stage "${stage.name}" starts from a state that is not stable: its tangent is singular`);
  const reach = model
    .activeBodies()
    .map((body) => largestMagnitude(equations.unknowns.displacement(body.space).read(motion)) / body.typical().size);
  const nudge = NUDGE / (Math.max(...reach) || 1);
  const bodies = [...model.activeBodies(), ...model.trusses.filter(({ active }) => active)];
  const saved = solver.save();
  const [first, last] = [0, nudge].map((share) => {
    const solution = { step, x: addTo(start.x.slice(), motion, share), residual: load };
    for (const term of equations.terms) term.commit?.(solution);
    return bodies.map((body) => ({ total: totalStress(body), effective: body.sites.stress.slice() }));
  });
  solver.restore(saved);
  const rate = (i: number, part: 'total' | 'effective'): Float64Array =>
    last[i][part].map((value, at) => (value - first[i][part][at]) / nudge);
  return {
    stresses: new Map(bodies.map((body, i) => [body, rate(i, 'total')])),
    most: 1 / Math.max(...bodies.map((body, i) => peakOverModulus(body, rate(i, 'effective')))),
  };
}

function peakOverModulus({ sites }: Body, stress: Float64Array): number {
  let peak = 0;
  for (let site = 0; site < sites.count; site++) {
    const mean = meanStress(stress, site);
    let square = 0;
    for (let i = 0; i < 6; i++) square += i < 3 ? (stress[6 * site + i] - mean) ** 2 : 2 * stress[6 * site + i] ** 2;
    peak = Math.max(peak, Math.sqrt(square / 2) / sites.shear[site] || 0, Math.abs(mean) / sites.bulk[site] || 0);
  }
  return peak;
}

/** The pivots tell how many factors there are. Where those of the reversed load are far lower, it takes a shift. */
function lowestFactors(linear: Linearisation, pencil: Pencil, { name, place }: StageSpec, most: number): Mode[] {
  const count = most < Infinity ? Math.min(linear.count, pencil.shift(most)) : 0;
  if (pencil.shift(0) > 0) {
    const remedy = 'Move the earlier loads into this stage, or add a small imperfection to reach the buckled state.';
    throw linear.failure(`the stage "${name}" starts from a state that is not stable. ${remedy}`);
  }
  if (count <= 0) {
    const reason = `the loads of the stage "${name}" have no positive buckling factor ${beyond(most)}`;
    throw new InputError(reason, 'Only compression buckles: check their signs.', place);
  }
  const modes = pencil.modes({ count, most, isMass: false, restarts: FIRST_RESTARTS });
  if (modes.length > 0) return modes;
  for (let shift = most / 3; pencil.shift(shift) > 0;) shift /= 3;
  modes.push(...pencil.modes({ count, most, isMass: false, restarts: MOST_RESTARTS }));
  if (modes.length === 0) throw linear.failure(`the buckling factors of the stage "${name}" did not converge`);
  return modes;
}
