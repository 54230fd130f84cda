import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { root, scratch } from './report.js';

const MAIN = join(root, 'dist', 'cli', 'main.js');
const TELL_MEMORY = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

/** The processor time of all children that have ended, where Linux tells it. */
function childrenTime() {
  if (!existsSync('/proc/self/stat')) return NaN;
  const [user, system] = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ').slice(13, 15);
  return (Number(user) + Number(system)) / 100;
}

/** Runs a program to its end, and adds the time that it took by the clock and on the processors. */
export function timed(program, words, options = {}) {
  const [started, before] = [performance.now(), childrenTime()];
  const result = spawnSync(program, words, { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
  if (result.status !== 0) throw new Error(`${program} ${words.join(' ')} failed:\n${result.stdout}${result.stderr}`);
  return { ...result, time: (performance.now() - started) / 1000, cpu: childrenTime() - before };
}

/** The fastest of three runs, or of fewer once they have taken ten seconds. */
export function fastest(run) {
  const runs = [];
  while (runs.length < 3 && runs.reduce((total, { time }) => total + time, 0) < 10) runs.push(run());
  return runs.sort((a, b) => a.time - b.time)[0];
}

const flagsFor = (settings) =>
  Object.entries(settings).flatMap(([name, value]) => ['--set', `${name}=${JSON.stringify(value)}`]);

function command(main, ...words) {
  const result = timed(process.execPath, ['--import', TELL_MEMORY, main, ...words], { cwd: root });
  return { ...result, bytes: 1024 * Number(/peak (\d+)/.exec(result.stderr)[1]) };
}

/** The whole process of `stillpoint check`, and the bytes that it predicts for a run. */
export function checked(file, settings = {}, ...flags) {
  const result = command(MAIN, 'check', file, ...flagsFor(settings), ...flags);
  return { ...result, predicted: 1e6 * Number(/about ([\d,]+) MB/.exec(result.stdout)[1].replaceAll(',', '')) };
}

/** The whole process of `stillpoint run`: its time, its peak resident bytes and its summary. */
export function stillpoint(file, threads, settings = {}, main = MAIN) {
  const out = join(scratch, 'results');
  const words = ['run', file, '--quiet', '--out', out, '--threads', threads, ...flagsFor(settings)];
  return fastest(() => {
    rmSync(out, { recursive: true, force: true });
    const { time, cpu, bytes } = command(main, ...words);
    const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8'));
    return { ...summary, time, cpu, bytes };
  });
}
