#pragma once
#include "../matrix/matrix.h"

// Gauss-Seidel on blocks. For threads the blocks are split into parts; those that touch a later part wait
// until all parts are swept, which leaves the parts independent and the method exact. In a symmetric matrix, each
// block passes its share of the lower half on to later rows, so a sweep reads the stored half once.
class Smoother {
 public:
  static constexpr int maxBlock = 12;

  Smoother(const Pattern& pattern, const Matrix& matrix);
  // Inverts the diagonal blocks, with zero rows and columns where an unknown is fixed or has no stiffness.
  void update(const uint8_t* fixed);
  const double* inverse(int block) const { return &inverses[inverseStart[block]]; }

  // A backward sweep from x = 0, and the residual that it leaves.
  void backward(const double* b, double* x, double* residual) const;
  void forward(const double* b, double* x, double* scratch) const;
  // The spectral radius of D⁻¹A, roughly.
  double radius() const;

 private:
  template <bool down>
  void relax(int block, int from, const double* b, double* x, double* sums) const;

  const Matrix& matrix;
  // The blocks of each part, and then those that wait.
  Graph parts;
  // Where the diagonal block starts in its rows.
  Ints diagonalAt, inverseStart;
  // Whether a block and its neighbours are swept in their order: then half a row will do.
  std::vector<uint8_t> inOrder;
  Doubles inverses;
};
