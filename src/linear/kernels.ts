import type { Address, Module } from './module.ts';
import type { Program } from './types.ts';

type Run = (sites: number, ...addresses: Address[]) => void;

const compiled = new WeakMap<Program, WebAssembly.Module>();

/** The traced kernels of one module. Each is known by the address of its bytes, from which workers make their own. */
export class Kernels {
  private readonly addresses = new WeakMap<Program, Address>();
  private readonly installed = new Map<Address, Run>();

  constructor(private readonly module: Module) {}

  install(program: Program): Address {
    const { module } = this;
    const known = this.addresses.get(program);
    if (known) return known;
    const kernel = compiled.get(program) ?? new WebAssembly.Module(program.bytes);
    compiled.set(program, kernel);
    const call = (index: number, address: Address): void => {
      const { host, values, results } = program.calls[index];
      const pairs = module.doubles(address, 2 * Math.max(values, results));
      for (const lane of [0, 1]) {
        const answer = host(new Float64Array(values).map((_, i) => pairs[2 * i + lane]));
        for (let i = 0; i < results; i++) pairs[2 * i + lane] = answer[i];
      }
    };
    const { exports } = new WebAssembly.Instance(kernel, {
      env: { memory: module.memory },
      host: { call },
    });
    const address = module.pack([program.bytes.length, program.bytes]);
    this.addresses.set(program, address);
    this.installed.set(address, exports.run as Run);
    return address;
  }

  readonly run = (program: Address, sites: number, ...addresses: Address[]): void =>
    this.installed.get(program)?.(sites, ...addresses);
}
