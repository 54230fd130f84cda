// Whole processes beside the release, on its own problem files.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { stillpoint, timed } from './process.js';
import { ratio, requireEqual, root, seconds, table } from './report.js';

const COMMIT = '0eca204';
const FOLDER = join(root, 'build', `release-${COMMIT}`);
const MAIN = join(FOLDER, 'dist', 'cli', 'main.js');
/** Corrections since the release may move an answer by this much. */
const AGREEMENT = 0.02;

const LONG_RUNS = [
  { name: 'dynamics/taylor-bar-copper', probes: ['length', 'foot-radius'] },
  { name: 'soil/footing-pushed-deep', probes: ['bearing-factor', 'volume'], pushed: 'footing' },
  { name: 'dynamics/twisting-column', probes: ['energy', 'volume'] },
];

/** False if git does not have the commit. It is built with the libraries that are installed. */
function buildRelease() {
  if (existsSync(MAIN)) return true;
  const archive = spawnSync('git', ['archive', COMMIT], { cwd: root, maxBuffer: 2 ** 30 });
  if (archive.status !== 0) return false;
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  timed('tar', ['-x'], { cwd: FOLDER, input: archive.stdout });
  symlinkSync(join(root, 'node_modules'), join(FOLDER, 'node_modules'), 'junction');
  for (const script of ['viewer/build.js', 'src/cli/build.js']) timed(process.execPath, [script], { cwd: FOLDER });
  return true;
}

/** The settings that stop a run after a share of its steps, which keep their size. */
function shortened(file, share, pushed) {
  const [{ name, steps, duration, conditions }] = parse(readFileSync(file, 'utf8')).stages;
  const kept = Math.max(1, Math.round(share * steps));
  const [key, whole] = pushed
    ? [`conditions.${pushed}.displacement.y`, conditions[pushed].displacement.y]
    : ['duration', duration];
  const settings = { [`stages.${name}.steps`]: kept, [`stages.${name}.${key}`]: (whole * kept) / steps };
  return { settings, part: `${kept} of ${steps}` };
}

/** BENCH_SHARE, from 0 to 1, is the share of their steps that the long runs take. */
export function againstRelease() {
  const share = Number(process.env.BENCH_SHARE ?? 1);
  if (!(share > 0 && share <= 1)) throw new Error('BENCH_SHARE must be a number above 0 and at most 1, such as 0.1.');
  if (!buildRelease())
    return console.log(`\nThe release is missing: git lacks commit ${COMMIT}. In a clone, run: git fetch --unshallow`);
  const row = table('Whole processes against the release', [
    'Problem',
    'Steps',
    "Newton's iterations",
    'The release',
    'One thread',
    'Times faster',
    'By processor time',
    'Two threads',
    'Times faster than one',
  ]);
  for (const { name, probes, pushed } of [...LONG_RUNS, { name: 'cook/cook-membrane' }]) {
    const file = join(FOLDER, 'examples', `${name}.yaml`);
    const { settings, part } = probes ? shortened(file, share, pushed) : { settings: {}, part: 'all' };
    const theirs = stillpoint(file, 1, settings, MAIN);
    const [one, two] = [1, 2].map((threads) => stillpoint(file, threads, settings));
    for (const probe of probes ?? Object.keys(theirs.probes)) {
      for (const ours of [one, two]) requireEqual(ours.probes[probe], theirs.probes[probe], AGREEMENT, 'the release');
    }
    row(
      name,
      part,
      `${theirs.iterations} to ${one.iterations}`,
      seconds(theirs.time),
      seconds(one.time),
      ratio(theirs.time, one.time),
      ratio(theirs.cpu, one.cpu),
      seconds(two.time),
      ratio(one.time, two.time),
    );
  }
}

/** Newton's iterations to a factor of safety, those of the stages before it included. */
export function collapse() {
  if (!buildRelease()) return console.log(`\nThe release is missing: git lacks commit ${COMMIT}.`);
  const row = table('A factor of safety against the release', [
    'Problem',
    "The release's factor",
    'Factor',
    "The release's iterations",
    'Iterations',
    'Times fewer',
    'Times faster',
  ]);
  for (const name of ['soil/griffiths-lane-slope', 'soil/griffiths-lane-slope-mpm']) {
    const file = join(FOLDER, 'examples', `${name}.yaml`);
    const runs = [stillpoint(file, 1, {}, MAIN), stillpoint(file, 1, {})];
    const [theirs, ours] = runs;
    requireEqual(ours.probes.safety, theirs.probes.safety, AGREEMENT, 'the release');
    row(
      name,
      ...runs.map(({ probes }) => probes.safety.toFixed(3)),
      ...runs.map(({ iterations }) => String(iterations)),
      ratio(theirs.iterations, ours.iterations),
      ratio(theirs.cpu, ours.cpu),
    );
  }
}
