// A worker thread, in Node or a browser. It shares the module's memory, and sleeps between jobs.
const inNode = typeof process === 'object';
const workerData = inNode
  ? (await import('node:worker_threads')).workerData
  : await new Promise((resolve) => (globalThis.onmessage = ({ data }) => resolve(data)));

const { compiled, memory, thread, stackTop, pool, seats, dismissed } = workerData;
const [SIGNAL, SLEEPERS, FAILED] = [0, 1, 2];
const words = new Int32Array(memory.buffer, pool, 3);

// A program lies in the memory as its length and the address of its bytes. The engine compiles equal bytes only once.
const kernels = new Map();
function runKernel(program, sites, strain, given, first, second, uniform) {
  if (!kernels.has(program)) {
    const [length, address] = new Uint32Array(memory.buffer, program >>> 0, 2);
    const kernel = new WebAssembly.Module(new Uint8Array(memory.buffer, address, length).slice());
    kernels.set(program, new WebAssembly.Instance(kernel, { env: { memory }, host: { call() {} } }).exports.run);
  }
  kernels.get(program)(sites, strain, given, first, second, uniform);
}

const imports = { env: { memory }, host: { runKernel } };
for (const { module, name } of WebAssembly.Module.imports(compiled)) {
  (imports[module] ??= {})[name] ??= () => {
    throw new Error(`A worker may not call ${name}`);
  };
}
const { exports } = new WebAssembly.Instance(compiled, imports);
exports.stackRestore(stackTop);

// A dismissed worker may still be on this stack.
while (Atomics.compareExchange(seats, thread, 0, 1) !== 0) Atomics.wait(seats, thread, 1);
try {
  for (;;) {
    const signal = Atomics.load(words, SIGNAL);
    if (Atomics.load(dismissed, 0)) break;
    exports.serve(thread);
    Atomics.add(words, SLEEPERS, 1);
    Atomics.wait(words, SIGNAL, signal);
    Atomics.sub(words, SLEEPERS, 1);
  }
} catch (error) {
  Atomics.store(words, FAILED, 1);
  throw error;
} finally {
  Atomics.store(seats, thread, 0);
  Atomics.notify(seats, thread);
  if (!inNode) globalThis.close();
}
