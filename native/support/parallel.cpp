#include "parallel.h"

#include "host.h"

namespace parallel {
namespace {

// Starting a worker takes about as long as this many operations.
constexpr double startingCost = 2e9;
// A thread looks for work this many times, some tens of microseconds, before it sleeps.
constexpr int patience = 40000;
constexpr int stackBytes = 1 << 19;

struct Pool {
  // wasm/worker.js reads these three.
  std::atomic<int> signal, sleepers, failed;
  alignas(64) std::atomic<int> unclaimed;
  alignas(64) std::atomic<int> unfinished;
  alignas(64) std::atomic<bool> mainSleeps;
  Task task;
  const void* context;
  int count, threads;
  bool started;
  double announced;
  char* stacks;
} pool;

int* address(std::atomic<int>& word) { return reinterpret_cast<int*>(&word); }

void wakeWorkers() {
  pool.signal++;
  if (pool.sleepers > 0) __builtin_wasm_memory_atomic_notify(address(pool.signal), pool.threads);
}

void awaitChange(std::atomic<int>& word, int value) {
  for (int spin = 0; spin < patience; spin++)
    if (word != value) return;
  pool.mainSleeps = true;
  while (word == value && !pool.failed) __builtin_wasm_memory_atomic_wait32(address(word), value, 100'000'000);
  pool.mainSleeps = false;
  if (pool.failed) hostFail("A worker thread failed");
}

void announceChange(std::atomic<int>& word) {
  if (pool.mainSleeps) __builtin_wasm_memory_atomic_notify(address(word), 1);
}

// A loop cannot end while one of its tasks is claimed, so whoever claims one may read its description.
bool runOne(int thread) {
  int left = pool.unclaimed;
  do {
    if (left == 0) return false;
  } while (!pool.unclaimed.compare_exchange_weak(left, left - 1));
  pool.task(pool.context, pool.count - left, thread);
  if (--pool.unfinished == 0) announceChange(pool.unfinished);
  return true;
}

}  // namespace

int threads() { return pool.threads; }

bool expect(double flops) {
  if (pool.started || pool.threads == 1 || (pool.announced += flops) < startingCost) return pool.started;
  if (!pool.stacks) pool.stacks = new char[pool.threads * stackBytes];
  for (int thread = 1; thread < pool.threads; thread++)
    hostStartWorker(thread, reinterpret_cast<void*>(uintptr_t(pool.stacks + thread * stackBytes) & ~15), &pool);
  return pool.started = true;
}

void run(int count, bool large, Task task, const void* context) {
  if (!large || count < 2 || !pool.started) {
    for (int index = 0; index < count; index++) task(context, index, 0);
    return;
  }
  pool.task = task, pool.context = context, pool.count = count;
  pool.unfinished = count;
  pool.unclaimed = count;
  wakeWorkers();
  while (runOne(0)) continue;
  while (int left = pool.unfinished) awaitChange(pool.unfinished, left);
}

// Also says that no worker is running.
EXPORT(setThreads) void setThreads(int threads) { pool.threads = threads, pool.started = false, pool.announced = 0; }

// The life of a worker between two sleeps.
EXPORT(serve) void serve(int thread) {
  for (int idle = 0; idle < patience / 4; idle++)
    if (runOne(thread)) idle = 0;
}

}  // namespace parallel
