#include "multigrid.h"

// A system this small is factorised.
constexpr int coarsest = 400;

Multigrid::Multigrid(const Pattern& pattern, const Matrix& matrix, const uint8_t* fixed, Modes modes)
    : matrix(matrix), smoother(pattern, matrix), residual(matrix.rows()) {
  int count = 0;
  Ints label;
  if (matrix.rows() > coarsest) label = aggregate(pattern, matrix, fixed, count);
  last = matrix.rows() <= coarsest || count * modes.count > 0.8 * matrix.rows();
  auto chosen = last ? std::vector<uint8_t>(pattern.blocks(), 1) : findHardBlocks(pattern, matrix, fixed);
  if (std::count(chosen.begin(), chosen.end(), 1)) exact.emplace(pattern, matrix, chosen, fixed);
  // Hard blocks usually form a surface. Where they fill a volume, their factor is too large to be of help.
  if (!last && exact && exact->bytes() > std::min(28 * matrix.work(), (memoryLimit - bytesInUse()) / 2)) exact.reset();
  update(fixed);
  if (last || !count) return;

  Graph members = membersOf(label, count);
  Modes coarseModes = orthonormalise(pattern, members, modes);
  transfer.emplace(pattern, matrix, smoother, label, count, modes);
  modes = {};
  transfer->coarsen(coarsePattern, coarseMatrix);
  coarsePattern.displacement.assign(count, 1);
  for (int group = 0; group < count; group++) {
    const double* place = pattern.place(members[group].first[members[group].size() / 2]);
    coarsePattern.coordinates.insert(coarsePattern.coordinates.end(), place, place + 3);
  }

  int n = coarseMatrix.rows(), m = coarseModes.count;
  std::vector<uint8_t> unused(n);
  for (int i = 0; i < n; i++) unused[i] = coarseModes.values[i * m + i % m] == 0;
  coarseRight = coarseSolution = coarseResidual = coarseCorrection = Doubles(n);
  coarse = std::make_unique<Multigrid>(coarsePattern, coarseMatrix, unused.data(), std::move(coarseModes));
}

void Multigrid::update(const uint8_t* fixed) {
  if (exact) exact->update();
  if (!last) smoother.update(fixed);
}

void Multigrid::cycle(const double* b, double* x) {
  if (last) {
    std::fill_n(x, matrix.rows(), 0);
    if (exact) exact->correct(b, x, nullptr);
    return;
  }
  smoother.backward(b, x, residual.data());
  if (exact) exact->correct(b, x, residual.data());
  if (coarse) {
    int n = coarseMatrix.rows();
    transfer->restrictTo(residual.data(), coarseRight.data());
    coarse->cycle(coarseRight.data(), coarseSolution.data());
    // A second visit keeps the iterations from growing with the number of levels, where it is cheap.
    if (coarse->coarse && 3.0 * coarseMatrix.entries() < matrix.entries()) {
      coarseMatrix.multiply(coarseSolution.data(), coarseResidual.data());
      for (int i = 0; i < n; i++) coarseResidual[i] = coarseRight[i] - coarseResidual[i];
      coarse->cycle(coarseResidual.data(), coarseCorrection.data());
      addScaled(n, 1, coarseCorrection.data(), coarseSolution.data());
    }
    transfer->prolong(coarseSolution.data(), x);
  }
  if (exact) exact->correct(b, x, nullptr);
  smoother.forward(b, x, residual.data());
}
