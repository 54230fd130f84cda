#pragma once
#include "../matrix/matrix.h"
#include "form.h"

// BᵀDB of one patch, as one small matrix product per pair of channels.
class PatchMatrix {
 public:
  bool fits(const Form& form, const Patch& patch) const;
  // The only method that allocates.
  void reserve(const Form& form, const Patch& patch);
  void compute(const Form& form, const Patch& patch, bool symmetric);
  void clear(const Form& form, const Patch& patch);
  // `compute` leaves alone the pairs of channels that nothing couples. This writes their zeros.
  void fillUncoupled();
  // The entries that join a node of one channel to the nodes of another.
  double* row(int channel, int node, int other) {
    return &entries[(channelStart[channel] + node) * stride + channelStart[other]];
  }
  // Adds what joins the first `fields`. False if the pattern lacks an entry.
  bool addTo(Matrix& matrix, const Form& form, const Patch& patch, int fields);

 private:
  void layOut(const Form& form, const Patch& patch);
  void readTangent(const Form& form, const Patch& patch);
  bool multiplyChannels(const Form& form, const Patch& patch, int row, int column, bool symmetric);

  struct Capacity {
    int size = 0, sites = 0, terms = 0, strains = 0;
  } capacity;
  static Capacity needs(const Form& form, const Patch& patch);

  // Rows and columns run channel after channel, each padded to whole tiles.
  Doubles entries;
  int stride = 0, channels = 0;
  Ints channelStart;
  std::vector<uint8_t> coupled;

  const double* tangent = nullptr;
  int order = 0;
  Doubles merged, weighted;
  std::vector<uint64_t> nonzero;
  Ints activeSlots, columnTerms, targets;
};
