import { fork } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { extname } from 'node:path';
import { ABORTS, addressLimit, limitReached } from './address-limit.ts';
import { emptyResult, type Job, type JobResult } from './job.ts';

const WORKER = new URL(`worker${extname(import.meta.url)}`, import.meta.url);

/** A process of its own gives a job all the memory, and lets the others go on if it dies. */
function runApart(job: Job): Promise<JobResult> {
  return new Promise((resolve) => {
    const child = fork(WORKER, { serialization: 'advanced' });
    child.once('message', (result: JobResult) => resolve(result));
    child.once('error', (error) => resolve(emptyResult('crashed', `The run could not start: ${error.message}`)));
    child.once('close', (code, signal) => {
      if (signal && ABORTS.includes(signal) && addressLimit() < Infinity)
        return resolve(emptyResult('bad-input', limitReached().message));
      const cause =
        signal === 'SIGKILL' ? 'was killed, perhaps for want of memory' : `ended with ${signal ?? `status ${code}`}`;
      resolve(emptyResult('crashed', `The run ${cause}.`));
    });
    child.send(job);
  });
}

/** Runs jobs side by side on `cores`, and shows their results in the order of the jobs. */
export async function runJobs(
  jobs: readonly Job[],
  cores: number = availableParallelism(),
  show: (result: JobResult, index: number) => void,
): Promise<JobResult[]> {
  const lanes = Math.min(cores, jobs.length);
  const results: JobResult[] = [];
  let started = 0;
  let shown = 0;
  const lane = async (): Promise<void> => {
    while (started < jobs.length) {
      const index = started++;
      results[index] = await runApart({ ...jobs[index], threads: Math.floor(cores / lanes) });
      for (; results[shown]; shown++) show(results[shown], shown);
    }
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  return results;
}
