#pragma once
#include "matrix.h"

// A copy of the rows and columns of some blocks, with room for a right side and a solution.
struct Submatrix {
  // What its blocks and unknowns are in the whole.
  Ints blocks, unknowns;
  Pattern pattern;
  Matrix matrix;
  std::vector<uint8_t> fixed;
  Doubles right, solution;

  Submatrix(const Pattern& wholePattern, const Matrix& whole, const std::vector<uint8_t>& chosen, const uint8_t* fixed);
  void copyValues();
  // right = b - A x, in its rows of the whole.
  void takeResidual(const double* b, const double* x);
  // x += solution
  void addSolution(double* x) const;
  // residual -= A solution, in all rows of the whole.
  void updateResidual(double* residual);

 private:
  const Matrix& whole;
  // Its own blocks, and those in whose rows the whole stores an entry in one of its columns.
  std::vector<uint8_t> chosen, touched;
  Doubles change, product;
};
