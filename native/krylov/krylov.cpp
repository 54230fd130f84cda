#include "krylov.h"

#include "../support/simd.h"

namespace {

double dot(const Doubles& x, const Doubles& y) { return ::dot(x.size(), x.data(), y.data()); }
void add(Doubles& y, double factor, const Doubles& x) { addScaled(x.size(), factor, x.data(), y.data()); }

}  // namespace

double norm(const Doubles& x) { return std::sqrt(dot(x, x)); }

double residualOf(const Operator& multiply, const Doubles& b, const Doubles& x, Doubles& r) {
  r = b;
  if (std::all_of(x.begin(), x.end(), [](double value) { return value == 0; })) return norm(r);
  multiply(x.data(), r.data());
  for (size_t i = 0; i < b.size(); i++) r[i] = b[i] - r[i];
  return norm(r);
}

int conjugateGradients(const Iteration& iteration, const Doubles& b, Doubles& x) {
  int n = b.size(), count = 0;
  Doubles r, z(n), p(n, 0), q(n);
  double residual = residualOf(iteration.multiply, b, x, r), best = residual, previous = 1;
  while (iteration.goesOn(count, best = std::min(best, residual))) {
    iteration.precondition(r.data(), z.data());
    double rho = dot(r, z), beta = rho / previous;
    for (int i = 0; i < n; i++) p[i] = z[i] + beta * p[i];
    iteration.multiply(p.data(), q.data());
    double alpha = rho / dot(p, q);
    if (!std::isfinite(alpha) || alpha == 0) break;
    add(x, alpha, p), add(r, -alpha, q);
    residual = norm(r), previous = rho, count++;
  }
  return count;
}

// Van der Vorst (1992), started afresh where it breaks down.
int bicgstab(const Iteration& iteration, const Doubles& b, Doubles& x) {
  int n = b.size(), count = 0;
  Doubles r, shadow, p, v(n), z(n), t(n);
  double residual = residualOf(iteration.multiply, b, x, r), best = residual, previous = 0, alpha = 0, omega = 0,
         shadowNorm = 0;
  while (iteration.goesOn(count, best = std::min(best, residual))) {
    double rho = count ? dot(shadow, r) : 0;
    if (std::abs(rho) <= 1e-12 * shadowNorm * residual || omega == 0) {
      shadow = p = r, shadowNorm = residual, rho = residual * residual;
    } else {
      double beta = rho / previous * alpha / omega;
      for (int i = 0; i < n; i++) p[i] = r[i] + beta * (p[i] - omega * v[i]);
    }
    iteration.precondition(p.data(), z.data());
    iteration.multiply(z.data(), v.data());
    alpha = rho / dot(shadow, v);
    if (!std::isfinite(alpha)) break;
    add(x, alpha, z), add(r, -alpha, v);
    previous = rho, count++;
    if (norm(r) <= iteration.target) break;
    iteration.precondition(r.data(), z.data());
    iteration.multiply(z.data(), t.data());
    omega = dot(t, r) / dot(t, t);
    if (!std::isfinite(omega)) break;
    add(x, omega, z), add(r, -omega, t);
    residual = norm(r);
  }
  return count;
}

// Saad and Schultz (1986), preconditioned on the right so that it minimises the true residual.
int gmres(const Iteration& iteration, const Doubles& b, Doubles& x) {
  constexpr int m = gmresRestart;
  int n = b.size(), count = 0;
  // The first few preconditioned vectors are kept, which spares a short solve one more use of the preconditioner,
  // and the rounding of one in single precision.
  constexpr int kept = 12;
  std::vector<Doubles> basis(m + 1), preconditioned(kept);
  Doubles z(n), hessenberg((m + 1) * m), cosine(m), sine(m), g(m + 1);
  for (double before = INFINITY; count < iteration.limit;) {
    double residual = residualOf(iteration.multiply, b, x, basis[0]);
    if (!iteration.goesOn(count, residual) || residual > 0.99 * before) break;
    g[0] = before = residual;
    int k = 0;
    for (double length = residual; k < m && iteration.goesOn(count, std::abs(g[k])); k++, count++) {
      for (double& value : basis[k]) value *= 1 / length;
      Doubles& w = basis[k + 1];
      w.resize(n);
      Doubles& direction = k < kept ? preconditioned[k] : z;
      direction.resize(n);
      iteration.precondition(basis[k].data(), direction.data());
      iteration.multiply(direction.data(), w.data());
      double* h = &hessenberg[k * (m + 1)];
      for (int i = 0; i <= k; i++) h[i] = dot(w, basis[i]), add(w, -h[i], basis[i]);
      length = norm(w);
      for (int i = 0; i < k; i++) {
        double upper = cosine[i] * h[i] + sine[i] * h[i + 1];
        h[i + 1] = cosine[i] * h[i + 1] - sine[i] * h[i], h[i] = upper;
      }
      double radius = std::hypot(h[k], length);
      if (!(radius > 0)) break;
      cosine[k] = h[k] / radius, sine[k] = length / radius, h[k] = radius;
      g[k + 1] = -sine[k] * g[k], g[k] *= cosine[k];
    }
    bool reached = std::abs(g[k]) <= iteration.target;
    Doubles& step = basis[k];
    step.assign(n, 0);
    for (int i = k - 1; i >= 0; i--) {
      g[i] /= hessenberg[i * (m + 1) + i];
      addScaled(i, -g[i], &hessenberg[i * (m + 1)], g.data());
      i < kept ? add(x, g[i], preconditioned[i]) : add(step, g[i], basis[i]);
    }
    if (k > kept) iteration.precondition(step.data(), z.data()), add(x, 1, z);
    if (reached) break;
  }
  return count;
}
