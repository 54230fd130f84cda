#pragma once
#include <optional>

#include "colouring.h"
#include "patch-matrix.h"

// The modes of a constraint on one displacement field, as src/linear/integral.ts packs them.
struct Projection {
  int count, firstUnknown, patches, dimension;
  const double* inverseNorms;
  // Per patch: its modes, its blocks, and those of all patches that share a mode with it, its own first.
  const int *modeStart, *modes, *nodeStart, *blocks, *wideStart, *wideBlocks;
};

// Takes the two unknowns of each mode, a value θ and a multiplier p, out of a system. With M diagonal,
//
//   | K   C   Bᵀ | |u|   |a|
//   | C'  D  −M  | |θ| = |b|    becomes    (K + C G + Gᵀ C' + Gᵀ D G) u = a − C θ₀ − Bᵀ p₀,   G = M⁻¹ B,
//   | B  −M   0  | |p|   |c|
//
// where θ₀ and p₀ solve the last two rows at u = 0. An integral gives all blocks but M, patch by patch.
class Condensation {
 public:
  Condensation(Matrix& matrix, const Projection& modes);
  // Before the first `take` of a tangent.
  void reserve();
  // Keeps a patch's blocks. If no mode reaches beyond its patch, it also adds their part to K.
  void take(int patch, PatchMatrix& product);
  // Otherwise this does, once all have been taken.
  void finish();
  // Makes the right side that of u alone.
  void reduce(double* b) const;
  // Writes θ and p, given u and the right side.
  void complete(const double* b, double* x) const;

 private:
  struct Blocks {
    int modes, nodes;
    // A row for each mode. Those of all but D run over the components, and in each over the nodes.
    double *B, *C, *Ct, *D;
  };
  Blocks blocksOf(int patch) const;
  void addTo(PatchMatrix& product, int patch, const int* placeOfBlock) const;
  template <class Visit>
  void forEachEntry(Visit visit) const;

  Matrix& matrix;
  const Projection& modes;
  Graph users;
  bool local = true;
  int maxWide = 0;
  std::vector<size_t> start;
  Buffer<double> numbers;
  // θ₀ and p₀, behind zeros for u.
  mutable Doubles atRest;
  // For modes that reach beyond a patch. Each thread has a product, and the place in it of each block.
  Form form;
  std::optional<Colouring> colouring;
  std::vector<PatchMatrix> products;
  std::vector<Ints> places;
};
