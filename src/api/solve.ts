import { Analysis } from '../analysis/analysis.ts';
import { CATALOGUE, type ProblemInput } from '../catalogue.ts';
import { ConvergenceError, InputError } from '../errors.ts';
import { quote } from '../formats/text.ts';
import { loadBackend } from '../linear/backend.ts';
import { readProblem } from '../problem/read.ts';
import { suggest } from '../problem/suggest.ts';
import { toMaterialModel, type HyperelasticModel } from './material.ts';
import { RecordedRun, type Run, type Step } from './run.ts';

export interface SolveOptions {
  /** Overrides by parameter or dotted path, as `--set` takes them. */
  set?: Record<string, unknown>;
  /** The problem's name in messages. */
  file?: string;
  /** Gives the bytes of a mesh or other file, by its path as the problem writes it. */
  readFile?: (path: string) => Uint8Array;
  /** Models of your own, by the name that a material gives as its `model`. */
  materials?: Record<string, HyperelasticModel>;
  /** The most threads to use. Default: 1. */
  threads?: number;
  /** Stops the run after the step in hand. `solve` then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Called after each step, and awaited. `run` stays readable even if the run later fails. */
  onStep?: (step: Step, run: Run) => unknown;
}

const OPTIONS = [
  'set',
  'file',
  'readFile',
  'materials',
  'threads',
  'signal',
  'onStep',
] satisfies (keyof SolveOptions)[];

/** Callers in plain JavaScript have no compiler to tell them. */
function checkCall(source: unknown, options: SolveOptions): void {
  const stray = Object.keys(options).find((key) => !OPTIONS.some((option) => option === key));
  if (stray) throw new InputError(`solve has no option ${quote(stray)}`, suggest(stray, OPTIONS));
  if (typeof source === 'string' && /^[^\n{]*\.(ya?ml|json)$/i.test(source)) {
    throw new InputError(`${quote(source)} is the name of a file`, 'Read the file, and pass its text or its bytes.');
  }
}

/** Solves a problem: an object, or the text or bytes of a file. Rejects with `InputError` or `ConvergenceError`. */
export async function solve(source: ProblemInput | string | Uint8Array, options: SolveOptions = {}): Promise<Run> {
  checkCall(source, options);
  const { set, file, readFile, threads = 1, signal, onStep } = options;
  signal?.throwIfAborted();
  const added = Object.entries(options.materials ?? {}).map(
    ([name, model]) => [name, toMaterialModel(name, model)] as const,
  );
  const catalogue = { ...CATALOGUE, materials: { ...CATALOGUE.materials, ...Object.fromEntries(added) } };
  const problem = readProblem(source, { file, overrides: set, readFile, ...catalogue });
  const analysis = await Analysis.create(problem, await loadBackend({ threads }), catalogue);

  const run = new RecordedRun(problem);
  try {
    for (const record of analysis.steps()) {
      const step = run.add(record, analysis.frame(), { unknowns: analysis.unknowns, iterations: analysis.iterations });
      await onStep?.(step, run);
      // Timers and messages get their turn, so that they can raise the signal, and a browser can start its workers.
      if (signal || threads > 1) await new Promise((resolve) => setTimeout(resolve));
      signal?.throwIfAborted();
    }
    run.ending = { status: 'done' };
    return run;
  } catch (error) {
    const status =
      error instanceof ConvergenceError ? 'not-converged' : error instanceof InputError ? 'bad-input' : 'interrupted';
    run.ending = { status, message: error instanceof Error ? error.message : String(error) };
    throw error;
  } finally {
    analysis.dispose();
  }
}
