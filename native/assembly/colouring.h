#pragma once
#include "../matrix/pattern.h"
#include "../support/parallel.h"

// Runs of patches, grouped so that those of one colour share no unknown, and threads may add them at once.
// Nothing depends on the number of threads, so neither do the bits of a sum.
class Colouring {
 public:
  // `keysOf(patch, visit)` visits numbers below `keys` that name what the patch adds to.
  template <class Keys>
  Colouring(int patches, double flops, int keys, const Keys& keysOf) : patches(patches), flops(flops) {
    runs = std::clamp<double>(flops / leastFlops, 1, std::clamp(patches, 1, mostRuns));
    std::vector<uint64_t> taken(runs > 1 ? keys : 0);
    Ints colours(runs, 0);
    for (int run = 0; run < runs && runs > 1; run++) {
      uint64_t near = 0;
      for (int patch = start(run); patch < start(run + 1); patch++) keysOf(patch, [&](int key) { near |= taken[key]; });
      uint64_t own = uint64_t(1) << (colours[run] = __builtin_ctzll(~near));
      for (int patch = start(run); patch < start(run + 1); patch++) keysOf(patch, [&](int key) { taken[key] |= own; });
    }
    members = membersOf(colours, *std::max_element(colours.begin(), colours.end()) + 1);
  }

  // Calls body(begin, end, thread) on every run.
  template <class Body>
  void forEach(bool shared, const Body& body) const {
    if (shared) parallel::expect(flops);
    for (int colour = 0; colour < members.size(); colour++)
      parallel::forEach(members[colour].size(), shared, [&](int index, int thread) {
        int run = members[colour].first[index];
        body(start(run), start(run + 1), thread);
      });
  }

 private:
  // A run must repay its hand-over, and there is one bit for each colour.
  static constexpr double leastFlops = 3e5;
  static constexpr int mostRuns = 64;

  int start(int run) const { return int64_t(run) * patches / runs; }

  int patches, runs;
  double flops;
  Graph members;
};
