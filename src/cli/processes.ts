import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A process that has ended keeps its number until its parent asks after it.
    if (process.platform === 'linux') return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    return process.platform === 'win32' || !/Z/.test(String(spawnSync('ps', ['-o', 'stat=', '-p', `${pid}`]).stdout));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
