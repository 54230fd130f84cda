import { InputError } from '../errors.ts';
import { Kernels } from './kernels.ts';
import type { TableExports } from './table.ts';
import type { HostIntegrand, KernelCall } from './types.ts';
import type { Workers } from './workers.ts';

/** An address in the module's memory. Those above 2 GB arrive negative. */
export type Address = number;

/** The functions of native/exports.cpp. */
export interface Exports extends TableExports {
  _initialize(): void;
  setThreads(threads: number): void;
  stackSave(): Address;
  stackRestore(top: Address): void;
  allocate(bytes: number): Address;
  release(memory: Address): void;
  createSystem(method: number): Address;
  destroySystem(system: Address): void;
  clear(system: Address, withTangent: boolean, symmetric: boolean): void;
  setPattern(
    system: Address,
    blocks: number,
    sizes: Address,
    coordinates: Address,
    displacement: Address,
    cliques: number,
    cliqueStart: Address,
    cliqueBlocks: Address,
  ): void;
  setCoordinates(system: Address, coordinates: Address): void;
  restart(system: Address, unknowns: number): void;
  createIntegral(
    system: Address,
    fields: number,
    strains: number,
    parts: number,
    table: Address,
    modes: Address,
  ): Address;
  load(integral: Address, operands: Address, firstPatch: number): void;
  sweep(system: Address, integral: Address, task: Address): number;
  condense(system: Address, integral: Address): void;
  unknowns(system: Address): Address;
  addCoupling(
    system: Address,
    count: number,
    blocks: Address,
    values: Address,
    components: number,
    scales: Address,
  ): void;
  addRows(system: Address, coupling: Address): void;
  residual(system: Address): Address;
  magnitude(system: Address): Address;
  readDiagonal(system: Address, diagonal: Address): void;
  multiply(system: Address, x: Address, y: Address): void;
  predictBytes(system: Address): number;
  report(system: Address): Address;
  beginStep(system: Address, nonlinear: boolean): void;
  solve(system: Address, b: Address, x: Address, fixed: Address, tolerance: number): void;
  createPencil(system: Address, roles: Address): Address;
  destroyPencil(pencil: Address): void;
  addToPencil(pencil: Address, system: Address, toB: boolean, weight: number): void;
  shiftPencil(pencil: Address, sigma: number): number;
  findModes(pencil: Address, count: number, most: number, isMass: boolean, restarts: number, results: Address): number;
}

/** The engine swaps in optimised code only between calls. */
const BATCH_SITES = 1024;

type Numbers = Float64Array | Int32Array | Uint8Array;
/** A member of a C++ struct: an integer or address as it is, or an array that the member points to. */
export type Packed = number | Numbers;

function tooLarge(bytes: number): InputError {
  return new InputError(
    `the linear system needs ${(bytes / 2 ** 30).toFixed(1)} GB or more, and must fit in the 4 GB of WebAssembly`,
    'Use a coarser grid or mesh, a basis of lower degree, or a plane of symmetry. ' +
      '`solver.linear: auto` or `cg` needs far less memory than `direct`, and `petsc` stores only the matrix and a copy here.',
  );
}

/** One instance of the module. Its memory is shared, so views stay valid when it grows. */
export class Module {
  readonly exports: Exports;
  readonly memory = new WebAssembly.Memory({ initial: 256, maximum: 65536, shared: true });
  /** What answers the sweep in hand, if no kernel does. */
  law?: HostIntegrand;
  private buffer = this.memory.buffer;
  private readonly kernels = new Kernels(this);
  private systems = 0;

  /** `solveExternally` is given the address of a system. */
  constructor(
    compiled: WebAssembly.Module,
    private readonly workers: Workers,
    solveExternally: (system: Address, tolerance: number) => number,
  ) {
    // An exception skips the C++ that would have unwound the stack.
    const raise = (error: unknown): never => {
      this.exports.stackRestore(stackTop);
      throw error;
    };
    const guarded =
      (host: (...values: number[]) => unknown) =>
      (...values: number[]): unknown => {
        try {
          return host(...values);
        } catch (error) {
          return raise(error);
        }
      };
    const imports: Record<string, WebAssembly.ModuleImports> = {
      env: { memory: this.memory, emscripten_notify_memory_growth: () => (this.buffer = this.memory.buffer) },
      // The C library asks for its environment as it starts. It gets an empty one.
      wasi_snapshot_preview1: {
        environ_sizes_get: (count: Address, size: Address) => (this.ints(count, 1)[0] = this.ints(size, 1)[0] = 0),
        environ_get: () => 0,
      },
      host: {
        fail: (message: Address) => raise(new Error(this.text(message))),
        outOfMemory: (bytes: number) => raise(tooLarge(bytes)),
        seconds: () => performance.now() / 1000,
        startWorker: (thread: number, top: Address, pool: Address) =>
          workers.start(compiled, this.memory, thread, top, pool),
        solveExternally: guarded(solveExternally),
        runKernel: guarded(this.kernels.run),
        runLaw: guarded((first, count, ...addresses) =>
          this.law?.(first, count, { memory: this.buffer, offsets: addresses.map((address) => address >>> 0) }),
        ),
      },
    };
    for (const { module, name } of WebAssembly.Module.imports(compiled)) {
      (imports[module] ??= {})[name] ??= () => raise(new Error(`The sparse backend stopped in ${name}`));
    }
    this.exports = new WebAssembly.Instance(compiled, imports).exports as unknown as Exports;
    const stackTop = this.exports.stackSave();
    this.exports._initialize();
    this.exports.setThreads(workers.threads);
  }

  createSystem(method: number): Address {
    this.systems++;
    return this.exports.createSystem(method);
  }

  /** The workers go with the last system, because they would keep the memory alive. */
  destroySystem(system: Address): void {
    this.exports.destroySystem(system);
    if (--this.systems > 0) return;
    this.workers.dismiss();
    this.exports.setThreads(this.workers.threads);
  }

  doubles(address: Address, count: number): Float64Array {
    return new Float64Array(this.buffer, address >>> 0, count);
  }

  ints(address: Address, count: number): Int32Array {
    return new Int32Array(this.buffer, address >>> 0, count);
  }

  bytes(address: Address, count: number): Uint8Array {
    return new Uint8Array(this.buffer, address >>> 0, count);
  }

  /** Calls `use` with the addresses of copies of the arrays. */
  withCopies<T>(arrays: readonly Numbers[], use: (...addresses: Address[]) => T): T {
    const addresses: Address[] = [];
    try {
      for (const { buffer, byteOffset, byteLength } of arrays) {
        const address = this.exports.allocate(byteLength);
        addresses.push(address);
        this.bytes(address, byteLength).set(new Uint8Array(buffer, byteOffset, byteLength));
      }
      return use(...addresses);
    } finally {
      for (const address of addresses) this.exports.release(address);
    }
  }

  /** Writes a struct, and its arrays behind it. The caller releases it. */
  pack(members: readonly Packed[]): Address {
    const aligned = (bytes: number): number => 8 * Math.ceil(bytes / 8);
    const sizeOf = (member: Packed): number => (typeof member === 'number' ? 0 : aligned(member.byteLength));
    let offset = aligned(4 * members.length);
    // Tiles read a little past the end of a shape table.
    const address = this.exports.allocate(members.reduce<number>((sum, member) => sum + sizeOf(member), offset + 32));
    const words = this.ints(address, members.length);
    members.forEach((member, i) => {
      words[i] = typeof member === 'number' ? member : address + offset;
      if (typeof member !== 'number')
        this.bytes(words[i], member.byteLength).set(
          new Uint8Array(member.buffer, member.byteOffset, member.byteLength),
        );
      offset += sizeOf(member);
    });
    return address;
  }

  withPack<T>(members: readonly Packed[], use: (address: Address) => T): T {
    return this.holding(this.pack(members), use);
  }

  /** The rows that a kernel reads at some sites. The caller releases them. */
  give(call: KernelCall, sites: Int32Array): Address {
    const address = this.exports.allocate(8 * call.reads * sites.length);
    call.give(this.doubles(address, call.reads * sites.length), sites);
    return address;
  }

  /** Readies a kernel for `use`, and then takes the rows that it wrote. */
  withKernel(
    call: KernelCall,
    sites: Int32Array,
    use: (program: Address, kept: Address, uniform: Address) => void,
  ): void {
    const { program, uniforms, writes } = call;
    this.holding(this.exports.allocate(8 * (program.room + writes * sites.length)), (uniform) => {
      const kept = uniform + 8 * program.room;
      this.doubles(uniform, uniforms.length).set(uniforms);
      use(this.kernels.install(program), kept, uniform);
      call.take(this.doubles(kept, writes * sites.length), sites);
    });
  }

  /** Runs a kernel that has no strains at some sites. */
  apply(call: KernelCall, all: Int32Array): void {
    for (let from = 0; from < all.length; from += BATCH_SITES) {
      const sites = all.subarray(from, from + BATCH_SITES);
      this.holding(this.give(call, sites), (given) =>
        this.withKernel(call, sites, (program, kept, uniform) =>
          this.kernels.run(program, sites.length, 0, given, kept, 0, uniform),
        ),
      );
    }
  }

  private holding<T>(address: Address, use: (address: Address) => T): T {
    try {
      return use(address);
    } finally {
      this.exports.release(address);
    }
  }

  private text(address: Address): string {
    const bytes = this.bytes(address, 200);
    return String.fromCharCode(...bytes.subarray(0, bytes.indexOf(0)));
  }
}
