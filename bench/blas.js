// On the reference BLAS a peer is up to ten times slower, and a ratio to it would flatter us.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';

const TUNED = /(openblas|mkl|blis|atlas|armpl)[^/]*(\/[^/]*)?$/;

/** Whether a program or library loads only a tuned BLAS. If not, it says so, and the benchmark ends as failed. */
export function hasFastBlas(peer, file, remedy = 'On Debian, run: apt-get install libopenblas-dev') {
  const { status, stdout } = spawnSync('ldd', [file], { encoding: 'utf8' });
  // A peer may have its own routines, and load none.
  const loaded = [...(stdout ?? '').matchAll(/^\s*libc?blas\S* => (\/.*) \(/gm)].map(([, path]) => realpathSync(path));
  const reference = loaded.find((path) => !TUNED.test(path));
  if (status === 0 && !reference) return true;
  const why = reference ? `it runs on the reference BLAS, ${reference}. ${remedy}` : 'ldd cannot tell its BLAS.';
  console.log(`\n${peer} is refused: ${why}`);
  process.exitCode = 1;
  return false;
}
