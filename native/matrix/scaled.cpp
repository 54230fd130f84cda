#include "scaled.h"

// Displacements are scaled by their diagonal. A pressure's diagonal may vanish, so it is scaled by an
// estimate of its pivot once the displacements are eliminated; a multiplier of pressures follows in turn.
void ScaledMatrix::scaleByPivots(const Pattern& pattern, const uint8_t* fixed) {
  Doubles &inverse = rowScale, &diagonal = columnScale, &coupling = unscaled;
  inverse.assign(size(), 0), diagonal.resize(size());
  matrix.readDiagonal(diagonal.data());
  int known = 0, free = std::count(fixed, fixed + size(), 0);
  auto take = [&](int i, double pivot) {
    if (!fixed[i] && inverse[i] == 0 && pivot > 0) inverse[i] = 1 / pivot, known++;
  };
  for (int block = 0; block < matrix.blocks(); block++)
    for (int i = matrix.first[block]; i < matrix.first[block + 1] && pattern.displacement[block]; i++)
      take(i, std::abs(diagonal[i]));
  for (int round = 0; round < 2 && known < free; round++) {
    if (known) matrix.multiplySquares(inverse.data(), coupling.data());
    else std::fill(coupling.begin(), coupling.end(), 0);
    for (int i = 0; i < size(); i++) take(i, std::abs(diagonal[i]) + coupling[i]);
  }
  for (int i = 0; i < size(); i++)
    rowScale[i] = fixed[i] ? 0 : inverse[i] > 0 && inverse[i] < INFINITY ? std::sqrt(inverse[i]) : 1;
  columnScale = rowScale;
}

// Sets `norm`, and tells whether the magnitudes in each row add up to something of order one.
bool ScaledMatrix::measure() {
  matrix.multiplyMagnitudes(columnScale.data(), unscaled.data());
  double least = 1;
  norm = 0;
  for (int i = 0; i < size(); i++) {
    double rowSum = unscaled[i] * rowScale[i];
    if (!std::isfinite(rowSum)) return norm = INFINITY, true;
    norm = std::max(norm, rowSum), least = std::min(least, rowSum > 0 ? rowSum : 1);
  }
  return least > 0.5 && norm < 64;
}

void ScaledMatrix::equilibrate(const Pattern& pattern, const uint8_t* fixed) {
  unscaled.resize(size());
  scaleByPivots(pattern, fixed);
  // Matrices from mechanics are balanced by now. Others get the sweeps of Ruiz (2001).
  if (measure()) return;
  for (int sweep = 0; sweep < 20; sweep++) {
    Doubles rowLargest(size(), 0), columnLargest(size(), 0);
    matrix.forEachEntry([&](int i, int j, double value) {
      double entry = std::abs(value) * columnScale[j] * rowScale[i];
      rowLargest[i] = std::max(rowLargest[i], entry), columnLargest[j] = std::max(columnLargest[j], entry);
    });
    auto balanced = [](double largest) { return largest == 0 || (largest <= 16 && 16 * largest >= 1); };
    if (std::all_of(rowLargest.begin(), rowLargest.end(), balanced)) break;
    if (matrix.symmetric) columnLargest = rowLargest;
    for (int i = 0; i < size(); i++) {
      if (rowLargest[i] > 0) rowScale[i] /= std::sqrt(rowLargest[i]);
      if (columnLargest[i] > 0) columnScale[i] /= std::sqrt(columnLargest[i]);
    }
  }
  measure();
}

void ScaledMatrix::multiply(const double* x, double* y) const {
  for (int i = 0, n = size(); i < n; i++) unscaled[i] = columnScale[i] * x[i];
  matrix.multiply(unscaled.data(), y);
  for (int i = 0, n = size(); i < n; i++) y[i] *= rowScale[i];
}
