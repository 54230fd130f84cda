// Shape functions from their recipe.
#include "../assembly/table.h"

#include "../support/simd.h"

namespace {

// The values and slopes of the B-splines of a cell along one axis, by the recurrence of Cox and de Boor.
template <int degree>
__attribute__((always_inline)) void coxDeBoor(const double* knots, double x, double* values, double* slopes) {
  values[0] = 1;
#pragma unroll
  for (int order = 1; order <= degree; order++) {
    double carried = 0, carriedSlope = 0;
    for (int i = 0; i < order; i++) {
      double right = knots[degree + i] - x, left = x - knots[degree + i - order];
      double share = values[i] / (right + left);
      values[i] = carried + right * share, slopes[i] = carriedSlope - order * share;
      carried = left * share, carriedSlope = order * share;
    }
    values[order] = carried, slopes[order] = carriedSlope;
  }
}

// Their tensor products, x running fastest.
template <int dimension, int degree, bool slopes>
void splines(int sites, int slots, const double* knots, const double* place, double* __restrict rows) {
  constexpr int line = degree + 1, layers = dimension == 3 ? line : 1, nodes = line * line * layers;
  for (; sites > 0; sites--, place += 3, rows += slots * nodes) {
    double N[3][line], dN[3][line];
    N[2][0] = 1, dN[2][0] = 0;
#pragma unroll
    for (int axis = 0; axis < dimension; axis++)
      coxDeBoor<degree>(knots + 2 * degree * axis, place[axis], N[axis], dN[axis]);
    auto write = [](double* to, const double* alongX, double across) {
      for (int i = 0; i + 1 < line; i += 2) store(to + i, Pair{alongX[i], alongX[i + 1]} * across);
      if (line % 2) to[degree] = alongX[degree] * across;
    };
    double* row = rows;
    for (int k = 0; k < layers; k++)
#pragma unroll
      for (int j = 0; j < line; j++, row += line) {
        write(row, N[0], N[1][j] * N[2][k]);
        if (!slopes) continue;
        write(row + nodes, dN[0], N[1][j] * N[2][k]);
        write(row + 2 * nodes, N[0], dN[1][j] * N[2][k]);
        if (dimension == 3) write(row + 3 * nodes, N[0], N[1][j] * dN[2][k]);
      }
  }
}

template <int dimension, bool slopes>
constexpr decltype(&splines<2, 1, true>) splinesOfDegree[] = {
    splines<dimension, 1, slopes>, splines<dimension, 2, slopes>, splines<dimension, 3, slopes>,
    splines<dimension, 4, slopes>};

// N / r, the fourth row in axisymmetry.
void writeHoop(int nodes, double radius, double* rows) {
  for (int a = 0; a < nodes; a++) rows[3 * nodes + a] = radius > 0 ? rows[a] / radius : 0;
}

// The isoparametric map: ∇N = (∂N/∂ξ) J⁻¹ with J = Σ xₐ ∂Nₐ/∂ξ. `from` may be `to`.
template <int dimension>
void mapGradients(const Table& table, int patch, const double* from, double* to) {
  const int nodes = table.nodes(patch), *listed = table.listed + table.firstNode(patch);
  // Measured from one node, so that a model far from the origin keeps its digits.
  const double* origin = table.coordinates + 3 * listed[0];
  double x[dimension][nodes];
  for (int a = 0; a < nodes; a++)
    for (int i = 0; i < dimension; i++) x[i][a] = table.coordinates[3 * listed[a] + i] - origin[i];
  for (int site = table.sites(patch); site > 0; site--, from += table.slots * nodes, to += table.slots * nodes) {
    // The first node adds nothing, so the rest may be taken in pairs.
    Pair sums[dimension][dimension] = {};
    for (int a = nodes % 2; a < nodes; a += 2)
      for (int i = 0; i < dimension; i++)
        for (int j = 0; j < dimension; j++) sums[i][j] += load(from + (1 + j) * nodes + a) * load(x[i] + a);
    double J[3][3] = {{}, {}, {0, 0, 1}}, inverse[3][3];
    for (int i = 0; i < dimension; i++)
      for (int j = 0; j < dimension; j++) J[i][j] = sum(sums[i][j]);
    auto cofactor = [&](int i, int j) {
      return J[(i + 1) % 3][(j + 1) % 3] * J[(i + 2) % 3][(j + 2) % 3] -
             J[(i + 1) % 3][(j + 2) % 3] * J[(i + 2) % 3][(j + 1) % 3];
    };
    double determinant = 0;
#pragma unroll
    for (int j = 0; j < dimension; j++) determinant += J[0][j] * cofactor(0, j);
    // A collapsed corner has no gradient, but its values are still good.
    double scale = determinant == 0 ? 0 : 1 / determinant;
#pragma unroll
    for (int i = 0; i < dimension * dimension; i++)
      inverse[i / dimension][i % dimension] = scale * cofactor(i % dimension, i / dimension);
    auto transform = [&](int a, auto read, auto write) {
      decltype(read(from)) slope[dimension];
      for (int j = 0; j < dimension; j++) slope[j] = read(from + (1 + j) * nodes + a);
      write(to + a, read(from + a));
      for (int i = 0; i < dimension; i++) {
        auto gradient = slope[0] * inverse[0][i];
        for (int j = 1; j < dimension; j++) gradient += slope[j] * inverse[j][i];
        write(to + (1 + i) * nodes + a, gradient);
      }
    };
    for (int a = 0; a + 1 < nodes; a += 2)
      transform(a, [](const double* at) { return load(at); }, [](double* at, Pair both) { store(at, both); });
    if (nodes % 2)
      transform(nodes - 1, [](const double* at) { return *at; }, [](double* at, double one) { *at = one; });
    if (table.slots > 1 + dimension) writeHoop(nodes, origin[0] + dot(nodes, x[0], to), to);
  }
}

}  // namespace

const double* Table::tabulate(int patch, double* room, bool slopes) const {
  const int count = nodes(patch), stride = slots * count, length = sites(patch) * stride;
  const double *made = room, *place = places + 3 * firstSite(patch);
  const bool corrected = slopes && corrections, hoop = slopes && places && slots > 1 + dimension && !coordinates;
  if (degree) {
    auto ofDegree = dimension == 2 ? (slopes ? splinesOfDegree<2, true> : splinesOfDegree<2, false>)
                                   : (slopes ? splinesOfDegree<3, true> : splinesOfDegree<3, false>);
    ofDegree[degree - 1](sites(patch), slots, knots + 2 * degree * dimension * patch, place, room);
  } else {
    made = rows + (rowStart[patch] - rowStart[0]);
    if (corrected || hoop || absolute) std::copy_n(made, length, room), made = room;
  }
  for (double* row = room; row < room + length && (corrected || hoop || absolute); row += stride, place += 3) {
    if (corrected) addScaled(dimension * count, 1, corrections + dimension * firstNode(patch), row + count);
    if (hoop) writeHoop(count, place[0], row);
    for (int a = 0; a < count && absolute; a++) row[a] = std::abs(row[a]);
  }
  if (!slopes || !coordinates) return made;
  (dimension == 2 ? mapGradients<2> : mapGradients<3>)(*this, patch, made, room);
  return room;
}
