#include "transfer.h"

#include "../support/parallel.h"

namespace {

// A row of m modes, in registers.
template <int m>
struct Row {
  Pair pairs[(m + 1) / 2] = {};

  template <class Real>
  static Row from(const Real* values) {
    Row row;
    for (int k = 0; k < m; k += 2) row.pairs[k / 2] = k + 1 < m ? loadPair(values + k) : Pair{values[k], 0};
    return row;
  }
  void add(double factor, const Row& other) {
    for (int k = 0; k < m; k += 2) pairs[k / 2] += splat(factor) * other.pairs[k / 2];
  }
  void to(double* values) const {
    for (int k = 0; k < m; k += 2) k + 1 < m ? store(values + k, pairs[k / 2]) : void(values[k] = pairs[k / 2][0]);
  }
};

// out += a b, where out has `rows` rows of m, and b has `depth`. Strides are those of a.
template <int m, class Left, class Right>
__attribute__((always_inline)) inline void addProduct(int rows, int depth, const Left* a, int rowStride,
                                                      int depthStride, const Right* b, double* out, int outStride) {
  if (depth == 3) {
    Row<m> first = Row<m>::from(b), second = Row<m>::from(b + m), third = Row<m>::from(b + 2 * m);
    for (; rows > 0; rows--, a += rowStride, out += outStride) {
      Row<m> total = Row<m>::from(out);
      total.add(a[0], first), total.add(a[depthStride], second), total.add(a[2 * depthStride], third);
      total.to(out);
    }
    return;
  }
  for (; rows > 0; rows--, a += rowStride, out += outStride) {
    Row<m> total = Row<m>::from(out);
    for (int k = 0; k < depth; k++) total.add(a[k * depthStride], Row<m>::from(b + k * m));
    total.to(out);
  }
}

// Calls body with the number of modes as a constant.
template <class Body>
void withModes(int count, const Body& body) {
  if (count == 6) body(std::integral_constant<int, 6>());
  else if (count == 3) body(std::integral_constant<int, 3>());
  else body(std::integral_constant<int, 1>());
}

// One block row of a product, for each thread.
struct RowScratch {
  Ints slot;
  Doubles values;

  static std::vector<RowScratch> forThreads(const Graph& graph, int aggregates, int modes) {
    int longest = 0;
    for (int block = 0; block < graph.size(); block++) longest = std::max(longest, graph[block].size());
    return std::vector<RowScratch>(parallel::threads(),
                                   {Ints(aggregates), Doubles(longest * Smoother::maxBlock * modes)});
  }
  void open(Graph::Range list, int each) {
    int next = 0;
    for (int item : list) slot[item] = next, next += each;
    std::fill_n(values.data(), next, 0);
  }
  double* operator[](int item) { return &values[slot[item]]; }
};

}  // namespace

Transfer::Transfer(const Pattern& pattern, const Matrix& matrix, const Smoother& smoother, const Ints& label,
                   int aggregates, const Modes& modes)
    : pattern(pattern), matrix(matrix), aggregates(aggregates), modeCount(modes.count) {
  Ints seen(aggregates, -1);
  bool located = pattern.located();
  for (int block = 0; block < pattern.blocks(); block++) {
    // Smoothing a dense row would fill the coarse matrix.
    bool dense = located && !pattern.placed(block);
    for (int other : dense ? Graph::Range{&block, &block + 1} : pattern.graph[block])
      if (label[other] >= 0 && std::exchange(seen[label[other]], block) != block) graph.items.push_back(label[other]);
    graph.endList();
    valueStart.push_back(valueStart.back() + graph[block].size() * pattern.size(block) * modeCount);
  }
  requireMemory(4.0 * valueStart.back());
  values.resize(valueStart.back());
  partialSums.resize(size_t(parallel::threads()) * aggregates * modeCount);
  withModes(modeCount, [&](auto m) { smooth<m>(smoother, label, modes); });
}

template <int m>
void Transfer::smooth(const Smoother& smoother, const Ints& label, const Modes& modes) {
  double weight = 4 / (3 * smoother.radius());
  auto scratches = RowScratch::forThreads(graph, aggregates, m);
  parallel::forRanges(pattern.blocks(), 256, matrix.large(), [&](int begin, int end, int thread) {
    RowScratch& sums = scratches[thread];
    for (int block = begin; block < end; block++) {
      int size = pattern.size(block);
      sums.open(graph[block], size * m);
      auto listed = [&](int other) {
        return label[other] >= 0 && (graph[block].size() > 1 || label[other] == *graph[block].first);
      };
      matrix.forEachBlock(
          pattern, block, listed, [&](int other, Matrix::Block a) __attribute__((always_inline)) {
            addProduct<m>(size, pattern.size(other), a.data, a.rowStride, a.columnStride,
                          &modes.values[m * pattern.first[other]], sums[label[other]], m);
          });
      float* out = values.data() + valueStart[block];
      for (int group : graph[block]) {
        double change[Smoother::maxBlock * m];
        std::fill_n(change, size * m, 0);
        addProduct<m>(size, size, smoother.inverse(block), size, 1, sums[group], change, m);
        const double* own = &modes.values[m * pattern.first[block]];
        for (int k = 0; k < size * m; k++) *out++ = (group == label[block] ? own[k] : 0) - weight * change[k];
      }
    }
  });
}

// Each thread owns a range of coarse rows, and forms the rows of AP that reach it.
template <int m>
void Transfer::multiplyOut(const Graph& wide, const Pattern& coarse, Matrix& product) const {
  auto scratches = RowScratch::forThreads(wide, aggregates, m);
  int threads = matrix.large() ? parallel::threads() : 1;
  parallel::forRanges(aggregates, (aggregates + threads - 1) / threads, true, [&](int begin, int end, int thread) {
    RowScratch& sums = scratches[thread];
    auto owned = [&](int group) { return group >= begin && group < end; };
    for (int block = 0; block < pattern.blocks(); block++) {
      if (std::none_of(graph[block].begin(), graph[block].end(), owned)) continue;
      int size = pattern.size(block);
      sums.open(wide[block], size * m);
      // A symmetric product needs no column before the block's first aggregate.
      int least = product.symmetric ? *std::min_element(graph[block].begin(), graph[block].end()) : 0;
      matrix.forEachBlock(
          pattern, block, [&](int other, Matrix::Block a) __attribute__((always_inline)) {
            int depth = pattern.size(other);
            const float* right = values.data() + valueStart[other];
            for (int group : graph[other]) {
              if (group >= least)
                addProduct<m>(size, depth, a.data, a.rowStride, a.columnStride, right, sums[group], m);
              right += depth * m;
            }
          });
      for (int k = 0; k < graph[block].size(); k++) {
        int group = graph[block].first[k];
        if (!owned(group)) continue;
        double left[Smoother::maxBlock * m];
        std::copy_n(values.data() + valueStart[block] + k * size * m, size * m, left);
        // Both lists are sorted.
        auto list = coarse.graph[group];
        const int *first = product.symmetric ? std::lower_bound(list.first, list.last, group) : list.first, *at = first;
        for (int other : wide[block]) {
          if (other < *first) continue;
          while (*at != other) at++;
          addProduct<m>(m, size, left, 1, m, sums[other], product.row(group, 0) + m * (at - first),
                        product.width(group));
        }
      }
    }
  });
}

void Transfer::coarsen(Pattern& coarse, Matrix& result) const {
  Graph wide = product(pattern.graph, graph, aggregates);
  for (int block = 0; block < wide.size(); block++)
    std::sort(wide.items.begin() + wide.start[block], wide.items.begin() + wide.start[block + 1]);
  coarse.graph = product(graph.transposed(aggregates), wide, aggregates).transposed(aggregates);
  for (int group = 0; group < aggregates; group++) coarse.first.push_back((group + 1) * modeCount);
  result.shape(coarse, matrix.symmetric);
  withModes(modeCount, [&](auto m) { multiplyOut<m>(wide, coarse, result); });
}

void Transfer::restrictTo(const double* fine, double* coarse) const {
  int parts = matrix.large() ? parallel::threads() : 1, n = aggregates * modeCount;
  std::fill_n(partialSums.data(), parts * n, 0);
  int piece = (pattern.blocks() + parts - 1) / parts;
  withModes(modeCount, [&](auto m) {
    parallel::forRanges(pattern.blocks(), piece, true, [&](int begin, int end, int) {
      double* sums = &partialSums[begin / piece * n];
      const float* entry = values.data() + valueStart[begin];
      for (int block = begin; block < end; block++)
        for (int group : graph[block]) {
          addProduct<m>(1, pattern.size(block), fine + pattern.first[block], 0, 1, entry, sums + m * group, 0);
          entry += m * pattern.size(block);
        }
    });
  });
  std::copy_n(partialSums.data(), n, coarse);
  for (int part = 1; part < parts; part++) addScaled(n, 1, &partialSums[part * n], coarse);
}

void Transfer::prolong(const double* coarse, double* fine) const {
  withModes(modeCount, [&](auto m) {
    parallel::forRanges(pattern.blocks(), 512, matrix.large(), [&](int begin, int end, int) {
      for (int block = begin; block < end; block++)
        for (int i = 0, size = pattern.size(block); i < size; i++) {
          const float* entry = values.data() + valueStart[block] + i * m;
          Pair total = {};
          for (int group : graph[block]) {
            Row<m> weights = Row<m>::from(entry), amounts = Row<m>::from(coarse + m * group);
            for (int k = 0; k < (m + 1) / 2; k++) total += weights.pairs[k] * amounts.pairs[k];
            entry += size * m;
          }
          fine[pattern.first[block] + i] += sum(total);
        }
    });
  });
}
