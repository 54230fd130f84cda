// Threads over shared memory. Tasks must not allocate, and may ask the host only to run a kernel.
// Each writes its own part of the
// result, so the bits do not depend on which thread ran it.
#pragma once
#include <atomic>

namespace parallel {

using Task = void (*)(const void* context, int index, int thread);

// As in src/linear/backend.ts.
constexpr int mostThreads = 16;

// The most threads that may run, started or not.
int threads();

// Starts the workers once enough work has been announced to repay their start. True if they were started.
bool expect(double flops);

// Even on one thread each task is a call: the engine swaps in optimised code only between calls.
void run(int count, bool large, Task task, const void* context);

// Calls body(index, thread) for every index, on all threads if the work is `large`.
template <class Body>
void forEach(int count, bool large, const Body& body) {
  run(
      count, large,
      [](const void* context, int index, int thread) { (*static_cast<const Body*>(context))(index, thread); }, &body);
}

// Calls body(begin, end, thread) on pieces of [0, count).
template <class Body>
void forRanges(int count, int piece, bool large, const Body& body) {
  forEach((count + piece - 1) / piece, large, [&](int index, int thread) {
    int begin = index * piece;
    body(begin, begin + piece < count ? begin + piece : count, thread);
  });
}

}  // namespace parallel
