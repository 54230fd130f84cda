import { ConvergenceError } from '../errors.ts';
import type { SparseSystem } from '../linear/types.ts';
import type { Model } from '../model/model.ts';
import { restartAtRest } from '../physics/solid/at-rest.ts';
import { storeReleased } from '../physics/solid/release.ts';
import { flows } from '../problem/regime.ts';
import type { StageSpec } from '../problem/types.ts';
import { Newton, type Failure } from '../solve/newton.ts';
import { Archive, frozen, type Snapshot } from '../spaces/archive.ts';
import { LostPointError } from '../spaces/grid/cover.ts';
import type { Solution, Step } from '../terms/term.ts';
import { Unknowns } from '../terms/unknowns.ts';
import { ArtificialEnergyCheck } from './artificial-energy.ts';
import { Equations } from './equations.ts';
import { checkHeld } from './mobility.ts';
import { moveModel } from './moving.ts';
import { StepProblem } from './step-problem.ts';
import { Stopwatch } from './stopwatch.ts';

export const FAILURES: Record<Failure, string> = {
  diverged: "Newton's method did not converge",
  singular: 'the material turned inside out, or the tangent was singular',
  refused: 'a surface slid or turned too far in one step',
};

export interface Attempt {
  problem: StepProblem;
  /** Undefined if it failed. */
  solution?: Solution;
  failure?: string;
  iterations: number;
  residuals: number[];
  /** The share of the forces that the step's drag carries. */
  dragShare: number;
}

/** The time at which a step of a stage ends. */
export function endOfStep({ duration, steps, growth }: StageSpec, step: number): number {
  if (step >= steps) return duration;
  return growth === 1 ? (duration * step) / steps : (duration * (growth ** step - 1)) / (growth ** steps - 1);
}

export function stepOf(stage: StageSpec, from: number, to: number, more: Partial<Step> = {}): Step {
  return {
    stage,
    from,
    to,
    duration: Number((to - from).toPrecision(12)),
    kind: 'step',
    last: false,
    predictor: 0,
    reduction: 1,
    drag: 0,
    ...more,
  };
}

/** Solves single steps of a model, and moves it on to their solutions. */
export class Solver {
  readonly stopwatch = new Stopwatch();
  /** Newton's, failed tries included. */
  iterations = 0;
  /** The most that any step has had. */
  unknowns = 0;
  /** Done by all conditions. */
  work = 0;
  /** Taken by Rayleigh damping. */
  damped = 0;
  private readonly artificial = new ArtificialEnergyCheck();
  private peakForces = 0;
  private equations?: Equations;
  /** Whether the stage has yet to lay its spaces, and to show that its bodies are held. */
  private afresh = true;
  private unchecked = false;

  constructor(
    readonly model: Model,
    readonly system: SparseSystem,
  ) {}

  /** To be called when the model has changed other than by `accept`. */
  invalidate(checks = false): void {
    this.equations = undefined;
    this.afresh = true;
    this.unchecked = checks;
  }

  equationsFor({ stage, from }: Step): Equations {
    return (this.equations ??= this.stopwatch.time('mapping', () => {
      const spaces = this.model.activeSpaces();
      try {
        for (const [space, bodies] of spaces) space.lay(bodies, this.afresh);
      } catch (error) {
        if (!(error instanceof LostPointError)) throw error;
        const fraction = from / stage.duration;
        throw new ConvergenceError(
          `${error.message}, ${percent(fraction)} into the stage "${stage.name}". ${error.remedy}`,
          stage.name,
          fraction,
        );
      }
      this.afresh = false;
      const unknowns = new Unknowns(this.system);
      const terms = this.model.terms(stage, unknowns);
      this.unknowns = Math.max(this.unknowns, unknowns.count);
      return new Equations(unknowns, terms, spaces);
    }));
  }

  /** Poses a step, and refuses a stage in which a body is free to move. */
  prepare(step: Step): StepProblem {
    const equations = this.equationsFor(step);
    const { stopwatch, peakForces, model } = this;
    const problem = new StepProblem(equations, step, model.problem.solver.tolerance, peakForces, stopwatch);
    const { deforms, inertia, linearised } = step.stage.regime;
    if (this.unchecked && deforms && !inertia && !linearised?.mass) checkHeld(equations, model.frame, step.stage);
    this.unchecked = false;
    return problem;
  }

  attempt(step: Step): Attempt {
    const problem = this.prepare(step);
    this.system.beginStep(problem.nonlinear);
    const { root: x, failure, iterations, residuals } = new Newton(problem).solve();
    this.iterations += iterations;
    if (failure) return { problem, failure: FAILURES[failure], iterations, residuals, dragShare: 0 };
    if (step.kind === 'step') this.noteForces(problem, x);
    return {
      problem,
      solution: { step, x, residual: problem.residual },
      iterations,
      residuals,
      dragShare: problem.dragShare(x),
    };
  }

  noteForces(problem: StepProblem, root: Float64Array): void {
    this.peakForces = Math.max(this.peakForces, problem.norm(root).forces);
  }

  /** Takes the model to the solution of the last attempt. A step that only `creeps` is no guide to the next one. */
  accept(solution: Solution, creeps = false): void {
    this.stopwatch.time('update', () => {
      const { model } = this;
      const equations = this.equationsFor(solution.step);
      for (const { resultant } of model.conditions) resultant.clear();
      for (const term of equations.terms) this.damped += term.dissipation?.(solution) ?? 0;
      for (const term of equations.terms) term.commit?.(solution);
      for (const { resultant } of model.conditions) this.work += resultant.work;
      const energies = equations.terms.flatMap((term) => term.artificialEnergy?.(solution) ?? []);
      this.artificial.add(model, solution.step, energies, this.work);
      if (solution.step.stage.regime.atRest) {
        for (const body of model.activeBodies()) restartAtRest(body, solution.step.stage);
        this.invalidate();
      } else if (moveModel(model, equations, solution, creeps)) this.equations = undefined;
    });
    // Otherwise it is the next step that finds a point beyond the mesh.
    if (solution.step.last && this.model.problem.grid?.mesh) this.equationsFor(solution.step);
  }

  save(prefix = ''): Snapshot {
    const snapshot: Snapshot = {};
    this.model.archive(new Archive(snapshot, false, prefix));
    return frozen(snapshot);
  }

  restore(snapshot: Snapshot, prefix = ''): void {
    this.model.archive(new Archive(snapshot, true, prefix));
    this.invalidate();
  }

  /** Gives the sites whatever is out of balance before the stage's own loads, to be let go over its steps. */
  release(stage: StageSpec): void {
    // Only a static stage eases off the conditions that it removes. Elsewhere they count in the balance, and then end at once.
    const ending = flows(stage) ? this.model.removedBy(stage) : [];
    for (const { timing } of ending) timing.phase = 'held';
    this.storeUnbalanced(stage);
    for (const { timing } of ending) timing.phase = 'over';
    if (ending.length > 0) this.invalidate(true);
  }

  private storeUnbalanced(stage: StageSpec): void {
    const step = stepOf(stage, 0, 0, { kind: 'balance' });
    const equations = this.equationsFor(step);
    const start = equations.begin(step);
    const unbalanced = equations
      .evaluate(start, start.x, false)
      ?.residual.map((force, i) => (start.fixed[i] ? 0 : force));
    if (!unbalanced)
      throw new ConvergenceError(
        `the stage "${stage.name}" starts from a stress that its materials cannot hold`,
        stage.name,
        0,
      );
    for (const [space, bodies] of equations.spaces)
      storeReleased(bodies, equations.unknowns.displacement(space).read(unbalanced, 3), this.model.scalarSystem());
  }

  archive(archive: Archive): void {
    this.iterations = archive.number('iterations', this.iterations);
    this.unknowns = archive.number('unknowns', this.unknowns);
    this.work = archive.number('work', this.work);
    this.damped = archive.number('damped', this.damped);
    this.peakForces = archive.number('peak forces', this.peakForces);
    this.artificial.archive(archive.within('artificial'));
  }
}

export function percent(fraction: number): string {
  return `${Number((100 * fraction).toPrecision(3))}%`;
}
