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
  const int* first = matrix.first.data();
  for (int row = 0; row < rows; row++) {
    if (start[row] == start[row + 1]) continue;
    const int block = blocks[row];
    if (block < 0) hostFail("A coupling names a block that does not exist");
    const int shared = std::min(components, matrix.size(block)), width = matrix.width(block);
    const int* list = matrix.columns[block].first;
    double* own = matrix.row(block, 0);
    for (int entry = start[row], at = 0; entry < start[row + 1]; entry++) {
      // Blocks are in the order of their nodes, so one walk along the row finds them all.
      const int other = blocks[columns[entry]];
      while (other >= 0 && at < width && list[at] < first[other]) at++;
      if (other < 0 || at == width || list[at] != first[other])
        hostFail("A coupling joins blocks that share no clique");
      for (int c = 0; c < shared; c++) own[c * width + at + c] += values[entry] * scales[c];
      if (matrix.symmetric || other == block) continue;
      for (int c = 0, mirror = matrix.find(other, first[block]); c < shared; c++)
        matrix.row(other, c)[mirror + c] += values[entry] * scales[c];
    }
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

struct Product {
  NodalMatrix matrix;
  int width;
  const double* x;

  // Adds to so many components of y.
  template <int count>
  void addTo(const double* x, double* y) const {
    const auto [rows, start, columns, values] = matrix;
    const int width = this->width;
    for (int row = 0; row < rows; row++) {
      if (start[row] == start[row + 1]) continue;
      double own[count], sum[count];
      for (int i = 0; i < count; i++) own[i] = x[width * row + i], sum[i] = values[start[row]] * own[i];
      for (int at = start[row] + 1, end = start[row + 1]; at < end; at++) {
        const double value = values[at];
        for (int i = 0, other = width * columns[at]; i < count; i++)
          sum[i] += value * x[other + i], y[other + i] += value * own[i];
      }
      for (int i = 0; i < count; i++) y[width * row + i] += sum[i];
    }
  }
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
      for (int node : cliques[clique])
        found[length] = node, length += (node >= row) & (seen[node] != row), seen[node] = row;
    std::sort(found.begin(), found.begin() + length);
    upper.items.insert(upper.items.end(), found.begin(), found.begin() + length);
    upper.endList();
  }
  Doubles numbers(upper.items.size());
  NodalMatrix matrix{rows, upper.start.data(), upper.items.data(), numbers.data()};
  return new Assembling{matrix, std::move(upper), std::move(numbers)};
}

EXPORT(destroyNodalMatrix) void destroyNodalMatrix(NodalMatrix* matrix) { delete static_cast<Assembling*>(matrix); }

// With `width` numbers for each node.
EXPORT(multiplyRows) double* multiplyRows(const Product* job) {
  const int width = job->width, length = width * job->matrix.rows;
  double* y = Job::result(length);
  zero(length, y);
  for (int i = 0; i < width; i += 3) {
    if (width - i == 1) job->addTo<1>(job->x + i, y + i);
    else if (width - i == 2) job->addTo<2>(job->x + i, y + i);
    else job->addTo<3>(job->x + i, y + i);
  }
  return y;
}

// The mass matrix M = Σ m Nₐ N_b.
EXPORT(addMass) void addMass(const Mass* job) {
  const Table& table = job->table;
  const int square = table.maxNodes * table.maxNodes + 4, room = square + table.maxSites + job->tableSize();
  job->forEachPatchApart(job->matrix->rows, room, 4 * square, [&](int patch, double* M) {
    const int count = table.nodes(patch), sites = table.sites(patch), stride = table.slots * count;
    double* m = M + square;
    for (int site = 0; site < sites; site++) m[site] = *job->givenAt(patch, site);
    const double* N = table.tabulate(patch, m + sites, false);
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
