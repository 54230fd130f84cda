import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { closeSync, constants, mkdtempSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { onDisk } from './files.ts';
import { isRunning } from './processes.ts';

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = constants;
const PIECE = 2 ** 24;
/** In milliseconds. */
const LONGEST_NAP = 50;
const bed = new Int32Array(new SharedArrayBuffer(4));

/**
 * Two named pipes to a program that a launcher starts. A launcher's own streams will not do: it may hold back or drop
 * what they carry. The program is given the folder of the pipes, and sees the end of its input when this process ends.
 */
export class Channel {
  /** The two numbers that the program sends once it has both pipes. */
  readonly greeting = new Float64Array(2);
  private readonly launcher: ChildProcess;
  private readonly input: number;
  private readonly output: number;
  private state: 'starting' | 'open' | 'closed' = 'starting';

  constructor([launcher, ...words]: string[], options: string[]) {
    const folder = onDisk('write', tmpdir(), () => mkdtempSync(join(tmpdir(), 'stillpoint-')));
    const [systems, answers] = [join(folder, 'systems'), join(folder, 'answers')];
    let placeholder: number | undefined;
    try {
      if (spawnSync('mkfifo', [systems, answers]).status !== 0) {
        throw new InputError(
          'petsc needs named pipes, which this system did not provide',
          'Run it on Linux or macOS, or use another linear solver.',
        );
      }
      // A pipe opens for writing only while it has a reader.
      placeholder = openSync(systems, O_RDONLY | O_NONBLOCK);
      this.output = openSync(systems, O_WRONLY | O_NONBLOCK);
      this.input = openSync(answers, O_RDONLY | O_NONBLOCK);
      this.launcher = spawn(launcher, [...words, folder, ...options], { stdio: ['ignore', 2, 2] });
      this.launcher.on('error', () => undefined).unref();
      this.read(this.greeting);
      this.state = 'open';
    } finally {
      if (placeholder !== undefined) closeSync(placeholder);
      rmSync(folder, { recursive: true, force: true });
    }
  }

  write(array: ArrayBufferView): void {
    this.transfer(array, (bytes) => writeSync(this.output, bytes));
  }

  read<T extends ArrayBufferView>(array: T): T {
    this.transfer(array, (bytes) => readSync(this.input, bytes));
    return array;
  }

  close(): void {
    if (this.state !== 'closed') for (const pipe of [this.input, this.output]) closeSync(pipe);
    this.state = 'closed';
  }

  /** A Newton iteration cannot wait for events, and a call that blocks would miss the end of the launcher. So it polls. */
  private transfer({ buffer, byteOffset, byteLength }: ArrayBufferView, move: (bytes: Uint8Array) => number): void {
    const { pid } = this.launcher;
    for (let done = 0, since = performance.now(); done < byteLength;) {
      if (this.state === 'closed') throw this.failure();
      // Naps grow with the wait, so they add little to it.
      const nap = Math.min(LONGEST_NAP, (performance.now() - since) / 20);
      const gone = pid === undefined || (nap === LONGEST_NAP && !isRunning(pid));
      let moved: number | undefined;
      try {
        moved = move(new Uint8Array(buffer, byteOffset + done, Math.min(PIECE, byteLength - done)));
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        if (code === 'EPIPE') moved = 0;
        else if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      }
      if (moved) [done, since] = [done + moved, performance.now()];
      else if (gone || (moved === 0 && this.state === 'open')) throw this.failure();
      else Atomics.wait(bed, 0, 0, nap);
    }
  }

  private failure(): InputError {
    const { pid, spawnfile } = this.launcher;
    const rebuild = this.state === 'starting' ? ' After an update of Stillpoint, run: npm run build:petsc' : '';
    this.close();
    if (pid === undefined) {
      const remedy = 'Install MPI (on Debian: apt-get install openmpi-bin), or name another with --launcher.';
      return new InputError(`${spawnfile} could not be started`, remedy);
    }
    return new InputError(
      `PETSc, started by ${spawnfile}, stopped before it answered`,
      `Its own messages are above. Check --ranks, --launcher and --petsc-options, and the memory of the machines.${rebuild}`,
    );
  }
}
