import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import { exitOf, type Status } from './failure.ts';
import { casesOf, onDisk, problemsIn, type Case } from './files.ts';
import type { JobResult } from './job.ts';
import { examplesHelp, setOption, threadsOption, type Overrides } from './options.ts';
import { runJobs } from './pool.ts';
import { counted, indented, printable, table, verdictRow } from './print.ts';

function filesAt(path: string): string[] {
  if (!onDisk('read', path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory()) return [path];
  const files = problemsIn(path);
  if (files.length > 0) return files;
  throw new InputError(
    `there is no problem file in ${path}`,
    'Name a file, or a folder that holds .yaml or .json files.',
  );
}

/** A file that cannot be read is one case, which fails in its turn. */
function casesIn(file: string): Case[] {
  try {
    return casesOf(file);
  } catch (error) {
    if (error instanceof InputError) return [{ file }];
    throw error;
  }
}

function statusOf({ status, verdicts }: JobResult): Status {
  return status === 'done' && verdicts.some(({ passed }) => !passed) ? 'missed' : status;
}

const nameOf = ({ file, variant }: Case): string => printable(variant === undefined ? file : `${file} [${variant}]`);

function show(name: string, result: JobResult): void {
  const { message, verdicts, seconds, iterations, warnings } = result;
  const work = seconds > 0 ? `  (${seconds.toFixed(1)} s, ${counted(iterations, 'iteration')})` : '';
  console.log(`${statusOf(result) === 'done' ? 'PASS' : 'FAIL'}  ${name}${work}`);
  if (message) console.error(indented(message));
  else console.log(indented(verdicts.length > 0 ? table(verdicts.map(verdictRow)) : 'It ran, but expects nothing.'));
  for (const warning of warnings) console.log(`  Warning: ${printable(warning)}`);
}

async function verify(paths: string[], { set, threads }: { set?: Overrides; threads?: number }): Promise<void> {
  const cases = [...new Set(paths.flatMap(filesAt))].flatMap(casesIn);
  const jobs = cases.map((one) => ({ ...one, overrides: set }));
  const statuses = (await runJobs(jobs, threads, (result, index) => show(nameOf(cases[index]), result))).map(statusOf);
  const failed = cases.filter((_, index) => statuses[index] !== 'done');
  if (failed.length > 0 && cases.length > 1) console.log(`\nFailed:\n${indented(failed.map(nameOf).join('\n'))}`);
  console.log(`\n${cases.length - failed.length} passed, ${failed.length} failed`);
  process.exitCode = exitOf(statuses);
}

export function addVerifyCommand(program: Command): void {
  program
    .command('verify')
    .description('run problems and their variants, and compare the probes with what they expect')
    .argument('<paths...>', 'problem files, or folders of them')
    .addOption(setOption())
    .addOption(threadsOption())
    .addHelpText('after', examplesHelp('verify cook-membrane.yaml my-tests/'))
    .action(verify);
}
