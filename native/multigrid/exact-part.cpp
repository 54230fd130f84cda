#include "exact-part.h"

// A row's crowding is the sum of its squared entries off the diagonal, once the diagonal is scaled to one. Inside a
// body it is 0.3 to 0.9, by the basis. Under a penalty it is 1.5 or more.
constexpr double leastCrowding = 1.2, timesTheMedian = 1.7;

std::vector<uint8_t> findHardBlocks(const Pattern& pattern, const Matrix& matrix, const uint8_t* fixed) {
  Doubles weight = matrix.inverseDiagonal(fixed), sums(matrix.rows(), 0), crowding(matrix.blocks(), 0);
  matrix.multiplySquares(weight.data(), sums.data());
  for (int block = 0; block < matrix.blocks(); block++)
    for (int i = matrix.first[block]; i < matrix.first[block + 1] && pattern.placed(block); i++)
      crowding[block] = std::max(crowding[block], sums[i] * weight[i] - 1);
  Doubles sorted = crowding;
  std::nth_element(sorted.begin(), sorted.begin() + sorted.size() / 2, sorted.end());
  double limit = std::max(leastCrowding, timesTheMedian * sorted[sorted.size() / 2]);
  std::vector<uint8_t> hard;
  for (double value : crowding) hard.push_back(value > limit);
  return hard;
}

ExactPart::ExactPart(const Pattern& pattern, const Matrix& matrix, const std::vector<uint8_t>& chosen,
                     const uint8_t* fixed)
    : part(pattern, matrix, chosen, fixed), scaled(part.matrix), factor(part.pattern) {}

void ExactPart::update() {
  part.copyValues();
  scaled.equilibrate(part.pattern, part.fixed.data());
  factor.factorise(scaled, Precision::full);
}

void ExactPart::correct(const double* b, double* x, double* residual) {
  int n = part.unknowns.size();
  if (!residual) part.takeResidual(b, x);
  for (int i = 0; i < n; i++)
    part.right[i] = (residual ? residual[part.unknowns[i]] : part.right[i]) * scaled.rowScale[i];
  factor.solve(scaled, part.right.data(), part.solution.data());
  for (int i = 0; i < n; i++) part.solution[i] *= scaled.columnScale[i];
  part.addSolution(x);
  if (residual) part.updateResidual(residual);
}
