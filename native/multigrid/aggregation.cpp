// Vaněk, Mandel and Brezina (1996).
#include "aggregation.h"

#include "../support/parallel.h"

namespace {

// A coupling is strong if it exceeds this share of the strongest in its row.
constexpr double strongShare = 0.1;

// For each pair in the graph, the squared norm of its block once the diagonal is scaled to one; 0 if it is weak.
std::vector<float> strengths(const Pattern& pattern, const Matrix& matrix, const uint8_t* fixed) {
  Doubles weight = matrix.inverseDiagonal(fixed);
  std::vector<float> result(pattern.graph.items.size());
  std::vector<uint8_t> apart(pattern.blocks());
  if (pattern.located())
    for (int block = 0; block < pattern.blocks(); block++) apart[block] = !pattern.placed(block);
  parallel::forRanges(pattern.blocks(), 256, matrix.large(), [&](int begin, int end, int) {
    for (int block = begin; block < end; block++) {
      float strongest = 0;
      matrix.forEachBlock(
          pattern, block, [&](int other) { return other != block && !apart[block] && !apart[other]; },
          [&](const int& other, Matrix::Block entries) {
            const double *rows = &weight[matrix.first[block]], *columns = &weight[matrix.first[other]];
            double total = 0;
            for (int i = 0; i < matrix.size(block); i++) {
              double row = 0;
              for (int j = 0; j < matrix.size(other); j++) row += entries(i, j) * entries(i, j) * columns[j];
              total += row * rows[i];
            }
            strongest = std::max(strongest, result[&other - pattern.graph.items.data()] = total);
          });
      for (int k = pattern.graph.start[block]; k < pattern.graph.start[block + 1]; k++)
        if (result[k] < strongShare * strongShare * strongest) result[k] = 0;
    }
  });
  return result;
}

}  // namespace

Modes rigidModes(const Pattern& pattern, const uint8_t* fixed) {
  bool located = pattern.located();
  int dimension = 1;
  double centre[3] = {}, count = 0, radius = 0;
  for (int block = 0; block < pattern.blocks(); block++) {
    if (located && !pattern.placed(block)) continue;
    dimension = std::clamp(pattern.size(block), dimension, 3), count++;
    for (int axis = 0; axis < 3; axis++) centre[axis] += (pattern.place(block)[axis] - centre[axis]) / count;
  }
  for (int block = 0; block < pattern.blocks(); block++)
    for (int axis = 0; axis < 3 && pattern.placed(block); axis++)
      radius = std::max(radius, std::abs(pattern.place(block)[axis] - centre[axis]));

  Modes modes{dimension * (dimension + 1) / 2};
  modes.values.assign(size_t(modes.count) * pattern.unknowns(), 0);
  for (int block = 0; block < pattern.blocks(); block++)
    for (int c = 0; c < std::min(pattern.size(block), modes.count); c++) {
      if (fixed[pattern.first[block] + c]) continue;
      double* row = &modes.values[size_t(modes.count) * (pattern.first[block] + c)];
      row[c] = 1;
      if (!pattern.placed(block) || radius == 0) continue;
      for (int a = 0, mode = dimension; a < dimension; a++)
        for (int b = a + 1; b < dimension; b++, mode++) {
          if (c == a) row[mode] = (centre[b] - pattern.place(block)[b]) / radius;
          if (c == b) row[mode] = (pattern.place(block)[a] - centre[a]) / radius;
        }
    }
  return modes;
}

Ints aggregate(const Pattern& pattern, const Matrix& matrix, const uint8_t* fixed, int& count) {
  const Graph& graph = pattern.graph;
  std::vector<float> strength = strengths(pattern, matrix, fixed);
  Ints label(pattern.blocks(), -1);
  bool located = pattern.located();
  count = 0;
  for (int block = 0; block < pattern.blocks(); block++) {
    int taken = label[block] >= 0, strong = 0;
    for (int k = graph.start[block]; k < graph.start[block + 1] && !taken; k++)
      if (strength[k] > 0) strong++, taken += label[graph.items[k]] >= 0;
    // A block with no place, whose row may be dense, is an aggregate by itself.
    if (taken || !(strong || (located && !pattern.placed(block)))) continue;
    for (int k = graph.start[block]; k < graph.start[block + 1]; k++)
      if (strength[k] > 0) label[graph.items[k]] = count;
    label[block] = count++;
  }
  Ints seeded = label;
  for (int block = 0; block < pattern.blocks(); block++) {
    float strongest = 0;
    for (int k = graph.start[block]; k < graph.start[block + 1] && seeded[block] < 0; k++)
      if (strength[k] > strongest && seeded[graph.items[k]] >= 0)
        strongest = strength[k], label[block] = seeded[graph.items[k]];
  }
  return label;
}

Modes orthonormalise(const Pattern& pattern, const Graph& members, Modes& modes) {
  int m = modes.count;
  Modes coarse{m, Doubles(size_t(m) * m * members.size(), 0)};
  std::vector<double*> rows;
  auto inner = [&](int a, int b) {
    double total = 0;
    for (double* row : rows) total += row[a] * row[b];
    return total;
  };
  for (int group = 0; group < members.size(); group++) {
    rows.clear();
    for (int block : members[group])
      for (int i = pattern.first[block]; i < pattern.first[block + 1]; i++)
        rows.push_back(&modes.values[size_t(m) * i]);
    double* triangle = &coarse.values[size_t(m) * m * group];
    for (int j = 0; j < m; j++) {
      double before = inner(j, j);
      for (int i = 0; i < j; i++) {
        double share = triangle[i * m + j] = inner(i, j);
        for (double* row : rows) row[j] -= share * row[i];
      }
      double after = inner(j, j), length = triangle[j * m + j] = after > 1e-16 * before ? std::sqrt(after) : 0;
      for (double* row : rows) row[j] = length > 0 ? row[j] / length : 0;
    }
  }
  return coarse;
}
