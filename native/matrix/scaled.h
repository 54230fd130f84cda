#pragma once
#include "matrix.h"

// The system that the solvers see: R A C, whose entries are of order one whatever the user's units.
// A fixed unknown has zero scales, so its row and column vanish and every vector is zero there.
struct ScaledMatrix {
  const Matrix& matrix;
  Doubles rowScale, columnScale;
  // The largest sum of magnitudes in a row. Not finite if an entry is not.
  double norm = 0;

  explicit ScaledMatrix(const Matrix& matrix) : matrix(matrix) {}
  int size() const { return matrix.rows(); }
  bool fixed(int unknown) const { return rowScale[unknown] == 0; }
  void equilibrate(const Pattern& pattern, const uint8_t* fixed);
  void multiply(const double* x, double* y) const;

 private:
  void scaleByPivots(const Pattern& pattern, const uint8_t* fixed);
  bool measure();
  mutable Doubles unscaled;
};
