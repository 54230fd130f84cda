#include "solver.h"

#include <cstring>

#include "direct/pivoting-lu.h"
#include "support/parallel.h"

// The scaled system as src/linear/external.ts reads it.
struct ExternalSystem {
  const void* id;
  int blocks, symmetric, changed;
  const void *first, *columnStart, *columns, *values, *displacement, *coordinates, *rowScale, *columnScale, *b, *x;
};
IMPORT(solveExternally) int hostSolveExternally(const ExternalSystem* system, double tolerance);

namespace {

// Costs are in units of the time to stream one entry of a matrix or a factor from memory.
constexpr double flopsPerUnit = 12, unitsPerFactorEntry = 8, passesPerIteration = 4.5;
// A substitution in single precision takes this share of the time of one in double.
constexpr double singleSubstitution = 0.6;
// Building multigrid takes as long as this many iterations.
constexpr double setupIterations = 8;
// The iterations that multigrid is expected to take before it has been tried, without and with pressures.
constexpr double usualIterations = 20, usualMixedIterations = 60;
constexpr int mostIterations = 3000, mostRefinements = 30;
// In operations of a factorisation: below these, single precision and multigrid are not worth a risk.
constexpr double leastForSingle = 5e6, leastForMultigrid = 2e9;
// Above this, a mesh or grid can try a shorter step sooner than the pivoting LU.
constexpr double mostForFallback = 5e9;
// Single precision must save the time of this many substitutions, to reach rounding or a step's loose tolerance.
constexpr double stepsToRounding = 4, stepsToTolerance = 1;
// A factor is kept from step to step only if it took this many operations for each entry of it and of the matrix.
constexpr double lastingFactor = 800;
// An earlier factor may spend this share of the cost of a new one, if that allows so many iterations.
constexpr double reuseShare = 0.75, fewestReuses = 5;
// A factor aims this far below a loose tolerance, because one more Newton iteration would cost more than it saves.
// The first solve of a step aims lower still: it is the only one, if the step turns out to be linear.
constexpr double margin = 0.01, firstAim = 1e-10;

}  // namespace

Solver::Solver(const Pattern& pattern, const Matrix& matrix, Method method)
    : pattern(pattern),
      matrix(matrix),
      method(method),
      scaled(matrix),
      multiply([this](const double* in, double* out) { scaled.multiply(in, out); }),
      substitute([this](const double* in, double* out) { direct->solve(scaled, in, out); }) {
  matrixChanged();
}

void Solver::patternChanged() {
  direct.reset(), preconditioner.reset();
  fixed.clear(), fallback = {}, factorUsable = false;
}

void Solver::beginStep(bool nonlinear) {
  bool loose = nonlinear && method == Method::automatic;
  forgets |= inexact || loose, inexact = loose, firstOfStep = true;
}

Multifrontal& Solver::analysed() {
  if (!direct) {
    Stopwatch watch(report.analysis);
    direct.emplace(pattern);
  }
  return *direct;
}

double Solver::iterativeBytes() const {
  bool longRecurrence = method == Method::gmres || !matrix.symmetric || Preconditioner::mixed(pattern);
  return Preconditioner::bytes(pattern, matrix) + 8.0 * matrix.rows() * (longRecurrence ? gmresRestart : 6);
}

bool Solver::fits(Precision precision) {
  Multifrontal& factor = analysed();
  return bytesInUse() - factor.bytesHeld() + factor.bytes(matrix.symmetric, precision) + 200.0 * matrix.rows() <
         memoryLimit;
}

// These two count iterations of multigrid.
double Solver::directCost(Precision precision) {
  double units = analysed().flops(matrix.symmetric) / flopsPerUnit * int(precision) / 8 +
                 unitsPerFactorEntry * analysed().entries() * (matrix.symmetric ? 1 : 2);
  return units / (passesPerIteration * matrix.work());
}

double Solver::substitutionCost(Precision precision) {
  double units = 2 * analysed().entries() * (precision == Precision::single ? singleSubstitution : 1) + matrix.work();
  return units / (passesPerIteration * matrix.work());
}

bool Solver::factorOutlivesStep() {
  return analysed().flops(matrix.symmetric) > lastingFactor * (analysed().entries() + matrix.entries());
}

bool Solver::singlePays(double steps) {
  return analysed().flops(matrix.symmetric) > leastForSingle &&
         directCost(Precision::full) - directCost(Precision::single) > steps * substitutionCost(Precision::full);
}

Precision Solver::precisionToUse() {
  bool single = !singleFailed && (singlePays(inexact ? stepsToTolerance : stepsToRounding) || !fits(Precision::full));
  return single ? Precision::single : Precision::full;
}

bool Solver::prefersIterating() {
  if (method != Method::automatic) return method != Method::direct;
  if (!directFits()) return true;
  // Without places there are no rigid-body modes.
  if (!pattern.located() || analysed().flops(true) < leastForMultigrid) return false;
  double usual = Preconditioner::mixed(pattern) ? usualMixedIterations : usualIterations;
  double expected = expectedIterations > 0 ? expectedIterations : usual, cost = directCost(precisionToUse());
  // A matrix that keeps getting right sides is factorised once iterating has cost as much.
  if (spentOnMatrix > cost && 2 * substitutionCost(Precision::full) < expected) return false;
  return cost > 1.3 * (expected + setupIterations);
}

void Solver::requireRoom() {
  if (method == Method::direct && !directFits())
    requireMemory(analysed().bytes(matrix.symmetric, precisionToUse()) + 200.0 * matrix.rows());
  if (method != Method::external && !preconditioner && !factorUsable) requireMemory(iterativeBytes());
}

double Solver::predictBytes() {
  double own = matrix.bytes() + 4.0 * pattern.graph.items.size() + 60.0 * pattern.blocks() + 100.0 * matrix.rows();
  if (method == Method::external) return own + (matrix.symmetric ? 2 * matrix.bytes() : 0);
  return own + (prefersIterating() ? iterativeBytes() : analysed().bytes(matrix.symmetric, precisionToUse()));
}

void Solver::equilibrate() {
  Stopwatch watch(report.analysis);
  scaled.equilibrate(pattern, fixed.data());
  scaledFor = Age::current;
}

// The residual that rounding alone would leave.
double Solver::rounding(const Doubles& x) const { return 1e-15 * (scaled.norm * norm(x) + 1); }

// An ill-conditioned matrix leaves more than was asked for. A singular one leaves much of the right side.
bool Solver::accept(const Doubles& b, const Doubles& x, double tolerance) {
  Doubles r;
  report.residual = residualOf(multiply, b, x, r);
  return report.residual <= std::max(2 * tolerance, std::min(1e-6, 10 * rounding(x)));
}

// Corrects by GMRES, which also makes up for pivots that were changed, until only `aim` or rounding is left.
void Solver::refine(const Operator& inverse, const Doubles& b, Doubles& x, double aim, int limit) {
  Stopwatch watch(report.solution);
  Doubles r, step;
  inverse(b.data(), x.data());
  double residual = residualOf(multiply, b, x, r);
  for (double goal; residual > (goal = std::max(aim, rounding(x))) && limit > 0;) {
    step.assign(b.size(), 0);
    int steps = gmres({multiply, inverse, std::max(goal / 2, 1e-9 * residual), std::min(limit, 20)}, r, step);
    report.iterations += steps, limit -= steps;
    addScaled(x.size(), 1, x.data(), step.data());
    double next = residualOf(multiply, b, step, r), before = residual;
    if (next < before) x.swap(step), residual = next;
    if (!(next < before / 2)) break;
  }
  report.residual = residual;
}

void Solver::factorise(Precision precision) {
  Stopwatch watch(report.factorisation);
  preconditioner.reset(), fallback = {}, factorUsable = false;
  direct->factorise(scaled, precision);
  factorFor = Age::current, factorUsable = true, extraSteps = 0;
}

bool Solver::solveInSingle(const Doubles& b, Doubles& x, double tolerance) {
  report.used = int(matrix.symmetric ? Used::singleLdlt : Used::singleLu);
  bool doubtful = direct->counts.doubtful, replaceable = fits(Precision::full);
  // Only double precision tells a free mode from a soft one.
  if (direct->counts.null && replaceable && !singlePays(stepsToRounding)) return singleFailed = true, false;
  // Behind a doubtful pivot is a soft mode, whose error leaves little residual.
  double aim = !inexact || doubtful ? 0 : std::min(margin * tolerance, firstOfStep ? firstAim : 1);
  double worth = directCost(Precision::full) / substitutionCost(Precision::single);
  refine(substitute, b, x, aim, replaceable ? std::min<double>(worth, mostRefinements) : 10 * mostRefinements);
  bool solved = report.residual <= std::max(aim, std::min(1e-4, 4 * rounding(x)));
  // A loose solve is judged by itself, and leniently: its substitutions are cheaper than those it replaces.
  if (!inexact) extraSteps += report.iterations;
  if (replaceable) singleFailed |= !solved || !singlePays(inexact ? report.iterations / 2 - 1 : extraSteps);
  return solved;
}

bool Solver::solveDirectly(const Doubles& b, Doubles& x, double tolerance) {
  Multifrontal& factor = analysed();
  bool outworn = singleFailed && extraSteps * substitutionCost(Precision::full) > directCost(Precision::full) &&
                 fits(Precision::full);
  if (factorFor != Age::current || !factorUsable || outworn) factorise(precisionToUse());
  if (factor.precision == Precision::single) {
    if (solveInSingle(b, x, tolerance)) return true;
    if (!fits(Precision::full)) return false;
    factorise(Precision::full);
    report.iterations = 0;
  }
  auto solveBy = [&](const Operator& inverse, bool trusted) {
    refine(inverse, b, x, 0, mostRefinements);
    return report.residual <= 1e-9 || (trusted && report.residual <= std::min(1e-4, 100 * rounding(x)));
  };
  if (!fallback) {
    report.used = int(matrix.symmetric ? Used::ldlt : Used::lu);
    if (solveBy(substitute, !factor.counts.null)) return true;
    // With sound pivots the matrix is singular.
    if (!factor.counts.weak || (pattern.located() && factor.flops(true) > mostForFallback)) return false;
    Stopwatch watch(report.factorisation);
    fallback = pivotingLu(scaled);
    if (!fallback) return false;
  }
  report.used = int(Used::pivotingLu);
  return solveBy(fallback, true);
}

// The factor of an earlier matrix is a fine preconditioner while the tangent changes little.
bool Solver::reuseFactor(const Doubles& b, Doubles& x, double tolerance) {
  if (!factorOutlivesStep() && (!inexact || analysed().flops(matrix.symmetric) < leastForSingle)) return false;
  double worth = directCost(direct->precision) / substitutionCost(direct->precision);
  int limit = reuseShare * worth;
  if (limit < fewestReuses || extraSteps > 2 * worth || direct->counts.null || reusePause-- > 0) return false;
  Stopwatch watch(report.solution);
  report.used = int(Used::earlierFactor);
  double aim = std::max(margin * tolerance, std::min(tolerance, 1e-9));
  report.iterations = gmres({multiply, substitute, aim, limit, 2}, b, x);
  bool solved = accept(b, x, tolerance);
  extraSteps += report.iterations;
  reuseFailures = solved ? 0 : std::min(reuseFailures + 1, 5);
  reusePause = (1 << reuseFailures) / 2 - 1;
  return solved;
}

bool Solver::iterate(const Doubles& b, Doubles& x, double tolerance, int limit) {
  parallel::expect(flopsPerUnit * passesPerIteration * matrix.work() * 30);
  bool fresh = !preconditioner || (preconditionerFor != Age::current && lostIterations > setupIterations);
  if (fresh || preconditionerFor != Age::current) {
    Stopwatch watch(report.preconditioner);
    if (fresh)
      preconditioner.reset(), preconditioner.emplace(pattern, scaled, fixed.data()), freshRate = lostIterations = 0;
    else preconditioner->update(fixed.data());
    preconditionerFor = Age::current;
  }
  double digits = -std::log10(tolerance);
  int allowed = freshRate > 0 ? std::min<double>(limit, 2 * freshRate * digits + setupIterations) : limit, count = 0;
  bool solved;
  {
    Stopwatch watch(report.solution);
    Operator apply = [&](const double* in, double* out) { preconditioner->apply(in, out); };
    // CG needs a symmetric matrix and preconditioner.
    bool definite = matrix.symmetric && !Preconditioner::mixed(pattern);
    Used used = method == Method::bicgstab            ? Used::bicgstab
                : definite && method != Method::gmres ? Used::cg
                                                      : Used::gmres;
    auto krylov = used == Used::cg ? conjugateGradients : used == Used::gmres ? gmres : bicgstab;
    std::fill(x.begin(), x.end(), 0);
    // The residual that a method carries along can drift from the true one, so it may go on once.
    for (int round = 0; round < 2; round++) {
      count += krylov({multiply, apply, tolerance, allowed - count, std::max(20, allowed / 3)}, b, x);
      if ((solved = accept(b, x, tolerance)) || !(report.residual < 1e3 * tolerance)) break;
    }
    report.used = int(used), report.iterations += count, spentOnMatrix += count;
  }
  if (!solved && freshRate > 0) return preconditioner.reset(), iterate(b, x, tolerance, limit);
  if (freshRate > 0) lostIterations += std::max(0.0, count - freshRate * digits);
  else freshRate = count / digits;
  expectedIterations = solved ? (expectedIterations > 0 ? (expectedIterations + count) / 2 : count) : 3.0 * limit;
  return solved;
}

bool Solver::solveExternally(const Doubles& b, Doubles& x, double tolerance) {
  Stopwatch watch(report.solution);
  if (matrix.symmetric && externalFor != Age::current) unfolded.unfold(pattern, matrix);
  const Matrix& whole = matrix.symmetric ? unfolded : matrix;
  ExternalSystem system{this,
                        matrix.blocks(),
                        matrix.symmetric,
                        externalFor != Age::current,
                        whole.first.data(),
                        whole.columns.start.data(),
                        whole.columns.items.data(),
                        whole.values.data(),
                        pattern.displacement.data(),
                        pattern.coordinates.data(),
                        scaled.rowScale.data(),
                        scaled.columnScale.data(),
                        b.data(),
                        x.data()};
  report.used = int(Used::external);
  report.iterations = hostSolveExternally(&system, tolerance);
  externalFor = Age::current;
  return accept(b, x, tolerance);
}

bool Solver::solveScaled(const Doubles& b, Doubles& x, double tolerance) {
  if (method == Method::external) return solveExternally(b, x, tolerance);
  bool automatic = method == Method::automatic;
  if (std::exchange(forgets, false) && !factorOutlivesStep())
    factorUsable = singleFailed = false, reusePause = reuseFailures = 0;
  if (factorUsable && factorFor == Age::current) return solveDirectly(b, x, tolerance);
  if (automatic && factorUsable && reuseFactor(b, x, tolerance)) return true;
  if (prefersIterating()) {
    if (factorUsable) direct->release(), factorUsable = false;
    bool canFallBack = automatic && (preconditioner || directFits());
    if (iterate(b, x, tolerance,
                canFallBack ? std::min<double>(directCost(precisionToUse()), mostIterations) : mostIterations))
      return true;
    if (!automatic) return false;
    preconditioner.reset();
    if (!directFits()) return canFallBack && iterate(b, x, tolerance, mostIterations);
  }
  report.iterations = 0;
  return solveDirectly(b, x, tolerance);
}

void Solver::solve(const double* b, double* x, const uint8_t* nowFixed, double tolerance) {
  int n = matrix.rows();
  if (matrix.symmetric != wasSymmetric || int(fixed.size()) != n || std::memcmp(nowFixed, fixed.data(), n)) {
    fixed.assign(nowFixed, nowFixed + n), wasSymmetric = matrix.symmetric;
    if (direct) direct->release();
    matrixChanged(), preconditioner.reset(), factorUsable = false;
  }
  if (scaledFor != Age::current) equilibrate();

  Doubles right(n, 0), solution(n, 0);
  for (int i = 0; i < n; i++)
    if (!fixed[i]) x[i] = 0;
  if (std::any_of(x, x + n, [](double value) { return value != 0; })) matrix.multiply(x, right.data());
  for (int i = 0; i < n; i++) right[i] = fixed[i] ? 0 : (b[i] - right[i]) * scaled.rowScale[i];
  // Dividing by the largest entry first keeps the squares within range.
  double largest = largestMagnitude(n, right.data());
  for (double& value : right) value /= largest > 0 ? largest : 1;
  double length = norm(right);
  report.iterations = 0, report.solved = length == 0, report.residual = length != 0, report.negativePivots = -1;
  if (length == 0 || !std::isfinite(length) || !std::isfinite(scaled.norm)) return;
  for (double& value : right) value /= length;

  report.solved = solveScaled(right, solution, tolerance > 1e-15 ? std::min(tolerance, 0.25) : 1e-15);
  firstOfStep = false;
  if (matrix.symmetric && factorUsable && factorFor == Age::current && !direct->counts.doubtful)
    report.negativePivots = direct->counts.negative;
  if (!std::isfinite(report.residual)) report.residual = 1;
  for (int i = 0; i < n; i++)
    report.solved *= std::isfinite(solution[i] = solution[i] * length * scaled.columnScale[i] * largest);
  for (int i = 0; i < n && report.solved; i++)
    if (!fixed[i]) x[i] = solution[i];
}
