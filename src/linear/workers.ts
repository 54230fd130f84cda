import type { Worker } from 'node:worker_threads';

/** The threads of one module. They run wasm/worker.js, and never keep the process alive. */
export class Workers {
  readonly threads: number;
  private readonly WorkerClass: typeof Worker | undefined;
  private readonly seats: Int32Array | undefined;
  private running: { dismissed: Int32Array; signal: Int32Array } | undefined;

  /** Without Node's `Worker` there is one thread. */
  constructor(threads: number, WorkerClass: typeof Worker | undefined) {
    this.WorkerClass = WorkerClass;
    this.threads = WorkerClass ? threads : 1;
    if (WorkerClass) this.seats = new Int32Array(new SharedArrayBuffer(4 * threads));
  }

  start(
    compiled: WebAssembly.Module,
    memory: WebAssembly.Memory,
    thread: number,
    stackTop: number,
    pool: number,
  ): void {
    if (!this.WorkerClass) return;
    this.running ??= {
      dismissed: new Int32Array(new SharedArrayBuffer(4)),
      signal: new Int32Array(memory.buffer, pool, 1),
    };
    const workerData = {
      compiled,
      memory,
      thread,
      stackTop,
      pool,
      seats: this.seats,
      dismissed: this.running.dismissed,
    };
    // Work is taken, not handed out, so a worker that the system refuses costs only time.
    try {
      const worker = new this.WorkerClass(new URL('../../wasm/worker.js', import.meta.url), {
        workerData,
        execArgv: [],
        // It runs a few lines of JavaScript, and the usual range would soon reach a limit on addresses.
        resourceLimits: { codeRangeSizeMb: 16 },
      });
      worker.on('error', () => undefined).unref();
    } catch {
      return;
    }
  }

  dismiss(): void {
    if (!this.running) return;
    Atomics.store(this.running.dismissed, 0, 1);
    Atomics.add(this.running.signal, 0, 1);
    Atomics.notify(this.running.signal, 0);
    this.running = undefined;
  }
}
