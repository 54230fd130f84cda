import { InputError, solve, type Run, type Step } from '../src/index.ts';
import type { News, Task } from './messages.ts';

const tell = (news: News): void => postMessage(news);

onmessage = async ({ data: { text, file, files } }: MessageEvent<Task>) => {
  let latest: Run | undefined;
  const readFile = (path: string): Uint8Array => {
    const bytes = files.get(path);
    if (bytes) return bytes;
    throw new InputError(`the playground has no file ${path}`, 'Use the command line for files of your own.');
  };
  const onStep = ({ stage, step, fraction }: Step, run: Run): void => {
    latest = run;
    tell({ ended: false, text: `${stage}: step ${step}`, fraction });
  };
  const start = performance.now();
  try {
    const run = await solve(text, { file, readFile, onStep, threads: navigator.hardwareConcurrency });
    const seconds = ((performance.now() - start) / 1000).toFixed(1);
    tell({ ended: true, text: `Done in ${seconds} s.`, failed: false, report: run.report() });
  } catch (error) {
    const line = error instanceof InputError && error.place.file === file ? error.place.line : undefined;
    tell({ ended: true, text: (error as Error).message, failed: true, line, report: latest?.report() });
  }
};
