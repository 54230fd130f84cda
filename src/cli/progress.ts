import type { StepRecord } from '../results/types.ts';
import { counted, figure, printable } from './print.ts';

const BAR_WIDTH = 24;

/** Shows each step: as a bar that is redrawn on a terminal, as a line elsewhere, and not at all when quiet. */
export class Progress {
  private readonly noted = new Set<string>();
  private drawn = false;

  constructor(private readonly quiet: boolean) {}

  /** Notes are shown even when quiet, each one once. */
  notes(notes: readonly string[]): void {
    for (const note of notes) this.tell(`Note: ${printable(note)}`);
  }

  /** As they come, so that a long run can be stopped. `showWarnings` has them all at its end. */
  warnings(warnings: readonly string[]): void {
    if (!this.quiet) for (const warning of warnings) this.tell(`Warning: ${printable(warning)}`);
  }

  step({
    stage,
    step,
    time,
    fraction,
    iterations,
    reduction,
    path = reduction,
    modes,
    notes,
    warnings,
  }: StepRecord): void {
    this.notes(notes);
    this.warnings(warnings);
    if (this.quiet || step === 0) return;
    if (modes) {
      this.clear();
      const lines = modes.values.map(
        (value, i) => `${printable(stage)}: mode ${i + 1}, ${modes.field} ${figure(value)}`,
      );
      return console.log(lines.join('\n'));
    }
    const reached = path ? `factor ${figure(path.factor)}` : `time ${figure(time)}`;
    const line = `${printable(stage)}: step ${step}, ${reached}, ${counted(iterations, 'iteration')}`;
    if (!process.stdout.isTTY) return console.log(line);
    const bar = '█'.repeat(Math.round(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, '░');
    const text = `${bar} ${String(Math.floor(100 * fraction)).padStart(3)}% ${line}`;
    this.clear();
    this.drawn = fraction < 1;
    process.stdout.write(text.slice(0, (process.stdout.columns || 80) - 1) + (this.drawn ? '' : '\n'));
  }

  clear(): void {
    if (this.drawn) process.stdout.write('\r\x1b[K');
    this.drawn = false;
  }

  private tell(line: string): void {
    if (this.noted.has(line)) return;
    this.noted.add(line);
    this.clear();
    console.error(line);
  }
}

/** The last thing that a command prints. */
export function showWarnings(warnings: readonly string[]): void {
  if (warnings.length === 0) return;
  const heading = `${counted(warnings.length, 'WARNING').toUpperCase()}: the answer is in doubt.`;
  const marked = process.stderr.isTTY && process.stderr.hasColors() ? `\x1b[1;33m${heading}\x1b[0m` : heading;
  console.error(['', marked, ...warnings.map((warning) => `  Warning: ${printable(warning)}`)].join('\n'));
}
