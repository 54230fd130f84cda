import { addTo, gatherRows } from '../math/arrays.ts';
import type { Address, Module, Packed } from './module.ts';
import type { ShapeTable, UpperRows } from './types.ts';

/** How the module makes shape functions whenever it needs them, so that they take no memory. */
export interface Recipe {
  tables: Tables;
  dimension: number;
  /** Either stored rows, which a patch may share with the one before it, or B-splines with `2 degree` knots per axis. */
  rows?: Float64Array;
  rowStart?: Int32Array;
  degree?: number;
  knots?: Float64Array;
  /** On a grid, where the sites lie, in the order of the patches. */
  places?: Float64Array;
  /** What is added to the gradients, by patch, axis and node. */
  corrections?: Float64Array;
  /** Where the nodes lie, if gradients in the chart are to become gradients there. */
  coordinates?: Float64Array;
  /** Whether values lose their signs. */
  absolute?: boolean;
}

type Table = ShapeTable & { recipe?: Recipe };

/** The functions of native/mapping that take a `Job`. */
type Job =
  'tabulate' | 'interpolate' | 'integrate' | 'addMass' | 'addCorrectionMatrix' | 'findCorrections' | 'fitCells';
/** Those that answer with arrays. */
interface Replies {
  locate: [keys: Float64Array, siteStart: Int32Array, sites: Int32Array, places: Float64Array];
  nodesIn: [ids: Float64Array, positions: Float64Array];
  splinesOf: [nodes: Int32Array, knots: Float64Array];
  stencilsOf: [nodes: Int32Array, factors: Float64Array, weights: Float64Array, sizes: Float64Array, faces: Int32Array];
  surfaceRule: [facets: Int32Array, values: Float64Array, tangents: Float64Array];
}
type OnMatrix = 'createNodalMatrix' | 'destroyNodalMatrix' | 'multiplyRows';
export type TableExports = Record<Job | keyof Replies | OnMatrix, (job: Address) => Address>;

/** What a job is given for the patches of a batch: `width` numbers for each site, and its own members. */
interface Given {
  width?: number;
  values?: Float64Array;
  members?: (from: number, to: number) => Packed[];
}

/** About as many numbers as a job is given or returns at once. */
const BATCH = 2 ** 20;

/** Some of the patches of a table, as native/assembly/table.h reads them. */
export function tableOf(table: Table, from: number, to: number): Packed[] {
  const { slots, maxSites, maxNodes, siteStart, nodeStart, nodes } = table;
  const recipe: Partial<Recipe> = table.recipe ?? { rows: table.shapes };
  const { dimension = 0, degree = 0, rows, rowStart = table.shapeStart } = recipe;
  return [
    ...[to - from, slots, maxSites, maxNodes, siteStart.subarray(from, to + 1), nodeStart.subarray(from, to + 1)],
    nodes.subarray(nodeStart[from], nodeStart[to]),
    rowStart.subarray(from, to),
    rows?.subarray(rowStart[from], rowStart[to - 1] + maxSites * slots * maxNodes) ?? 0,
    ...[dimension, degree, Number(recipe.absolute ?? 0)],
    recipe.knots?.subarray(2 * degree * dimension * from, 2 * degree * dimension * to) ?? 0,
    recipe.places?.subarray(3 * siteStart[from], 3 * siteStart[to]) ?? 0,
    recipe.corrections?.subarray(dimension * nodeStart[from], dimension * nodeStart[to]) ?? 0,
    recipe.coordinates ?? 0,
  ];
}

/** What a patch takes in the module, at most. */
export function bytesOfPatch({ slots, siteStart, nodeStart, recipe }: Table, patch: number): number {
  const [sites, nodes] = [siteStart[patch + 1] - siteStart[patch], nodeStart[patch + 1] - nodeStart[patch]];
  const shared = recipe?.knots ?? (recipe?.rowStart && recipe.rowStart[patch] === recipe.rowStart[patch - 1]);
  return 8 * ((shared ? 3 : slots * nodes) * sites + (recipe?.corrections ? 5 : 2) * nodes);
}

/** The face of native/mapping. Nothing stays in the module between two calls. */
export class Tables {
  constructor(private readonly module: Module) {}

  ask<Name extends keyof Replies>(name: Name, members: readonly Packed[]): Replies[Name] {
    const { module } = this;
    const reply = module.withPack(members, module.exports[name]);
    const arrays = Array.from({ length: module.ints(reply, 1)[0] }, (_, i) => {
      const [size, length, address] = module.ints(reply + 4 + 12 * i, 3);
      return (size === 8 ? module.doubles(address, length) : module.ints(address, length)).slice();
    });
    module.exports.release(reply);
    return arrays as Replies[Name];
  }

  /** Adds the product with `width` numbers per node to `out`. */
  multiply({ start, columns, values }: UpperRows, nodal: Float64Array, width: number, out: Float64Array): Float64Array {
    const { module } = this;
    const product = module.withPack(
      [start.length - 1, start, columns, values, width, nodal],
      module.exports.multiplyRows,
    );
    return addTo(out, module.doubles(product, out.length));
  }

  /** Runs a job whose result follows the patches. That of patch p begins at `startOf(p)`. */
  byPatch(job: Job, table: Table, given: Given, startOf: (patch: number) => number): Float64Array {
    const all = new Float64Array(startOf(table.count));
    this.run(job, table, given, all.length, (result, from, to) =>
      all.set(this.module.doubles(result, startOf(to) - startOf(from)), startOf(from)),
    );
    return all;
  }

  /** Shows the shape functions of some patches at a time, from those of the first on. */
  inBatches(table: Table, use: (shapes: Float64Array, from: number, to: number) => void): void {
    const { sites, slots, maxNodes, shapeStart } = table;
    this.run('tabulate', table, {}, sites.length * slots * maxNodes, (result, from, to) =>
      use(this.module.doubles(result, (shapeStart[to] - shapeStart[from]) | 0), from, to),
    );
  }

  /** Runs a job whose result has `width` numbers for each site. */
  bySite(job: Job, table: Table, given: Given, width: number): Float64Array {
    const { sites, siteStart } = table;
    const all = new Float64Array(width * sites.length);
    this.run(job, table, given, all.length, (result, from, to) => {
      const rows = this.module.doubles(result, width * (siteStart[to] - siteStart[from]));
      if (to - from === table.count) return all.set(rows);
      for (let k = siteStart[from], at = 0; at < rows.length; k++)
        for (let i = width * sites[k], end = i + width; i < end; i++) all[i] = rows[at++];
    });
    return all;
  }

  /** Runs a job that adds to a matrix on so many nodes. The matrix is the first of its own members. */
  assemble(job: Job, table: Table, given: Required<Pick<Given, 'members'>> & Given, rows: number): UpperRows {
    const { module } = this;
    const matrix = module.withPack([rows, table.count, table.nodeStart, table.nodes], module.exports.createNodalMatrix);
    try {
      this.run(job, table, { ...given, members: (from, to) => [matrix, ...given.members(from, to)] }, 0);
      const [, starts, columns, values] = module.ints(matrix, 4);
      const start = module.ints(starts, rows + 1).slice();
      return {
        start,
        columns: module.ints(columns, start[rows]).slice(),
        values: module.doubles(values, start[rows]).slice(),
      };
    } finally {
      module.exports.destroyNodalMatrix(matrix);
    }
  }

  private run(
    job: Job,
    table: Table,
    { width = 0, values, members }: Given,
    results: number,
    take?: (result: Address, from: number, to: number) => void,
  ): void {
    const { module } = this;
    const { count, sites, siteStart, recipe } = table;
    const numbers = results + (width + 3) * sites.length + table.nodes.length + (recipe?.rows?.length ?? 0);
    for (let from = 0, batch = Math.ceil(count / Math.ceil(numbers / BATCH)); from < count; from += batch) {
      const to = Math.min(count, from + batch);
      const whole = batch >= count;
      const given =
        values && !whole ? gatherRows(values, width, sites.subarray(siteStart[from], siteStart[to])) : values;
      const own = [whole ? sites : 0, width, given ?? 0, ...(members?.(from, to) ?? [])];
      const result = module.withPack([...tableOf(table, from, to), ...own], module.exports[job]);
      take?.(result, from, to);
    }
  }
}
