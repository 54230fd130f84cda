#include "strains.h"

#include "../support/simd.h"

namespace {

// One row of the shape table at `count` sites, times one component of the nodal values.
template <int count>
inline void addProducts(int nodes, const double* shape, int siteStride, const double* values, double* strain,
                        int strains) {
  Pair totals[count] = {};
  int node = 0;
#pragma clang loop unroll(disable)
  for (; node + 2 <= nodes; node += 2)
    for (int i = 0; i < count; i++) totals[i] += load(shape + i * siteStride + node) * load(values + node);
  for (int i = 0; i < count; i++)
    strain[i * strains] += sum(totals[i]) + (node < nodes ? shape[i * siteStride + node] * values[node] : 0);
}

}  // namespace

void findStrains(const Form& form, const Patch& patch) {
  zero(patch.sites * form.strains, patch.strain);
  const Form::Part *part = form.parts.data(), *last = part + form.parts.size();
  int strains = form.strains;
  for (auto& channel : form.channels) {
    int nodes = patch.nodes[channel.field], siteStride = form.slots[channel.field] * nodes;
    const double* values = patch.values[channel.field] + channel.component * nodes;
    for (; part < last && part->term < channel.endTerm; part++) {
      const double* shape = patch.shapes[channel.field] + form.terms[part->term].slot * nodes;
      double* strain = patch.strain + part->strain;
      int left = patch.sites;
      for (; left >= 4; left -= 4, shape += 4 * siteStride, strain += 4 * strains)
        addProducts<4>(nodes, shape, siteStride, values, strain, strains);
      for (; left > 0; left--, shape += siteStride, strain += strains)
        addProducts<1>(nodes, shape, siteStride, values, strain, strains);
    }
  }
}
