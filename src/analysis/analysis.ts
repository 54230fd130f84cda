import { ConvergenceError, InputError } from '../errors.ts';
import type { Backend } from '../linear/backend.ts';
import { Model, type Parts } from '../model/model.ts';
import type { ProbeReader } from '../model/physics.ts';
import { checkRenewable } from '../model/regions.ts';
import { arrangeStage, enterStage } from '../model/staging.ts';
import type { Problem, StageSpec } from '../problem/types.ts';
import type { BodyFrame, ProblemSize, StepRecord } from '../results/types.ts';
import { Archive, frozen, labelOf, type Snapshot } from '../spaces/archive.ts';
import { framesOf } from './frames.ts';
import { fromFormat1, SINCE_FORMAT_1 } from './migration.ts';
import { withModes } from './mode-shapes.ts';
import { probeReader } from './probes/probes.ts';
import { totalsOf } from './probes/totals.ts';
import { Progress, type StageKind, type StepResult } from './progress.ts';
import { endOfStep, Solver, stepOf } from './solver.ts';
import { Diagnostics } from './warnings/diagnostics.ts';

export type { Snapshot };

/** The parts that a problem may use. */
export interface Catalogue extends Parts {
  stages: Record<string, StageKind>;
}

/** One run of one problem. */
export class Analysis {
  readonly solver: Solver;
  private readonly progress = new Progress();
  private readonly probes: ProbeReader[];
  private readonly diagnostics: Diagnostics;
  private reportedIterations = 0;

  private constructor(
    readonly model: Model,
    private readonly kinds: Catalogue['stages'],
  ) {
    this.diagnostics = new Diagnostics(model);
    this.solver = new Solver(model, model.backend.createSystem(model.problem.solver.linear));
    this.probes = model.problem.probes.map((spec) => probeReader(spec, this.solver, this.progress));
  }

  static async create(problem: Problem, backend: Backend, catalogue: Catalogue): Promise<Analysis> {
    const start = performance.now();
    const analysis = new Analysis(await Model.create(problem, backend, catalogue), catalogue.stages);
    analysis.solver.stopwatch.add('setup', start);
    return analysis;
  }

  get unknowns(): number {
    return this.solver.unknowns;
  }

  get iterations(): number {
    return this.solver.iterations;
  }

  get seconds(): Record<string, number> {
    return this.solver.stopwatch.seconds;
  }

  /** Sets up the first step of every stage without solving any. The analysis is of no further use. */
  check(): ProblemSize {
    const { model, solver } = this;
    let solverBytes = 0;
    model.problem.stages.forEach((stage, index) => {
      enterStage(model, index);
      this.diagnostics.enter(stage);
      solver.invalidate(true);
      const step = stepOf(stage, 0, endOfStep(stage, 1));
      solver.prepare(step);
      solver.system.clear(false, !solver.equationsFor(step).terms.some(({ unsymmetric }) => unsymmetric));
      solverBytes = Math.max(solverBytes, solver.system.predictBytes());
    });
    return {
      unknowns: solver.unknowns,
      points: model.bodies.reduce((sum, { mesh, sites }) => sum + (mesh ? 0 : sites.count), 0),
      elements: model.bodies.reduce((sum, { mesh }) => sum + (mesh?.types.length ?? 0), 0),
      sites: model.bodies.reduce((sum, { sites }) => sum + sites.count, 0),
      solverBytes,
    };
  }

  /** Solves, and stops after each step. Throws `ConvergenceError` or `InputError`. */
  *steps(): Generator<StepRecord> {
    const { model, solver, progress } = this;
    const probe = (name: string): number | undefined =>
      this.probes[model.problem.probes.findIndex((spec) => spec.name === name)]();
    for (const { stages } = model.problem; progress.stage < stages.length; progress.nextStage()) {
      const stage = stages[progress.stage];
      if (progress.step < 0) yield this.record(stage, { time: 0, fraction: 0, residuals: [] });
      if (progress.step === 0) {
        const releases = enterStage(model, progress.stage);
        this.diagnostics.enter(stage);
        solver.invalidate(true);
        if (releases) solver.release(stage);
      }
      try {
        for (const result of this.kinds[stage.type].drive(solver, stage, progress, probe))
          yield this.record(stage, result);
      } catch (error) {
        if (!(error instanceof ConvergenceError)) throw error;
        // No step is left to carry these, and they may well name the cause.
        this.diagnostics.afterFailure(stage);
        error.message += model.warnings
          .splice(0)
          .map((warning) => `\nWarning: ${warning}`)
          .join('');
        throw error;
      }
    }
  }

  frame(): BodyFrame[] {
    return withModes(framesOf(this.model), this.progress.kept);
  }

  /** The whole state after the last step that was yielded. */
  snapshot(): Snapshot {
    return frozen(this.state());
  }

  /** The same without copies, so it holds only until the next step. */
  state(): Snapshot {
    const snapshot: Snapshot = {};
    this.archive(new Archive(snapshot, false));
    return snapshot;
  }

  /** After this, `steps` goes on with the step that followed the snapshot. */
  restore(arrays: Record<string, ArrayLike<number>>, format1 = false): void {
    const { model, progress } = this;
    const stored = Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, Float64Array.from(array)]));
    const fresh = new Archive({}, false);
    if (format1) this.archive(fresh);
    const snapshot = format1 ? fromFormat1(stored, [...fresh.asked]) : stored;
    const archive = new Archive(snapshot, true);
    // The stage sets the materials, which name their state.
    progress.archive(archive.within('progress'));
    arrangeStage(model, progress.step > 0 ? progress.stage : progress.stage - 1);
    const added = model.problem.stages.slice(this.archive(archive));
    const isNew = (name: string): boolean =>
      added.some((stage) => name.startsWith(`model/${labelOf('condition', stage.name)}`)) ||
      (format1 && SINCE_FORMAT_1.some((pattern) => pattern.test(name)));
    const missing = [...archive.asked].find((name) => !(name in snapshot || isNew(name)));
    const unknown = Object.keys(snapshot).find((name) => !archive.asked.has(name));
    if (missing ?? unknown) {
      const reason = missing
        ? `lacks the state ${missing}`
        : `holds the state ${unknown}, which this run does not have`;
      throw new InputError(
        `the checkpoint ${reason}`,
        'Use the release that wrote it, or start again without --resume.',
      );
    }
    for (const condition of model.conditions) if (added.includes(condition.timing.stage)) checkRenewable(condition);
    this.solver.invalidate();
    this.reportedIterations = this.solver.iterations;
  }

  dispose(): void {
    this.solver.system.dispose();
    this.model.dispose();
  }

  /** Returns how many stages the problem had. */
  private archive(archive: Archive): number {
    this.model.archive(archive.within('model'));
    this.solver.archive(archive.within('solver'));
    this.progress.archive(archive.within('progress'));
    this.diagnostics.archive(archive.within('warnings'));
    return archive.number('stages', this.model.problem.stages.length);
  }

  private record(stage: StageSpec, result: StepResult): StepRecord {
    const { model, solver, progress } = this;
    const iterations = solver.iterations - this.reportedIterations;
    this.reportedIterations = solver.iterations;
    const probes = solver.stopwatch.time('probes', () => this.probes.map((read) => read()));
    if (result.fraction === 1 && progress.imbalance > model.problem.solver.tolerance) {
      model.notes.push(
        `the stage "${stage.name}" found its equilibrium by creep, to a relative residual of ${progress.imbalance.toExponential(0)}`,
      );
    }
    const record = { stage: stage.name, step: ++progress.step, ...result, iterations, probes, ...this.energyIn(stage) };
    this.diagnostics.afterStep(stage, record);
    return { ...record, notes: model.notes.splice(0), warnings: model.warnings.splice(0) };
  }

  private energyIn({ regime }: StageSpec): Pick<StepRecord, 'energy'> {
    if (!regime.inertia) return {};
    const { kinetic, strain, dissipated } = totalsOf(this.model);
    return { energy: { kinetic, strain, dissipated: dissipated + this.solver.damped, external: this.solver.work } };
  }
}
