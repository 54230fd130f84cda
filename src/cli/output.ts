import type { Analysis } from '../analysis/analysis.ts';
import type { Problem } from '../problem/types.ts';
import { probesHeader, probesRow } from '../results/csv.ts';
import { Recorder } from '../results/recorder.ts';
import type { StepRecord } from '../results/types.ts';
import { encodeCheckpoint, type Checkpoint } from './checkpoint.ts';
import { COLLECTION, FieldFiles, isFieldFile, NO_BODY } from './field-files.ts';
import type { Folder } from './folder.ts';

export const CHECKPOINT = 'checkpoint.bin';
export const REPORT = 'report.html';
const [PROBES, SUMMARY] = ['probes.csv', 'summary.json'];
/** The checkpoint is first, so that it never outlives the files that it lists. */
export const RUN_FILES = [CHECKPOINT, SUMMARY, REPORT, COLLECTION, NO_BODY, PROBES];

/** Paces a chore so that it takes a small share of a run, however long its steps are. */
class Pace {
  private due: number;
  private readonly rest: number;

  constructor(firstAfter: number, share: number) {
    this.due = performance.now() + firstAfter;
    this.rest = 1 / share;
  }

  attempt(chore: () => void): void {
    const start = performance.now();
    if (start < this.due) return;
    chore();
    this.due = start + this.rest * (performance.now() - start);
  }
}

/** The files of one run. They are readable at every moment, and the checkpoint is never ahead of them. */
export class Output {
  readonly recorder: Recorder;
  private readonly fieldFiles: FieldFiles;
  private readonly saving = new Pace(0, 0.04);
  private readonly reporting = new Pace(5000, 0.01);
  private saved = 0;
  private seconds = 0;

  /** Clears what earlier runs wrote, but for the steps up to the checkpoint if there is one. */
  constructor(
    private readonly folder: Folder,
    private readonly problem: Problem,
    private readonly analysis: Analysis,
    private readonly identity: Pick<Checkpoint, 'fingerprint' | 'threads'>,
    from?: Checkpoint,
  ) {
    this.recorder = new Recorder(problem);
    this.fieldFiles = new FieldFiles(folder, problem, from?.fieldFiles);
    const records = from?.records ?? [];
    records.forEach((record, index) => {
      const current = index === records.length - 1 && this.recorder.wantsFrames(record);
      this.recorder.add(record, current ? analysis.frame() : this.fieldFiles.framesAt(index));
    });
    this.saved = records.length;

    const kept = new Set(this.fieldFiles.list.map(({ file }) => file));
    const stale = folder.names().filter((name) => isFieldFile(name) && !kept.has(name));
    folder.remove([...(from ? [SUMMARY, REPORT, COLLECTION, NO_BODY] : RUN_FILES), ...stale]);
    folder.write(PROBES, [probesHeader(problem) + records.map(probesRow).join('')]);
    this.fieldFiles.writeCollection();
  }

  add(record: StepRecord): void {
    const start = performance.now();
    const frames = this.recorder.wantsFrames(record) ? this.analysis.frame() : undefined;
    if (frames && this.problem.output.fields) {
      const { stages } = this.problem;
      const before = stages.slice(
        0,
        stages.findIndex(({ name }) => name === record.stage),
      );
      const elapsed = before.reduce((sum, { duration }) => sum + duration, 0) + record.time;
      this.fieldFiles.add(this.recorder.records.length, elapsed, frames);
    }
    this.folder.append(PROBES, probesRow(record));
    this.recorder.add(record, frames);
    const last = record.fraction >= 1 && record.stage === this.problem.stages.at(-1)?.name;
    if (record.step > 0 && !last) {
      this.saving.attempt(() => {
        this.save();
        this.writeSummary('unfinished');
      });
      this.reporting.attempt(() => this.writeReport('unfinished'));
    } else if (this.recorder.records.length === 1) {
      this.fieldFiles.writeCollection();
      this.writeSummary('unfinished');
    }
    this.seconds += (performance.now() - start) / 1000;
  }

  /** Writes a checkpoint. The analysis must stand at the last step that was added. */
  save(): void {
    const { records } = this.recorder;
    if (records.length === this.saved) return;
    const checkpoint = {
      ...this.identity,
      records,
      fieldFiles: this.fieldFiles.list,
      snapshot: this.analysis.state(),
    };
    this.folder.write(CHECKPOINT, encodeCheckpoint(checkpoint), true);
    this.saved = records.length;
  }

  /** The small files come first, since they may still fit on a disk that is filling up. */
  close(status: string, message?: string): void {
    this.writeSummary(status, message);
    this.writeReport(status, message);
  }

  private figures(): { unknowns: number; steps: number; iterations: number; seconds: Record<string, number> } {
    const { unknowns, iterations, seconds } = this.analysis;
    return { unknowns, steps: this.recorder.steps, iterations, seconds: { ...seconds, output: this.seconds } };
  }

  private writeSummary(status: string, message?: string): void {
    const last = this.recorder.records.at(-1);
    const probes = Object.fromEntries(
      this.problem.probes.map(({ name }, index) => [name, last?.probes[index] ?? null]),
    );
    const { warnings } = this.recorder.remarks();
    const found = this.recorder.records.flatMap(({ stage, modes }) => (modes ? [{ stage, ...modes }] : []));
    const modes = found.length > 0 ? found : undefined;
    const summary = {
      format: 1,
      title: this.problem.title,
      status,
      message,
      warnings,
      probes,
      modes,
      ...this.figures(),
    };
    this.folder.write(SUMMARY, [`${JSON.stringify(summary, null, 2)}\n`]);
    this.fieldFiles.writeCollection();
  }

  private writeReport(status: string, message?: string): void {
    this.folder.write(REPORT, [this.recorder.html({ status, message, summary: this.figures() })]);
  }
}
