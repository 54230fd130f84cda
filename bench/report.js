import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const scratch = join(root, 'build', 'bench');
mkdirSync(scratch, { recursive: true });

export const seconds = (value) => `${value.toPrecision(3)} s`;
export const ratio = (a, b) => (a / b >= 100 ? (a / b).toFixed(0) : (a / b).toPrecision(3));
export const count = (value) => value.toLocaleString('en');
export const megabytes = (bytes) => `${count(Math.round(bytes / 2 ** 20))} MB`;

/** Prints the head of a Markdown table, and returns what prints a row. */
export function table(title, head) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  row(...head);
  row(...head.map(() => '---'));
  return row;
}

/** Times mean nothing unless the answers agree. */
export function requireEqual(ours, theirs, tolerance, peer) {
  if (!(Math.abs(ours - theirs) <= tolerance * Math.abs(theirs)))
    throw new Error(`We found ${ours}, and ${peer} ${theirs}`);
}

export function missing(peer, packages) {
  console.log(`\n${peer} is missing. On Debian, run: apt-get install ${packages}`);
}

/** The environment of a native peer. OpenBLAS falls back on slow kernels on a processor newer than itself, so it is told. */
export function peerEnvironment(threads) {
  const flags = existsSync('/proc/cpuinfo') ? readFileSync('/proc/cpuinfo', 'utf8') : '';
  const core = /\bavx512vl\b/.test(flags) ? 'SkylakeX' : /\bavx2\b/.test(flags) ? 'Haswell' : undefined;
  return { OPENBLAS_CORETYPE: core, ...process.env, OMP_NUM_THREADS: threads, OPENBLAS_NUM_THREADS: threads };
}
