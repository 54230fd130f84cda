import { InputError } from '../errors.ts';
import { loadCase, type LoadedCase } from './files.ts';
import type { JobResult } from './job.ts';
import type { Overrides } from './options.ts';
import { counted, indented, printable } from './print.ts';

export const valueText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** The settings of one case. Those that vary apply after the fixed ones. */
export function combine(fixed: Overrides = {}, varied: Overrides): Overrides {
  const twice = Object.keys(varied).find((name) => Object.hasOwn(fixed, name));
  if (twice) throw new InputError(`"${twice}" is given twice`, 'Give each name once.');
  return { ...fixed, ...varied };
}

/** The first case that can be read. If none can, the fault is in the file or in a name, and is thrown. */
export function firstReadable(file: string, cases: readonly Overrides[]): LoadedCase {
  let first: unknown;
  for (const overrides of cases) {
    try {
      return loadCase({ file, overrides });
    } catch (error) {
      first ??= error;
    }
  }
  throw first;
}

export const probeNames = (file: string, cases: readonly Overrides[]): string[] =>
  firstReadable(file, cases).problem.probes.map(({ name }) => name);

export function showCase(varied: Overrides, { status, message, unknowns, seconds }: JobResult): void {
  const settings = Object.entries(varied).map(([name, value]) => `${name}=${valueText(value)}`);
  const work = status === 'done' ? `, ${counted(unknowns, 'unknown')}, ${seconds.toFixed(1)} s` : '';
  console.log(`${printable(settings.join(' '))}: ${status}${work}`);
  if (message) console.error(indented(message));
}
