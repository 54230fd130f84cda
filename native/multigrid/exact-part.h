#pragma once
#include "../direct/multifrontal.h"
#include "../matrix/submatrix.h"

// The blocks on which a smoother crawls: those under a penalty, and splines that a boundary has cut down until
// they are nearly alike. Their rows are far from diagonal, in comparison with most.
std::vector<uint8_t> findHardBlocks(const Pattern& pattern, const Matrix& matrix, const uint8_t* fixed);

// Some blocks of a level, which are solved for exactly while the others stand still.
class ExactPart {
 public:
  ExactPart(const Pattern& pattern, const Matrix& matrix, const std::vector<uint8_t>& chosen, const uint8_t* fixed);
  double bytes() const { return factor.bytes(part.matrix.symmetric, Precision::full); }
  // Factorises, at first and after a change of the matrix's values.
  void update();
  // Keeps `residual` at b - A x, if it is given.
  void correct(const double* b, double* x, double* residual);

 private:
  Submatrix part;
  ScaledMatrix scaled;
  Multifrontal factor;
};
