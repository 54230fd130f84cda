// Forward and back substitution, four columns at a time and in the precision of the factor.
#include "../support/parallel.h"
#include "../support/simd.h"
#include "multifrontal.h"

// Subnormal numbers are a hundred times slower, and a solution that decays would reach them in single precision.
template <class Real>
static Real flushed(Real value) {
  return sizeof(Real) == 4 && std::abs(value) < Real(1e-20) ? 0 : value;
}

static float sum(Quad value) { return (value[0] + value[1]) + (value[2] + value[3]); }

template <class Real>
void Multifrontal::forward(int f, Real* dense) const {
  auto& front = tree.fronts[f];
  int size = front.size(), pivots = front.pivots, j = 0;
  const Pivot* pivot = diagonal.data() + front.first;
  Trapezoid<Real> lower = panel<Real>(f, 0);
  double* x = permuted.data() + front.first;
  for (int i = 0; i < size; i += lanes<Real>) store(dense + i, splat(Real(0)));
  Real* handed = reinterpret_cast<Real*>(passed.data());
  const int* target = rowsInParent.data();
  for (int child : tree.children[f])
    for (int k = rows.start[child], end = rows.start[child + 1]; k < end; k++) dense[target[k]] += handed[k];
  for (int i = 0; i < pivots; i++) x[i] += dense[i];
  for (int i = 0; i < pivots; i++) dense[i] = x[pivot[i].origin];

  for (; j + 4 <= pivots; j += 4) {
    const Real *a = lower.column(j), *b = a + lower.stride(j), *c = b + lower.stride(j), *d = c + lower.stride(j);
    Real p = flushed(dense[j]), q = flushed(dense[j + 1] -= a[j + 1] * p);
    Real r = flushed(dense[j + 2] -= a[j + 2] * p + b[j + 2] * q);
    Real s = flushed(dense[j + 3] -= a[j + 3] * p + b[j + 3] * q + c[j + 3] * r);
    int i = j + 4;
    for (; i + lanes<Real> <= size; i += lanes<Real>)
      store(dense + i, load(dense + i) - (load(a + i) * p + load(b + i) * q) - (load(c + i) * r + load(d + i) * s));
#pragma clang loop vectorize(disable) unroll(disable)
    for (; i < size; i++) dense[i] -= a[i] * p + b[i] * q + c[i] * r + d[i] * s;
  }
  for (; j < pivots; j++) addScaled(size - j - 1, -flushed(dense[j]), lower.column(j) + j + 1, dense + j + 1);
  handed += rows.start[f];
  for (int i = pivots; i < size; i++) *handed++ = flushed(dense[i]);

  for (int i = 0; i < pivots; i++) {
    if (!pivot[i].partner) {
      x[i] = dense[i] / pivot[i].diagonal;
      continue;
    }
    int k = i + pivot[i].partner;
    double determinant = pivot[i].diagonal * pivot[k].diagonal - pivot[i].coupling[0] * pivot[i].coupling[1];
    x[i] = (pivot[k].diagonal * dense[i] - pivot[i].coupling[0] * dense[k]) / determinant;
  }
}

template <class Real>
void Multifrontal::backward(int f, Real* dense) const {
  auto& front = tree.fronts[f];
  int size = front.size(), pivots = front.pivots, j = pivots;
  Trapezoid<Real> upper = panel<Real>(f, sides - 1);
  double* x = permuted.data();
  for (int i = 0; i < pivots; i++) dense[i] = x[front.first + i];
  for (int position : rows[f]) dense[j++] = x[position];
  // Takes what is known below some columns, and then solves their triangle.
  auto solveColumns = [&](int j, auto count) __attribute__((always_inline)) {
    const Real* column = upper.column(j);
    int stride = upper.stride(j), i = j + count;
    decltype(load(dense)) totals[count] = {};
    for (; i + lanes<Real> <= size; i += lanes<Real>)
      for (int k = 0; k < count; k++) totals[k] += load(column + k * stride + i) * load(dense + i);
    Real left[count];
    for (int k = 0; k < count; k++) left[k] = dense[j + k] - sum(totals[k]);
#pragma clang loop vectorize(disable) unroll(disable)
    for (; i < size; i++)
      for (int k = 0; k < count; k++) left[k] -= column[k * stride + i] * dense[i];
    for (int k = count - 1; k >= 0; k--) {
      Real known = dense[j + k] = flushed(left[k]);
      for (int before = 0; before < k; before++) left[before] -= column[before * stride + j + k] * known;
    }
  };
  for (j = pivots - 1; j >= (pivots & ~3); j--) solveColumns(j, std::integral_constant<int, 1>());
  for (j = (pivots & ~3) - 4; j >= 0; j -= 4) solveColumns(j, std::integral_constant<int, 4>());
  for (int i = 0; i < pivots; i++) x[front.first + diagonal[front.first + i].origin] = dense[i];
}

template <class Real>
void Multifrontal::substitute() const {
  bool large = workspaces.size() > 1;
  auto dense = [&](int thread) { return reinterpret_cast<Real*>(workspaces[thread].dense.data()); };
  parallel::forEach(schedule.subtrees.size(), large, [&](int index, int thread) {
    auto [first, root] = schedule.subtrees[index];
    for (int front = first; front <= root; front++) forward<Real>(front, dense(thread));
  });
  for (int front : schedule.top) forward<Real>(front, dense(0));
  for (auto front = schedule.top.rbegin(); front != schedule.top.rend(); front++) backward<Real>(*front, dense(0));
  parallel::forEach(schedule.subtrees.size(), large, [&](int index, int thread) {
    auto [first, root] = schedule.subtrees[index];
    for (int front = root; front >= first; front--) backward<Real>(front, dense(thread));
  });
}

void Multifrontal::solve(const ScaledMatrix& scaled, const double* b, double* x) const {
  int n = permuted.size();
  for (int i = 0; i < n; i++)
    permuted[tree.positionOf[i]] = scaled.fixed(i) ? 0 : b[i] * (rowScale[i] / scaled.rowScale[i]);
  precision == Precision::single ? substitute<float>() : substitute<double>();
  for (int i = 0; i < n; i++)
    x[i] = scaled.fixed(i) ? 0 : permuted[tree.positionOf[i]] * (columnScale[i] / scaled.columnScale[i]);
}
