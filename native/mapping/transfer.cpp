// Values between nodes and sites.
#include "../support/simd.h"
#include "job.h"

namespace {

// On `slots` rows of the table, from `slot` on.
struct Transfer : Job {
  int slot, slots;
  // The numbers that each node has in `nodal`.
  int components;
  const double* nodal;
  // Whether values count from that of a patch's first node, so that large ones keep the digits of their slopes.
  int relative;

  const double* rowsOf(int patch, double* room) const {
    return table.tabulate(patch, room, slot + slots > 1) + slot * table.nodes(patch);
  }
};

}  // namespace

// The whole table.
EXPORT(tabulate) double* tabulate(const Job* job) {
  const Table& table = job->table;
  Ints start{0};
  for (int patch = 0; patch < table.patches; patch++)
    start.push_back(start.back() + table.sites(patch) * table.slots * table.nodes(patch));
  double* shapes = Job::result(start.back());
  job->forEachPatch(0, 4 * table.maxNodes, [&](int patch, double*) {
    const double* rows = table.tabulate(patch, shapes + start[patch]);
    if (rows != shapes + start[patch]) std::copy(rows, rows + start[patch + 1] - start[patch], shapes + start[patch]);
  });
  return shapes;
}

// Σₐ Nₐ uₐ, by site, slot and component.
EXPORT(interpolate) double* interpolate(const Transfer* job) {
  const Table& table = job->table;
  const int slots = job->slots, components = job->components, padded = (components + 3) & ~3;
  double* values = Job::result(job->sites() * slots * components);
  job->forEachPatch(job->tableSize() + padded * table.maxNodes, 8 * slots * table.maxNodes, [&](int patch, double* u) {
    const int nodes = table.nodes(patch), *listed = table.listed + table.firstNode(patch);
    const double* origin = job->nodal + components * listed[0];
    for (int a = 0; a < nodes; a++)
      for (int i = 0; i < padded; i++)
        u[a * padded + i] =
            i < components ? job->nodal[components * listed[a] + i] - (job->relative ? origin[i] : 0) : 0;
    const double* rows = job->rowsOf(patch, u + padded * nodes);
    for (int site = 0; site < table.sites(patch); site++, rows += table.slots * nodes) {
      double* out = values + job->rowOf(patch, site) * slots * components;
      for (int slot = 0; slot < slots; slot++, out += components)
        for (int i = 0; i < components; i += 4) {
          Pair low = {}, high = {};
          for (int a = 0; a < nodes; a++) {
            Pair shape = loadSplat(rows + slot * nodes + a);
            low += shape * load(u + a * padded + i), high += shape * load(u + a * padded + i + 2);
          }
          double sums[] = {low[0], low[1], high[0], high[1]};
#pragma unroll
          for (int k = 0; k < 4; k++)
            if (i + k < components) out[i + k] = sums[k] + (job->relative && job->slot + slot == 0 ? origin[i + k] : 0);
        }
    }
  });
  return values;
}

// Σ w Nₐ over the sites of each patch, by patch, given weight w, slot and node.
EXPORT(integrate) double* integrate(const Transfer* job) {
  const Table& table = job->table;
  const int width = job->width;
  double* sums = Job::result(job->nodes() * width * job->slots);
  job->forEachPatch(job->tableSize(), (2 * width + 2) * job->slots * table.maxNodes, [&](int patch, double* room) {
    const int length = job->slots * table.nodes(patch), stride = table.slots * table.nodes(patch);
    const double* rows = job->rowsOf(patch, room);
    double* out = sums + table.firstNode(patch) * width * job->slots;
    zero(width * length, out);
    for (int site = 0; site < table.sites(patch); site++, rows += stride) {
      const double* weights = job->givenAt(patch, site);
      for (int i = 0; i < width; i++)
        if (weights[i] != 0) addScaled(length, weights[i], rows, out + i * length);
    }
  });
  return sums;
}
