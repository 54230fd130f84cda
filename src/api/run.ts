import type { Problem } from '../problem/types.ts';
import { Recorder } from '../results/recorder.ts';
import type { BodyFrame, Outcome, StepRecord, Verdict } from '../results/types.ts';

export interface Step {
  stage: string;
  /** 0 is the state before the stage's changes. */
  step: number;
  /** Since the stage began. */
  time: number;
  /** How much of the stage is done, from 0 to 1. */
  fraction: number;
  /** Newton's iterations in this step. */
  iterations: number;
  /** Undefined where a probe has no value yet. */
  probes: Record<string, number | undefined>;
}

/** A run as far as it has come. */
export interface Run {
  readonly steps: readonly Step[];
  /** Those of the latest step. */
  readonly probes: Step['probes'];
  /** What you should know, though it stopped nothing. */
  readonly notes: readonly string[];
  /** Those of the notes that put the answer in doubt. */
  readonly warnings: readonly string[];
  /** The points or nodes of each body at the latest step, with their fields. The arrays are yours to keep. */
  bodies(): BodyFrame[];
  /** The problem's `expect`, held against the steps so far. */
  verdicts(): Verdict[];
  /** One page of HTML that needs no other file. */
  report(): string;
}

/** It holds nothing of the solver, whose memory is therefore freed even while the results are kept. */
export class RecordedRun implements Run {
  readonly steps: Step[] = [];
  ending: Pick<Outcome, 'status' | 'message'> = { status: 'unfinished' };
  private readonly recorder: Recorder;
  private latest: BodyFrame[] = [];
  private figures = { unknowns: 0, iterations: 0 };

  constructor(private readonly problem: Problem) {
    this.recorder = new Recorder(problem);
  }

  add(record: StepRecord, frames: BodyFrame[], figures: RecordedRun['figures']): Step {
    const { stage, step, time, fraction, iterations } = record;
    const probes = Object.fromEntries(this.problem.probes.map(({ name }, index) => [name, record.probes[index]]));
    this.recorder.add(record, this.recorder.wantsFrames(record) ? frames : undefined);
    this.latest = frames;
    this.figures = figures;
    this.steps.push({ stage, step, time, fraction, iterations, probes });
    return this.steps[this.steps.length - 1];
  }

  get probes(): Step['probes'] {
    return this.steps.at(-1)?.probes ?? {};
  }

  get notes(): string[] {
    const { notes, warnings } = this.recorder.remarks();
    return [...warnings, ...notes];
  }

  get warnings(): string[] {
    return this.recorder.remarks().warnings;
  }

  bodies(): BodyFrame[] {
    // A frame may hold the solver's own connectivity.
    return structuredClone(this.latest);
  }

  verdicts(): Verdict[] {
    return this.recorder.verdicts();
  }

  report(): string {
    return this.recorder.html({ ...this.ending, summary: { steps: this.recorder.steps, ...this.figures } });
  }
}
