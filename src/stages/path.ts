import { Progress } from '../analysis/progress.ts';
import { FAILURES, stepOf, type Solver } from '../analysis/solver.ts';
import type { StepProblem } from '../analysis/step-problem.ts';
import { InputError } from '../errors.ts';
import { largestMagnitude } from '../math/arrays.ts';
import { namesOf } from '../model/condition.ts';
import { componentsOf } from '../model/timing.ts';
import type { Entry } from '../problem/entry.ts';
import { newVariables } from '../problem/expression.ts';
import type { StageInput } from '../problem/schema.ts';
import type { State } from '../problem/stages.ts';
import type { ConditionSpec, StageSpec } from '../problem/types.ts';
import { Continuation, dot } from '../solve/continuation.ts';
import { Newton } from '../solve/newton.ts';
import { Archive } from '../spaces/archive.ts';
import type { Solution, Step } from '../terms/term.ts';
import { acceptInPlace, staysInPlace } from './in-place.ts';
import { march } from './marching.ts';
import { FIRST_DRAG, LEAST_DRAG, MOST_DRAG } from './settling.ts';

/** The first step of a load moves the model by this share of its size. */
const FIRST_MOVE = 1e-5;
/** After so many cuts more than easy steps, the path is lost. */
const MOST_CUTS = 16;
const SCALED = ['traction', 'pressure', 'force', 'gravity', 'displacement', 'rotation'];
/** A model that has moved by so many times its size is going nowhere. */
export const FAR = 10;
export const BEFORE = 'before/';

/** Numbers that a driver keeps through checkpoints, by name. They start as given. */
export function kept<Name extends string>({ kept }: Progress, first: Record<Name, number>): Record<Name, number> {
  const properties = Object.entries<number>(first).map(([name, value]) => {
    const cell = (kept[name] ??= Float64Array.of(value));
    return [name, { get: () => cell[0], set: (next: number) => (cell[0] = next) }];
  });
  return Object.defineProperties({} as Record<Name, number>, Object.fromEntries(properties));
}

/** Refuses a stage whose conditions a load factor cannot scale. */
export function checkScalable(entry: Entry<StageInput>, { conditions }: State): void {
  const own = Object.keys(entry.get('conditions').value ?? {}).flatMap((name) => conditions.get(name) ?? []);
  const timed = own.find((spec) => componentsOf(spec).some((value) => value?.uses.has('t')));
  if (timed)
    throw new InputError(
      'a load factor takes the place of time in this stage',
      'Take `t` out of the value.',
      timed.place,
    );
  const scales = (spec: ConditionSpec): boolean =>
    spec.ramp !== false &&
    componentsOf(spec).some((value) => value && (value.uses.size > 0 || value.at(newVariables()) !== 0));
  const other = own.find((spec) => scales(spec) && !SCALED.includes(spec.quantity.kind));
  if (other)
    throw new InputError(
      `a load factor cannot scale \`${other.quantity.kind}\``,
      'Give it `ramp: false`.',
      other.place,
    );
  if (!own.some(scales)) entry.fail(...noLoad(entry.get('name').value));
  entry.forbid(['growth'], 'has no meaning in a stage that chooses its own steps');
}

const noLoad = (name: string): [string, string] => [
  `the stage "${name}" has no load of its own to scale`,
  'Define one in its `conditions`. Those of earlier stages, and those with `ramp: false`, stay as they are.',
];

/** A step that has converged, and is not yet taken. */
export interface Advance {
  solution: Solution;
  factor: number;
  /** The part of the factor that is borne by what is no part of the physics, or not at all. */
  excess: number;
  /** By virtual work on the step's own mechanism, the factor that some forces are worth. */
  worth(forces: Float64Array): number;
  /** The share of the displacement that was not predicted. */
  turn: number;
  /** The work of the driving force, over that on the compliance κ. */
  length: number;
  /** q, the force that a unit of the factor exerts. */
  drive: Float64Array;
  /** dx/dλ, unless a drag has stiffened it. */
  direction?: Float64Array;
  iterations: number;
  residuals: number[];
}

export interface Aim {
  /** The predicted displacement, as a multiple of the last. */
  predictor: number;
  /** The predicted factor. */
  factor: number;
  /** What stays as predicted: the factor, the length along the predictor, or the work of the driving force. */
  holds: 'factor' | 'length' | 'work';
  last?: boolean;
  tolerance?: number;
}

/** The equilibria of a model as one factor changes: that on its stage's loads, or that which divides its strength. */
export class Path {
  /** The factor, its last change, and the length of the next step as a multiple of the last. */
  readonly at: Record<'factor' | 'change' | 'ratio' | 'cuts', number>;
  /** Why the last try failed. */
  failure = '';

  constructor(
    private readonly solver: Solver,
    private readonly stage: StageSpec,
    private readonly progress: Progress,
  ) {
    this.at = kept(progress, { factor: 0, change: 0, ratio: 1, cuts: 0 });
  }

  get plastic(): boolean {
    return this.solver.model.activeBodies().some(({ substance }) => substance.law.plastic);
  }

  get isDragged(): boolean {
    return this.progress.drag > 0;
  }

  /** The size of the model. */
  get extent(): number {
    const spans = [0, 1, 2].map((axis) => {
      let [least, most] = [Infinity, -Infinity];
      for (const { sites } of this.solver.model.activeBodies())
        for (let at = axis; at < sites.initial.length; at += 3)
          [least, most] = [Math.min(least, sites.initial[at]), Math.max(most, sites.initial[at])];
      return most - least;
    });
    return Math.hypot(...spans) || this.solver.model.activeBodies()[0].sites.size[0];
  }

  /** Makes the stage's other changes with no load factor yet. Returns a factor for the first step. */
  open(): number {
    const { solver, stage } = this;
    this.stepAt(0, {});
    Array.from(march(solver, { ...stage, steps: 1 }, new Progress()));
    const problem = solver.prepare(this.stepAt(0, {}));
    const continuation = new Continuation(this.familyOf(problem), 0, 1);
    solver.system.beginStep(false);
    const found = continuation.evaluate(continuation.guess, true);
    continuation.useTangent();
    const direction = found ? continuation.direction(1e-3) : undefined;
    const move = direction ? largestMagnitude(problem.displacements(direction)) : this.extent;
    if (move === 0) throw new InputError(...noLoad(stage.name), stage.place);
    return (FIRST_MOVE * this.extent) / move;
  }

  attempt({ predictor, factor, holds, ...more }: Aim): Advance | undefined {
    const { solver, at } = this;
    const drag = this.progress.drag || (this.plastic && holds !== 'factor' ? LEAST_DRAG ** 2 : 0);
    const problem = solver.prepare(this.stepAt(factor, { predictor, drag, ...more }));
    // Near a limit the two solves of a correction almost cancel, so neither may stop short.
    solver.system.beginStep(false);
    problem.dragFromGuess();
    const predicted = problem.displacements(problem.guess);
    const size = Math.max(Math.abs(factor), Math.abs(at.change));
    const normal = holds === 'length' ? predicted : undefined;
    const continuation = new Continuation(this.familyOf(problem), factor, size, normal);
    continuation.least = this.progress.kept.least;
    const { root, failure, iterations, residuals } = new Newton(holds === 'factor' ? problem : continuation).solve();
    solver.iterations += iterations;
    if (failure) return void (this.failure = FAILURES[failure]);
    const x = root.subarray(0, predicted.length);
    const moved = problem.displacements(x);
    const missed = moved.map((move, i) => predicted[i] && move - predicted[i]);
    const { drive } = continuation;
    const mechanism = continuation.softened(moved);
    const work = dot(drive, continuation.softened(x));
    const worth = (forces: Float64Array): number => (work === 0 ? 0 : dot(forces, mechanism) / work);
    solver.noteForces(problem, x);
    return {
      solution: { step: problem.step, x, residual: problem.residual },
      factor: root[x.length] ?? factor,
      excess: worth(problem.artificialForces(x)),
      worth,
      turn: Math.sqrt(dot(missed, missed) / dot(moved, moved)) || 0,
      length: work / (continuation.compliance() * size) || 0,
      drive,
      direction: drag <= LEAST_DRAG ? continuation.last : undefined,
      iterations,
      residuals,
    };
  }

  /** Takes a step, and makes the next one as long as its ease allows, but no more than `most` times this one. */
  accept(advance: Advance, most: number): void {
    const { solver, at, progress } = this;
    const { solution, factor, iterations } = advance;
    const { work } = solver;
    if (staysInPlace(solver.model, this.stage)) acceptInPlace(solver, solution);
    else solver.accept(solution);
    if (this.stage.regime.undone) solver.work = work;
    const { regime } = this.stage;
    const keepsNodes =
      regime.inPlace || !solver.model.frame.finite || solver.model.activeBodies().every(({ mesh }) => mesh);
    if (advance.direction && keepsNodes && regime.loadsEnd)
      progress.kept.least = advance.direction.map((rate, i) =>
        Math.min(Math.abs(rate), progress.kept.least?.[i] ?? Infinity),
      );
    const ease = iterations <= 2 ? 4 : iterations <= 6 ? 2 : iterations <= 10 ? 1.4 : 1;
    Object.assign(at, { change: factor - at.factor, factor, ratio: Math.min(most, ease) });
    at.cuts = Math.max(0, at.cuts - Math.log2(Math.max(1, at.ratio)));
    if (iterations <= 3) progress.drag = progress.drag > LEAST_DRAG ? progress.drag / 2 : 0;
  }

  /** Returns what takes the path back to where it is. */
  mark(): () => void {
    const { solver, at } = this;
    const [state, { work }, { factor, change }] = [solver.save(), solver, at];
    return () => {
      solver.restore(state);
      solver.work = work;
      Object.assign(at, { factor, change });
    };
  }

  /** Makes the next try easier. Returns false if the path is lost. */
  cut(failed: boolean): boolean {
    const { at, progress } = this;
    at.ratio /= 2;
    if (failed && this.plastic) progress.drag = Math.min(MOST_DRAG, Math.max(2 * progress.drag, FIRST_DRAG / 4));
    return ++at.cuts <= MOST_CUTS;
  }

  /** At finite strain, the change of shape within a step bears load too, which comes back when the shape is kept. */
  excessInPlace({ worth }: Advance): number {
    const problem = this.solver.prepare(this.stepAt(this.at.factor, {}));
    return problem.evaluate(problem.guess, false) ? -worth(problem.residual) : 0;
  }

  /** The largest displacement and plastic strain since the state that is kept as `BEFORE`. */
  travel(): { displacement: number; flow: number } {
    const largest = { displacement: 0, flow: 0 };
    for (const body of this.solver.model.bodies) {
      const { sites } = body;
      const before = new Archive(this.progress.kept, true, BEFORE).of('body', ...namesOf(body)).table('sites', sites);
      const move = (at: number): number =>
        sites.displacement[at] - sites.datum[at] - (before.displacement[at] - before.datum[at]);
      for (let site = 0; site < Math.min(before.count, sites.count); site++) {
        const length = Math.hypot(move(3 * site), move(3 * site + 1), move(3 * site + 2));
        largest.displacement = Math.max(largest.displacement, length);
        largest.flow = Math.max(largest.flow, sites.plasticStrain[site] - before.plasticStrain[site]);
      }
    }
    return largest;
  }

  /** All that the stage changes, but for its factor, has happened by its end: so that is the time of every step. */
  private stepAt(factor: number, more: Partial<Step>): Step {
    const { stage, solver } = this;
    for (const { timing } of solver.model.conditions)
      if (timing.phase === 'current' && stage.regime.scales) timing.factors.set([this.at.factor, factor]);
    return stepOf(stage, stage.duration, stage.duration, { ...more, reduction: stage.regime.weakens ? factor : 1 });
  }

  private familyOf(problem: StepProblem): StepProblem {
    problem.stepAt = (factor) => this.stepAt(factor, { ...problem.step });
    return problem;
  }
}
