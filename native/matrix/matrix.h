#pragma once
#include "../support/simd.h"
#include "pattern.h"

// Compressed rows, in blocks of rows that share one sorted list of columns.
struct Matrix {
  Ints first{0};
  Graph columns;
  Ints valueStart{0};
  Buffer<double> values;
  // A symmetric matrix holds only the blocks on and above the diagonal. `shape` and `clear` set this.
  bool symmetric = true;

  int blocks() const { return int(first.size()) - 1; }
  int rows() const { return first.back(); }
  int size(int block) const { return first[block + 1] - first[block]; }
  int width(int block) const { return columns[block].size(); }
  int entries() const { return valueStart.back(); }
  // The products in one multiplication, roughly.
  double work() const { return (symmetric ? 2.0 : 1.0) * entries(); }
  double bytes() const { return 8.0 * entries() + 4.0 * (columns.items.size() + images.items.size()); }
  // Whether a pass over it is worth sharing between threads.
  bool large() const { return work() > 200000; }
  double* row(int block, int component) const { return values.data() + valueStart[block] + component * width(block); }

  // Where a column stands in a block's rows, or -1.
  int find(int block, int column) const {
    const int *list = columns[block].first, *at = list;
    for (int count = width(block); count > 1;) {
      int half = count / 2;
      at += at[half] <= column ? half : 0;
      count -= half;
    }
    return *at == column ? at - list : -1;
  }

  int find(int block, int column, int guess) const {
    return guess < width(block) && columns[block].first[guess] == column ? guess : find(block, column);
  }

  void shape(const Pattern& pattern, bool symmetric);
  void zero();
  // Zeroes it, and stores half or all of it from here on.
  void clear(const Pattern& pattern, bool half) { half == symmetric ? zero() : shape(pattern, half); }
  // Becomes a copy of `other` that stores both halves.
  void unfold(const Pattern& pattern, const Matrix& other);
  void readDiagonal(double* diagonal) const;
  // In magnitude, and zero where an unknown is fixed or has no diagonal.
  Doubles inverseDiagonal(const uint8_t* fixed) const;
  // y = A x, with only what is stored in the rows of the `chosen` blocks, if they are given.
  void multiply(const double* x, double* y, const uint8_t* chosen = nullptr) const;
  // The same, with the magnitudes or the squares of its entries.
  void multiplyMagnitudes(const double* x, double* y) const;
  void multiplySquares(const double* x, double* y) const;

  // The entries that join two blocks.
  struct Block {
    const double* data;
    int rowStride, columnStride;
    double operator()(int i, int j) const { return data[i * rowStride + j * columnStride]; }
  };

  // Calls visit(other, entries) for the `wanted` blocks in the whole row of a block, whichever half stores them.
  // `other` is a reference into the pattern's graph.
  template <class Wanted, class Visit>
  __attribute__((always_inline)) void forEachBlock(const Pattern& pattern, int block, Wanted wanted,
                                                   Visit visit) const {
    if (!size(block)) return;
    auto list = pattern.graph[block];
    const int *image = images[block].first, *stored = list.first + images[block].size(), *starts = first.data();
    for (const int* other = list.first; other < stored; other++, image++)
      if (starts[*other + 1] > starts[*other] && wanted(*other))
        visit(*other, Block{values.data() + *image, 1, width(*other)});
    const double* next = row(block, 0);
    int stride = width(block);
    for (const int* other = stored; other < list.last; other++) {
      int count = starts[*other + 1] - starts[*other];
      if (count && wanted(*other)) visit(*other, Block{next, stride, 1});
      next += count;
    }
  }
  template <class Visit>
  __attribute__((always_inline)) void forEachBlock(const Pattern& pattern, int block, Visit visit) const {
    forEachBlock(
        pattern, block, [](int) { return true; }, visit);
  }

  // Calls visit(i, j, value) for every entry of the whole matrix.
  template <class Visit>
  void forEachEntry(Visit visit) const {
    for (int block = 0; block < blocks(); block++)
      for (int i = first[block]; i < first[block + 1]; i++) {
        const double* value = row(block, i - first[block]);
        for (int j : columns[block]) {
          if (symmetric && j >= first[block + 1]) visit(j, i, *value);
          visit(i, j, *value++);
        }
      }
  }

  // With B the entries [from, to) of a block's rows: sums = B x. A sweep that goes `down` through the blocks must
  // read each that way too, or the processor does not fetch ahead.
  template <bool down = false>
  __attribute__((always_inline)) void gather(int block, int from, int to, const double* x, double* sums) const {
    pass<true, false, down>(block, from, to, x, sums, nullptr, nullptr, Plain());
  }
  // With B the entries beyond the diagonal block of a symmetric matrix: y -= Bᵀ weights.
  __attribute__((always_inline)) void scatter(int block, const double* weights, double* y) const {
    pass<false, true, false>(block, size(block), width(block), nullptr, nullptr, weights, y, Plain());
  }

 private:
  // For the blocks of each row that are not stored, where their mirror images are in `values`.
  Graph images;

  // Rows that one thread multiplies. Their mirror images reach later rows, so each strip sums into its own space.
  struct Strip {
    int begin, end, reach, offset;
  };
  std::vector<Strip> strips;
  mutable Doubles stripSums;

  struct Plain {
    Pair operator()(Pair entries) const { return entries; }
  };

  void cutStrips();
  template <class Map>
  void multiplyMapped(const double* x, double* y, const uint8_t* chosen, Map map) const;

  template <bool gathers, bool scatters, bool down, class Map>
  __attribute__((always_inline)) void pass(int block, int from, int to, const double* x, double* sums,
                                           const double* weights, double* y, Map map) const {
    const int* list = columns[block].first + from;
    int stride = width(block), length = to - from;
    const double* values = row(block, 0) + from;
    auto passRows = [&](int top, auto count) __attribute__((always_inline)) {
      Pair totals[count] = {}, factors[count];
      for (int i = 0; i < count && scatters; i++) factors[i] = loadSplat(weights + top + i);
      auto step = [&](const double* at, int left, int right, bool two) __attribute__((always_inline)) {
        Pair both = gathers ? Pair{x[left], x[right]} : Pair{}, image = {};
        for (int i = 0; i < count; i++) {
          Pair entries = map(two ? load(at + i * stride) : Pair{at[i * stride], 0});
          if (gathers) totals[i] += entries * both;
          if (scatters) image = i ? image + entries * factors[i] : entries * factors[i];
        }
        if (scatters) y[left] -= image[0], y[right] -= image[1];
      };
      const double* rows = values + top * stride;
      int even = length & ~1, start = down ? even - 2 : 0, way = down ? -2 : 2;
      const double* at = rows + start;
      for (const int *pair = list + start, *end = pair + way * (even / 2); pair != end; pair += way, at += way)
        step(at, pair[0], pair[1], true);
      if (length & 1) step(rows + even, list[even], list[even], false);
      for (int i = 0; i < count && gathers; i++) sums[top + i] = sum(totals[i]);
    };
    int count = size(block), whole = count - count % 3;
    for (int k = 0; k < whole; k += 3) passRows(down ? whole - 3 - k : k, std::integral_constant<int, 3>());
    if (count - whole == 2) passRows(whole, std::integral_constant<int, 2>());
    if (count - whole == 1) passRows(whole, std::integral_constant<int, 1>());
  }
};
