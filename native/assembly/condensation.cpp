#include "condensation.h"

Condensation::Condensation(Matrix& matrix, const Projection& modes) : matrix(matrix), modes(modes), start(1, 0) {
  const int* end = modes.modeStart + modes.patches + 1;
  users = Graph{Ints(modes.modeStart, end), Ints(modes.modes, modes.modes + end[-1])}.transposed(modes.count);
  for (int mode = 0; mode < modes.count; mode++) local &= users[mode].size() <= 1;
  for (int patch = 0; patch < modes.patches; patch++) {
    int count = modes.modeStart[patch + 1] - modes.modeStart[patch];
    int nodes = modes.nodeStart[patch + 1] - modes.nodeStart[patch];
    start.push_back(start.back() + count * (3 * modes.dimension * nodes + count));
    maxWide = std::max(maxWide, modes.wideStart[patch + 1] - modes.wideStart[patch]);
  }
}

void Condensation::reserve() {
  if (!atRest.empty()) return;
  numbers.reserve(start.back());
  atRest.resize(modes.firstUnknown + 2 * modes.count);
  if (local) return;
  const int one = 1, parts[] = {0, 0, 0, 0, 0, 1, 0, 1, 0, 2, 0, 2};
  form.compile(1, &one, modes.dimension, modes.dimension, parts);
  Patch largest(nullptr, nullptr, nullptr, 0);
  largest.nodes[0] = maxWide;
  products.resize(parallel::threads()), places.assign(parallel::threads(), Ints(matrix.blocks()));
  for (auto& product : products) product.reserve(form, largest);
}

Condensation::Blocks Condensation::blocksOf(int patch) const {
  int count = modes.modeStart[patch + 1] - modes.modeStart[patch];
  int nodes = modes.nodeStart[patch + 1] - modes.nodeStart[patch], size = count * modes.dimension * nodes;
  double* B = numbers.data() + start[patch];
  return {count, nodes, B, B + size, B + 2 * size, B + 3 * size};
}

void Condensation::take(int patch, PatchMatrix& product) {
  auto [count, nodes, B, C, Ct, D] = blocksOf(patch);
  const int theta = modes.dimension, p = theta + 1;
  product.fillUncoupled();
  for (int mode = 0; mode < count; mode++) {
    for (int component = 0; component < modes.dimension; component++)
      for (int node = 0; node < nodes; node++) {
        *B++ = product.row(p, mode, component)[node];
        *C++ = product.row(component, node, theta)[mode];
        *Ct++ = product.row(theta, mode, component)[node];
      }
    for (int other = 0; other < count; other++) *D++ = product.row(theta, mode, theta)[other];
  }
  if (local) addTo(product, patch, nullptr);
}

// Adds C G + Gᵀ (C' + D G), whose rows are laid out as those of the product.
void Condensation::addTo(PatchMatrix& product, int patch, const int* placeOfBlock) const {
  auto [count, nodes, B, C, Ct, D] = blocksOf(patch);
  const int dimension = modes.dimension, wide = modes.wideStart[patch + 1] - modes.wideStart[patch];
  const int stride = product.row(0, 0, 1) - product.row(0, 0, 0), length = dimension * stride;
  double G[count * length], right[length];
  zero(count * length, G);
  for (int k = 0; k < count; k++) {
    int mode = modes.modes[modes.modeStart[patch] + k];
    for (int user : users[mode]) {
      Blocks other = blocksOf(user);
      const int *listed = modes.modes + modes.modeStart[user], *blocks = modes.blocks + modes.nodeStart[user];
      const double* slope = other.B + (std::find(listed, listed + other.modes, mode) - listed) * dimension * other.nodes;
      for (double* row = G + k * length; row < G + (k + 1) * length; row += stride)
        for (int node = 0; node < other.nodes; node++)
          row[placeOfBlock ? placeOfBlock[blocks[node]] : node] += modes.inverseNorms[mode] * *slope++;
    }
  }
  for (int k = 0; k < count; k++) {
    const double* own = G + k * length;
    zero(length, right);
    for (int other = 0; other < count; other++) addScaled(length, D[k * count + other], G + other * length, right);
    for (int component = 0; component < dimension; component++)
      addScaled(nodes, 1, Ct + (k * dimension + component) * nodes, right + component * stride);
    for (int component = 0; component < dimension; component++)
      for (int node = 0; node < wide; node++) {
        Pair ofOwn = splat(node < nodes ? C[(k * dimension + component) * nodes + node] : 0);
        Pair ofRight = splat(own[component * stride + node]);
        double* row = product.row(component, node, 0);
        for (int i = 0; i < length; i += 2) store(row + i, load(row + i) + ofOwn * load(own + i) + ofRight * load(right + i));
      }
  }
}

void Condensation::finish() {
  if (local) return;
  auto blocksOf = [&](int patch, auto visit) {
    for (int at = modes.wideStart[patch]; at < modes.wideStart[patch + 1]; at++) visit(modes.wideBlocks[at]);
  };
  double size = modes.dimension * maxWide;
  if (!colouring) colouring.emplace(modes.patches, 4 * size * size * users.items.size(), matrix.blocks(), blocksOf);
  colouring->forEach(true, [&](int from, int to, int thread) {
    for (int index = from; index < to; index++) {
      Patch patch(nullptr, nullptr, nullptr, 0);
      patch.blocks[0] = modes.wideBlocks + modes.wideStart[index], patch.nodes[0] = 0;
      blocksOf(index, [&](int block) { places[thread][block] = patch.nodes[0]++; });
      products[thread].clear(form, patch);
      addTo(products[thread], index, places[thread].data());
      products[thread].addTo(matrix, form, patch, 1);
    }
  });
}

// Visits (blocks, place in B, C and C', unknown of u, unknown of θ) for every entry of those three.
template <class Visit>
void Condensation::forEachEntry(Visit visit) const {
  for (int patch = 0; patch < modes.patches; patch++) {
    Blocks blocks = blocksOf(patch);
    for (int k = 0, at = 0; k < blocks.modes; k++)
      for (int component = 0; component < modes.dimension; component++)
        for (int node = 0; node < blocks.nodes; node++)
          visit(blocks, at++, matrix.first[modes.blocks[modes.nodeStart[patch] + node]] + component,
                modes.firstUnknown + 2 * modes.modes[modes.modeStart[patch] + k]);
  }
}

void Condensation::complete(const double* b, double* x) const {
  double* own = x + modes.firstUnknown;
  for (int i = 0; i < 2 * modes.count; i++) own[i] = -b[modes.firstUnknown + (i ^ 1)];
  forEachEntry([&](const Blocks& blocks, int at, int u, int theta) {
    x[theta] += blocks.B[at] * x[u], x[theta + 1] += blocks.Ct[at] * x[u];
  });
  for (int mode = 0; mode < modes.count; mode++) own[2 * mode] *= modes.inverseNorms[mode];
  for (int patch = 0; patch < modes.patches; patch++) {
    Blocks blocks = blocksOf(patch);
    const int* listed = modes.modes + modes.modeStart[patch];
    for (int k = 0; k < blocks.modes; k++)
      for (int other = 0; other < blocks.modes; other++) own[2 * listed[k] + 1] += *blocks.D++ * own[2 * listed[other]];
  }
  for (int mode = 0; mode < modes.count; mode++) own[2 * mode + 1] *= modes.inverseNorms[mode];
}

void Condensation::reduce(double* b) const {
  double* x = atRest.data();
  complete(b, x);
  forEachEntry([&](const Blocks& blocks, int at, int u, int theta) {
    b[u] -= blocks.C[at] * x[theta] + blocks.B[at] * x[theta + 1];
  });
}
