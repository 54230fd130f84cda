import type { Problem } from '../problem/types.ts';
import type { Remarks } from '../remarks.ts';
import { checkExpectations } from './expectations.ts';
import { Report } from './report.ts';
import type { BodyFrame, Outcome, StepRecord, Verdict } from './types.ts';

/** The steps of one run and its report. It touches no disk, so the library uses it too. */
export class Recorder {
  readonly records: StepRecord[] = [];
  /** Step 0 of a stage solves nothing, and does not count. */
  steps = 0;
  private readonly notes: Set<string>;
  private readonly report: Report;

  constructor(private readonly problem: Problem) {
    this.notes = new Set(problem.notes);
    this.report = new Report(problem);
  }

  /** Whether this step, which comes next, is one to picture. Without field files, only the ends of stages are. */
  wantsFrames({ stage, step, fraction }: StepRecord): boolean {
    const { output, stages } = this.problem;
    // The mechanism of collapse is the difference between the two ends of a reduction.
    if (fraction >= 1 || stages.find(({ name }) => name === stage)?.regime.inPlace) return true;
    return output.fields && (step === 0 ? this.records.length === 0 : step % output.every === 0);
  }

  add(record: StepRecord, frames?: readonly BodyFrame[]): void {
    this.records.push(record);
    if (record.step > 0) this.steps++;
    for (const note of record.notes) this.notes.add(note);
    this.report.addStep(record, frames);
  }

  remarks(): Remarks {
    return { notes: [...this.notes], warnings: [...this.report.warnings] };
  }

  verdicts(): Verdict[] {
    return checkExpectations(this.problem, this.records);
  }

  html(outcome: Omit<Outcome, 'verdicts'>): string {
    return this.report.html({ ...outcome, verdicts: this.verdicts() });
  }
}
