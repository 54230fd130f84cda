import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import type { Estimate } from '../model/estimate.ts';
import { checkSizes } from '../model/size.ts';
import type { Problem } from '../problem/types.ts';
import { gather, type Remarks } from '../remarks.ts';
import { casesOf, loadCase } from './files.ts';
import { createAnalysis } from './job.ts';
import { checkFits, estimateBytes, estimateIfOver, peakBytes, predictBytes } from './memory.ts';
import { examplesHelp, setOption, type Overrides } from './options.ts';
import { counted, grouped, indented, printable, table } from './print.ts';
import { Progress, showWarnings } from './progress.ts';

/** A model that takes more to set up is estimated, not built. */
const LARGE_BYTES = 500e6;

type Findings = Remarks & Pick<Estimate, 'points' | 'elements' | 'unknowns'> & { bytes: number };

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

async function built(problem: Problem): Promise<Findings> {
  const analysis = await createAnalysis(problem, 1);
  const beforeSteps = peakBytes();
  const size = analysis.check();
  const findings = { ...size, ...gather([problem, analysis.model]), bytes: predictBytes(problem, size, beforeSteps) };
  analysis.dispose();
  return findings;
}

async function estimated(problem: Problem, size: Estimate): Promise<Findings> {
  const findings = { ...size, ...gather([problem]), bytes: estimateBytes(problem, size) };
  // The run may be meant for another machine.
  await checkFits(problem).catch(({ reason, remedy }: InputError) => findings.warnings.push(`${reason}. ${remedy}`));
  return findings;
}

async function check(file: string, { set, full }: { set?: Overrides; full?: boolean }): Promise<void> {
  const { problem } = loadCase({ file, overrides: set });
  // Variants are written for the file as it stands.
  if (!set) checkVariants(file);
  const large = full ? undefined : await estimateIfOver(problem, LARGE_BYTES);
  const { points, elements, unknowns, bytes, notes, warnings } = await (large
    ? estimated(problem, large)
    : built(problem));
  new Progress(true).notes(notes);
  const steps = problem.stages.reduce((sum, stage) => sum + stage.steps, 0);
  const figure = (count: number): string => (large && count > 0 ? 'about ' : '') + grouped(Math.round(count));
  const rows = [
    ['model', `${problem.model}, ${problem.strain} strain`],
    ['material points', figure(points)],
    ['elements', figure(elements)],
    ['unknowns', figure(unknowns)],
    ['stages', `${problem.stages.length}, with ${counted(steps, 'step')}`],
    ['memory', `about ${grouped(10 * Math.ceil(bytes / 1e7))} MB`],
  ];
  console.log(`${printable(problem.title)}\n${indented(table(rows))}`);
  if (large) {
    checkSizes(problem);
    console.log(
      'These figures are estimates: the model is large, so it was not built.\n' +
        'Not checked: the values of materials, how bodies meet, and what conditions and probes pick. ' +
        'For those, add --full, or check a coarser model with --set.',
    );
  }
  console.log(`${file} is valid${large ? ' as far as it was checked' : ''}.`);
  showWarnings(warnings);
}

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description('validate and size a problem without solving it')
    .argument('<file>', 'a problem file, YAML or JSON')
    .addOption(setOption())
    .option('--full', 'build even a large model, which is otherwise estimated')
    .addHelpText('after', examplesHelp('check cook-membrane.yaml --set h=0.1'))
    .action(check);
}
