import { once } from './cache.ts';
import type { KernelCall, Program } from '../linear/types.ts';
import { derivativeBy } from './derivative.ts';
import { emit } from './emit.ts';
import { Scalar, type Row } from './scalar.ts';

/** The rows of this many sites stay in the processor's cache while their entries are copied one by one. */
const CACHED_SITES = 512;

/** What a kernel reads or writes, by name: a column with a row for each site, or one number for all. */
export type Columns = Readonly<Record<string, unknown>>;

/** One number in a row of a column. */
export type Entry = readonly [column: string, index: number];

/** What a traced function may ask for. */
export interface Inputs {
  readonly strain: readonly Scalar[];
  site(column: string, index?: number): Scalar;
  uniform(name: string): Scalar;
}

export interface Outputs {
  /** The generalised stresses, times the weight of the site. */
  stress?: readonly Scalar[];
  /** What is written to columns at the end. */
  kept?: Record<string, Scalar | readonly Scalar[]>;
}

/** A `symmetric` tangent is derived on and below its diagonal alone. */
export type Task = 'stress' | 'tangent' | 'symmetric' | 'keep';

/** A kernel with its columns. */
export type Bound = (task: Task) => KernelCall;

/** A function at a site. It is traced once, and each task is differentiated and compiled when it is first needed. */
export class Kernel {
  readonly strain: readonly Scalar[];
  readonly reads: Entry[] = [];
  readonly uniforms: string[] = [];
  readonly writes: Entry[];
  private readonly stress: readonly Scalar[];
  private readonly kept: readonly Scalar[];
  private readonly programs: Partial<Record<Task, Program>> = {};

  constructor(strains: number, trace: (inputs: Inputs) => Outputs) {
    const known = new Map<string, Scalar>();
    const input = (row: Row, key: string, place: () => number): Scalar =>
      once(known, key, () => new Scalar('input', [], place(), row));
    this.strain = Array.from({ length: strains }, (_, i) => new Scalar('input', [], i, 'strain'));
    const { stress = [], kept = {} } = trace({
      strain: this.strain,
      site: (column, index = 0) => input('site', `${column} ${index}`, () => this.reads.push([column, index]) - 1),
      uniform: (name) => input('uniform', name, () => this.uniforms.push(name) - 1),
    });
    this.stress = stress;
    this.kept = Object.values(kept).flat();
    this.writes = Object.entries(kept).flatMap(([column, row]) => [row].flat().map((_, i): Entry => [column, i]));
  }

  /** The rows that a task writes: the stress and its tangent, by rows, or what is kept. */
  outputs(task: Task): (readonly Scalar[])[] {
    const { stress } = this;
    if (task === 'keep' || task === 'stress') return [task === 'keep' ? this.kept : stress];
    const mirrors = (i: number, j: number): boolean => task === 'symmetric' && i < j;
    const columns = this.strain.map(derivativeBy).map((by, j) => stress.map((s, i) => (mirrors(i, j) ? s : by(s))));
    return [stress, stress.flatMap((_, i) => columns.map((column, j) => (mirrors(i, j) ? columns[i][j] : column[i])))];
  }

  /** For columns of so many rows, which must stay as they are while it is used. What has no column is not kept. */
  bind(columns: Columns, count: number): Bound {
    const { reads, writes, uniforms } = this;
    const numbers = uniforms.map((name) => Number(columns[name]));
    const copy = (entries: readonly Entry[], rows: Float64Array, sites: Int32Array, back: boolean): void => {
      const stride = entries.length;
      for (let first = 0; first < sites.length; first += CACHED_SITES) {
        const some = sites.subarray(first, first + CACHED_SITES);
        entries.forEach(([name, index], place) => {
          const column = columns[name];
          if (column instanceof Float64Array)
            copyEntry(column, column.length / count, index, some, rows, stride, stride * first + place, back);
          else if (!back) throw new Error(`a kernel has no column "${name}"`);
        });
      }
    };
    return (task) => ({
      program: this.program(task),
      uniforms: numbers,
      reads: reads.length,
      writes: task === 'keep' ? writes.length : 0,
      source: numbers,
      give: (rows, sites) => copy(reads, rows, sites, false),
      take: (rows, sites) => copy(task === 'keep' ? writes : [], rows, sites, true),
    });
  }

  program(task: Task): Program {
    const widths = { strain: this.strain.length, site: this.reads.length, uniform: this.uniforms.length };
    return (this.programs[task] ??= emit(widths, this.outputs(task)));
  }
}

function copyEntry(
  column: Float64Array,
  width: number,
  index: number,
  sites: Int32Array,
  rows: Float64Array,
  stride: number,
  place: number,
  back: boolean,
): void {
  if (back) for (let i = 0; i < sites.length; i++) column[width * sites[i] + index] = rows[stride * i + place];
  else for (let i = 0; i < sites.length; i++) rows[stride * i + place] = column[width * sites[i] + index];
}
