// Node surrounds each WebAssembly memory with 10 GB of addresses in place of checking its bounds. Under `ulimit -v`,
// which clusters set, there may be no room for that, and only a flag at Node's start turns it off.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { InputError } from '../errors.ts';

const FLAG = '--disable-wasm-trap-handler';
/** Room for the solver's memory, for those that combine solids, and for the threads. */
const AMPLE = 48 * 2 ** 30;
const PAGE = 2 ** 16;
/** How Node ends when it is refused memory for itself. */
export const ABORTS = ['SIGABRT', 'SIGTRAP', 'SIGSEGV', 'SIGILL'];

/** In bytes. */
export function addressLimit(): number {
  const limits = existsSync('/proc/self/limits') ? readFileSync('/proc/self/limits', 'utf8') : '';
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

export const limitReached = (): InputError =>
  new InputError(
    `memory ran out under a limit of ${(addressLimit() / 2 ** 30).toFixed(1)} GB on addresses (ulimit -v ${addressLimit() / 1024})`,
    process.allowedNodeEnvironmentFlags.has(FLAG)
      ? 'Raise the limit, or use fewer --threads or a coarser model.'
      : 'Raise the limit to 48 GB, or use Node 20.15 or later, which needs far less.',
  );

export function needsRelaunch(): boolean {
  if (!process.execArgv.includes(FLAG)) return addressLimit() < AMPLE && process.allowedNodeEnvironmentFlags.has(FLAG);
  // The command goes with the process that relaunched it, even if that is killed.
  process.once('disconnect', () => process.kill(process.pid, 'SIGKILL')).channel?.unref();
  return false;
}

/** Runs this command again with the flag, and ends as it does. */
export async function relaunch(): Promise<void> {
  // A memory reserves all that it may grow to, and must leave room for the rest of the run.
  const pages = Math.min(PAGE, Math.floor(addressLimit() / 3 / PAGE));
  const execArgv = [...process.execArgv, FLAG, `--wasm-max-mem-pages=${pages}`];
  // The C library would reserve 64 MB for each thread.
  const env = { MALLOC_ARENA_MAX: '2', ...process.env };
  // Apart from the terminal, it gets each signal once.
  const child = fork(process.argv[1], process.argv.slice(2), { execArgv, env, detached: true });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGCONT'] as const)
    process.on(signal, () => child.kill(signal));
  process.on('SIGTSTP', () => child.kill('SIGSTOP') && process.kill(process.pid, 'SIGSTOP'));
  const [code, signal] = await once(child, 'exit');
  if (ABORTS.includes(signal)) throw limitReached();
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  else process.exitCode = code;
}
