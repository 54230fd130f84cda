import { escapeMarkup } from '../formats/markup.ts';
import { flows } from '../problem/regime.ts';
import type { Problem } from '../problem/types.ts';
import type { Remarks } from '../remarks.ts';
import { Album } from './album.ts';
import { viewerScript, viewerStyle } from './build/viewer.ts';
import type { Page, PageStep, Target } from './page.ts';
import type { BodyFrame, Outcome, StepRecord } from './types.ts';

export type { Outcome } from './types.ts';

export type ReportedProblem = Pick<
  Problem,
  'title' | 'reference' | 'model' | 'dimension' | 'strain' | 'stages' | 'probes' | 'expect' | keyof Remarks
>;

const noteLimit = 200;

/** Gathers the steps of a run, and writes them as one page that needs no other file and no network. */
export class Report {
  readonly warnings: Set<string>;
  private readonly steps: PageStep[] = [];
  private readonly album: Album;
  private readonly notes = new Map<string, { first: string; count: number }>();
  private unlistedNotes = 0;
  /** The displacement of each body when a strength reduction began. */
  private beforeReduction = new Map<string, Float64Array | undefined>();

  constructor(private readonly problem: ReportedProblem) {
    this.warnings = new Set(problem.warnings);
    this.album = new Album(problem.dimension, this.steps);
  }

  /** Copies what it needs, so the caller may reuse its arrays. */
  addStep({ notes, warnings, ...record }: StepRecord, frames?: readonly BodyFrame[]): void {
    this.steps.push({
      ...structuredClone(record),
      residuals: record.residuals.map((residual) => Number(residual.toPrecision(3))),
      probes: record.probes.map((value) => value ?? null),
    });
    for (const warning of warnings) this.warnings.add(warning);
    for (const note of notes) {
      const known = this.notes.get(note);
      if (known) known.count++;
      else if (this.notes.size === noteLimit) this.unlistedNotes++;
      else this.notes.set(note, { first: `Stage ${record.stage}, step ${record.step}`, count: 1 });
    }
    if (frames) this.album.add(this.withMechanism(record, frames));
  }

  /** The page of the steps so far. */
  html(outcome: Outcome): string {
    const { title, reference, model, strain, stages, probes } = this.problem;
    const page: Page = {
      title,
      reference,
      model,
      strain,
      stages: stages.map((stage) => ({ name: stage.name, type: stage.type, timed: flows(stage) })),
      probes: probes.map(({ name, field }) => ({ name, field, targets: this.targets(name) })),
      outcome,
      steps: this.steps,
      notes: this.allNotes(),
      warnings: [...this.warnings],
      ...this.album.pack(),
    };
    return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="Stillpoint">
<title>${escapeMarkup(title)}</title>
<link rel="icon" href="data:,">
<style>${viewerStyle}</style>
</head>
<body>
<noscript>This report draws its figures with JavaScript. The numbers are also in probes.csv.</noscript>
<script type="application/json" id="page">${JSON.stringify(page).replaceAll('<', '\\u003c')}</script>
<script>${viewerScript}</script>
</body>
</html>
`;
  }

  /** In a strength reduction, adds the field `mechanism`: the displacement since the stage began. */
  private withMechanism(record: Omit<StepRecord, keyof Remarks>, frames: readonly BodyFrame[]): readonly BodyFrame[] {
    if (!this.problem.stages.some((stage) => stage.regime.inPlace)) return frames;
    const displacement = (frame: BodyFrame): Float64Array | undefined => frame.fields.get('displacement')?.values;
    // The elements and the points of a converted body share its name.
    const key = ({ name, cells }: BodyFrame): string => `${cells ? 'cells' : 'points'} of ${name}`;
    if (!record.reduction || record.step === 0) {
      this.beforeReduction = new Map(frames.map((frame) => [key(frame), displacement(frame)?.slice()]));
      return frames;
    }
    const reset = this.problem.stages.find((stage) => stage.name === record.stage)?.resetDisplacement;
    return frames.map((frame) => {
      const now = displacement(frame);
      const before = this.beforeReduction.get(key(frame));
      const values = reset
        ? now
        : before?.length === now?.length
          ? now?.map((u, i) => u - (before?.[i] ?? 0))
          : undefined;
      return values ? { ...frame, fields: new Map(frame.fields).set('mechanism', { components: 3, values }) } : frame;
    });
  }

  private targets(probe: string): Target[] {
    const { expect, stages } = this.problem;
    return expect.flatMap((expectation) => {
      const stage = stages.findLast(({ name }) => name === (expectation.stage ?? name));
      if (!stage || expectation.probe !== probe || expectation.kind !== 'value' || expectation.take) return [];
      const time = typeof expectation.time === 'number' ? expectation.time : stage.duration;
      return [{ stage: stage.name, time, value: expectation.value }];
    });
  }

  private allNotes(): string[] {
    const ofSteps = [...this.notes]
      .filter(([note]) => !this.problem.notes.includes(note))
      .map(([note, { first, count }]) => `${first}${count > 1 ? ` and ${count - 1} more` : ''}: ${note}`);
    const rest = this.unlistedNotes > 0 ? [`${this.unlistedNotes} more notes are not listed.`] : [];
    return [...this.problem.notes, ...ofSteps, ...rest];
  }
}
