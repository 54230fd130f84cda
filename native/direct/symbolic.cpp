#include "symbolic.h"

#include <numeric>

#include "ordering.h"

namespace {

// Dissecting and counting take as long as this many operations of a factorisation, for each pair of blocks.
constexpr double flopsToDissect = 1000;

Ints inverse(const Ints& order) {
  Ints result(order.size());
  for (size_t i = 0; i < order.size(); i++) result[order[i]] = i;
  return result;
}

// Liu (1986).
Ints eliminationTree(const Graph& graph, const Ints& order) {
  Ints rank = inverse(order), parent(order.size(), -1), ancestor = parent;
  for (int j = 0; j < int(order.size()); j++)
    for (int block : graph[order[j]])
      for (int i = rank[block]; i >= 0 && i < j;) {
        int next = ancestor[i];
        ancestor[i] = j;
        if (next < 0) parent[i] = j;
        i = next;
      }
  return parent;
}

// Renumbers so that every subtree is contiguous.
void postorder(Ints& order, Ints& parent) {
  int n = order.size(), roots = n;
  Ints size(n, 1), renamed(n), free(n), oldOrder = order, oldParent = parent;
  for (int j = 0; j < n; j++)
    if (parent[j] >= 0) size[parent[j]] += size[j];
  for (int j = n - 1; j >= 0; j--) {
    int& end = oldParent[j] < 0 ? roots : free[oldParent[j]];
    free[j] = renamed[j] = end - 1;
    end -= size[j];
    order[renamed[j]] = oldOrder[j];
    parent[renamed[j]] = oldParent[j] < 0 ? -1 : renamed[oldParent[j]];
  }
}

// The unknowns in each block column of the factor, its own included: Gilbert, Ng and Peyton (1994), with weights.
Ints columnCounts(const Pattern& pattern, const Ints& order, const Ints& parent) {
  int n = order.size();
  Ints rank = inverse(order), count(n, 0), firstDescendant(n), lastSeen(n, -1), lastLeaf(n, -1), set(n);
  std::iota(set.begin(), set.end(), 0);
  firstDescendant = set;
  for (int j = 0; j < n; j++)
    if (parent[j] >= 0) firstDescendant[parent[j]] = std::min(firstDescendant[parent[j]], firstDescendant[j]);
  for (int j = 0; j < n; j++) {
    for (int block : pattern.graph[order[j]]) {
      int i = rank[block];
      if (i < j) continue;
      if (lastSeen[i] < firstDescendant[j]) {
        count[j] += pattern.size(block);
        if (int common = lastLeaf[i]; common >= 0) {
          while (set[common] != common) common = set[common] = set[set[common]];
          count[common] -= pattern.size(block);
        }
        lastLeaf[i] = j;
      }
      lastSeen[i] = j;
    }
    if (parent[j] < 0) continue;
    set[j] = parent[j];
    count[parent[j]] += count[j] - pattern.size(order[j]);
  }
  return count;
}

// A few stored zeros cost less than handing a small front's update to its parent.
bool worthMerging(double pivots, double rest, double zeros) {
  double share = zeros / (pivots * (pivots + 1) / 2 + pivots * rest);
  return zeros == 0 || share < (pivots <= 8 ? 0.5 : pivots <= 16 ? 0.3 : pivots <= 48 ? 0.12 : 0.02);
}

}  // namespace

Symbolic::Symbolic(const Pattern& pattern, const Ints& givenOrder) {
  int n = pattern.blocks();
  Ints order = givenOrder, parent = eliminationTree(pattern.graph, order);
  postorder(order, parent);
  Ints rest = columnCounts(pattern, order, parent), pivots(n), frontOf(n);
  Graph below = membersOf(parent, n);
  Doubles zeros(n, 0);
  std::vector<bool> merged(n, false);
  for (int j = 0; j < n; j++) {
    pivots[j] = pattern.size(order[j]);
    rest[j] -= pivots[j];
    // The child with the longest column adds the fewest zeros.
    int* list = below.items.data();
    std::sort(list + below.start[j], list + below.start[j + 1], [&](int a, int b) { return rest[a] > rest[b]; });
    for (int child : below[j]) {
      double added = double(pivots[child]) * (pivots[j] + rest[j] - rest[child]),
             total = zeros[j] + zeros[child] + added;
      if (added > 0 && !worthMerging(pivots[j] + pivots[child], rest[j], total)) continue;
      merged[child] = true, zeros[j] = total, pivots[j] += pivots[child];
    }
  }

  int count = std::count(merged.begin(), merged.end(), false);
  fronts.resize(count);
  Ints parents(count);
  for (int j = n - 1, front = count; j >= 0; j--) {
    frontOf[j] = merged[j] ? frontOf[parent[j]] : --front;
    if (merged[j]) continue;
    parents[front] = parent[j] < 0 ? -1 : frontOf[parent[j]];
    fronts[front] = {0, pivots[j], rest[j], parents[front]};
  }
  children = membersOf(parents, count);
  blocks = membersOf(frontOf, count);
  for (int& item : blocks.items) item = order[item];
  for (int f = 0; f < count; f++) {
    Front& front = fronts[f];
    front.first = unknownAt.size();
    for (int block : blocks[f])
      for (int unknown = pattern.first[block]; unknown < pattern.first[block + 1]; unknown++)
        unknownAt.push_back(unknown);
    flops += front.flops();
    entries += front.pivots * ((front.pivots + 1) / 2.0 + front.rest);
  }
  positionOf = inverse(unknownAt);
}

Graph Symbolic::findRows(const Pattern& pattern) const {
  Graph rows;
  size_t total = 0;
  for (auto& front : fronts) total += front.rest;
  rows.items.reserve(total);
  Ints seen(unknownAt.size(), -1), own, joined;
  for (int f = 0; f < int(fronts.size()); f++) {
    int end = fronts[f].first + fronts[f].pivots;
    own.clear();
    for (int child : children[f]) {
      const int* from = std::lower_bound(rows[child].begin(), rows[child].end(), end);
      joined.resize(own.size() + rows[child].size());
      joined.erase(std::set_union(own.begin(), own.end(), from, rows[child].end(), joined.begin()), joined.end());
      own.swap(joined);
    }
    if (int inherited = own.size(); inherited < fronts[f].rest) {
      for (int position : own) seen[position] = f;
      for (int block : blocks[f])
        for (int other : pattern.graph[block])
          for (int unknown = pattern.first[other]; unknown < pattern.first[other + 1]; unknown++) {
            int position = positionOf[unknown];
            if (position < end || seen[position] == f) break;
            seen[position] = f, own.push_back(position);
          }
      std::sort(own.begin() + inherited, own.end());
      std::inplace_merge(own.begin(), own.begin() + inherited, own.end());
    }
    if (int(own.size()) != fronts[f].rest) hostFail("The rows of a front do not match their count");
    rows.items.insert(rows.items.end(), own.begin(), own.end());
    rows.endList();
  }
  return rows;
}

Symbolic analyse(const Pattern& pattern) {
  int unplaced = 0;
  for (int block = 0; block < pattern.blocks(); block++) unplaced += !pattern.placed(block);
  // Dissection leaves the blocks with no place to one dense front.
  if (2 * unplaced > pattern.blocks()) return Symbolic(pattern, minimumDegree(pattern));
  Places places(pattern);
  double flops;
  Ints sweep = places.sweep(flops);
  if (flops < flopsToDissect * pattern.graph.items.size()) return Symbolic(pattern, sweep);
  Symbolic dissected(pattern, places.dissection());
  return flops < dissected.flops ? Symbolic(pattern, sweep) : std::move(dissected);
}
