import { InputError } from '../errors.ts';
import { readExternalSystem, type ExternalSolver } from './external.ts';
import { Module } from './module.ts';
import { WasmSystem } from './system.ts';
import { Tables } from './table.ts';
import type { KernelCall, LinearMethod, SparseSystem } from './types.ts';
import { Workers } from './workers.ts';

export interface BackendOptions {
  /** The most threads to use: by default one for each core. They start only once there is enough work. */
  threads?: number;
  /** What solves the systems whose method is `petsc`. */
  external?: ExternalSolver;
}

export interface Backend {
  readonly tables: Tables;
  createSystem(method: LinearMethod): SparseSystem;
  /** Runs a kernel that has no strains at some sites. */
  apply(call: KernelCall, sites: Int32Array): void;
}

/** More gain nothing on systems that fit in 4 GB, and each needs work space. */
const MOST_THREADS = 16;

const url = new URL('../../wasm/backend.wasm', import.meta.url);
const workerUrl = new URL('../../wasm/worker.js', import.meta.url);
const inNode = typeof process === 'object' && process.versions?.node !== undefined;
let compiled: Promise<WebAssembly.Module> | undefined;

/** The name is a variable, so that bundlers for the browser leave it alone. */
function importFromNode<T>(name: string): Promise<T> {
  return import(/* @vite-ignore */ name) as Promise<T>;
}

async function compile(): Promise<WebAssembly.Module> {
  if (inNode) {
    const { readFileSync } = await importFromNode<typeof import('node:fs')>('node:fs');
    return new WebAssembly.Module(readFileSync(url));
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`Could not load ${url.href}: status ${response.status}`);
  return WebAssembly.compile(await response.arrayBuffer());
}

async function workersInNode(threads: number | undefined): Promise<Workers> {
  const { Worker } = await importFromNode<typeof import('node:worker_threads')>('node:worker_threads');
  threads ??= (await importFromNode<typeof import('node:os')>('node:os')).availableParallelism();
  // It runs a few lines of JavaScript, and the usual range would soon reach a limit on addresses.
  const options = { execArgv: [], resourceLimits: { codeRangeSizeMb: 16 } };
  return new Workers(Math.min(threads, MOST_THREADS), (workerData) =>
    new Worker(workerUrl, { workerData, ...options }).on('error', () => undefined).unref(),
  );
}

/** Only a worker may wait for others, so a page itself has one thread. */
function workersInBrowser(threads = navigator.hardwareConcurrency): Workers {
  const most = 'document' in globalThis ? 1 : MOST_THREADS;
  return new Workers(Math.min(threads, most), (data) => new Worker(workerUrl, { type: 'module' }).postMessage(data));
}

/** The module is compiled once. Each backend has a memory of its own. */
export async function loadBackend({ threads, external }: BackendOptions = {}): Promise<Backend> {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1)) {
    throw new InputError(`${threads} is not a number of threads`, 'Give a whole number from 1 up.');
  }
  const module: Module = new Module(
    await (compiled ??= compile()),
    inNode ? await workersInNode(threads) : workersInBrowser(threads),
    (system, tolerance) => external?.(readExternalSystem(module, system), tolerance) ?? 0,
  );
  return {
    tables: new Tables(module),
    apply: (call, sites) => module.apply(call, sites),
    createSystem(method) {
      if (method === 'petsc' && !external) {
        throw new InputError(
          'petsc needs a program that only the command line starts',
          'Use stillpoint run, or another linear solver.',
          { path: 'solver.linear' },
        );
      }
      return new WasmSystem(module, method);
    },
  };
}
