import * as fs from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../errors.ts';
import { onDisk } from './files.ts';
import { isRunning } from './processes.ts';

const LEDGER = '.written-by-stillpoint';
const LEDGER_HEADING = 'Format 1. A later run may replace or delete these files, and no others.\n';
const CLAIM = '.stillpoint-running';
const LOCK = '.stillpoint-clearing';
/** In milliseconds. A lock on a folder that has not changed for this long is that of a process that was killed. */
const PATIENCE = 30_000;

/** Opens a folder, and lets no other process do the same until `action` is done. */
export async function alone<T>(path: string, action: (folder: Folder) => T): Promise<T> {
  const lock = join(path, LOCK);
  const take = (): boolean => {
    fs.mkdirSync(path, { recursive: true });
    try {
      fs.writeFileSync(lock, '', { flag: 'wx' });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    }
  };
  for (let seen = 0, waited = 0; !onDisk('write', path, take) && waited < PATIENCE; await setTimeout(50)) {
    const changed = fs.statSync(path).mtimeMs;
    [seen, waited] = [changed, changed === seen ? waited + 50 : 0];
  }
  try {
    return action(new Folder(path));
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

/**
 * A folder of results. Each name goes into a ledger before its file is written, and a file that the ledger does not
 * list is never touched. A file is always whole: it is written under another name, and then renamed.
 */
export class Folder {
  private readonly written: Set<string>;
  private claimed?: { name: string; text: string };

  constructor(readonly path: string) {
    const lines = this.read(LEDGER).split('\n');
    this.written = new Set(lines.filter((line) => /^\w[\w.-]*$/.test(line)));
  }

  pathOf(name: string): string {
    return join(this.path, name);
  }

  /** The names that runs have written here. */
  names(): string[] {
    return [...this.written];
  }

  /**
   * Takes the folder for one run, unless a process on this machine still has it. Whether one on another machine lives
   * cannot be told, so it loses the folder, and stops at its next write. The members of one team share the folder.
   */
  claim(share?: { team: string; member: number }): void {
    const team = share && `${CLAIM}-${share.team}-`;
    const name = share ? `${team}${share.member}` : CLAIM;
    onDisk('write', this.path, () => fs.mkdirSync(this.path, { recursive: true }));
    const rivals = onDisk('read', this.path, () => fs.readdirSync(this.path)).filter(
      (other) => other === name || (other.startsWith(CLAIM) && !(team && other.startsWith(team))),
    );
    for (const rival of rivals) {
      const [, pid, host] = /^([1-9]\d*) (.*)\n$/.exec(this.read(rival)) ?? [];
      if (host !== hostname() || Number(pid) === process.pid || !isRunning(Number(pid))) continue;
      throw new InputError(
        `another run, process ${pid}, is writing into ${this.path}`,
        `Wait for it, or choose another folder with --out. If that process is not a run, delete ${this.pathOf(rival)}`,
      );
    }
    const text = `${process.pid} ${hostname()}\n`;
    onDisk('write', this.path, () => {
      for (const rival of rivals) fs.rmSync(this.pathOf(rival), { force: true });
      fs.writeFileSync(this.pathOf(name), text);
    });
    this.claimed = { name, text };
  }

  release(): void {
    const { claimed } = this;
    if (claimed && this.read(claimed.name) === claimed.text)
      onDisk('write', this.path, () => fs.rmSync(this.pathOf(claimed.name)));
  }

  /** Empty if there is no such file. */
  read(name: string): string {
    const path = this.pathOf(name);
    return onDisk('read', path, () => (fs.existsSync(path) ? fs.readFileSync(path, 'utf8') : ''));
  }

  /** Refuses if writing under this name would destroy somebody else's file. */
  checkFree(name: string): void {
    const path = this.pathOf(name);
    if (this.written.has(name) || !onDisk('write', path, () => fs.lstatSync(path, { throwIfNoEntry: false }))) return;
    throw new InputError(`${path} is in the way, and no run wrote it`, 'Move it, or choose another folder with --out.');
  }

  /** With `durable`, the bytes reach the disk before the old file is given up. */
  write(name: string, chunks: Iterable<string | Uint8Array>, durable = false): void {
    this.checkFree(name);
    if (!fs.existsSync(this.pathOf(LEDGER))) this.append(LEDGER, LEDGER_HEADING);
    if (this.written.has(name)) this.checkClaim();
    else this.append(LEDGER, `${name}\n`);
    this.written.add(name);
    this.replace(name, chunks, durable);
  }

  /** Adds all of `text`, or none of it. */
  append(name: string, text: string): void {
    this.checkClaim();
    const path = this.pathOf(name);
    onDisk('write', path, () => {
      const size = fs.statSync(path, { throwIfNoEntry: false })?.size ?? 0;
      try {
        fs.appendFileSync(path, text);
      } catch (error) {
        if (fs.existsSync(path)) fs.truncateSync(path, size);
        throw error;
      }
    });
  }

  /** Deletes, in this order, those of the names that runs have written. */
  remove(names: readonly string[]): void {
    this.checkClaim();
    const owned = names.filter((name) => this.written.delete(name));
    for (const path of owned.flatMap((name) => [this.pathOf(name), this.draftOf(name)])) {
      onDisk('write', path, () => fs.rmSync(path, { force: true }));
    }
    const lines = this.names().map((name) => `${name}\n`);
    if (owned.length > 0) this.replace(LEDGER, [LEDGER_HEADING, lines.join('')], false);
  }

  /** Deletes all that runs have written, and the folder too if nothing else is in it. */
  discard(): void {
    if (this.written.size === 0) return;
    this.claim();
    this.remove(this.names());
    this.release();
    onDisk('write', this.path, () => {
      fs.rmSync(this.pathOf(LEDGER));
      if (fs.readdirSync(this.path).length === 0) fs.rmdirSync(this.path);
    });
  }

  private checkClaim(): void {
    if (!this.claimed || this.read(this.claimed.name) === this.claimed.text) return;
    throw new InputError(
      `another run has taken over ${this.path}, or the folder was cleared`,
      'Give each run a folder of its own with --out.',
    );
  }

  private draftOf(name: string): string {
    return this.pathOf(`.${name}.stillpoint-draft`);
  }

  private replace(name: string, chunks: Iterable<string | Uint8Array>, durable: boolean): void {
    const [path, draft] = [this.pathOf(name), this.draftOf(name)];
    onDisk('write', path, () => {
      try {
        const descriptor = fs.openSync(draft, 'w');
        try {
          for (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
          if (durable) fs.fsyncSync(descriptor);
        } finally {
          fs.closeSync(descriptor);
        }
        fs.renameSync(draft, path);
      } catch (error) {
        fs.rmSync(draft, { force: true });
        throw error;
      }
    });
  }
}
