/** Starts wasm/worker.js and sends it this. The worker never keeps the process alive. */
export type Starter = (data: object) => void;

/** The threads of one module. */
export class Workers {
  private readonly seats: Int32Array;
  private running: { dismissed: Int32Array; signal: Int32Array } | undefined;

  constructor(
    readonly threads: number,
    private readonly starter: Starter,
  ) {
    this.seats = new Int32Array(new SharedArrayBuffer(4 * threads));
  }

  start(
    compiled: WebAssembly.Module,
    memory: WebAssembly.Memory,
    thread: number,
    stackTop: number,
    pool: number,
  ): void {
    this.running ??= {
      dismissed: new Int32Array(new SharedArrayBuffer(4)),
      signal: new Int32Array(memory.buffer, pool, 1),
    };
    // Work is taken, not handed out, so a worker that the system refuses costs only time.
    try {
      this.starter({ compiled, memory, thread, stackTop, pool, seats: this.seats, dismissed: this.running.dismissed });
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
