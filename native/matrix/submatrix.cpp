#include "submatrix.h"

#include "../support/parallel.h"

Submatrix::Submatrix(const Pattern& wholePattern, const Matrix& whole, const std::vector<uint8_t>& chosen,
                     const uint8_t* wholeFixed)
    : whole(whole), chosen(chosen), touched(chosen) {
  Ints renamed(whole.blocks());
  for (int block = 0; block < whole.blocks(); block++)
    if (chosen[block]) renamed[block] = blocks.size(), blocks.push_back(block);
  for (int block : blocks) {
    for (int i = whole.first[block]; i < whole.first[block + 1]; i++)
      unknowns.push_back(i), fixed.push_back(wholeFixed[i]);
    pattern.first.push_back(unknowns.size());
    pattern.coordinates.insert(pattern.coordinates.end(), wholePattern.place(block), wholePattern.place(block) + 3);
    for (int other : wholePattern.graph[block]) {
      if (chosen[other]) pattern.graph.items.push_back(renamed[other]);
      touched[other] |= !whole.symmetric || other < block;
    }
    pattern.graph.endList();
  }
  pattern.displacement.assign(blocks.size(), 1);
  matrix.shape(pattern, whole.symmetric);
  right = solution = Doubles(unknowns.size());
}

void Submatrix::copyValues() {
  parallel::forRanges(blocks.size(), 256, matrix.large(), [&](int begin, int end, int) {
    for (int own = begin; own < end; own++) {
      const int* columns = whole.columns[blocks[own]].first;
      const double* from = whole.row(blocks[own], 0);
      double* to = matrix.row(own, 0);
      int at = 0, size = matrix.size(own), wide = whole.width(blocks[own]), narrow = matrix.width(own);
      for (int column : matrix.columns[own]) {
        while (columns[at] != unknowns[column]) at++;
        for (int c = 0; c < size; c++) to[c * narrow] = from[c * wide + at];
        to++;
      }
    }
  });
}

void Submatrix::takeResidual(const double* b, const double* x) {
  product.resize(whole.rows());
  whole.multiply(x, product.data(), (whole.symmetric ? touched : chosen).data());
  for (size_t i = 0; i < unknowns.size(); i++) right[i] = b[unknowns[i]] - product[unknowns[i]];
}

void Submatrix::updateResidual(double* residual) {
  change.resize(whole.rows()), product.resize(whole.rows());
  for (size_t i = 0; i < unknowns.size(); i++) change[unknowns[i]] = solution[i];
  whole.multiply(change.data(), product.data(), touched.data());
  addScaled(whole.rows(), -1, product.data(), residual);
}

void Submatrix::addSolution(double* x) const {
  for (size_t i = 0; i < unknowns.size(); i++) x[unknowns[i]] += solution[i];
}
