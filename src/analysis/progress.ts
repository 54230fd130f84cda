import * as z from 'zod';
import type { StageReader } from '../problem/stages.ts';
import type { StageSpec } from '../problem/types.ts';
import type { StepRecord } from '../results/types.ts';
import type { Archive } from '../spaces/archive.ts';
import type { Solver } from './solver.ts';

/** What a stage tells of one of its steps. */
export type StepResult = Pick<StepRecord, 'time' | 'fraction' | 'residuals' | 'reduction' | 'path' | 'modes'>;

/** A kind of stage: its keys, its regime and its driver. */
export interface StageKind<Keys extends z.ZodRawShape = z.ZodRawShape, Options = unknown> extends StageReader<
  Keys,
  Options
> {
  /** Takes a model through one stage, from wherever `progress` says that it is. */
  drive(
    solver: Solver,
    stage: StageSpec<Options>,
    progress: Progress,
    probe: (name: string) => number | undefined,
  ): Generator<StepResult>;
}

/** Infers the types of a kind from its keys and from what it reads. */
export const stageKind = <Keys extends z.ZodRawShape, Options>(
  kind: StageKind<Keys, Options>,
): StageKind<Keys, Options> => kind;

/** How far a run has come: all that it needs, beside the model, to go on. */
export class Progress {
  stage = 0;
  /** The last step of that stage that was reported, or -1. */
  step = -1;
  /** Since the stage began. */
  time = 0;
  /** The share of a step that is tried at once, and the length of the last try that converged. */
  share = 1;
  lastDuration = 0;
  /** What the next try starts with, and the most that settling has left out of balance in this stage. */
  drag = 0;
  imbalance = 0;
  /** What stages have found, by the field that probes read it as. Each keeps its last value. */
  results: Record<string, Float64Array> = {};
  /** What a driver keeps for itself during its stage. */
  kept: Record<string, Float64Array> = {};

  nextStage(): void {
    Object.assign(this, new Progress(), { stage: this.stage + 1, results: this.results });
  }

  archive(archive: Archive): void {
    for (const name of ['stage', 'step', 'time', 'share', 'lastDuration', 'drag', 'imbalance'] as const)
      this[name] = archive.number(name, this[name]);
    this.results = archive.within('results').all(this.results);
    this.kept = archive.within('kept').all(this.kept);
  }
}
