import { ConvergenceError, InputError } from '../errors.ts';
import { addressLimit, limitReached } from './address-limit.ts';

/** The exit status for each way that a run can end. */
export const EXIT = { done: 0, missed: 1, 'bad-input': 2, 'not-converged': 3, crashed: 70, interrupted: 130 } as const;

export type Status = keyof typeof EXIT;

export class Interruption extends Error {}

export function failureOf(error: unknown): { status: Status; message: string } {
  if (
    addressLimit() < Infinity &&
    /allocation failed|(could not|cannot) allocate|out of memory|of WebAssembly/i.test(String(error))
  )
    return { status: 'bad-input', message: limitReached().message };
  if (error instanceof InputError) return { status: 'bad-input', message: error.message };
  if (error instanceof ConvergenceError) return { status: 'not-converged', message: error.message };
  if (error instanceof Interruption) return { status: 'interrupted', message: error.message };
  const trace = error instanceof Error ? error.stack : String(error);
  return { status: 'crashed', message: `This is a fault in Stillpoint, not in your problem.\n${trace}` };
}

/** The one exit status of many runs: the fault that must be mended first. */
export function exitOf(statuses: readonly Status[]): number {
  const order = ['interrupted', 'crashed', 'bad-input', 'not-converged', 'missed'] as const;
  return EXIT[order.find((status) => statuses.includes(status)) ?? 'done'];
}
