#pragma once
#include "../matrix/matrix.h"

// A symmetric matrix with one row for each node, of which the diagonal and the entries beyond it are stored.
// src/linear/table.ts packs and reads these members.
struct NodalMatrix {
  int rows;
  const int *start, *columns;
  double* values;

  // Adds the lower triangle of a dense block. Its nodes must share a patch.
  void add(int count, const int* nodes, const double* block) const;
  // Adds itself, times `scales[c]`, to what joins component c of the nodes' blocks, which are alike and in order.
  void addTo(Matrix& matrix, const int* blocks, int components, const double* scales) const;
};

struct Coupling {
  NodalMatrix matrix;
  const int* blocks;
  int components;
  const double* scales;
};
