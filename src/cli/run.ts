import { join } from 'node:path';
import type { Command } from 'commander';
import { EXIT } from './failure.ts';
import { stemOf } from './files.ts';
import { runJob, type JobResult } from './job.ts';
import { examplesHelp, setOption, threadsOption, type Overrides } from './options.ts';
import { REPORT } from './output.ts';
import { addPetscOptions, type PetscOptions } from './petsc.ts';
import { counted, figure, indented, table, verdictRow } from './print.ts';
import { Progress, showWarnings } from './progress.ts';

interface RunOptions extends PetscOptions {
  out?: string;
  set?: Overrides;
  threads?: number;
  resume?: boolean;
  quiet?: boolean;
}

/** Each probe's final value, with its expectation beside it, or under it if that is about another time. */
function probeRows({ probes, verdicts }: JobResult): string[][] {
  return probes.flatMap(({ name, value }) => {
    const own = verdicts.filter(({ probe }) => probe === name);
    return [...(own.some(({ label }) => label === name) ? [] : [[name, figure(value)]]), ...own.map(verdictRow)];
  });
}

async function run(
  file: string,
  { out = `${stemOf(file)}.results`, set, threads, resume, quiet = false, ...petsc }: RunOptions,
): Promise<void> {
  const progress = new Progress(quiet);
  const result = await runJob({ file, overrides: set, out, threads, resume, petsc }, progress);
  progress.clear();
  process.exitCode = EXIT[result.status];
  const { status, message, steps, iterations, unknowns, seconds } = result;
  if (status !== 'done') {
    console.error(message);
    if (steps > 0) console.error(`The results up to there, ${counted(steps, 'step')}, are in ${out}`);
  } else if (!quiet) {
    if (result.probes.length > 0) console.log(`\n${indented(table(probeRows(result)))}\n`);
    const work = [counted(unknowns, 'unknown'), counted(steps, 'step'), counted(iterations, 'iteration')];
    console.log(`Done in ${seconds.toFixed(2)} s: ${work.join(', ')}.\nOpen ${join(out, REPORT)}`);
  }
  showWarnings(result.warnings);
  if (status === 'interrupted' || status === 'crashed') process.exit();
}

export function addRunCommand(program: Command): void {
  const command = program
    .command('run')
    .description('solve a problem and write its results')
    .argument('<file>', 'a problem file, YAML or JSON')
    .option('--out <dir>', 'the folder for the results (default: NAME.results)')
    .addOption(setOption())
    .addOption(threadsOption())
    .option('--resume', 'go on from the checkpoint in the folder')
    .option('--quiet', 'print only notes, warnings and errors');
  addPetscOptions(command)
    .addHelpText('after', examplesHelp('run cook-membrane.yaml --set h=0.5 --set grid.basis=bspline3 --out fine'))
    .action(run);
}
