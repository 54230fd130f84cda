#include "pencil.h"

Pencil::Pencil(const Pattern& pattern, const Role* roles)
    : pattern(pattern), n(pattern.unknowns()), roles(roles, roles + n) {
  B.shape(pattern, true), shifted.shape(pattern, true);
  requireMemory(8.0 * B.entries());
  K.resize(B.entries());
}

void Pencil::add(const Matrix& matrix, bool toB, double weight) {
  double* sum = toB ? B.values.data() : K.data();
  if (matrix.symmetric) return addScaled(B.entries(), weight, matrix.values.data(), sum);
  Ints blockOf;
  for (int block = 0; block < B.blocks(); block++) blockOf.resize(B.first[block + 1], block);
  auto entry = [&](int i, int j) { return matrix.row(blockOf[i], i - B.first[blockOf[i]])[matrix.find(blockOf[i], j)]; };
  for (int i = 0; i < n; i++)
    for (int j : B.columns[blockOf[i]]) {
      double upper = weight * entry(i, j), lower = weight * entry(j, i);
      *sum++ += (upper + lower) / 2;
      if (j > i && std::abs(upper - lower) > 1e-13 * std::sqrt(std::abs(entry(i, i) * entry(j, j))))
        skew.push_back({i, j, toB, (upper - lower) / 2});
    }
}

int Pencil::shift(double to) {
  sigma = to;
  for (int at = 0; at < B.entries(); at++) shifted.values[at] = K[at] - sigma * B.values[at];
  std::vector<uint8_t> fixed(n);
  for (int i = 0; i < n; i++) fixed[i] = roles[i] == Role::fixed;
  scaled.equilibrate(pattern, fixed.data());
  factor.factorise(scaled, Precision::full);
  return factor.counts.negative - std::count(roles.begin(), roles.end(), Role::constraint);
}

void Pencil::solve(const double* b, double* x) const {
  Doubles right(n), left(n), step(n);
  for (int i = 0; i < n; i++) right[i] = b[i] * scaled.rowScale[i];
  factor.solve(scaled, right.data(), x);
  // Weak pivots cost digits, which refinement wins back.
  for (int round = 0; round < 2 && factor.counts.weak; round++) {
    scaled.multiply(x, left.data());
    for (int i = 0; i < n; i++) left[i] = right[i] - left[i];
    factor.solve(scaled, left.data(), step.data());
    addScaled(n, 1, step.data(), x);
  }
  for (int i = 0; i < n; i++) x[i] *= scaled.columnScale[i];
}

Doubles Pencil::freePart(const double* x, double ofConstraints) const {
  Doubles part(n);
  for (int i = 0; i < n; i++) part[i] = x[i] * (roles[i] == Role::constraint ? ofConstraints : roles[i] == Role::free);
  return part;
}

// (K − σB)⁻¹ B, whose eigenvalues are 1 / (λ − σ).
void Pencil::transform(const double* x, double* y) const {
  Doubles force(n);
  B.multiply(freePart(x, 1).data(), force.data());
  solve(force.data(), y);
}

int Pencil::findModes(int count, double most, bool isMass, int mostRestarts, double* values, double* vectors,
                      double* skews) {
  // Where B is indefinite, the inner product is the energy. With the sign of the pressures turned, it is positive
  // for every vector, and the same for those that satisfy the constraints.
  auto weigh = [&](const double* x, double* y) {
    (isMass ? B : shifted).multiply(freePart(x, -1).data(), y);
    for (int i = 0; i < n; i++) y[i] *= roles[i] != Role::fixed;
  };
  auto modes = largestEigenpairs(
      {n, [&](const double* x, double* y) { transform(x, y); }, weigh, 1 / (most - sigma), mostRestarts}, count);
  for (auto& mode : modes) {
    *values++ = sigma + 1 / mode.value;
    *skews++ = skew.empty() ? 0 : skewOf(mode, modes);
    vectors = std::copy_n(freePart(mode.vector.data(), 0).data(), n, vectors);
  }
  return modes.size();
}

double Pencil::skewOf(const EigenPair& mode, const std::vector<EigenPair>& modes) const {
  Doubles x(n), force(n, 0), response(n);
  // This gives the unknowns without mass their values.
  transform(mode.vector.data(), x.data());
  for (auto [i, j, ofB, value] : skew) {
    if (ofB) value *= -(sigma + 1 / mode.value);
    force[i] += value * x[j], force[j] -= value * x[i];
  }
  solve(force.data(), response.data());
  // Rigid motions, whose λ − σ is about −σ, take no part.
  for (auto& other : modes)
    if (-2 * sigma * other.value > 1) deflate(other, response.data());
  double work = 0, energy = 0;
  for (int i = 0; i < n; i++) work += force[i] * response[i];
  shifted.multiply(x.data(), force.data());
  for (int i = 0; i < n; i++) energy += force[i] * x[i];
  return std::abs(work / energy);
}
