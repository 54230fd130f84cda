// The gradient correction. With R the matrix that takes from a patch's nodal values their best polynomial,
// the correction of a patch is c = s R λ, where (Σ s V R + damping) λ = ∮ N n − Σ V ∇N and s is the patch's share.
#include "job.h"
#include "nodal-matrix.h"

namespace {

// A monomial that keeps less than this share of its norm depends on the earlier ones.
constexpr double dependent = 1e-6;
constexpr int mostPolynomials = 10;

struct Correction : Job {
  // The matrix to add to, or else λ, with three numbers for each node.
  const NodalMatrix* matrix;
  const double* multipliers;
  int degree;
  const double* coordinates;
  // Per patch: s, V and the damping.
  const double* factors;

  int room() const { return table.maxNodes * (mostPolynomials + table.maxNodes); }

  // Writes orthonormal polynomials q at the nodes of a patch, so that R = I − Σ q qᵀ. Returns how many there are.
  int polynomials(int patch, double* basis) const {
    const int count = table.nodes(patch), *nodes = table.listed + table.firstNode(patch);
    auto x = [&](int axis, int a) {
      return axis < 0 ? 1 : coordinates[3 * nodes[a] + axis] - coordinates[3 * nodes[0] + axis];
    };
    int found = 0;
    auto admit = [&](int i, int j) {
      double* q = basis + found * count;
      for (int a = 0; a < count; a++) q[a] = x(i, a) * x(j, a);
      double before = dot(count, q, q);
      for (const double* other = basis; other < q; other += count) addScaled(count, -dot(count, q, other), other, q);
      double after = dot(count, q, q), scale = 1 / std::sqrt(after);
      if (!(after > dependent * dependent * before)) return;
      for (int a = 0; a < count; a++) q[a] *= scale;
      found++;
    };
    for (int i = -1; i < table.dimension; i++) admit(i, -1);
    for (int i = 0; i < table.dimension && degree > 1; i++)
      for (int j = 0; j <= i; j++) admit(i, j);
    return found;
  }
};

}  // namespace

EXPORT(addCorrectionMatrix) void addCorrectionMatrix(const Correction* job) {
  const Table& table = job->table;
  job->forEachPatchApart(job->matrix->rows, job->room(), 20 * table.maxNodes, [&](int patch, double* basis) {
    const int count = table.nodes(patch), found = job->polynomials(patch, basis);
    const double *factors = job->factors + 3 * patch, scale = factors[0] * factors[1];
    double* block = basis + found * count;
    zero(count * count, block);
    for (int a = 0; a < count; a++) {
      for (const double* q = basis; q < block; q += count) addScaled(a + 1, -scale * q[a], q, block + a * count);
      block[a * count + a] += scale + factors[2];
    }
    job->matrix->add(count, table.listed + table.firstNode(patch), block);
  });
}

// By patch, axis and node.
EXPORT(findCorrections) double* findCorrections(const Correction* job) {
  const Table& table = job->table;
  double* corrections = Job::result(table.dimension * job->nodes());
  job->forEachPatch(job->room(), 10 * table.maxNodes, [&](int patch, double* basis) {
    const int count = table.nodes(patch), found = job->polynomials(patch, basis);
    const int* nodes = table.listed + table.firstNode(patch);
    for (int axis = 0; axis < table.dimension; axis++) {
      double* c = corrections + table.dimension * table.firstNode(patch) + axis * count;
      const double* lambda = job->multipliers + axis;
      // Little damping leaves λ a large constant, which R would only turn into rounding.
      for (int a = 0; a < count; a++) c[a] = job->factors[3 * patch] * (lambda[3 * nodes[a]] - lambda[3 * nodes[0]]);
      for (const double* q = basis; q < basis + found * count; q += count) addScaled(count, -dot(count, q, c), q, c);
    }
  });
  return corrections;
}
