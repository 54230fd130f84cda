#include "pivoting-lu.h"

#include <Eigen/SparseLU>

Operator pivotingLu(const ScaledMatrix& scaled) {
  int n = scaled.size();
  std::vector<Eigen::Triplet<double>> entries;
  scaled.matrix.forEachEntry([&](int i, int j, double value) {
    double entry = value * scaled.rowScale[i] * scaled.columnScale[j];
    if (entry != 0 || i == j) entries.emplace_back(i, j, scaled.fixed(i) ? 1 : entry);
  });
  Eigen::SparseMatrix<double> sparse(n, n);
  sparse.setFromTriplets(entries.begin(), entries.end());
  auto lu = std::make_shared<Eigen::SparseLU<Eigen::SparseMatrix<double>>>(sparse);
  if (lu->info() != Eigen::Success) return {};
  return [lu, n](const double* b, double* x) {
    Eigen::Map<Eigen::VectorXd>(x, n) = lu->solve(Eigen::Map<const Eigen::VectorXd>(b, n));
  };
}
