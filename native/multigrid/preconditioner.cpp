#include "preconditioner.h"

bool Preconditioner::mixed(const Pattern& pattern) {
  auto& kinds = pattern.displacement;
  return std::count(kinds.begin(), kinds.end(), 0) % std::max<int>(kinds.size(), 1) != 0;
}

// The prolongator, the coarse matrices and the modes, as they come out on grids and meshes.
double Preconditioner::bytes(const Pattern& pattern, const Matrix& matrix) {
  return (mixed(pattern) ? 0.9 : 0.2) * matrix.bytes() + 300.0 * matrix.rows();
}

Preconditioner::Preconditioner(const Pattern& pattern, const ScaledMatrix& scaled, const uint8_t* fixed)
    : pattern(pattern), scaled(scaled), right(scaled.size()) {
  if (!mixed(pattern)) {
    multigrid.emplace(pattern, scaled.matrix, fixed, rigidModes(pattern, fixed));
    return;
  }
  std::vector<uint8_t> others;
  for (bool moves : pattern.displacement) others.push_back(!moves);
  displacements.emplace(pattern, scaled.matrix, pattern.displacement, fixed);
  pressures.emplace(pattern, scaled.matrix, others, fixed);
  copyValues(fixed);
  auto build = [](std::optional<Multigrid>& built, Submatrix& part) {
    built.emplace(part.pattern, part.matrix, part.fixed.data(), rigidModes(part.pattern, part.fixed.data()));
  };
  build(multigrid, *displacements), build(pressureMultigrid, *pressures);
}

void Preconditioner::copyValues(const uint8_t* fixed) {
  const Matrix& matrix = scaled.matrix;
  displacements->copyValues(), pressures->copyValues();
  Doubles weight = matrix.inverseDiagonal(fixed);
  Matrix& schur = pressures->matrix;
  for (int own = 0; own < schur.blocks(); own++)
    for (int block = pressures->blocks[own], c = 0; c < matrix.size(block); c++) {
      double total = 0;
      matrix.forEachBlock(
          pattern, block, [&](int other) { return pattern.displacement[other]; },
          [&](int other, Matrix::Block entries) {
            int mirrored = matrix.symmetric ? -1 : matrix.find(other, matrix.first[block]) + c;
            for (int k = 0; k < matrix.size(other); k++)
              total += entries(c, k) * (mirrored < 0 ? entries(c, k) : matrix.row(other, k)[mirrored]) *
                       weight[matrix.first[other] + k];
          });
      schur.row(own, c)[schur.find(own, schur.first[own]) + c] -= total;
    }
}

void Preconditioner::update(const uint8_t* fixed) {
  if (!pressures) return multigrid->update(fixed);
  copyValues(fixed);
  multigrid->update(displacements->fixed.data()), pressureMultigrid->update(pressures->fixed.data());
}

void Preconditioner::apply(const double* b, double* x) {
  int n = scaled.size();
  for (int i = 0; i < n; i++) right[i] = scaled.fixed(i) ? 0 : b[i] / scaled.rowScale[i];
  if (!pressures) {
    multigrid->cycle(right.data(), x);
  } else {
    std::fill_n(x, n, 0);
    for (size_t i = 0; i < displacements->unknowns.size(); i++)
      displacements->right[i] = right[displacements->unknowns[i]];
    multigrid->cycle(displacements->right.data(), displacements->solution.data());
    displacements->addSolution(x);
    pressures->takeResidual(right.data(), x);
    pressureMultigrid->cycle(pressures->right.data(), pressures->solution.data());
    pressures->addSolution(x);
  }
  for (int i = 0; i < n; i++) x[i] = scaled.fixed(i) ? 0 : x[i] / scaled.columnScale[i];
}
