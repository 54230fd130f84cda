import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Analysis } from '../analysis/analysis.ts';
import { CATALOGUE } from '../catalogue.ts';
import { InputError } from '../errors.ts';
import { loadBackend } from '../linear/backend.ts';
import type { Problem } from '../problem/types.ts';
import { gather } from '../remarks.ts';
import { checkExpectations } from '../results/expectations.ts';
import type { StepRecord, Verdict } from '../results/types.ts';
import { readCheckpoint, type Checkpoint } from './checkpoint.ts';
import { failureOf, type Status } from './failure.ts';
import { loadCase, type Case } from './files.ts';
import { changesBetween, fingerprintOf, type Fingerprint } from './fingerprint.ts';
import { Folder } from './folder.ts';
import { collectLessOften } from './heap.ts';
import { untilInterrupted } from './interrupt.ts';
import { checkFits } from './memory.ts';
import { CHECKPOINT, Output, RUN_FILES } from './output.ts';
import { Petsc, type PetscOptions } from './petsc.ts';

/** One run. Without `out`, it writes nothing. */
export interface Job extends Case {
  out?: string;
  resume?: boolean;
  threads?: number;
  petsc?: PetscOptions;
}

export interface JobResult {
  status: Status;
  message?: string;
  /** At the last step that converged. */
  probes: { name: string; value?: number; isError: boolean }[];
  verdicts: Verdict[];
  warnings: string[];
  unknowns: number;
  steps: number;
  iterations: number;
  seconds: number;
}

export interface Watcher {
  notes(notes: readonly string[]): void;
  warnings?(warnings: readonly string[]): void;
  step(record: StepRecord): void;
}

export function emptyResult(status: Status, message?: string): JobResult {
  return { status, message, probes: [], verdicts: [], warnings: [], unknowns: 0, steps: 0, iterations: 0, seconds: 0 };
}

export async function createAnalysis(problem: Problem, threads: number, petsc = new Petsc()): Promise<Analysis> {
  return Analysis.create(problem, await loadBackend({ threads, external: petsc.solve }), CATALOGUE);
}

function checkpointIn(folder: Folder, fingerprint: Fingerprint, watcher?: Watcher): Checkpoint | undefined {
  const file = folder.pathOf(CHECKPOINT);
  if (!existsSync(file)) {
    if (folder.names().length === 0) {
      throw new InputError(
        `there is no checkpoint in ${folder.path}`,
        'Name its folder with --out, or run without --resume.',
      );
    }
    watcher?.notes(['the earlier run stopped before its first checkpoint, so this one starts from the beginning']);
    return undefined;
  }
  const checkpoint = readCheckpoint(file);
  const changes = changesBetween(checkpoint.fingerprint, fingerprint);
  if (changes.length === 0) return checkpoint;
  throw new InputError(
    `the checkpoint is of a different problem; these have changed: ${changes.join(', ')}`,
    'Undo the change and repeat any --set, or start again without --resume. Stages may be added at the end.',
    { file },
  );
}

/** Throws for what is wrong before the first step. What goes wrong later is in the result. */
export async function runJob(job: Job, watcher?: Watcher): Promise<JobResult> {
  const start = performance.now();
  collectLessOften();
  const loaded = loadCase(job);
  const { problem } = loaded;
  watcher?.notes(problem.notes);
  watcher?.warnings?.(problem.warnings);
  if (Object.keys(job.petsc ?? {}).length > 0 && problem.solver.linear !== 'petsc') {
    throw new InputError(
      'options for PETSc are given, but the problem does not use it',
      'Add --set solver.linear=petsc.',
    );
  }
  const folder = job.out === undefined ? undefined : new Folder(job.out);
  for (const name of RUN_FILES) folder?.checkFree(name);
  const fingerprint = folder ? fingerprintOf(loaded) : {};
  const checkpoint = folder && job.resume ? checkpointIn(folder, fingerprint, watcher) : undefined;
  // The order of a sum depends on the number of threads, so a run goes on with as many as it began with.
  const threads = job.threads ?? checkpoint?.threads ?? availableParallelism();
  const petsc = new Petsc(job.petsc);
  await checkFits(problem);
  const analysis = await createAnalysis(problem, threads, petsc);
  if (checkpoint) analysis.restore(checkpoint.snapshot, checkpoint.format1);
  if (checkpoint?.fieldFiles.length === 0)
    watcher?.notes(['the earlier run wrote no field files, so the report shows no fields from before its checkpoint']);

  const records = [...(checkpoint?.records ?? [])];
  const open = (): Output | undefined => {
    folder?.claim();
    return folder && new Output(folder, problem, analysis, { fingerprint, threads }, checkpoint);
  };
  // Earlier results stay until this run has something to put in their place.
  let output = checkpoint && open();
  let ending: Pick<JobResult, 'status' | 'message'> = { status: 'done' };
  try {
    for await (const record of untilInterrupted(analysis.steps())) {
      petsc.remarkOn(record);
      (output ??= open())?.add(record);
      records.push(record);
      watcher?.step(record);
    }
    output?.save();
  } catch (error) {
    ending = failureOf(petsc.explain(error));
  }
  try {
    output?.close(ending.status, ending.message);
    folder?.release();
  } catch (error) {
    if (ending.status === 'done') ending = failureOf(error);
    else watcher?.notes([failureOf(error).message.split('\n')[0]]);
  }

  const result: JobResult = {
    ...ending,
    probes: problem.probes.map(({ name, kind }, index) => ({
      name,
      value: records.at(-1)?.probes[index],
      isError: kind === 'error',
    })),
    verdicts: checkExpectations(problem, records),
    warnings: gather([problem, ...records]).warnings,
    unknowns: analysis.unknowns,
    steps: records.filter(({ step }) => step > 0).length,
    iterations: analysis.iterations,
    seconds: (performance.now() - start) / 1000,
  };
  // An analysis that was broken off in the middle of a step is in no state to be asked anything.
  if (ending.status !== 'interrupted' && ending.status !== 'crashed') analysis.dispose();
  return result;
}
