#include "patch-matrix.h"

#include <cstring>

#include "../support/simd.h"

namespace {

int padded(int nodes) { return (nodes + 3) & ~3; }

// The left factor of a product: rows of a shape table, read in place.
struct Shapes {
  const double* table;
  int nodes, siteStride, sites;
  const int* slots;
  int slotCount;
};

// One tile of Nᵀ W, and its mirror image if `mirror` is given. Tiles overhang the last node into padding.
template <int rows, int pairs>
inline void multiplyTile(const Shapes& left, int node, const double* weighted, double* out, double* mirror,
                         int stride) {
  Pair total[rows][pairs] = {};
  for (int s = 0; s < left.slotCount; s++) {
    const double* shape = left.table + left.slots[s] * left.nodes + node;
    for (int site = left.sites; site > 0; site--, shape += left.siteStride, weighted += 4)
      for (int i = 0; i < rows; i++) {
        Pair value = loadSplat(shape + i);
        for (int j = 0; j < pairs; j++) total[i][j] += value * load(weighted + 2 * j);
      }
  }
  if (mirror)
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < 2 * pairs; j++) mirror[j * stride + i] = total[i][j / 2][j % 2];
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < pairs; j++) store(out + i * stride + 2 * j, total[i][j]);
}

template <int pairs>
void multiplySliver(const Shapes& left, int nodes, const double* weighted, double* out, double* mirror, int stride) {
  for (int node = 0; node < nodes;) {
    int remaining = nodes - node;
    int rows = remaining <= 2 ? 2 : remaining % 4 == 0 ? 4 : 3;
    double *tile = out + node * stride, *image = mirror ? mirror + node : nullptr;
    if (rows == 4) multiplyTile<4, pairs>(left, node, weighted, tile, image, stride);
    else if (rows == 3) multiplyTile<3, pairs>(left, node, weighted, tile, image, stride);
    else multiplyTile<2, pairs>(left, node, weighted, tile, image, stride);
    node += rows;
  }
}

// Four columns of D N for one row of D at every site, from `count` terms given as (strain, offset in the table).
template <int count, bool adds>
inline void weigh(int sites, const double* tangent, int tangentStride, const double* shape, int shapeStride,
                  const int* terms, double* out) {
  int strain[count], offset[count];
  for (int q = 0; q < count; q++) strain[q] = terms[2 * q], offset[q] = terms[2 * q + 1];
  for (; sites > 0; sites--, tangent += tangentStride, shape += shapeStride, out += 4) {
    Pair factor = loadSplat(tangent + strain[0]);
    Pair low = factor * load(shape + offset[0]), high = factor * load(shape + offset[0] + 2);
    for (int q = 1; q < count; q++) {
      factor = loadSplat(tangent + strain[q]);
      low += factor * load(shape + offset[q]), high += factor * load(shape + offset[q] + 2);
    }
    if (adds) low += load(out), high += load(out + 2);
    store(out, low), store(out + 2, high);
  }
}

}  // namespace

PatchMatrix::Capacity PatchMatrix::needs(const Form& form, const Patch& patch) {
  int size = 0;
  for (auto& channel : form.channels) size += padded(patch.nodes[channel.field]);
  return {size, patch.sites, int(form.terms.size()), form.strains};
}

bool PatchMatrix::fits(const Form& form, const Patch& patch) const {
  auto [size, sites, terms, strains] = needs(form, patch);
  return size <= capacity.size && sites <= capacity.sites && terms <= capacity.terms && strains <= capacity.strains;
}

void PatchMatrix::reserve(const Form& form, const Patch& patch) {
  Capacity wanted = needs(form, patch);
  int size = std::max(capacity.size, wanted.size), sites = std::max(capacity.sites, wanted.sites);
  int terms = std::max(capacity.terms, wanted.terms), strains = std::max(capacity.strains, wanted.strains);
  requireMemory(8.0 * size * size);
  entries.resize(size * size), targets.resize(2 * size);
  channelStart.resize(terms + 1), coupled.resize(terms * terms);
  merged.resize(sites * terms * terms), weighted.resize(4 * sites * terms);
  nonzero.resize(std::max(terms * terms, strains * strains));
  activeSlots.resize(3 * terms), columnTerms.resize(2 * terms * terms);
  capacity = {size, sites, terms, strains};
}

// Merges strains that share a term, and notes which entries of D vanish at every site.
void PatchMatrix::readTangent(const Form& form, const Patch& patch) {
  tangent = patch.tangent, order = form.strains;
  if (form.merges()) {
    int terms = form.terms.size();
    std::fill_n(merged.data(), patch.sites * terms * terms, 0);
    for (int site = 0; site < patch.sites; site++)
      for (auto row : form.parts) {
        const double* from = tangent + (site * order + row.strain) * order;
        double* to = &merged[(site * terms + row.term) * terms];
        for (auto column : form.parts) to[column.term] += from[column.strain];
      }
    tangent = merged.data(), order = terms;
  }
  int count = order * order, i = 0;
  for (; i + 2 <= count; i += 2) {
    v128_t bits = {};
    for (int site = 0; site < patch.sites; site++) bits |= wasm_v128_load(tangent + site * count + i);
    wasm_v128_store(&nonzero[i], wasm_i64x2_shl(bits, 1));
  }
  if (i == count) return;
  nonzero[i] = 0;
  for (int site = 0; site < patch.sites; site++) nonzero[i] |= tangent[site * count + i] != 0;
}

bool PatchMatrix::multiplyChannels(const Form& form, const Patch& patch, int row, int column, bool symmetric) {
  const Form::Channel &test = form.channels[row], &trial = form.channels[column];
  int rows = patch.nodes[test.field], columns = patch.nodes[trial.field], sites = patch.sites;
  if (!rows || !columns) return false;

  int active = 0, *slots = activeSlots.data(), *strains = slots + capacity.terms, *counts = strains + capacity.terms;
  int* next = columnTerms.data();
  for (int p = test.firstTerm; p < test.endTerm; p++) {
    int count = 0;
    for (int q = trial.firstTerm; q < trial.endTerm; q++)
      if (nonzero[form.terms[p].strain * order + form.terms[q].strain])
        *next++ = form.terms[q].strain, *next++ = form.terms[q].slot * columns, count++;
    if (count) slots[active] = form.terms[p].slot, strains[active] = form.terms[p].strain, counts[active++] = count;
  }
  if (!active) return false;

  Shapes left{patch.shapes[test.field], rows, form.slots[test.field] * rows, sites, slots, active};
  int shapeStride = form.slots[trial.field] * columns, square = order * order;
  for (int node = 0; node < columns; node += 4) {
    const double* shape = patch.shapes[trial.field] + node;
    const int* terms = columnTerms.data();
    for (int p = 0; p < active; terms += 2 * counts[p++]) {
      const double* from = tangent + strains[p] * order;
      double* to = &weighted[4 * sites * p];
      if (counts[p] == 1) weigh<1, false>(sites, from, square, shape, shapeStride, terms, to);
      else if (counts[p] == 2) weigh<2, false>(sites, from, square, shape, shapeStride, terms, to);
      else weigh<3, false>(sites, from, square, shape, shapeStride, terms, to);
      for (int q = 3; q < counts[p]; q++) weigh<1, true>(sites, from, square, shape, shapeStride, terms + 2 * q, to);
    }
    double* out = &entries[channelStart[row] * stride + channelStart[column] + node];
    double* mirror = symmetric ? &entries[(channelStart[column] + node) * stride + channelStart[row]] : nullptr;
    int height = symmetric && row == column ? std::min(rows, node + 4) : rows;
    if (columns - node > 2) multiplySliver<2>(left, height, weighted.data(), out, mirror, stride);
    else multiplySliver<1>(left, height, weighted.data(), out, mirror, stride);
  }
  return true;
}

void PatchMatrix::layOut(const Form& form, const Patch& patch) {
  channels = form.channels.size(), stride = 0;
  for (int c = 0; c < channels; c++) channelStart[c] = stride, stride += padded(patch.nodes[form.channels[c].field]);
  channelStart[channels] = stride;
}

void PatchMatrix::clear(const Form& form, const Patch& patch) {
  layOut(form, patch);
  std::fill_n(coupled.begin(), channels * channels, false);
  fillUncoupled();
}

void PatchMatrix::fillUncoupled() {
  for (int test = 0; test < channels; test++)
    for (int trial = 0; trial < channels; trial++) {
      if (std::exchange(coupled[test * channels + trial], true)) continue;
      for (int node = 0; node < channelStart[test + 1] - channelStart[test]; node++)
        zero(channelStart[trial + 1] - channelStart[trial], row(test, node, trial));
    }
}

void PatchMatrix::compute(const Form& form, const Patch& patch, bool symmetric) {
  layOut(form, patch);
  readTangent(form, patch);
  auto termsOf = [&](int channel) { return form.channels[channel].endTerm - form.channels[channel].firstTerm; };
  for (int row = 0; row < channels; row++)
    for (int column = symmetric ? row : 0; column < channels; column++) {
      // A product costs as many passes as its rows have terms, so of two mirror images the cheaper is computed.
      bool turned = symmetric && termsOf(column) < termsOf(row);
      coupled[row * channels + column] =
          multiplyChannels(form, patch, turned ? column : row, turned ? row : column, symmetric);
      if (symmetric) coupled[column * channels + row] = coupled[row * channels + column];
    }
}

bool PatchMatrix::addTo(Matrix& matrix, const Form& form, const Patch& patch, int fields) {
  int last = 0;
  while (last < channels && form.channels[last].field < fields) last++;
  auto endOfField = [&](int c) {
    int field = form.channels[c].field;
    while (c < channels && form.channels[c].field == field) c++;
    return c;
  };
  for (int rowBegin = 0, rowEnd; rowBegin < last; rowBegin = rowEnd) {
    rowEnd = endOfField(rowBegin);
    for (int columnBegin = 0, columnEnd; columnBegin < last; columnBegin = columnEnd) {
      columnEnd = endOfField(columnBegin);
      bool any = false;
      for (int row = rowBegin; row < rowEnd; row++)
        for (int column = columnBegin; column < columnEnd; column++) any |= coupled[row * channels + column];
      if (!any) continue;

      int test = form.channels[rowBegin].field, trial = form.channels[columnBegin].field;
      for (int a = 0; a < patch.nodes[test]; a++) {
        int block = patch.blocks[test][a], guess = 0;
        int* end = targets.data();
        for (int b = 0; b < patch.nodes[trial]; b++) {
          int other = patch.blocks[trial][b], wanted = matrix.first[other];
          if (matrix.symmetric && other < block) continue;
          int at = matrix.find(block, wanted, guess);
          if (at < 0) return false;
          guess = at + matrix.size(other);
          *end++ = b, *end++ = at;
        }
        for (int row = rowBegin; row < rowEnd; row++)
          for (int column = columnBegin; column < columnEnd; column++) {
            if (!coupled[row * channels + column]) continue;
            const double* from = &entries[(channelStart[row] + a) * stride + channelStart[column]];
            double* to = matrix.row(block, form.channels[row].component) + form.channels[column].component;
            for (const int* target = targets.data(); target < end; target += 2) to[target[1]] += from[target[0]];
          }
      }
    }
  }
  return true;
}
