#include "nodal-matrix.h"

#include "job.h"

void NodalMatrix::add(int count, const int* nodes, const double* block) const {
  // In the order of the columns, one walk along a row finds them all.
  int order[count];
  for (int a = 0; a < count; a++) {
    int at = a;
    for (; at > 0 && nodes[order[at - 1]] > nodes[a]; at--) order[at] = order[at - 1];
    order[at] = a;
  }
  for (int i = 0; i < count; i++)
    for (int j = i, at = start[nodes[order[i]]]; j < count; j++) {
      while (columns[at] < nodes[order[j]]) at++;
      double value = block[std::max(order[i], order[j]) * count + std::min(order[i], order[j])];
      // A collapsed element names a node twice.
      values[at] += j > i && nodes[order[i]] == nodes[order[j]] ? 2 * value : value;
    }
}

void NodalMatrix::addTo(Matrix& matrix, const int* blocks, int components, const double* scales) const {
  auto addEntry = [&](int block, int other, double value, int guess) {
    int at = block < 0 || other < 0 ? -1 : matrix.find(block, matrix.first[other], guess);
    if (at < 0) hostFail("A coupling joins blocks that share no clique");
    for (int c = std::min({components, matrix.size(block), matrix.size(other)}); c-- > 0;)
      matrix.row(block, c)[at + c] += value * scales[c];
    return at + matrix.size(other);
  };
  for (int row = 0; row < rows; row++)
    for (int at = start[row], guess = 0; at < start[row + 1]; at++) {
      if (values[at] == 0) continue;
      auto [low, high] = std::minmax(blocks[row], blocks[columns[at]]);
      guess = addEntry(low, high, values[at], guess);
      if (!matrix.symmetric && low != high) addEntry(high, low, values[at], 0);
    }
}

namespace {

struct Assembling : NodalMatrix {
  Graph upper;
  Doubles numbers;
};

struct Cliques {
  int rows, count;
  const int *start, *nodes;
};

struct Mass : Job {
  const NodalMatrix* matrix;
  enum { consistent, lumped, lumpedLessConsistent } kind;
};

// Row sums where no shape function is negative. Else the diagonal, scaled to the total (Hinton et al. 1976).
void lump(int count, double* M) {
  double sums[count], total = 0, trace = 0;
  bool positive = true;
  for (int a = 0; a < count; a++) {
    sums[a] = 0;
    for (int b = 0; b < count; b++) sums[a] += M[std::max(a, b) * count + std::min(a, b)];
    for (int b = 0; b <= a; b++) positive &= M[a * count + b] >= 0;
    total += sums[a], trace += M[a * count + a];
  }
  for (int a = 0; a < count; a++) {
    zero(a, M + a * count);
    M[a * count + a] = positive ? sums[a] : total / trace * M[a * count + a];
  }
}

// With the sizes of the couplings, so that it never turns negative.
void subtractFromLumped(int count, double* M) {
  for (int a = 0; a < count; a++) {
    M[a * count + a] = 0;
    for (int b = 0; b < a; b++) {
      double size = std::abs(M[a * count + b]);
      M[a * count + b] = -size, M[a * count + a] += size, M[b * count + b] += size;
    }
  }
}

}  // namespace

// Zeros that join the nodes of each clique.
EXPORT(createNodalMatrix) NodalMatrix* createNodalMatrix(const Cliques* given) {
  const auto [rows, count, start, nodes] = *given;
  Graph cliques{Ints(start, start + count + 1), Ints(nodes, nodes + start[count])}, upper;
  Graph cliquesOf = cliques.transposed(rows);
  Ints seen(rows, -1), found(rows + 1);
  for (int row = 0; row < rows; row++) {
    int length = 0;
    for (int clique : cliquesOf[row])
      for (int node : cliques[clique]) found[length] = node, length += (node >= row) & (seen[node] != row), seen[node] = row;
    std::sort(found.begin(), found.begin() + length);
    upper.items.insert(upper.items.end(), found.begin(), found.begin() + length);
    upper.endList();
  }
  Doubles numbers(upper.items.size());
  return new Assembling{{rows, upper.start.data(), upper.items.data(), numbers.data()}, std::move(upper), std::move(numbers)};
}

EXPORT(destroyNodalMatrix) void destroyNodalMatrix(NodalMatrix* matrix) { delete static_cast<Assembling*>(matrix); }

// The mass matrix M = Σ m Nₐ N_b.
EXPORT(addMass) void addMass(const Mass* job) {
  const Table& table = job->table;
  const int square = table.maxNodes * table.maxNodes + 4;
  job->forEachPatchApart(job->matrix->rows, square + job->tableSize(), 4 * square, [&](int patch, double* M) {
    const int count = table.nodes(patch), sites = table.sites(patch), stride = table.slots * count;
    const double *N = table.tabulate(patch, M + square, false), *m = job->given + table.firstSite(patch);
    // Tiles of four spill into what is written later, or never read.
    for (int a = 0; a < count; a++)
      for (int b = 0; b <= a; b += 4) {
        Pair low = {}, high = {};
        for (int site = 0; site < sites; site++) {
          Pair weighted = splat(m[site] * N[site * stride + a]);
          low += weighted * load(N + site * stride + b), high += weighted * load(N + site * stride + b + 2);
        }
        store(M + a * count + b, low), store(M + a * count + b + 2, high);
      }
    if (job->kind == Mass::lumped) lump(count, M);
    if (job->kind == Mass::lumpedLessConsistent) subtractFromLumped(count, M);
    job->matrix->add(count, table.listed + table.firstNode(patch), M);
  });
}
