import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import { gather } from '../remarks.ts';
import { casesOf, loadCase } from './files.ts';
import { createAnalysis } from './job.ts';
import { peakBytes, predictBytes } from './memory.ts';
import { examplesHelp, setOption, type Overrides } from './options.ts';
import { counted, grouped, indented, printable, table } from './print.ts';
import { Progress, showWarnings } from './progress.ts';

function checkVariants(file: string): void {
  for (const one of casesOf(file).slice(1)) {
    try {
      loadCase(one);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`in the variant "${one.variant}", ${error.reason}`, error.remedy, error.place);
    }
  }
}

async function check(file: string, { set }: { set?: Overrides }): Promise<void> {
  const { problem } = loadCase({ file, overrides: set });
  // Variants are written for the file as it stands.
  if (!set) checkVariants(file);
  const analysis = await createAnalysis(problem, 1);
  const beforeSteps = peakBytes();
  const size = analysis.check();
  const { points, elements, unknowns } = size;
  const bytes = predictBytes(problem, size, beforeSteps);
  const { notes, warnings } = gather([problem, analysis.model]);
  new Progress(true).notes(notes);
  analysis.dispose();
  const steps = problem.stages.reduce((sum, stage) => sum + stage.steps, 0);
  const rows = [
    ['model', `${problem.model}, ${problem.strain} strain`],
    ['material points', grouped(points)],
    ['elements', grouped(elements)],
    ['unknowns', grouped(unknowns)],
    ['stages', `${problem.stages.length}, with ${counted(steps, 'step')}`],
    ['memory', `about ${grouped(10 * Math.ceil(bytes / 1e7))} MB`],
  ];
  console.log(`${printable(problem.title)}\n${indented(table(rows))}\n${file} is valid.`);
  showWarnings(warnings);
}

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description('validate and size a problem without solving it')
    .argument('<file>', 'a problem file, YAML or JSON')
    .addOption(setOption())
    .addHelpText('after', examplesHelp('check cook-membrane.yaml --set h=0.1'))
    .action(check);
}
