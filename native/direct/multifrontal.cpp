#include "multifrontal.h"

#include <cstring>

#include "../support/parallel.h"
#include "../support/simd.h"

// Smaller factorisations are over before a second thread would help.
static int threadsFor(const Symbolic& tree) { return tree.flops > 4e6 ? parallel::threads() : 1; }

Multifrontal::Multifrontal(const Pattern& pattern)
    : pattern(pattern), tree(analyse(pattern)), schedule(tree, threadsFor(tree)) {}

double Multifrontal::bytes(bool symmetric, Precision wanted) const {
  double threads = threadsFor(tree), indices = 0, unknowns = pattern.unknowns();
  for (auto& front : tree.fronts) indices += front.rest;
  double numbers = (symmetric ? 1 : 2) * (schedule.factorSize + schedule.sharedSize + threads * schedule.ownSize);
  numbers += threads * packingSize(schedule.largestFront);
  return int(wanted) * numbers + 16 * indices + unknowns * (sizeof(Pivot) + 32 + 4 * threads);
}

void Multifrontal::release() {
  factor.release(), sharedStack.release();
  workspaces.clear();
}

template <class Real>
void Multifrontal::addEntries(int front, const ScaledMatrix& scaled, const DenseFront<Real>& dense,
                              const Ints& local) const {
  const Matrix& matrix = scaled.matrix;
  const int *positionOf = tree.positionOf.data(), *firstOf = matrix.first.data(), *rowOf = local.data();
  const double *left = rowScale.data(), *right = columnScale.data();
  int first = tree.fronts[front].first, pivot = 0;
  bool unsymmetric = sides == 2;
  for (int block : tree.blocks[front]) {
    int size = matrix.size(block), own = matrix.first[block];
    auto later = [&, from = first + pivot](int other) { return positionOf[firstOf[other]] >= from; };
    // Three rows at a time, as constants. The diagonal block fills only its own triangle.
    auto addRows = [&](int top, auto rows) __attribute__((always_inline)) {
      Real *upper[rows], *lower[rows];
      for (int c = 0; c < rows; c++)
        upper[c] = dense.panel[sides - 1].column(pivot + top + c), lower[c] = dense.panel[0].column(pivot + top + c);
      matrix.forEachBlock(
          pattern, block, later, [&](int other, Matrix::Block entries) __attribute__((always_inline)) {
            int column = firstOf[other], row = rowOf[positionOf[column]], count = firstOf[other + 1] - column;
            int mirrored = unsymmetric ? matrix.find(other, own) + top : 0, least = other == block ? top : -rows;
#pragma clang loop vectorize(disable) unroll(disable)
            for (int k = 0; k < count; k++)
              for (int c = 0; c < rows; c++) {
                if (k < least + c) continue;
                upper[c][row + k] = entries(top + c, k) * left[own + top + c] * right[column + k];
                if (unsymmetric)
                  lower[c][row + k] = matrix.row(other, k)[mirrored + c] * left[column + k] * right[own + top + c];
              }
          });
    };
    int top = 0;
    for (; top + 3 <= size; top += 3) addRows(top, std::integral_constant<int, 3>());
    if (size - top == 2) addRows(top, std::integral_constant<int, 2>());
    if (size - top == 1) addRows(top, std::integral_constant<int, 1>());
    for (int c = 0; c < size; c++, pivot++)
      if (scaled.fixed(own + c))
        for (int side = 0; side < sides; side++) dense.panel[side].column(pivot)[pivot] = 1;
  }
}

template <class Real>
void Multifrontal::addChild(int child, const DenseFront<Real>& dense, Workspace& workspace) {
  int count = rows[child].size(), *target = rowsInParent.data() + rows.start[child], *runEnd = workspace.runEnds.data();
  for (int i = 0; i < count; i++) target[i] = workspace.local[rows[child].first[i]];
  for (int i = count - 1; i >= 0; i--)
    runEnd[i] = i + 1 < count && target[i + 1] == target[i] + 1 ? runEnd[i + 1] : i + 1;
  for (int side = 0; side < sides; side++) {
    Trapezoid<Real> source = update<Real>(child, side);
    parallel::forRanges(count, 32, dense.threaded && count > 200, [&](int begin, int end, int) {
      for (int j = begin; j < end; j++) {
        const Real* from = source.column(j);
        Real* column = target[j] < dense.pivots ? dense.panel[side].column(target[j])
                                                : dense.update[side].column(target[j] - dense.pivots) - dense.pivots;
        for (int i = j; i < count;) {
          Real* to = column + target[i];
          int stop = runEnd[i];
          for (; i + lanes<Real> <= stop; i += lanes<Real>, to += lanes<Real>) store(to, load(to) + load(from + i));
#pragma clang loop vectorize(disable) unroll(disable)
          while (i < stop) *to++ += from[i++];
        }
      }
    });
  }
}

template <class Real>
void Multifrontal::eliminate(int f, const ScaledMatrix& scaled, Workspace& workspace, bool threaded) {
  auto& front = tree.fronts[f];
  updates[f] =
      (schedule.shared[f] ? sharedStack : workspace.stack).data() + sizeof(Real) * sides * size_t(schedule.offset[f]);
  DenseFront<Real> dense{sides,
                         front.pivots,
                         {panel<Real>(f, 0), panel<Real>(f, sides - 1)},
                         {update<Real>(f, 0), update<Real>(f, sides - 1)},
                         diagonal.data() + front.first,
                         reinterpret_cast<Real*>(workspace.packing.data()),
                         threaded};
  auto zero = [&](Real* data, int count) {
    parallel::forRanges(count, 1 << 16, threaded,
                        [&](int begin, int end, int) { std::memset(data + begin, 0, sizeof(Real) * (end - begin)); });
  };
  for (int side = 0; side < sides; side++) {
    zero(dense.panel[side].data, panelStart[f + 1] - panelStart[f]);
    zero(dense.update[side].data, trapezoidSize(front.rest, front.rest));
  }
  int row = 0;
  for (; row < front.pivots; row++) workspace.local[front.first + row] = row;
  for (int position : rows[f]) workspace.local[position] = row++;
  addEntries(f, scaled, dense, workspace.local);
  for (int child : tree.children[f]) addChild(child, dense, workspace);
  dense.factorise(workspace.counts);
}

void Multifrontal::allocate() {
  requireMemory(bytes(sides == 1, precision));
  int n = pattern.unknowns(), largest = schedule.largestFront;
  double width = int(precision);
  if (panelStart.empty()) {
    rows = tree.findRows(pattern);
    rowsInParent.resize(rows.items.size()), passed.resize(rows.items.size());
    diagonal.resize(n), permuted.resize(n), updates.resize(tree.fronts.size());
    panelStart.assign(1, 0);
    for (auto& front : tree.fronts) panelStart.push_back(panelStart.back() + trapezoidSize(front.size(), front.pivots));
  }
  // Packing reads a sliver past the last column.
  factor.reserve(width * (sides * schedule.factorSize + 8));
  sharedStack.reserve(width * sides * schedule.sharedSize);
  std::vector<Workspace> made(threadsFor(tree));
  for (auto& workspace : made) {
    workspace.stack.reserve(width * sides * schedule.ownSize);
    workspace.packing.reserve(width * packingSize(largest));
    workspace.local.resize(n), workspace.runEnds.resize(largest), workspace.dense.resize(largest + 2);
  }
  workspaces = std::move(made);
}

void Multifrontal::factorise(const ScaledMatrix& scaled, Precision wanted) {
  int wantedSides = scaled.matrix.symmetric ? 1 : 2;
  if (workspaces.empty() || sides != wantedSides || precision != wanted) {
    release();
    sides = wantedSides, precision = wanted;
    allocate();
  }
  rowScale = scaled.rowScale, columnScale = scaled.columnScale;
  parallel::expect(flops(sides == 1) + 100 * tree.entries);

  auto work = precision == Precision::single ? &Multifrontal::eliminate<float> : &Multifrontal::eliminate<double>;
  for (auto& workspace : workspaces) workspace.counts = {};
  parallel::forEach(schedule.subtrees.size(), workspaces.size() > 1, [&](int index, int thread) {
    auto [first, root] = schedule.subtrees[index];
    for (int front = first; front <= root; front++) (this->*work)(front, scaled, workspaces[thread], false);
  });
  for (int front : schedule.top) (this->*work)(front, scaled, workspaces[0], true);
  counts = {};
  for (auto& workspace : workspaces) counts += workspace.counts;
}
