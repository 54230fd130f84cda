import { NativeSweep } from './integral.ts';
import type { Address, Exports, Module } from './module.ts';
import { Pencil } from './pencil.ts';
import { LINEAR_METHODS } from './types.ts';
import type {
  Form,
  LinearMethod,
  LinearResult,
  NodalField,
  Pattern,
  ProjectedModes,
  SparseSystem,
  Sweep,
  UpperRows,
} from './types.ts';

// These mirror native/solver.h.
const USED = [
  'supernodal LDLᵀ',
  'supernodal LU',
  'pivoting LU',
  'supernodal LDLᵀ, refined from single precision',
  'supernodal LU, refined from single precision',
  'GMRES on an earlier factor',
  'CG with multigrid',
  'GMRES with multigrid',
  'BiCGSTAB with multigrid',
  'PETSc',
];

function equal(a: Int32Array | Uint8Array, b: Int32Array | Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export class WasmSystem implements SparseSystem {
  unknowns = 0;
  generation = 0;
  private readonly sweeps: NativeSweep[] = [];
  private readonly module: Module;
  private readonly native: Exports;
  private handle: Address;
  private structure: (Int32Array | Uint8Array)[] | undefined;
  private patternSeconds = 0;
  /** Two views of one small area, through which couplings are passed. */
  private stagedDoubles: Float64Array = new Float64Array(0);
  private stagedInts: Int32Array = new Int32Array(0);

  constructor(module: Module, method: LinearMethod) {
    this.module = module;
    this.native = module.exports;
    this.handle = module.createSystem(LINEAR_METHODS.indexOf(method));
  }

  get seconds(): Record<string, number> {
    const [analysis, factorisation, preconditioner, solution] = this.report().subarray(4);
    return { pattern: this.patternSeconds, analysis, factorisation, preconditioner, solution };
  }

  predictBytes(): number {
    return this.native.predictBytes(this.system);
  }

  setPattern({ sizes, coordinates, displacement, cliqueStart, cliqueBlocks, condensed = 0 }: Pattern): void {
    const started = performance.now();
    this.restart(0);
    const cliques = Math.max(cliqueStart.length - 1, 0);
    const starts = cliques > 0 ? cliqueStart : new Int32Array(1);
    if (
      coordinates.length < 3 * sizes.length ||
      displacement.length < sizes.length ||
      cliqueBlocks.length < starts[cliques]
    ) {
      throw new Error('An array of the pattern is too short');
    }
    const structure = [sizes, displacement, starts, cliqueBlocks.subarray(0, starts[cliques])];
    if (this.structure?.every((array, i) => equal(array, structure[i]))) {
      this.module.withCopies([coordinates], (places) => this.native.setCoordinates(this.system, places));
    } else {
      this.structure = undefined;
      this.module.withCopies([coordinates, ...structure], (places, counts, kinds, start, blocks) =>
        this.native.setPattern(this.system, sizes.length, counts, places, kinds, cliques, start, blocks),
      );
      this.structure = structure.map((array) => array.slice());
    }
    this.restart(sizes.reduce((total, size) => total + size, condensed));
    this.patternSeconds += (performance.now() - started) / 1000;
  }

  clear(withTangent: boolean, symmetric: boolean): void {
    this.native.clear(this.system, withTangent, symmetric);
  }

  sweep(form: Form, fields: readonly NodalField[], modes?: ProjectedModes): Sweep {
    return this.sweeps[this.sweeps.push(new NativeSweep(this.module, this.system, form, fields, modes)) - 1];
  }

  addCoupling(blocks: Int32Array, matrix: Float64Array, offset: number, scales: ArrayLike<number>): void {
    const count = blocks.length;
    const entries = count * count;
    const numbers = entries + scales.length;
    this.reserve(numbers + count);
    const { stagedDoubles, stagedInts } = this;
    if (entries > 64) stagedDoubles.set(matrix.subarray(offset, offset + entries));
    else for (let i = 0; i < entries; i++) stagedDoubles[i] = matrix[offset + i];
    for (let i = 0; i < scales.length; i++) stagedDoubles[entries + i] = scales[i];
    for (let i = 0; i < count; i++) stagedInts[2 * numbers + i] = blocks[i];
    const base = stagedDoubles.byteOffset;
    this.native.addCoupling(this.system, count, base + 8 * numbers, base, scales.length, base + 8 * entries);
  }

  addRows({ start, columns, values }: UpperRows, blocks: Int32Array, scales: readonly number[]): void {
    const members = [start.length - 1, start, columns, values, blocks, scales.length, new Float64Array(scales)];
    this.module.withPack(members, (coupling) => this.native.addRows(this.system, coupling));
  }

  readResidual(residual: Float64Array, magnitude: Float64Array): void {
    residual.set(this.vector(this.native.residual(this.system)));
    magnitude.set(this.vector(this.native.magnitude(this.system)));
  }

  readDiagonal(diagonal: Float64Array): void {
    this.withVectors([diagonal], (out) => {
      this.native.readDiagonal(this.system, out);
      diagonal.set(this.vector(out));
    });
  }

  multiply(x: Float64Array, y: Float64Array): void {
    this.withVectors([x, y], (from, to) => {
      this.native.multiply(this.system, from, to);
      x.set(this.vector(from));
      y.set(this.vector(to));
    });
  }

  beginStep(nonlinear: boolean): void {
    this.native.beginStep(this.system, nonlinear);
  }

  solve(b: Float64Array, x: Float64Array, fixed: Uint8Array, tolerance: number): LinearResult {
    this.withVectors([b, x, fixed], (right, solution, held) => {
      this.native.solve(this.system, right, solution, held, tolerance);
      x.set(this.vector(solution));
    });
    const [solved, used, iterations, residual, , , , , negativePivots] = this.report();
    return { solved: solved === 1, method: USED[used], iterations, residual, negativePivots };
  }

  pencil(roles: Uint8Array): Pencil {
    return new Pencil(this.module, this.system, roles);
  }

  dispose(): void {
    if (this.handle === 0) return;
    this.restart(0);
    this.module.destroySystem(this.handle);
    this.native.release(this.stagedDoubles.byteOffset);
    this.handle = 0;
  }

  private get system(): Address {
    if (this.handle === 0) throw new Error('The sparse system was disposed of');
    return this.handle;
  }

  private restart(unknowns: number): void {
    this.native.restart(this.system, (this.unknowns = unknowns));
    for (const sweep of this.sweeps.splice(0)) sweep.dispose();
    this.generation++;
  }

  private report(): Float64Array {
    return this.module.doubles(this.native.report(this.system), 9);
  }

  private vector(address: Address): Float64Array {
    return this.module.doubles(address, this.unknowns);
  }

  private withVectors(vectors: (Float64Array | Uint8Array)[], use: (...addresses: Address[]) => void): void {
    if (vectors.some((vector) => vector.length < this.unknowns)) throw new Error('A vector is shorter than the system');
    this.module.withCopies(vectors, use);
  }

  private reserve(doubles: number): void {
    if (doubles <= this.stagedDoubles.length) return;
    const address = this.native.allocate(16 * doubles);
    this.native.release(this.stagedDoubles.byteOffset);
    this.stagedDoubles = this.module.doubles(address, 2 * doubles);
    this.stagedInts = this.module.ints(address, 4 * doubles);
  }
}
