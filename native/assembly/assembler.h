#pragma once
#include "../matrix/matrix.h"

// What integrals and couplings add to. The vectors also hold the unknowns that are condensed out of the matrix.
struct Assembler {
  Matrix& matrix;
  Doubles x, residual, magnitude;

  void addCoupling(int count, const int* blocks, const double* values, int components, const double* scales);
};
