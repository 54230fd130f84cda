#include "integral.h"

#include "../support/simd.h"
#include "strains.h"

IMPORT(runKernel)
void hostRunKernel(const void* program, int sites, const double* strain, const double* given, double* first,
                   double* second, double* uniform);
IMPORT(runLaw) bool hostRunLaw(int firstSite, int sites, const double* strain, double* stress, double* tangent);

// Enough sites to spread the cost of a call to the law, and few enough to stay in the cache.
constexpr int leastBatch = 32;

struct alignas(64) Integral::Workspace {
  Doubles numbers;
  std::vector<Patch> batch;
  PatchMatrix product;
};

void Integral::load(const Operand* loaded, int firstPatch) {
  operands = loaded, first = firstPatch, colouring.reset();
  batchSites = std::max(leastBatch, operands->table.maxSites);
  for (int field = 0; field < form.fields(); field++) {
    const auto& [table, unknowns, blocks] = operands[field];
    for (int at = 0; at < table.firstNode(table.patches) && form.components[field]; at++) {
      int block = blocks[at];
      if (block >= assembler.matrix.blocks() || unknowns[at] < 0 || (block < 0 && !(condensation && field > 0)))
        hostFail("A patch names a block that does not exist");
      if (block >= 0 && assembler.matrix.size(block) < form.components[field])
        hostFail("A patch names a component that its block lacks");
    }
  }
}

bool Integral::sweep(const Task& task) {
  static std::vector<Workspace> workspaces(parallel::mostThreads);
  const Table& table = operands->table;
  Patch largest(nullptr, nullptr, nullptr, table.maxSites);
  double numbers = (batchSites + 1.0) * form.strains * (form.strains + 2), size = 0;
  for (int field = 0; field < form.fields(); field++) {
    int nodes = largest.nodes[field] = operands[field].table.maxNodes;
    numbers += double(batchSites) * (form.slots[field] + form.components[field]) * nodes + Patch::overhang;
    size += form.components[field] * nodes;
  }
  bool shared = task.program && task.shared;
  for (int thread = 0; thread < (shared ? parallel::threads() : 1); thread++) {
    Workspace& room = workspaces[thread];
    if (numbers > room.numbers.size()) requireMemory(8 * numbers), room.numbers.resize(numbers);
    room.batch.reserve(batchSites);
    if (task.goal == Task::tangent && !room.product.fits(form, largest)) room.product.reserve(form, largest);
  }
  if (task.goal == Task::tangent && condensation) condensation->reserve();

  bool answered = true;
  if (!task.program) answered = sweep(task, 0, table.patches, workspaces[0]);
  else {
    auto unknownsOf = [&](int patch, auto visit) {
      for (int field = 0; field < form.fields(); field++) {
        const auto& [table, unknowns, blocks] = operands[field];
        for (int at = table.firstNode(patch); at < table.firstNode(patch + 1); at++) visit(unknowns[at]);
      }
    };
    double flops = table.firstSite(table.patches) * (2 * size * size + 2000);
    if (!colouring) colouring.emplace(table.patches, flops, assembler.x.size(), unknownsOf);
    colouring->forEach(shared, [&](int from, int to, int thread) { sweep(task, from, to, workspaces[thread]); });
  }
  if (outside.exchange(false)) hostFail("A patch joins blocks that share no clique");
  return answered;
}

bool Integral::sweep(const Task& task, int from, int to, Workspace& room) {
  const Table& table = operands->table;
  const int strains = form.strains, square = strains * strains;
  double *strain = room.numbers.data(), *stress = strain + batchSites * strains;
  double* tangent = stress + batchSites * strains;
  for (int end = from; from < to; from = end) {
    int firstSite = table.firstSite(from);
    double* free = tangent + batchSites * square;
    room.batch.clear();
    for (; end < to && end - from < batchSites && table.firstSite(end + 1) - firstSite <= batchSites; end++) {
      int before = table.firstSite(end) - firstSite;
      Patch& patch = room.batch.emplace_back(strain + before * strains, stress + before * strains,
                                             tangent + before * square, table.sites(end));
      gather(end, patch, free);
      findStrains(form, patch);
    }
    int sites = table.firstSite(end) - firstSite;
    if (!sites) continue;
    if (task.program) {
      double* out = task.goal == Task::strains ? task.kept + firstSite * task.keptWidth : stress;
      hostRunKernel(task.program, sites, strain, task.given + firstSite * task.givenWidth, out, tangent, task.uniform);
    } else {
      zero(sites * strains, stress), zero(task.goal == Task::tangent ? sites * square : 0, tangent);
      if (!hostRunLaw(table.siteStart[from], sites, strain, stress, tangent)) return false;
    }
    for (int index = from; index < end && task.goal != Task::strains; index++) {
      const Patch& patch = room.batch[index - from];
      addResidual(index, patch);
      if (task.goal != Task::tangent || !patch.sites) continue;
      room.product.compute(form, patch, assembler.matrix.symmetric);
      if (condensation) condensation->take(first + index, room.product);
      if (!room.product.addTo(assembler.matrix, form, patch, condensation ? 1 : form.fields())) outside = true;
    }
  }
  return true;
}

void Integral::gather(int index, Patch& patch, double*& room) {
  for (int field = 0; field < form.fields(); field++) {
    const auto& [table, unknowns, blocks] = operands[field];
    int at = table.firstNode(index), nodes = patch.nodes[field] = table.nodes(index);
    patch.blocks[field] = blocks + at;
    patch.values[field] = room;
    for (int component = 0; component < form.components[field]; component++)
      for (int node = 0; node < nodes; node++) *room++ = assembler.x[unknowns[at + node] + component];
    if ((patch.shapes[field] = table.tabulate(index, room)) == room) room += patch.sites * table.slots * nodes;
  }
}

void Integral::addResidual(int index, const Patch& patch) {
  const Form::Part *begin = form.parts.data(), *last = begin + form.parts.size(), *end = begin;
  for (auto& channel : form.channels) {
    for (begin = end; end < last && end->term < channel.endTerm;) end++;
    int nodes = patch.nodes[channel.field], siteStride = form.slots[channel.field] * nodes, strains = form.strains;
    const int* unknowns = operands[channel.field].unknowns + operands[channel.field].table.firstNode(index);
    double *residual = &assembler.residual[channel.component], *magnitude = &assembler.magnitude[channel.component];
    for (int node = 0; node < nodes; node += 4) {
      Pair low = {}, high = {};
      for (auto part = begin; part < end; part++) {
        const double* shape = patch.shapes[channel.field] + form.terms[part->term].slot * nodes + node;
        const double* stress = patch.stress + part->strain;
        for (int site = patch.sites; site > 0; site--, shape += siteStride, stress += strains)
          low += loadSplat(stress) * ::load(shape), high += loadSplat(stress) * ::load(shape + 2);
      }
      double forces[] = {low[0], low[1], high[0], high[1]};
      for (int i = 0; i < 4 && node + i < nodes; i++)
        residual[unknowns[node + i]] += forces[i], magnitude[unknowns[node + i]] += std::abs(forces[i]);
    }
  }
}
