#pragma once
#include "../direct/multifrontal.h"
#include "lanczos.h"

// Mirrored in src/linear/pencil.ts. A constraint is a pressure: it has a negative pivot, and no part in B.
enum class Role : uint8_t { free, fixed, constraint };

// K x = λ B x for the symmetric parts of two matrices with one pattern, by shift and invert.
class Pencil {
 public:
  Pencil(const Pattern& pattern, const Role* roles);
  void add(const Matrix& matrix, bool toB, double weight);
  // Factorises K − σB, and returns how many negative pivots it has beside those of the constraints.
  int shift(double sigma);
  // Writes the lowest λ between σ and `most`, with their vectors, and returns how many. K − σB must be stable.
  // `skews` are the shares by which the unsymmetric parts would change each λ − σ, to second order.
  int findModes(int count, double most, bool isMass, int mostRestarts, double* values, double* vectors, double* skews);

 private:
  struct Entry {
    int row, column;
    bool ofB;
    double value;
  };

  Doubles freePart(const double* x, double ofConstraints) const;
  void solve(const double* b, double* x) const;
  void transform(const double* x, double* y) const;
  double skewOf(const EigenPair& mode, const std::vector<EigenPair>& modes) const;

  const Pattern& pattern;
  const int n;
  std::vector<Role> roles;
  Doubles K;
  Matrix B, shifted;
  // The upper halves of the unsymmetric parts, which few entries have.
  std::vector<Entry> skew;
  ScaledMatrix scaled{shifted};
  Multifrontal factor{pattern};
  double sigma = 0;
};
