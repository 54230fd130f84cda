import type { Command } from 'commander';
import { InputError } from '../errors.ts';
import { newVariables, Scope } from '../problem/expression.ts';
import { NAME } from '../problem/syntax.ts';
import { errorTrend, extrapolate } from './extrapolate.ts';
import { exitOf } from './failure.ts';
import type { JobResult } from './job.ts';
import { examplesHelp, parseSeries, setOption, threadsOption, type Overrides } from './options.ts';
import { runJobs } from './pool.ts';
import { figure, printable, table } from './print.ts';
import { combine, probeNames, showCase, valueText } from './study.ts';

interface Level {
  text: string;
  measure: number;
  result: JobResult;
}

/** A value as one positive number. Of a list, such as `divisions`, the largest. */
function measureOf(value: unknown, name: string): number {
  const numbers = [value].flat().map((item) => {
    if (typeof item === 'string' && NAME.test(item)) return NaN;
    return new Scope().compile(valueText(item), [], { path: name }).at(newVariables());
  });
  if (Math.max(...numbers) > 0) return Math.max(...numbers);
  throw new InputError(
    `${valueText(value)} is not a size or a count`,
    'Give positive numbers, or compare with "sweep".',
    { path: name },
  );
}

/** Coarse to fine. A finer level is more work, whether the number is a size or a count; else it is given later. */
function inOrder(levels: readonly Level[]): { levels: Level[]; sizes: number[] } {
  const work = ({ result }: Level): number => result.unknowns * result.steps;
  const finest = levels.reduce((best, level) => (work(level) >= work(best) ? level : best));
  const isCount = levels.every(({ measure }) => measure <= finest.measure);
  const size = ({ measure }: Level): number => (isCount ? 1 / measure : measure);
  const sorted = levels.toSorted((a, b) => size(b) - size(a));
  return { levels: sorted, sizes: sorted.map(size) };
}

function summarise(name: string, probes: readonly string[], solved: readonly Level[]): string {
  const { levels, sizes } = inOrder(solved);
  const rows = probes.map((probe, index) => {
    const values = levels.map(({ result }) => result.probes[index].value);
    const fit = levels[0].result.probes[index].isError ? errorTrend : extrapolate;
    const trend = values.every((value) => value !== undefined) ? fit(sizes, values) : { remark: 'has no value' };
    return [probe, ...values.map(figure), trend.order?.toFixed(2) ?? '-', figure(trend.limit), trend.remark ?? ''];
  });
  return table([['probe', ...levels.map(({ text }) => `${name}=${text}`), 'order', 'extrapolated'], ...rows]);
}

async function converge(
  file: string,
  text: string,
  { set, threads }: { set?: Overrides; threads?: number },
): Promise<void> {
  const { name, values } = parseSeries(text);
  const measures = values.map((value) => measureOf(value, name));
  if (values.length < 2 || new Set(measures).size < values.length) {
    throw new InputError('a study needs different values to compare', `Give three or more, as in ${name}=4,2,1.`);
  }
  const jobs = values.map((value) => ({ file, overrides: combine(set, { [name]: value }) }));
  const probes = probeNames(
    file,
    jobs.map(({ overrides }) => overrides),
  );
  if (probes.length === 0) throw new InputError('the problem has no probes to study', 'Add "probes".', { file });
  const results = await runJobs(jobs, threads, (result, index) => {
    showCase({ [name]: values[index] }, result);
    for (const warning of result.warnings) console.log(`  Warning: ${printable(warning)}`);
  });
  const solved = results
    .map((result, index) => ({ text: valueText(values[index]), measure: measures[index], result }))
    .filter(({ result }) => result.status === 'done');
  if (solved.length > 0) console.log(`\n${summarise(name, probes, solved)}`);
  process.exitCode = exitOf(results.map(({ status }) => status));
}

export function addConvergeCommand(program: Command): void {
  program
    .command('converge')
    .description('a refinement study: the observed order and extrapolated value of each probe')
    .argument('<file>', 'a problem file, YAML or JSON')
    .argument('<name=values>', 'a parameter or a dotted path, and three or more sizes or counts between commas')
    .addOption(setOption())
    .addOption(threadsOption())
    .addHelpText('after', examplesHelp('converge cook-membrane.yaml h=2,1,0.5'))
    .action(converge);
}
