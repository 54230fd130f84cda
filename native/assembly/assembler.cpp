#include "assembler.h"

void Assembler::addCoupling(int count, const int* blocks, const double* values, int components, const double* scales) {
  for (int a = 0; a < count; a++)
    if (blocks[a] < 0 || blocks[a] >= matrix.blocks()) hostFail("A coupling names a block that does not exist");
  for (int a = 0; a < count; a++) {
    int block = blocks[a], width = matrix.width(block), guess = 0;
    int own = std::min(components, matrix.size(block));
    double* rows = matrix.row(block, 0);
    for (int b = 0; b < count; b++) {
      double value = values[a * count + b];
      if (value == 0 || (matrix.symmetric && blocks[b] < block)) continue;
      int size = matrix.size(blocks[b]), shared = std::min(own, size);
      if (!shared) continue;
      int at = matrix.find(block, matrix.first[blocks[b]], guess);
      if (at < 0) hostFail("A coupling joins blocks that share no clique");
      guess = at + size;
      for (int c = 0; c < shared; c++) rows[c * width + at + c] += value * scales[c];
    }
  }
}
