import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { ConvergenceError, InputError } from '../errors.ts';
import type { ExternalSolver } from '../linear/external.ts';
import type { StepRecord } from '../results/types.ts';
import { packageFolder } from './files.ts';
import { Channel } from './petsc-channel.ts';
import { counted } from './print.ts';

/** These are flags and never keys, because a problem file must not choose what runs. */
export interface PetscOptions {
  ranks?: number;
  launcher?: string;
  petscOptions?: string;
}

/** That of native/petsc/main.cpp. */
const VERSION = 2;

export function addPetscOptions(command: Command): Command {
  return command
    .option('--ranks <n>', 'for the solver petsc: MPI processes (default: as the launcher decides)', (text: string) => {
      if (/^[1-9]\d{0,5}$/.test(text)) return Number(text);
      throw new InvalidArgumentError('Give a whole number from 1 up.');
    })
    .option('--launcher <command>', 'for petsc: what starts them, with its arguments (default: mpiexec)')
    .option('--petsc-options <options>', 'for petsc: its own options, such as "-ksp_monitor"');
}

/** Splits at spaces outside quotes, and drops the quotes. No shell is involved. */
export function wordsOf(text: string): string[] {
  const quoted = /"([^"]*)"|'([^']*)'|\\([\s"'])/g;
  if (/["']/.test(text.replace(quoted, ''))) throw new InputError(`a quote is left open in ${text}`, 'Close it.');
  const words = text.match(new RegExp(`(?:${quoted.source}|\\S)+`, 'g')) ?? [];
  return words.map((word) => word.replace(quoted, '$1$2$3'));
}

function start({ ranks, launcher = 'mpiexec', petscOptions = '' }: PetscOptions): Channel {
  const program = join(packageFolder, 'build', 'stillpoint-petsc');
  if (!existsSync(program)) {
    const where = existsSync(join(packageFolder, 'native'))
      ? `in ${packageFolder}`
      : 'in a clone of Stillpoint, and use the command of that clone: the installed package lacks the source.';
    throw new InputError(
      'the program that calls PETSc has not been built',
      `Install PETSc (on Debian: apt-get install petsc-dev), and run "npm run build:petsc" ${where}`,
    );
  }
  const count = ranks === undefined ? [] : ['-n', String(ranks)];
  const channel = new Channel([...wordsOf(launcher), ...count, program], wordsOf(petscOptions));
  const [version, started] = channel.greeting;
  if (version === VERSION && started === (ranks ?? started)) return channel;
  channel.close();
  throw version === VERSION
    ? new InputError(
        `${launcher} started PETSc on ${counted(started, 'rank')}, not ${ranks}`,
        'Name the launcher of the MPI that PETSc was built with, by --launcher.',
      )
    : new InputError(`${program} is from another version of Stillpoint`, 'Run: npm run build:petsc');
}

/** Starts PETSc at the first system, and keeps it until this process ends. */
export class Petsc {
  /** In PETSc's own words, why it did not solve the latest system. */
  failure?: string;
  /** Its reasons for all systems that it did not solve. */
  readonly reasons = new Set<string>();
  private channel?: Channel;
  private lastId?: number;

  constructor(private readonly options: PetscOptions = {}) {}

  readonly solve: ExternalSolver = (system, tolerance) => {
    const channel = (this.channel ??= start(this.options));
    const { first, columnStart, columns, values } = system;
    const changed = system.changed || system.id !== this.lastId;
    this.lastId = system.id;
    channel.write(Float64Array.of(Number(changed), first.length - 1, Number(system.symmetric), tolerance));
    if (changed) {
      const { displacement, coordinates, rowScale, columnScale } = system;
      for (const array of [first, columnStart, displacement, coordinates, rowScale, columnScale, columns, values])
        channel.write(array);
    }
    channel.write(system.b);
    const [iterations, residual, length] = channel.read(new Float64Array(3));
    const reason = channel.read(Buffer.alloc(length)).toString();
    channel.read(system.x);
    // Up to 1e-6, native/solver.cpp may put a residual down to rounding.
    const solved = residual <= Math.max(2 * tolerance, reason.startsWith('CONVERGED') ? 1e-6 : 0);
    const left = `after ${counted(iterations, 'iteration')}, at a relative residual of ${residual.toExponential(1)}`;
    this.failure = solved ? undefined : `PETSc ended with ${reason} ${left}`;
    if (!solved) this.reasons.add(reason);
    return iterations;
  };

  /** Newton takes a system that was not solved for a fault of the model, though the user's options may be the cause. */
  explain(error: unknown): unknown {
    if (!(error instanceof ConvergenceError) || !this.failure) return error;
    const { message, stage, fraction } = error;
    const text = this.options.petscOptions
      ? `a linear system of the stage "${stage}" was not solved: ${this.failure}. Change --petsc-options, or leave them out.`
      : `${message} ${this.failure}.`;
    return new ConvergenceError(text, stage, fraction);
  }

  /** Tells of the systems that were not solved since the last step. */
  remarkOn({ notes, warnings, reduction }: StepRecord): void {
    for (const reason of this.reasons) {
      const remark = `PETSc left a linear system unsolved, with ${reason}`;
      // A path that is lost ends a strength reduction early.
      if (!reduction || !this.options.petscOptions) notes.push(remark);
      else warnings.push(`${remark}, so the factor of safety may be too low. Compare a run without --petsc-options.`);
    }
    this.reasons.clear();
  }
}
