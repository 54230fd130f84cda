import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { InputError } from '../errors.ts';
import { readMatrixMarket, writeMatrixMarket } from '../formats/matrix-market.ts';
import { loadBackend } from '../linear/backend.ts';
import { backwardError, forEachEntry, systemOf, type Entries } from '../linear/entries.ts';
import { LINEAR_METHODS, type LinearMethod, type SparseSystem } from '../linear/types.ts';
import { EXIT } from './failure.ts';
import { onDisk, readBytes } from './files.ts';
import { examplesHelp, threadsOption } from './options.ts';
import { addPetscOptions, Petsc, type PetscOptions } from './petsc.ts';

interface SolveOptions extends PetscOptions {
  rhs?: string;
  linear: LinearMethod;
  out?: string;
  threads?: number;
}

const TOLERANCE = 1e-13;

const singular = (file: string, sign: string): InputError =>
  new InputError(
    `the matrix is ${sign}`,
    'It has no single solution. Look for missing supports or repeated equations.',
    { file },
  );

function readSquare(file: string): Entries {
  const matrix = readMatrixMarket(readBytes(file), file);
  if (matrix.height !== matrix.width) {
    throw new InputError(
      `the matrix is ${matrix.height} × ${matrix.width}, not square`,
      'Give as many equations as unknowns.',
      { file },
    );
  }
  const used = { row: new Uint8Array(matrix.height), column: new Uint8Array(matrix.width) };
  forEachEntry(matrix, (row, column) => (used.row[row] = used.column[column] = 1));
  for (const [kind, marks] of Object.entries(used)) {
    if (marks.includes(0)) throw singular(file, `singular: ${kind} ${marks.indexOf(0) + 1} is empty`);
  }
  return matrix;
}

function rightSides(matrix: Entries, file: string | undefined): Float64Array[] {
  const n = matrix.height;
  if (file === undefined) {
    const sums = new Float64Array(n);
    forEachEntry(matrix, (row, _, value) => (sums[row] += value));
    return [sums];
  }
  const given = readMatrixMarket(readBytes(file), file);
  if (given.height !== n) {
    throw new InputError(
      `the right side has ${given.height} rows, and the matrix has ${n}`,
      'Give each right side as a column.',
      { file },
    );
  }
  if (n * given.width > 2e7) {
    throw new InputError(
      `${given.width} right sides are too many for one file of results`,
      'Split them over several runs.',
      { file },
    );
  }
  const sides = Array.from({ length: given.width }, () => new Float64Array(n));
  forEachEntry(given, (row, column, value) => (sides[column][row] += value));
  return sides;
}

/** A singular matrix solves some right sides, A times ones among them, but not one without a pattern. */
function solvesAnything(system: SparseSystem, matrix: Entries): boolean {
  const n = matrix.height;
  const size = new Float64Array(n);
  forEachEntry(matrix, (row, _, value) => (size[row] = Math.max(size[row], Math.abs(value))));
  const b = size.map((largest, i) => largest * Math.sin((i + 1) ** 2));
  return system.solve(b, new Float64Array(n), new Uint8Array(n), 1e-8).solved;
}

async function solve(file: string, options: SolveOptions): Promise<void> {
  const { rhs, linear, out, threads } = options;
  if (out !== undefined && [file, rhs].some((input) => input !== undefined && resolve(input) === resolve(out))) {
    throw new InputError(`--out would overwrite ${out}, which is an input`, 'Choose another name.');
  }
  if (linear !== 'petsc' && (options.ranks ?? options.launcher ?? options.petscOptions) !== undefined) {
    throw new InputError('options for PETSc are given, but it is not the solver', 'Add --linear petsc.');
  }
  const matrix = readSquare(file);
  const sides = rightSides(matrix, rhs);
  const n = matrix.height;
  console.log(`${file}: ${n} × ${n}, ${matrix.values.length} entries, ${matrix.symmetric ? 'symmetric' : 'general'}`);

  const petsc = new Petsc(options);
  const backend = await loadBackend({ threads, external: petsc.solve });
  const started = performance.now();
  const system = systemOf(backend, linear, matrix);
  const solutions = sides.map(() => new Float64Array(n));
  const results = sides.map((b, k) => system.solve(b, solutions[k], new Uint8Array(n), TOLERANCE));
  const seconds = (performance.now() - started) / 1000;
  const failed = results.find(({ solved }) => !solved);
  if (failed || !solvesAnything(system, matrix)) {
    if (linear === 'auto' || linear === 'direct') throw singular(file, 'numerically singular');
    const how = failed
      ? `stalled at a relative residual of ${failed.residual.toExponential(1)}`
      : 'solved this right side but not a trial one';
    if (petsc.reasons.size > 0) console.error(`PETSc ended with ${[...petsc.reasons].join(', ')}.`);
    console.error(
      `${file}: ${(failed ?? results[0]).method} ${how}.\nThe matrix may be singular, or too hard for it. Try --linear direct.`,
    );
    process.exitCode = EXIT['not-converged'];
    return;
  }
  system.dispose();

  const iterations = results.reduce((total, result) => total + result.iterations, 0);
  const error = sides.reduce((worst, b, k) => Math.max(worst, backwardError(matrix, b, solutions[k])), 0);
  const steps = iterations > 0 ? ` and ${iterations} iteration${iterations > 1 ? 's' : ''}` : '';
  console.log(
    `Solved by ${results[0].method} in ${seconds.toFixed(2)} s${steps}. Backward error ${error.toExponential(1)}.`,
  );
  if (rhs === undefined) {
    const deviation = solutions[0].reduce((worst, value) => Math.max(worst, Math.abs(value - 1)), 0);
    console.log(
      `The right side was A times ones. The solution differs from ones by at most ${deviation.toExponential(1)}.`,
    );
  }
  if (out !== undefined) onDisk('write', out, () => writeFileSync(out, writeMatrixMarket(solutions)));
  else if (rhs !== undefined) console.log('Add --out FILE to keep the solution.');
}

export function addSolveCommand(program: Command): void {
  const command = program
    .command('solve')
    .description('solve a sparse linear system given in Matrix Market files')
    .argument('<matrix>', 'a square matrix: coordinate or array, real or integer')
    .option('--rhs <file>', 'right sides, one in each column (default: the matrix times ones)')
    .addOption(new Option('--linear <name>', 'the method').choices(LINEAR_METHODS).default('auto'))
    .option('--out <file>', 'write the solution here')
    .addOption(threadsOption());
  addPetscOptions(command)
    .addHelpText('after', examplesHelp('solve stiffness.mtx --rhs loads.mtx --out displacements.mtx'))
    .action(solve);
}
