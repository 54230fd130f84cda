#include "schedule.h"

#include <map>

#include "front.h"

namespace {

// Plans a stretch of memory ahead of time, by first fit.
class Planner {
 public:
  double size = 0;

  double take(double length) {
    double at = 0;
    for (auto [begin, end] : taken) {
      if (begin - at >= length) break;
      at = end;
    }
    if (length > 0) taken[at] = at + length;
    size = std::max(size, at + length);
    return at;
  }
  void give(double at) { taken.erase(at); }

 private:
  std::map<double, double> taken;
};

// Moving an entry takes as long as some thirty operations of the product.
double workOf(const Symbolic::Front& front) { return front.flops() + 15.0 * front.size() * front.size(); }

// The most work that a subtree may have. After Geist and Ng (1989), the largest is split again and again, and the
// state that would finish first is kept. Threads share a front at the top badly, and a small one not at all.
double subtreeLimit(const Symbolic& tree, const Doubles& work, int threads) {
  std::multimap<double, int, std::greater<>> subtrees;
  double total = 0, top = 0, best = INFINITY, limit = INFINITY;
  for (size_t f = 0; f < work.size(); f++)
    if (tree.fronts[f].parent < 0) subtrees.emplace(work[f], f), total += work[f];
  while (threads > 1) {
    Doubles loads(threads, 0);
    for (auto& subtree : subtrees) *std::min_element(loads.begin(), loads.end()) += subtree.first;
    double largest = subtrees.empty() ? 0 : subtrees.begin()->first;
    if (double time = top + *std::max_element(loads.begin(), loads.end()); time < best) best = time, limit = largest;
    if (largest <= total / (4 * threads)) break;
    int root = subtrees.extract(subtrees.begin()).mapped();
    top += workOf(tree.fronts[root]) / std::clamp(tree.fronts[root].size() / 300.0, 1.0, 0.85 * threads);
    for (int child : tree.children[root]) subtrees.emplace(work[child], child);
  }
  return limit;
}

}  // namespace

Schedule::Schedule(const Symbolic& tree, int threads) {
  int count = tree.fronts.size();
  Doubles work(count, 0);
  Ints first(count), depth(count, 0);
  for (int f = 0; f < count; f++) {
    auto& front = tree.fronts[f];
    work[f] += workOf(front);
    if (front.parent >= 0) work[front.parent] += work[f];
    first[f] = tree.children[f].size() ? first[*tree.children[f].begin()] : f;
    factorSize += trapezoidSize(front.size(), front.pivots);
    largestFront = std::max(largestFront, front.size());
  }
  double limit = subtreeLimit(tree, work, threads);
  shared.assign(count, false), offset.assign(count, 0);
  for (int f = 0; f < count; f++) {
    int parent = tree.fronts[f].parent;
    shared[f] = parent < 0 || work[parent] > limit;
    if (work[f] > limit) top.push_back(f);
    else if (shared[f]) subtrees.push_back({first[f], f});
  }
  std::stable_sort(subtrees.begin(), subtrees.end(), [&](auto& a, auto& b) { return work[a.root] > work[b.root]; });

  auto length = [&](int f) { return trapezoidSize(tree.fronts[f].rest, tree.fronts[f].rest); };
  Planner planner;
  for (auto& subtree : subtrees) offset[subtree.root] = planner.take(length(subtree.root));
  for (int f : top) {
    offset[f] = planner.take(length(f));
    for (int child : tree.children[f]) planner.give(offset[child]);
  }
  sharedSize = planner.size;

  // Odd and even generations grow from the two ends of a stack, so a parent never lies on its children.
  for (int f = count - 1; f >= 0; f--) depth[f] = shared[f] ? 0 : depth[tree.fronts[f].parent] + 1;
  double height[2] = {0, 0};
  for (int f = 0; f < count; f++) {
    if (!shared[f]) offset[f] = height[depth[f] % 2], height[depth[f] % 2] += length(f);
    ownSize = std::max(ownSize, height[0] + height[1]);
    for (int child : tree.children[f])
      if (!shared[child]) height[depth[child] % 2] -= length(child);
  }
  for (int f = 0; f < count; f++)
    if (depth[f] % 2) offset[f] = ownSize - offset[f] - length(f);
}
