import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { InputError } from '../errors.ts';
import { csvText } from '../results/csv.ts';
import { exitOf } from './failure.ts';
import { onDisk, stemOf } from './files.ts';
import { digest, fingerprintOf } from './fingerprint.ts';
import { alone, Folder } from './folder.ts';
import type { JobResult } from './job.ts';
import { examplesHelp, parseSeries, setOption, threadsOption, type Overrides } from './options.ts';
import { runJobs } from './pool.ts';
import { counted, figure, printable, table } from './print.ts';
import { showWarnings } from './progress.ts';
import { combine, firstReadable, showCase, valueText } from './study.ts';

const MOST_CASES = 100_000;
/** It tells the shards of one sweep from those of another. */
const IDENTITY = 'sweep.id';

interface SweepOptions {
  out?: string;
  set?: Overrides;
  threads?: number;
  shard?: { index: number; count: number };
}

function parseShard(text: string): SweepOptions['shard'] {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count && count <= MOST_CASES) return { index, count };
  throw new InvalidArgumentError('Write I/N, where I runs from 1 to N.');
}

/** The last name changes fastest. */
function combinations(texts: readonly string[]): Overrides[] {
  const series = texts.map(parseSeries);
  if (series.reduce((count, { values }) => count * values.length, 1) > MOST_CASES) {
    throw new InputError(`the sweep has more than ${MOST_CASES} cases`, 'Give fewer values.');
  }
  return series.reduce<Overrides[]>(
    (cases, { name, values }) => cases.flatMap((earlier) => values.map((value) => combine(earlier, { [name]: value }))),
    [{}],
  );
}

type Cell = string | number | undefined;
const csvLine = (cells: Cell[]): string =>
  `${cells.map((cell) => (typeof cell === 'string' ? csvText(cell) : (cell ?? ''))).join(',')}\n`;

/** Claims the folder, and clears what would pass for results of this sweep. Those of its other shards stay. */
function prepare(folder: Folder, identity: string, shard: SweepOptions['shard'], own: readonly number[]): void {
  folder.claim(shard && { team: identity, member: shard.index });
  const joins = shard && folder.read(IDENTITY) === identity;
  if (!joins) folder.remove(folder.names().filter((name) => /^sweep(\.id|(-\d+-of-\d+)?\.csv)$/.test(name)));
  const stale = new Set(own.map((number) => `case-${number}`));
  for (const entry of onDisk('read', folder.path, () => readdirSync(folder.path, { withFileTypes: true }))) {
    if (entry.isDirectory() && (joins ? stale.has(entry.name) : /^case-\d+$/.test(entry.name)))
      new Folder(folder.pathOf(entry.name)).discard();
  }
  if (shard) folder.write(IDENTITY, [identity]);
}

/** Why a case failed, or else what puts its answer in doubt. */
const messageOf = ({ message, warnings }: JobResult): string =>
  message?.split('\n')[0] ?? warnings.map((warning) => `Warning: ${printable(warning)}`).join(' ');

async function sweep(file: string, texts: string[], options: SweepOptions): Promise<void> {
  const { out = `${stemOf(file)}.sweep.results`, set, threads, shard } = options;
  const all = combinations(texts).map((varied, index) => ({
    number: index + 1,
    varied,
    overrides: combine(set, varied),
  }));
  const settings = all.map(({ overrides }) => overrides);
  const first = firstReadable(file, settings);
  const probes = first.problem.probes.map(({ name }) => name);
  const identity = digest(JSON.stringify([fingerprintOf(first), settings, shard?.count]));
  const cases = all.filter((_, index) => !shard || index % shard.count === shard.index - 1);
  const name = shard ? `sweep-${shard.index}-of-${shard.count}.csv` : 'sweep.csv';
  const heading = ['case', ...Object.keys(all[0].varied), 'status', ...probes];
  const own = cases.map(({ number }) => number);
  const folder = await alone(out, (folder) => {
    folder.checkFree(name);
    prepare(folder, identity, shard, own);
    folder.write(name, [csvLine([...heading, 'message'])]);
    return folder;
  });

  const rows: string[][] = [heading];
  const jobs = cases.map(({ number, overrides }) => ({ file, overrides, out: join(out, `case-${number}`) }));
  const results = await runJobs(jobs, threads, (result, index) => {
    const { number, varied } = cases[index];
    showCase(varied, result);
    for (const warning of result.warnings) console.log(`  Warning: ${printable(warning)}`);
    // The last values of a case that failed are not its answer.
    const values = probes.map((name) =>
      result.status === 'done' ? result.probes.find((probe) => probe.name === name)?.value : undefined,
    );
    const given = Object.values(varied).map((value) => (typeof value === 'number' ? value : valueText(value)));
    folder.append(name, csvLine([number, ...given, result.status, ...values, messageOf(result)]));
    const doubt = result.warnings.length > 0 ? counted(result.warnings.length, 'warning') : '';
    rows.push([String(number), ...given.map(String), result.status, ...values.map(figure), doubt]);
  });
  folder.release();
  console.log(
    `\n${table(rows)}\n\nThe table is in ${folder.pathOf(name)}, and the results of each case are beside it.`,
  );
  showWarnings([...new Set(results.flatMap(({ warnings }) => warnings))]);
  process.exitCode = exitOf(results.map(({ status }) => status));
}

export function addSweepCommand(program: Command): void {
  program
    .command('sweep')
    .description('solve every combination of values, and gather the probes in one table')
    .argument('<file>', 'a problem file, YAML or JSON')
    .argument('<name=values...>', 'a parameter or a dotted path, and its values between commas')
    .option('--out <dir>', 'the folder for the results (default: NAME.sweep.results)')
    .option('--shard <i/n>', 'solve only share i of n, counted from 1', parseShard)
    .addOption(setOption())
    .addOption(threadsOption())
    .addHelpText('after', examplesHelp('sweep cook-membrane.yaml h=2,1 materials.rubber.nu=0.3,0.45,0.5'))
    .action(sweep);
}
