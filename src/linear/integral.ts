import { lookUp } from '../math/arrays.ts';
import type { Address, Module } from './module.ts';
import { bytesOfPatch, tableOf } from './table.ts';
import type { Form, Goal, HostIntegrand, KernelCall, NodalField, ProjectedModes, ShapeTable, Sweep } from './types.ts';

const GOALS: Goal[] = ['strains', 'residual', 'tangent'];
/** An integral that needs more than the first many bytes stays outside the module, and comes in batches of the second. */
const [RESIDENT, BATCH] = [2 ** 28, 2 ** 25];

/** The face of native/assembly/integral.h. */
export class NativeSweep implements Sweep {
  private readonly handle: Address;
  private readonly modes: Address = 0;
  private batches?: number[];
  /** What lies in the module: the operands of one batch, and what one kernel is given for it. */
  private operands = { batch: -1, address: 0 };
  private given: { source?: object; address: Address } = { address: 0 };

  constructor(
    private readonly module: Module,
    private readonly system: Address,
    { strains, parts }: Form,
    private readonly fields: readonly NodalField[],
    modes?: ProjectedModes,
  ) {
    if (modes) {
      const [{ table: own, blocks }, { table, first }] = fields;
      const { inverseNorms, dimension, wide } = modes;
      const lists = [own, wide].flatMap(({ nodeStart, nodes }) => [nodeStart, lookUp(blocks, nodes)]);
      this.modes = module.pack([
        inverseNorms.length,
        first[0],
        own.count,
        dimension,
        inverseNorms,
        table.nodeStart,
        table.nodes,
        ...lists,
      ]);
    }
    const numbers = [
      ...fields.map(({ table }) => table.slots),
      ...parts.flatMap((part) => [part.field, part.component, part.slot, part.strain]),
    ];
    this.handle = module.withPack(numbers, (table) =>
      module.exports.createIntegral(system, fields.length, strains, parts.length, table, this.modes),
    );
  }

  run(x: Float64Array, goal: Goal, law: KernelCall | HostIntegrand): boolean {
    const { module, system, handle } = this;
    const { sites, siteStart } = this.fields[0].table;
    const batches = (this.batches ??= batchesOf(
      this.fields.map(({ table }) => table),
      'program' in law ? law.reads + law.writes : 0,
    ));
    module.doubles(module.exports.unknowns(system), x.length).set(x);
    const sweep = (task: Address): boolean => module.exports.sweep(system, handle, task) !== 0;
    for (let batch = 0; batch + 1 < batches.length; batch++) {
      this.load(batch, batches[batch], batches[batch + 1]);
      if ('program' in law) {
        const listed = sites.subarray(siteStart[batches[batch]], siteStart[batches[batch + 1]]);
        if (this.given.source !== law.source) {
          module.exports.release(this.given.address);
          this.given = { address: 0 };
          this.given = { source: law.source, address: module.give(law, listed) };
        }
        const shared = Number(law.program.calls.length === 0);
        module.withKernel(law, listed, (program, kept, uniform) =>
          module.withPack(
            [GOALS.indexOf(goal), program, shared, law.reads, law.writes, this.given.address, kept, uniform],
            sweep,
          ),
        );
      } else {
        module.law = law;
        if (!module.withPack([GOALS.indexOf(goal), 0, 0, 0, 0, 0, 0, 0], sweep)) return false;
      }
    }
    if (goal === 'tangent' && this.modes) module.exports.condense(system, handle);
    return true;
  }

  unload(): void {
    for (const { address } of [this.operands, this.given]) this.module.exports.release(address);
    [this.operands, this.given] = [{ batch: -1, address: 0 }, { address: 0 }];
  }

  dispose(): void {
    this.unload();
    this.module.exports.release(this.modes);
  }

  private load(batch: number, from: number, to: number): void {
    const { module } = this;
    if (this.operands.batch === batch) return;
    this.unload();
    const operands = this.fields.flatMap(({ table, first, blocks }) => {
      const nodes = table.nodes.subarray(table.nodeStart[from], table.nodeStart[to]);
      return [...tableOf(table, from, to), lookUp(first, nodes), lookUp(blocks, nodes)];
    });
    this.operands.address = module.pack(operands);
    module.exports.load(this.handle, this.operands.address, from);
    this.operands.batch = batch;
  }
}

/** The first patch of each batch, and the end. `numbers` more are needed for each site. */
function batchesOf(tables: readonly ShapeTable[], numbers: number): number[] {
  const [{ count, siteStart }] = tables;
  const starts = [0];
  let [total, held] = [0, 0];
  for (let patch = 0; patch < count; patch++) {
    let bytes = 8 * numbers * (siteStart[patch + 1] - siteStart[patch]);
    for (const table of tables) bytes += bytesOfPatch(table, patch);
    if (held > BATCH) [held, starts[starts.length]] = [0, patch];
    held += bytes;
    total += bytes;
  }
  return count === 0 ? [] : total <= RESIDENT ? [0, count] : [...starts, count];
}
