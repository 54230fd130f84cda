// The dense work on one front: A = L D Uᵀ with symmetric exchanges and 1 × 1 or 2 × 2 blocks in D.
// A front has two sides, the lower triangles of A and of Aᵀ, which become L and U. A symmetric one has one.
#pragma once
#include "../support/host.h"

// The lower part of a matrix, by columns. Each eight columns start at the same row, so that tiles fit.
template <class Real>
struct Trapezoid {
  Real* data;
  int rows;

  // Indexed by row, from j rounded down to a multiple of eight.
  Real* column(int j) const {
    size_t top = j & ~7;
    return data + top * (rows + 4 - top / 2) + (j & 7) * (rows - top) - top;
  }
  // From column j to the next of its eight.
  int stride(int j) const { return rows - (j & ~7); }
};

inline double trapezoidSize(double rows, int columns) {
  double top = columns & ~7;
  return top * (rows + 4 - top / 2) + (columns & 7) * (rows - top);
}

// Row j of D. `coupling[0]` is its entry beside the diagonal, and `coupling[1]` that of Dᵀ.
struct Pivot {
  double diagonal, coupling[2];
  // The other row of a 2 × 2 block, relative to this one, or 0.
  int partner;
  // The row of the front that was exchanged into this place.
  int origin;
};

struct PivotCounts {
  // Taken although they failed the threshold test.
  int weak = 0;
  // Whose whole row and column had vanished: the matrix is numerically singular.
  int null = 0;
  // Raised, or so small that rounding has left hardly a digit of them.
  int doubtful = 0;
  // The negative eigenvalues of D, which are as many as those of a symmetric matrix.
  int negative = 0;

  void operator+=(const PivotCounts& other) {
    weak += other.weak, null += other.null, doubtful += other.doubtful, negative += other.negative;
  }
};

// The numbers of work space that a front of this many rows needs.
size_t packingSize(int rows);

template <class Real>
struct DenseFront {
  int sides, pivots;
  Trapezoid<Real> panel[2], update[2];
  Pivot* diagonal;
  Real* packing;
  bool threaded;

  void factorise(PivotCounts& counts);

  // Subtracts what pivots [begin, end) add to the columns [from, to) of `target`, whose row 0 is the front's `offset`.
  void subtractProduct(int begin, int end, const Trapezoid<Real>* target, int offset, int from, int to) const;
};
