#include "smoother.h"

#include "../support/parallel.h"

Smoother::Smoother(const Pattern& pattern, const Matrix& matrix) : matrix(matrix), inverseStart{0} {
  int blocks = matrix.blocks(), count = matrix.large() ? parallel::threads() : 1;
  auto partOf = [&](int block) { return int(double(matrix.valueStart[block]) * count / (matrix.entries() + 1)); };
  Ints part(blocks);
  for (int block = 0; block < blocks; block++) {
    if (matrix.size(block) > maxBlock) hostFail("A block is too large for multigrid");
    part[block] = partOf(pattern.graph[block].last[-1]) > partOf(block) ? count : partOf(block);
    diagonalAt.push_back(matrix.size(block) ? matrix.find(block, matrix.first[block]) : 0);
    inverseStart.push_back(inverseStart.back() + matrix.size(block) * matrix.size(block));
  }
  for (int block = 0; block < blocks; block++) {
    auto neighbours = pattern.graph[block];
    inOrder.push_back(
        std::all_of(neighbours.begin(), neighbours.end(), [&](int other) { return part[other] == part[block]; }));
  }
  parts = membersOf(part, count + 1);
  inverses.resize(inverseStart.back());
}

void Smoother::update(const uint8_t* fixed) {
  parallel::forRanges(matrix.blocks(), 1024, matrix.large(), [&](int begin, int end, int) {
    for (int block = begin; block < end; block++) {
      int n = matrix.size(block);
      double* a = &inverses[inverseStart[block]];
      for (int i = 0; i < n; i++) std::copy_n(matrix.row(block, i) + diagonalAt[block], n, a + i * n);
      // Gauss-Jordan, in place.
      for (int k = 0; k < n; k++) {
        double pivot = a[k * n + k], original = matrix.row(block, k)[diagonalAt[block] + k];
        if (fixed[matrix.first[block] + k] || !(std::abs(pivot) > 1e-12 * std::abs(original))) {
          for (int i = 0; i < n; i++) a[k * n + i] = a[i * n + k] = 0;
          continue;
        }
        a[k * n + k] = 1;
        for (int j = 0; j < n; j++) a[k * n + j] /= pivot;
        for (int i = 0; i < n; i++)
          if (i != k) addScaled(n, -std::exchange(a[i * n + k], 0), a + k * n, a + i * n);
      }
    }
  });
}

// x += D⁻¹ (b - sums), where `sums` is the product of x with the block's rows from the entry `from` on.
template <bool down>
__attribute__((always_inline)) inline void Smoother::relax(int block, int from, const double* b, double* x,
                                                           double* sums) const {
  int n = matrix.size(block), first = matrix.first[block];
  matrix.gather<down>(block, from, matrix.width(block), x, sums);
  const double* entry = inverse(block);
  auto apply = [&](int size) __attribute__((always_inline)) {
    for (int i = 0; i < size; i++) {
      double change = 0;
      for (int j = 0; j < size; j++) change += *entry++ * (b[first + j] - sums[j]);
      x[first + i] += change;
    }
  };
  n == 3 ? apply(3) : n == 2 ? apply(2) : apply(n);
}

void Smoother::backward(const double* b, double* x, double* residual) const {
  int waiting = parts.size() - 1;
  std::fill_n(x, matrix.rows(), 0), std::copy_n(b, matrix.rows(), residual);
  auto sweep = [&](int part, int) {
    double sums[maxBlock];
    for (const int* next = parts[part].last; next-- != parts[part].first;) {
      int block = *next, first = matrix.first[block], n = matrix.size(block);
      relax<true>(block, matrix.symmetric || inOrder[block] ? diagonalAt[block] + n : 0, residual, x, sums);
      if (!matrix.symmetric) continue;
      matrix.scatter(block, x + first, residual);
      // A waiting block takes back what its later neighbours gave, as they are yet to be swept.
      for (int i = 0; i < n; i++) residual[first + i] = sums[i] * (part == waiting);
    }
  };
  sweep(waiting, 0);
  parallel::forEach(waiting, true, sweep);
  const int* blocks = matrix.symmetric ? parts[waiting].first : parts.items.data();
  parallel::forRanges(parts[waiting].last - blocks, 256, matrix.large(), [&](int begin, int end, int) {
    double sums[maxBlock];
    for (int block : Graph::Range{blocks + begin, blocks + end}) {
      int first = matrix.first[block], n = matrix.size(block);
      bool lowerOnly = !matrix.symmetric && inOrder[block];
      matrix.gather(block, matrix.symmetric ? n : 0, lowerOnly ? diagonalAt[block] : matrix.width(block), x, sums);
      for (int i = 0; i < n; i++) residual[first + i] = (lowerOnly ? 0 : residual[first + i]) - sums[i];
    }
  });
}

void Smoother::forward(const double* b, double* x, double* right) const {
  int waiting = parts.size() - 1;
  std::copy_n(b, matrix.rows(), right);
  if (matrix.symmetric)
    for (int block : parts[waiting]) matrix.scatter(block, x + matrix.first[block], right);
  auto sweep = [&](int part, int) {
    double sums[maxBlock], change[maxBlock];
    for (int block : parts[part]) {
      double* own = x + matrix.first[block];
      // A waiting block has passed on its old value, and owes only the change.
      int owed = part == waiting ? matrix.size(block) : 0;
      for (int i = 0; i < owed; i++) change[i] = own[i];
      relax<false>(block, 0, right, x, sums);
      for (int i = 0; i < owed; i++) change[i] = own[i] - change[i];
      if (matrix.symmetric) matrix.scatter(block, owed ? change : own, right);
    }
  };
  parallel::forEach(waiting, true, sweep);
  sweep(waiting, 0);
}

double Smoother::radius() const {
  int n = matrix.rows();
  Doubles x(n), y(n), z(n);
  auto divide = [&](const Doubles& from, Doubles& to) {
    for (int block = 0; block < matrix.blocks(); block++)
      for (int i = 0, size = matrix.size(block), first = matrix.first[block]; i < size; i++)
        to[first + i] = dot(size, inverse(block) + i * size, &from[first]);
  };
  uint32_t state = 1;
  matrix.readDiagonal(y.data());
  for (double& value : y) value = std::sqrt(std::abs(value)) * int32_t(state = state * 1664525 + 1013904223) * 0x1p-31;
  divide(y, x);
  double estimate = 1;
  for (int step = 0; step < 6; step++) {
    matrix.multiply(x.data(), y.data());
    divide(y, z);
    estimate = std::abs(dot(n, y.data(), z.data()) / dot(n, y.data(), x.data()));
    x.swap(z);
  }
  // The power method approaches from below.
  return std::isfinite(estimate) ? std::max(1.0, 1.1 * estimate) : 2;
}
