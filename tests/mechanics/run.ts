import { Analysis, type Catalogue } from '../../src/analysis/analysis.ts';
import { CATALOGUE } from '../../src/catalogue.ts';
import { InputError } from '../../src/errors.ts';
import { loadBackend } from '../../src/linear/backend.ts';
import { readProblem } from '../../src/problem/read.ts';
import type { StepRecord } from '../../src/results/types.ts';

/** A problem as a user writes it. `files` holds the text of the files that it names. */
export type Draft = Record<string, unknown> & { files?: Record<string, string> };

const backend = await loadBackend({ threads: 1 });

function isMap(value: unknown): value is Draft {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Maps are merged, anything else is replaced, and `undefined` removes a key. */
export function merge(...drafts: Draft[]): Draft {
  const merged: Draft = {};
  for (const [key, value] of drafts.flatMap((draft) => Object.entries(draft))) {
    const before = merged[key];
    merged[key] = isMap(value) ? merge(isMap(before) ? before : {}, value) : value;
  }
  return merged;
}

/** The caller disposes of it. */
export function open(...drafts: Draft[]): Promise<Analysis> {
  return openWith(CATALOGUE, ...drafts);
}

export function openWith(catalogue: Catalogue, ...drafts: Draft[]): Promise<Analysis> {
  const { files = {}, ...problem } = merge({ format: 1 }, ...drafts);
  const readFile = (path: string): Uint8Array => new TextEncoder().encode(files[path]);
  const text = JSON.stringify(problem, undefined, 1);
  return Analysis.create(readProblem(text, { file: 'test.json', ...catalogue, readFile }), backend, catalogue);
}

export async function inspect<Result>(draft: Draft, look: (analysis: Analysis) => Result): Promise<Result> {
  const analysis = await open(draft);
  try {
    return look(analysis);
  } finally {
    analysis.dispose();
  }
}

export interface Run {
  records: StepRecord[];
  iterations: number;
  /** Each probe at the end. One with no value is NaN. */
  last: Record<string, number>;
  /** A probe at every step of a stage, or of the run, steps 0 included. */
  history(probe: string, stage?: string): number[];
}

export function solve(...drafts: Draft[]): Promise<Run> {
  return inspect(merge(...drafts), (analysis) => {
    const records = [...analysis.steps()];
    const names = analysis.model.problem.probes.map(({ name }) => name);
    const history = (probe: string, stage?: string): number[] =>
      records
        .filter((record) => stage === undefined || record.stage === stage)
        .map(({ probes }) => probes[names.indexOf(probe)] ?? NaN);
    const last = Object.fromEntries(names.map((name) => [name, history(name)[records.length - 1]]));
    return { records, iterations: analysis.iterations, last, history };
  });
}

/** The error with which a problem is refused. */
export async function refusal(...drafts: Draft[]): Promise<InputError> {
  try {
    await solve(...drafts);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('the problem was not refused');
}

/** The relative distance from an exact value. */
export function off(value: number, exact: number): number {
  return Math.abs(value / exact - 1);
}

export function largest(values: Iterable<number>): number {
  return [...values].reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}

/** Numbers from -1 to 1, the same in every run (Park and Miller 1988). */
export function noise(seed: number): () => number {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 1073741823.5 - 1;
}
