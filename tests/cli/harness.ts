import { spawn, type ChildProcess } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

/** Built by setup.ts. */
export const main = resolve('build/command/main.js');

export interface Ending {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** An empty folder, with a space and an accent in its name, that lasts for one test. */
export class Workplace {
  readonly path = mkdtempSync(join(tmpdir(), 'stillpoint é '));

  constructor(files: Record<string, string | Uint8Array> = {}) {
    onTestFinished(() => rmSync(this.path, { recursive: true }));
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  write(name: string, content: string | Uint8Array): void {
    mkdirSync(join(this.path, name, '..'), { recursive: true });
    writeFileSync(join(this.path, name), content);
  }

  read(name: string): string {
    return readFileSync(join(this.path, name), 'utf8');
  }

  list(folder = '.'): string[] {
    return readdirSync(join(this.path, folder)).sort();
  }

  /** The files of a run that hold no timings, by name. */
  exactResults(folder: string): Record<string, string> {
    const names = this.list(folder).filter((name) => /\.(csv|vtu|pvd)$/.test(name));
    return Object.fromEntries(names.map((name) => [name, this.read(join(folder, name))]));
  }

  /** `watch` sees all that has been printed, whenever there is more. */
  start(program: string, args: string[], watch?: (stdout: string, child: ChildProcess) => void): Promise<Ending> {
    const child = spawn(program, args, { cwd: this.path });
    const printed = { stdout: '', stderr: '' };
    child.stdout.on('data', (data) => {
      printed.stdout += data;
      watch?.(printed.stdout, child);
    });
    child.stderr.on('data', (data) => (printed.stderr += data));
    return new Promise((resolve) => child.on('close', (status) => resolve({ status, ...printed })));
  }

  /** Takes the words after `stillpoint`, parted by spaces. */
  run(words: string, watch?: (stdout: string, child: ChildProcess) => void): Promise<Ending> {
    return this.start(process.execPath, [main, ...words.split(' ')], watch);
  }
}

/** It stretches by load × 4 / 100. */
export const bar = `format: 1
model: plane-strain
strain: small
parameters: { load: 1, n: 4 }
materials:
  solid: { model: elastic, E: 100, nu: 0 }
bodies:
  bar: { method: fem, material: solid, shape: { box: [[0, 0], [4, 1]] }, element: quad4, divisions: [n, 1] }
probes:
  stretch: { field: displacement.x, at: [4, 0] }
expect:
  - { probe: stretch, stage: pull, value: 0.04, within: 0.001% }
stages:
  - name: pull
    steps: 2
    conditions:
      held: { where: { x: 0 }, displacement: { x: 0, y: 0 } }
      pulled: { where: { x: 4 }, traction: { x: load } }
`;
