#pragma once
#include <optional>

#include "direct/multifrontal.h"
#include "krylov/krylov.h"
#include "multigrid/preconditioner.h"

// These three are mirrored in src/linear/system.ts.
enum class Method { automatic, direct, cg, gmres, bicgstab, external };
enum class Used { ldlt, lu, pivotingLu, singleLdlt, singleLu, earlierFactor, cg, gmres, bicgstab, external };
struct Report {
  double solved, used, iterations, residual;
  double analysis, factorisation, preconditioner, solution;
  // The negative eigenvalues of a symmetric matrix without its fixed unknowns, or -1 unless its own factor tells them.
  double negativePivots;
};

// Chooses a method, keeps its factor or preconditioner, and checks every answer. Choices follow from counts of
// work, never from the clock, so that a run can be repeated bit for bit.
class Solver {
 public:
  Report report{};

  Solver(const Pattern& pattern, const Matrix& matrix, Method method);
  void patternChanged();
  void matrixChanged() { scaledFor = factorFor = preconditionerFor = externalFor = Age::earlier, spentOnMatrix = 0; }
  // `automatic` solves the tangents of a nonlinear step only as well as is asked, and they may share a factor. What it
  // learns about them is forgotten at the next step, so that a run that is resumed there has the same bits.
  void beginStep(bool nonlinear);
  // Refuses a pattern that the method cannot solve in the memory that is left.
  void requireRoom();
  double predictBytes();
  void solve(const double* b, double* x, const uint8_t* fixed, double tolerance);

 private:
  enum class Age { current, earlier };

  Multifrontal& analysed();
  double iterativeBytes() const;
  bool fits(Precision precision);
  bool singlePays(double steps);
  Precision precisionToUse();
  bool directFits() { return fits(precisionToUse()); }
  double directCost(Precision precision);
  double substitutionCost(Precision precision);
  bool factorOutlivesStep();
  bool prefersIterating();
  void equilibrate();

  // These work on the scaled system, with a right side of unit length.
  bool solveScaled(const Doubles& b, Doubles& x, double tolerance);
  bool solveDirectly(const Doubles& b, Doubles& x, double tolerance);
  bool solveInSingle(const Doubles& b, Doubles& x, double tolerance);
  void factorise(Precision precision);
  void refine(const Operator& inverse, const Doubles& b, Doubles& x, double aim, int limit);
  bool reuseFactor(const Doubles& b, Doubles& x, double tolerance);
  bool iterate(const Doubles& b, Doubles& x, double tolerance, int limit);
  bool solveExternally(const Doubles& b, Doubles& x, double tolerance);
  bool accept(const Doubles& b, const Doubles& x, double tolerance);
  double rounding(const Doubles& x) const;

  const Pattern& pattern;
  const Matrix& matrix;
  const Method method;
  ScaledMatrix scaled;
  const Operator multiply, substitute;
  std::vector<uint8_t> fixed;
  std::optional<Multifrontal> direct;
  std::optional<Preconditioner> preconditioner;
  Operator fallback;
  // Both halves of a symmetric matrix, for an external solver.
  Matrix unfolded;
  Age scaledFor, factorFor, preconditionerFor, externalFor;
  bool wasSymmetric = true, inexact = false, firstOfStep = false, forgets = false;

  // What experience says a solve by multigrid takes.
  double expectedIterations = 0;
  // The iterations spent on this matrix, which a factor would have saved.
  double spentOnMatrix = 0;
  // Iterations per digit with the preconditioner when it was new, and those lost since by keeping it.
  double freshRate = 0, lostIterations = 0;
  // Whether the factor fits `fixed`, and how many factorisations to make before trying an earlier one again.
  bool factorUsable = false;
  int reusePause = 0, reuseFailures = 0;
  // The extra steps that the factor has needed for being old or in single precision.
  int extraSteps = 0;
  // Whether a factor in single precision has cost more than it saved.
  bool singleFailed = false;
};
