// Each vertex knows how far its neighbours reach along each axis. That tells which planes it must help to
// cut, so the best of many planes is found from a histogram, without walking the graph again.
#include <array>
#include <optional>

#include "../support/simd.h"
#include "ordering.h"
#include "separator.h"

namespace {

using Vertex = Places::Vertex;

// Vertices whose rank is below `rank` lie before the cut, or in the separator if they reach it.
struct Cut {
  int axis = -1, rank = 0;
  double cost = INFINITY;
};

Cut bestCut(const Vertex* begin, const Vertex* end) {
  constexpr int maxBins = 256;
  Cut best;
  for (int axis = 0; axis < 3; axis++) {
    int low = INT32_MAX, high = 0, total = 0, shift = 0;
    for (auto v = begin; v < end; v++)
      low = std::min(low, v->rank[axis]), high = std::max(high, v->rank[axis]), total += v->weight;
    if (low == high) continue;
    while ((high - low) >> shift >= std::min<int>(maxBins, 4 * (end - begin))) shift++;
    int bins = ((high - low) >> shift) + 1, starting[maxBins], ending[maxBins];
    std::fill_n(starting, bins, 0), std::fill_n(ending, bins, 0);
    for (auto v = begin; v < end; v++) {
      starting[(v->rank[axis] - low) >> shift] += v->weight;
      ending[(std::min(v->reach[axis], high) - low) >> shift] += v->weight;
    }
    double started = 0, before = 0;
    for (int bin = 0; bin + 1 < bins; bin++) {
      started += starting[bin], before += ending[bin];
      if (!before) continue;
      double after = total - started, separator = started - before;
      double cost = (separator + 0.5) / (before * after) * (before + after);
      if (cost < best.cost) best = {axis, low + ((bin + 1) << shift), cost};
    }
  }
  return best;
}

void dissect(Vertex* begin, Vertex* end, SeparatorRefiner* refiner) {
  using Side = SeparatorRefiner::Side;
  while (end - begin > 2) {
    Cut cut = bestCut(begin, end);
    if (cut.axis < 0) return;
    auto byPlane = [&](const Vertex& v) {
      return v.rank[cut.axis] >= cut.rank ? Side::after : v.reach[cut.axis] < cut.rank ? Side::before : Side::separator;
    };
    bool refines = refiner && end - begin > 24;
    if (refines) {
      Ints region;
      for (auto v = begin; v < end; v++) region.push_back(v->id), refiner->side[v->id] = byPlane(*v);
      refiner->refine(region);
    }
    auto sideOf = [&](const Vertex& v) { return refines ? refiner->side[v.id] : byPlane(v); };
    Vertex* separator = std::partition(begin, end, [&](auto& v) { return sideOf(v) != Side::separator; });
    Vertex* middle = std::partition(begin, separator, [&](auto& v) { return sideOf(v) == Side::before; });
    for (auto v = begin; refines && v < end; v++) refiner->side[v->id] = Side::outside;
    // A child's rows then fall into few runs of its parent's.
    std::sort(separator, end, [](auto& a, auto& b) { return a.id < b.id; });
    // Recursion on the smaller side only keeps the stack shallow.
    if (middle - begin < separator - middle) dissect(begin, middle, refiner), begin = middle, end = separator;
    else dissect(middle, separator, refiner), end = middle;
  }
}

SeparatorRefiner refinerFor(const Pattern& pattern, const Graph& members, const std::vector<Vertex>& vertices) {
  Graph graph =
      product(product(members, pattern.graph, pattern.blocks()), members.transposed(pattern.blocks()), members.size());
  Ints weights;
  for (auto& vertex : vertices) weights.push_back(vertex.weight);
  return {std::move(graph), std::move(weights)};
}

// Values that differ by rounding alone share a rank.
Ints ranksOf(const Doubles& values, int& count) {
  // A grid has few values, so most are dropped before sorting, as repeats of one with the same hash.
  Doubles levels, seen(1024, NAN);
  for (double value : values)
    if (std::exchange(seen[__builtin_bit_cast(uint64_t, value) * 0x9e3779b97f4a7c15 >> 54], value) != value)
      levels.push_back(value);
  std::sort(levels.begin(), levels.end());
  double rounding = levels.empty() ? 0 : 1e-12 * (levels.back() - levels.front());
  levels.erase(std::unique(levels.begin(), levels.end(), [&](double a, double b) { return b - a <= rounding; }),
               levels.end());
  count = levels.size();
  Ints ranks;
  for (double value : values) {
    int rank = 0;
    for (int left = count; left > 1; left -= left / 2) rank += levels[rank + left / 2] <= value ? left / 2 : 0;
    ranks.push_back(rank);
  }
  return ranks;
}

}  // namespace

Places::Places(const Pattern& pattern) : pattern(pattern) {
  Ints placed;
  for (int block = 0; block < pattern.blocks(); block++) (pattern.placed(block) ? placed : unplaced).push_back(block);

  std::stable_partition(unplaced.begin(), unplaced.end(), [&](int block) { return pattern.displacement[block]; });
  std::stable_partition(placed.begin(), placed.end(), [&](int block) { return pattern.displacement[block]; });

  // Sorting by each rank in turn brings the blocks of one place together.
  std::vector<std::array<int, 4>> rank(pattern.blocks(), {-1, -1, -1, -1});
  Doubles along(placed.size());
  for (int axis = 2; axis >= 0; axis--) {
    for (size_t i = 0; i < placed.size(); i++) along[i] = pattern.place(placed[i])[axis];
    int count;
    Ints ranks = ranksOf(along, count), sorted = membersOf(ranks, count).items;
    for (size_t i = 0; i < placed.size(); i++) rank[placed[i]][axis] = ranks[i];
    for (int& item : sorted) item = placed[item];
    placed.swap(sorted), lattice *= count;
  }

  members = {{}, placed};
  for (int i = 0; i < int(placed.size()); i++) {
    auto& own = rank[placed[i]];
    auto& last = rank[placed[std::max(i - 1, 0)]];
    if (i == 0 || own[0] != last[0] || own[1] != last[1] || own[2] != last[2]) {
      vertices.push_back({int(vertices.size()), 0, {own[0], own[1], own[2]}, {own[0], own[1], own[2]}});
      members.start.push_back(i);
    }
    Vertex& vertex = vertices.back();
    vertex.weight += pattern.size(placed[i]);
    v128_t reach = wasm_i32x4_make(vertex.reach[0], vertex.reach[1], vertex.reach[2], 0);
    for (int other : pattern.graph[placed[i]]) reach = wasm_i32x4_max(reach, wasm_v128_load(&rank[other]));
    for (int axis = 0; axis < 3; axis++) vertex.reach[axis] = reach[axis];
  }
  members.endList();
}

Ints Places::blocksOf(const std::vector<Vertex>& ordered) const {
  Ints order;
  order.reserve(pattern.blocks());
  for (auto& vertex : ordered)
    for (int block : members[vertex.id]) order.push_back(block);
  order.insert(order.end(), unplaced.begin(), unplaced.end());
  return order;
}

Ints Places::dissection() const {
  std::vector<Vertex> ordered = vertices;
  // On a grid, planes are the best separators already.
  std::optional<SeparatorRefiner> refiner;
  if (lattice > 20.0 * vertices.size()) refiner.emplace(refinerFor(pattern, members, vertices));
  dissect(ordered.data(), ordered.data() + ordered.size(), refiner ? &*refiner : nullptr);
  return blocksOf(ordered);
}

Ints Places::sweep(double& flops) const {
  Cut cut = bestCut(vertices.data(), vertices.data() + vertices.size());
  int axis = std::max(cut.axis, 0), ranks = 0;
  Ints keys;
  for (auto& vertex : vertices) keys.push_back(vertex.rank[axis]), ranks = std::max(ranks, keys.back() + 1);
  std::vector<Vertex> ordered;
  for (int id : membersOf(keys, ranks).items) ordered.push_back(vertices[id]);
  auto rest = std::stable_partition(ordered.begin(), ordered.end(), [&](auto& v) { return v.reach[axis] < cut.rank; });
  std::reverse(rest, ordered.end());
  Ints order = blocksOf(ordered);

  // A block joins the front with the first of its neighbours. The first half's last front waits for the second's.
  enum State : uint8_t { ahead, inFront, behind };
  std::vector<State> state(pattern.blocks(), ahead);
  int turn = rest == ordered.end() ? -1 : *members[rest->id].first;
  double front = flops = 0;
  for (int block : order) {
    if (block == turn) front = 0, std::replace(state.begin(), state.end(), inFront, ahead);
    for (int other : pattern.graph[block])
      if (state[other] == ahead) state[other] = inFront, front += pattern.size(other);
    flops += pattern.size(block) * front * front;
    state[block] = behind, front -= pattern.size(block);
  }
  return order;
}
