// Least-squares polynomials over the sites of each cell, for src/physics/solid/smooth-residual.ts.
#include "../support/simd.h"
#include "job.h"

namespace {

// A polynomial that varies by less than this over the sites is not seen by them.
constexpr double unseen = 1e-3;
// Those of degree 3 in space.
constexpr int mostPolynomials = 20;

// Each site is given its position and its share of the cell's volume.
struct CellFit : Job {
  int modes;
  // Per cell: the degree of the modes, or −1 for none, and the least width.
  const double* cells;
};

// Polynomials of mean square 1 that are orthogonal. Each is a row of values, and a row of slopes for each axis.
struct Basis {
  int count, length;
  const double* sites;
  double* rows;
  int size = 0;

  double* operator[](int index) const { return rows + index * length; }
  double share(int site) const { return sites[4 * site + 3]; }
  double mean(const double* a, const double* b) const {
    double sum = 0;
    for (int i = 0; i < count; i++) sum += share(i) * a[i] * b[i];
    return sum;
  }

  // Takes in the polynomial that was written after the last, unless the sites cannot tell it from the others.
  bool admit() {
    double* next = (*this)[size];
    for (int other = 0; other < size; other++) addScaled(length, -mean(next, (*this)[other]), (*this)[other], next);
    double norm = std::sqrt(mean(next, next)), scale = 1 / norm;
    if (!(norm > unseen)) return false;
    for (int i = 0; i < length; i++) next[i] *= scale;
    return ++size;
  }

  bool admitProduct(const double* a, const double* b) {
    double* next = (*this)[size];
    for (int i = 0; i < count; i++) {
      next[i] = a[i] * b[i];
      for (int at = i + count; at < length; at += count) next[at] = a[at] * b[i] + a[i] * b[at];
    }
    return admit();
  }
};

}  // namespace

// For each site and mode: the weight that gives the mode's coefficient from values at the sites, and three that give
// its coefficient in the divergence of a fit of one degree more. In axisymmetry these hold the terms in 1 / r, and the
// third is the weight of the hoop component. Last comes 1 for each site, if the cell's are enough for that fit.
EXPORT(fitCells) double* fitCells(const CellFit* job) {
  const Table& table = job->table;
  const int dimension = table.dimension, width = 4 * job->modes + 1;
  double* weights = Job::result(job->sites() * width);
  job->forEachPatch((mostPolynomials + 1) * 4 * table.maxSites, 200 * job->modes, [&](int patch, double* room) {
    const int count = table.sites(patch), degree = job->cells[2 * patch];
    const double cell = job->cells[2 * patch + 1];
    double* x = std::exchange(room, room + 4 * count);
    auto out = [&](int site) { return weights + job->rowOf(patch, site) * width; };
    for (int i = 0; i < count; i++) zero(width, out(i)), std::copy_n(job->givenAt(patch, i), 4, x + 4 * i);
    if (degree < 0) return;
    Basis basis{count, (1 + dimension) * count, x, room, 1};
    zero(basis.length, room), std::fill_n(room, count, 1);
    bool complete = true;
    for (int axis = 0; axis < dimension; axis++) {
      double* next = basis[basis.size];
      zero(basis.length, next), std::fill_n(next + (1 + axis) * count, count, 1 / cell);
      for (int i = 0; i < count; i++) next[i] = (x[4 * i + axis] - x[axis]) / cell;
      complete &= basis.admit();
    }
    // Products of the linear ones stay distinct, however thin and turned the cell is.
    int linear = basis.size, modes = 1, lastFactor[mostPolynomials] = {0, 1, 2, 3};
    for (int reached = 1; reached <= degree; reached++)
      for (int highest = std::exchange(modes, basis.size); highest < modes; highest++)
        for (int by = lastFactor[highest]; by < linear; by++)
          lastFactor[basis.size] = by, complete &= basis.admitProduct(basis[highest], basis[by]);

    for (int mode = 0; mode < modes; mode++) {
      for (int other = 0; other < basis.size; other++)
        for (int axis = 0; axis < dimension; axis++) {
          double slope = basis.mean(basis[mode], basis[other] + (1 + axis) * count);
          for (int i = 0; i < count; i++) out(i)[4 * mode + 1 + axis] += slope * basis.share(i) * basis[other][i];
        }
      for (int i = 0; i < count; i++) {
        double* own = out(i) + 4 * mode;
        own[0] = basis.share(i) * basis[mode][i];
        if (table.slots > 1 + dimension && x[4 * i] > 0) own[3] = -own[0] / x[4 * i], own[1] -= own[3];
      }
    }
    for (int i = 0; i < count; i++) out(i)[width - 1] = complete;
  });
  return weights;
}
