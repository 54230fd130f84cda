import { rolesOf, type Equations } from '../analysis/equations.ts';
import { modeShapes } from '../analysis/mode-shapes.ts';
import type { Progress, StepResult } from '../analysis/progress.ts';
import { percent, stepOf, type Solver } from '../analysis/solver.ts';
import { ConvergenceError, InputError } from '../errors.ts';
import { ROLE, type Mode, type Pencil } from '../linear/pencil.ts';
import { componentsOf } from '../model/timing.ts';
import type { Entry } from '../problem/entry.ts';
import { newVariables } from '../problem/expression.ts';
import { valueSchema } from '../problem/schema-geometry.ts';
import { may, type StageInput } from '../problem/schema.ts';
import type { ConditionSpec, StageSpec } from '../problem/types.ts';
import type { Body } from '../spaces/body.ts';
import type { Assembly, Start, Step, Term } from '../terms/term.ts';

export const MODE_KEYS = { modes: may(valueSchema, 'How many to find. Default: 3.') };
const MOST_MODES = 200;
/** Restarts of Lanczos's method. A few do, unless the lowest modes crowd together. */
export const MOST_RESTARTS = 200;
/** The most that the unsymmetric part of a tangent may change a value by, without a warning. */
const SKEW = 0.01;

export function readModes(entry: Entry<StageInput & { modes?: number | string }>): number {
  if (entry.get('steps').given) entry.get('steps').note('it has no effect, because all modes are found in one step');
  return entry.get('modes').count(MOST_MODES, 3);
}

/** Whether a condition pushes or moves anything. */
export function isLoad(condition: ConditionSpec): boolean {
  return (
    !['pore-pressure', 'flux'].includes(condition.quantity.kind) &&
    componentsOf(condition).some((part) => part && (part.uses.size > 0 || part.at(newVariables()) !== 0))
  );
}

/** The stress of a body's skeleton and its water together. */
export function totalStress({ sites: { stress, porePressure } }: Body): Float64Array {
  return stress.map((value, i) => value - (i % 6 < 3 ? porePressure[Math.floor(i / 6)] : 0));
}

/** The equations for small motions about the present state, before the stage's own loads. */
export class Linearisation {
  readonly equations: Equations;
  readonly step: Step;
  readonly start: Start;
  readonly count: number;

  constructor(
    private readonly solver: Solver,
    private readonly stage: StageSpec,
  ) {
    const fluid = solver.model.activeBodies().find(({ isFluid }) => isFluid);
    if (fluid) {
      const reason = `a ${stage.type} stage needs solids, and "${fluid.spec.name}" is a fluid`;
      throw new InputError(reason, 'Deactivate it, or give it an elastic material in this stage.', stage.place);
    }
    this.count = stage.regime.linearised?.modes ?? 0;
    this.equations = solver.prepare(stepOf(stage, 0, 0)).equations;
    // Small motions are elastic. With twice the strength, they are so even where the material has yielded.
    const strong = { ...stage, regime: { ...stage.regime, weakens: { exclude: [] } } };
    this.step = stepOf(strong, 0, 0, { kind: 'balance', reduction: 1 / 2 });
    this.start = this.equations.begin(this.step);
  }

  /** Has the system hold the tangent. That of small strain lacks what stress adds to it. */
  assembleTangent(): void {
    this.evaluate(this.start, true);
    if (!this.solver.model.frame.finite) this.visit((term, assembly) => term.addGeometric?.(assembly, totalStress));
  }

  /** Has the system hold only what the terms add when visited. */
  assemble(add: (term: Term, assembly: Assembly) => void): void {
    this.equations.system.clear(true, true);
    this.visit(add);
  }

  /** The residual under the loads of `start`. */
  evaluate(start: Start, withTangent: boolean, terms?: readonly Term[]): Float64Array {
    const { equations, solver, stage } = this;
    const balance = solver.stopwatch.time('assembly', () =>
      equations.evaluate(start, this.start.x, withTangent, undefined, terms),
    );
    if (balance) return balance.residual;
    throw this.failure(`the stage "${stage.name}" starts from a stress that its materials cannot hold`);
  }

  /** Calls `find` with a pencil whose K is the tangent. */
  withPencil(find: (pencil: Pencil) => Mode[]): Mode[] {
    const roles = rolesOf(this.equations.unknowns, this.start.fixed);
    const free = roles.reduce((sum, role) => sum + Number(role === ROLE.free), 0);
    if (this.count > free) {
      const reason = `it asks for ${this.count} modes of a model that has ${free} free unknowns`;
      throw new InputError(reason, 'Ask for fewer, or refine the model.', this.stage.placeOf('modes'));
    }
    this.assembleTangent();
    const pencil = this.equations.system.pencil(roles);
    try {
      pencil.add('K');
      return this.solver.stopwatch.time('solver', () => find(pencil));
    } finally {
      pencil.dispose();
    }
  }

  /** Keeps the shapes, and gives the values to probes as `field`. That ends the stage. */
  report(progress: Progress, field: string, modes: readonly Mode[], values: number[]): StepResult {
    const { solver, stage } = this;
    const skew = Math.max(...modes.map(({ skew }) => skew));
    if (skew > SKEW) {
      solver.model.warnings.push(
        `the modes of the stage "${stage.name}" leave out forces that have no potential, which would change them by ` +
          `${skew < 1 ? `about ${percent(skew)}` : 'much'} and may cause flutter. They come from sliding friction, or from a ` +
          '`pressure` that turns with a free edge: use `traction` for a load that keeps its direction, or a dynamic stage',
      );
    }
    const vectors = modes.map(({ vector }) => vector);
    progress.kept = modeShapes(solver.model, this.equations.unknowns, vectors);
    progress.results[field] = Float64Array.from(values);
    progress.time = stage.duration;
    return { time: stage.duration, fraction: 1, residuals: [], modes: { field, values } };
  }

  failure(message: string): ConvergenceError {
    return new ConvergenceError(message, this.stage.name, 0);
  }

  private visit(add: (term: Term, assembly: Assembly) => void): void {
    const { system, terms } = this.equations;
    const { x } = this.start;
    const assembly = { system, x, withTangent: true, forces: new Float64Array(x.length) };
    for (const term of terms) add(term, assembly);
  }
}
