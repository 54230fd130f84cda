#include "matrix.h"

#include <cstring>

#include "../support/parallel.h"

void Matrix::zero() {
  parallel::forRanges(entries(), 1 << 18, true,
                      [&](int begin, int end, int) { std::memset(values.data() + begin, 0, 8 * (end - begin)); });
}

template <class Map>
void Matrix::multiplyMapped(const double* x, double* y, const uint8_t* chosen, Map map) const {
  if (!symmetric) {
    parallel::forRanges(blocks(), 256, large(), [&](int begin, int end, int) {
      for (int block = begin; block < end; block++)
        pass<true, false, false>(block, 0, !chosen || chosen[block] ? width(block) : 0, x, y + first[block], nullptr,
                                 nullptr, map);
    });
    return;
  }
  parallel::forEach(strips.size(), large(), [&](int index, int) {
    const Strip& strip = strips[index];
    double* images = stripSums.data() + strip.offset - first[strip.begin];
    std::fill(images + first[strip.begin], images + strip.reach, 0);
    for (int block = strip.begin; block < strip.end; block++) {
      int own = first[block], count = size(block), length = !chosen || chosen[block] ? width(block) : 0;
      pass<true, true, false>(block, std::min(count, length), length, x, y + own, x + own, images, map);
      auto addDiagonal = [&](int count) __attribute__((always_inline)) {
        const double* entry = row(block, 0);
        for (int i = 0; i < count; i++, entry += length) {
          double total = y[own + i] - images[own + i];
          for (int j = 0; j < count && length; j++) total += map(splat(entry[j]))[0] * x[own + j];
          y[own + i] = total;
        }
      };
      count == 3 ? addDiagonal(3) : count == 2 ? addDiagonal(2) : addDiagonal(count);
    }
  });
  for (auto [begin, end, reach, offset] : strips)
    addScaled(reach - first[end], -1, stripSums.data() + offset + first[end] - first[begin], y + first[end]);
}

void Matrix::multiply(const double* x, double* y, const uint8_t* chosen) const {
  multiplyMapped(x, y, chosen, Plain());
}

void Matrix::multiplyMagnitudes(const double* x, double* y) const {
  multiplyMapped(x, y, nullptr, [](Pair entries) { return absolute(entries); });
}

void Matrix::multiplySquares(const double* x, double* y) const {
  multiplyMapped(x, y, nullptr, [](Pair entries) { return entries * entries; });
}

// Their number follows from the matrix alone, so that the bits of a product do not depend on the threads.
void Matrix::cutStrips() {
  int count = 1, offset = 0;
  while (large() && count < 16 && entries() / count > std::max(100000, 8 * rows())) count *= 2;
  strips.clear();
  for (int k = 1, block = 0; symmetric && k <= count; k++) {
    Strip strip{block, block, first[block], offset};
    for (; block < blocks() && valueStart[block] <= double(entries()) * k / count; block++)
      if (width(block)) strip.reach = std::max(strip.reach, columns[block].last[-1] + 1);
    strip.end = block, offset += strip.reach - first[strip.begin];
    strips.push_back(strip);
  }
  stripSums.resize(offset);
}

void Matrix::shape(const Pattern& pattern, bool half) {
  auto stored = [&](int block) {
    auto list = pattern.graph[block];
    return Graph::Range{half ? std::lower_bound(list.first, list.last, block) : list.first, list.last};
  };
  double indices = 0, omitted = 0, total = 0;
  for (int block = 0; block < pattern.blocks(); block++) {
    int length = 0;
    auto list = stored(block);
    for (int other : list) length += pattern.size(other);
    omitted += list.first - pattern.graph[block].first;
    indices += length, total += double(length) * pattern.size(block);
  }
  requireMemory(4 * (indices + omitted) + 8 * total - bytes());
  first = pattern.first, symmetric = half;
  columns = images = {};
  valueStart.assign(1, 0);
  values.release();
  columns.items.resize(indices), images.items.resize(omitted);
  int *next = columns.items.data(), *image = images.items.data();
  // In the rows of each block, where the next one that names it will be.
  Ints ahead(blocks());
  for (int block = 0; block < blocks(); block++) {
    auto list = stored(block);
    for (int other : Graph::Range{pattern.graph[block].first, list.first})
      *image++ = ahead[other], ahead[other] += size(block);
    images.start.push_back(image - images.items.data());
    ahead[block] = entries() + size(block);
    for (int other : list)
#pragma clang loop vectorize(disable) unroll(disable)
      for (int column = first[other], end = first[other + 1]; column < end; column++) *next++ = column;
    columns.start.push_back(next - columns.items.data());
    valueStart.push_back(entries() + size(block) * width(block));
  }
  values.reserve(entries());
  cutStrips();
  zero();
}

void Matrix::unfold(const Pattern& pattern, const Matrix& other) {
  shape(pattern, false);
  for (int block = 0; block < blocks(); block++)
    other.forEachBlock(pattern, block, [&](int beside, Block entries) {
      for (int i = 0, at = find(block, first[beside]); i < size(block); i++)
        for (int j = 0; j < size(beside); j++) row(block, i)[at + j] = entries(i, j);
    });
}

void Matrix::readDiagonal(double* diagonal) const {
  for (int block = 0; block < blocks(); block++) {
    if (!size(block)) continue;
    int at = find(block, first[block], 0);
    for (int i = 0; i < size(block); i++) diagonal[first[block] + i] = row(block, i)[at + i];
  }
}

Doubles Matrix::inverseDiagonal(const uint8_t* fixed) const {
  Doubles result(rows());
  readDiagonal(result.data());
  for (int i = 0; i < rows(); i++) result[i] = fixed[i] || result[i] == 0 ? 0 : 1 / std::abs(result[i]);
  return result;
}
