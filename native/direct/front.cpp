// Threshold pivoting after Duff and Reid (1983), among the pivots of one front. A column that fails waits
// for later ones. What still fails at the front's end is taken anyway, and refinement repairs the damage.
#include "front.h"

#include "../support/simd.h"

namespace {

// No entry of L or U exceeds the inverse of this, unless a pivot is counted as weak.
constexpr double threshold = 1e-3;
constexpr int narrow = 8;

template <class Real>
class Elimination {
  static constexpr bool single = sizeof(Real) == 4;
  // A weak pivot is raised to this share of its column, which balances the change against the growth.
  static constexpr double smallestShare = single ? 1e-4 : 1e-8;
  // The matrix is scaled to entries of order one, so a column below this is rounding error.
  static constexpr double vanished = single ? 1e-7 : 1e-14;
  // Rounding has left hardly two digits of a pivot below this.
  static constexpr double faint = 100 * vanished;
  // Smaller multipliers are dropped. Their products would be subnormal, which is a hundred times slower.
  static constexpr Real negligible = single ? 1e-14 : 1e-100;

 public:
  Elimination(DenseFront<Real>& front, PivotCounts& counts)
      : front(front), counts(counts), panel(front.panel), sides(front.sides), rows(front.panel[0].rows) {}

  // Eliminates what it can of the columns [begin, end), which are up to date, and returns where it stopped.
  int eliminate(int begin, int end, bool last) {
    while (end - begin > narrow) {
      int middle = ((begin + end) / 2 + 4) & ~7, done = eliminate(begin, middle, false);
      if (done == begin) break;
      front.subtractProduct(begin, done, panel, 0, middle, end);
      begin = done;
    }
    if (end - begin <= narrow && (end - begin > 4 ? eliminateAll<8>(begin, end) : eliminateAll<4>(begin, end)))
      return end;
    while (begin < end) {
      Choice choice = choose(begin, end);
      if (choice.quality < threshold && !last) break;
      counts.weak += choice.quality < threshold;
      if (choice.second >= 0 && choice.quality >= smallestShare) {
        exchange(begin, std::min(choice.first, choice.second));
        exchange(begin + 1, std::max(choice.first, choice.second));
        eliminatePair(begin, end);
        begin += 2;
      } else {
        exchange(begin, choice.first);
        eliminateOne(begin++, end, choice.largest);
      }
    }
    return begin;
  }

 private:
  struct Choice {
    int first, second;
    // The inverse of the largest multiplier it would make, and the largest entry beside the first's diagonal.
    double quality, largest;
  };

  static Real kept(Real multiplier) { return std::abs(multiplier) < negligible ? 0 : multiplier; }

  Real& at(int i, int j) const { return i >= j ? panel[0].column(j)[i] : panel[sides - 1].column(i)[j]; }

  // The largest entry in what remains of row and column j, apart from the diagonal and `skipped`.
  double largestBeside(int j, int begin, int skipped = -1) const {
    double largest = 0;
    for (int side = 0; side < sides; side++) {
      for (int k = begin; k < j; k++)
        if (k != skipped) largest = std::max<double>(largest, std::abs(panel[side].column(k)[j]));
      const Real* column = panel[side].column(j);
      int from = std::max(j, skipped) + 1;
      if (skipped > j) largest = std::max(largest, largestMagnitude(skipped - j - 1, column + j + 1));
      largest = std::max(largest, largestMagnitude(rows - from, column + from));
    }
    return largest;
  }

  double pairQuality(int j, int k, int begin) const {
    double a = std::abs(at(j, j)), d = std::abs(at(k, k)), b = std::max(std::abs(at(j, k)), std::abs(at(k, j)));
    double determinant = std::abs(at(j, j) * at(k, k) - at(j, k) * at(k, j));
    if (determinant <= 0.5 * std::abs(at(j, k) * at(k, j)) || b <= vanished) return 0;
    double first = largestBeside(j, begin, k), second = largestBeside(k, begin, j);
    return determinant / std::max(d * first + b * second, b * first + a * second);
  }

  // The first pivot that passes, or else the best.
  Choice choose(int begin, int end) const {
    Choice best{begin, -1, -1, 0};
    for (int j = begin; j < end && best.quality < threshold; j++) {
      double largest = largestBeside(j, begin), quality = largest <= vanished ? 1 : std::abs(at(j, j)) / largest;
      if (quality > best.quality) best = {j, -1, quality, largest};
      if (quality >= threshold) break;
      int partner = -1;
      double strongest = 0;
      for (int k = begin; k < end; k++)
        if (double strength = std::abs(at(j, k) * at(k, j)); k != j && strength > strongest)
          strongest = strength, partner = k;
      if (partner >= 0 && (quality = pairQuality(j, partner, begin)) > best.quality)
        best = {j, partner, quality, largest};
    }
    return best;
  }

  // Exchanges rows and columns p ≤ q.
  void exchange(int p, int q) {
    if (p == q) return;
    std::swap(front.diagonal[p].origin, front.diagonal[q].origin);
    for (int side = 0; side < sides; side++) {
      const Trapezoid<Real>&own = panel[side], &other = panel[sides - 1 - side];
      for (int k = 0; k < p; k++) std::swap(own.column(k)[p], own.column(k)[q]);
      for (int k = p + 1; k < q; k++) std::swap(own.column(p)[k], other.column(k)[q]);
      std::swap(own.column(p)[p], own.column(q)[q]);
      std::swap_ranges(own.column(p) + q + 1, own.column(p) + rows, own.column(q) + q + 1);
    }
    std::swap(at(p, q), at(q, p));
  }

  void setPivot(int j, double diagonal, double beside, double besideTransposed, int partner) {
    front.diagonal[j] = {diagonal, {beside, besideTransposed}, partner, front.diagonal[j].origin};
  }

  // The usual case, in one pass: up to `width` columns that all pass as they stand. Otherwise it changes nothing.
  template <int width>
  bool eliminateAll(int begin, int end) {
    int count = end - begin, below = rows - end;
    if (!count || below < lanes<Real>) return false;
    // Their triangle holds the entries of L D and U D, as they stand when each column is eliminated.
    Real triangle[2][width][width] = {}, inverse[width] = {}, largest = 0;
    for (int j = 0; j < count; j++) {
      for (int side = 0; side < sides; side++) {
        auto &own = triangle[side], &other = triangle[sides - 1 - side];
        const Real* column = panel[side].column(begin + j) + begin;
        for (int i = j; i < count; i++) own[j][i] = column[i];
        for (int k = 0; k < j; k++)
          for (int i = 0; i < width; i += lanes<Real>)
            store(own[j] + i, load(own[j] + i) - load(own[k] + i) * (other[k][j] * inverse[k]));
      }
      if (!(std::abs(triangle[0][j][j]) >= faint)) return false;
      inverse[j] = 1 / triangle[0][j][j];
      for (int side = 0; side < sides; side++)
        for (int i = j + 1; i < count; i++) largest = std::max(largest, std::abs(triangle[side][j][i] * inverse[j]));
    }
    auto peak = splat(largest);
    for (int side = 0; side < sides; side++) {
      const Real* columns[width];
      for (int j = 0; j < width; j++) columns[j] = panel[side].column(std::min(begin + j, end - 1)) + end;
      auto& other = triangle[sides - 1 - side];
      for (int next = 0; next < below; next += lanes<Real>) {
        int i = std::min(next, below - lanes<Real>);
        decltype(peak) multipliers[width];
#pragma unroll
        for (int j = 0; j < width; j++) {
          auto left = load(columns[j] + i);
#pragma unroll
          for (int k = 0; k < j; k++) left -= multipliers[k] * loadSplat(&other[k][j]);
          left *= loadSplat(inverse + j);
          peak = larger(peak, absolute(left));
          multipliers[j] = (decltype(peak))wasm_v128_andnot((v128_t)left, (v128_t)(absolute(left) < splat(negligible)));
          store(front.packing + (side * width + j) * below + i, multipliers[j]);
        }
      }
    }
    for (int k = 0; k < lanes<Real>; k++)
      if (!(peak[k] * threshold <= 1)) return false;
    for (int j = 0; j < count; j++) {
      setPivot(begin + j, triangle[0][j][j], 0, 0, 0);
      counts.negative += inverse[j] < 0;
      for (int side = 0; side < sides; side++) {
        Real *column = panel[side].column(begin + j) + begin, *from = front.packing + (side * width + j) * below;
        for (int i = j + 1; i < count; i++) column[i] = kept(triangle[side][j][i] * inverse[j]);
        for (int next = 0; next < below; next += lanes<Real>) {
          int i = std::min(next, below - lanes<Real>);
          store(column + count + i, load(from + i));
        }
      }
    }
    return true;
  }

  void eliminateOne(int j, int end, double largest) {
    double pivot = at(j, j);
    counts.doubtful += std::abs(pivot) < std::max(faint, smallestShare * largest);
    // A unit pivot holds a free mode still, which solves the system if its right side allows.
    if (largest <= vanished && std::abs(pivot) <= vanished) pivot = 1, counts.null++;
    else if (std::abs(pivot) < smallestShare * largest) pivot = (pivot > 0 ? 1 : -1) * smallestShare * largest;
    setPivot(j, pivot, 0, 0, 0);
    counts.negative += pivot < 0;
    Real inverse = 1 / pivot;
    for (int side = 0; side < sides; side++) {
      Real* column = panel[side].column(j);
      for (int i = j + 1; i < rows; i++) column[i] = kept(column[i] * inverse);
    }
    for (int side = 0; side < sides; side++)
      for (int k = j + 1; k < end; k++)
        addScaled(rows - k, -pivot * panel[sides - 1 - side].column(j)[k], panel[side].column(j) + k,
                  panel[side].column(k) + k);
  }

  void eliminatePair(int j, int end) {
    double a = at(j, j), d = at(j + 1, j + 1), beside[2] = {at(j, j + 1), at(j + 1, j)};
    double inverse = 1 / (a * d - beside[0] * beside[1]);
    counts.negative += inverse < 0 ? 1 : a < 0 ? 2 : 0;
    counts.doubtful += std::abs(inverse) * std::max({std::abs(a), std::abs(d), std::abs(beside[0])}) * faint > 1;
    setPivot(j, a, beside[0], beside[1], 1);
    setPivot(j + 1, d, beside[1], beside[0], -1);
    for (int side = 0; side < sides; side++) {
      Real *first = panel[side].column(j), *second = panel[side].column(j + 1);
      double b = beside[side], c = beside[1 - side];
      first[j + 1] = 0;
      for (int i = j + 2; i < rows; i++) {
        double x = first[i], y = second[i];
        first[i] = kept((x * d - y * c) * inverse), second[i] = kept((y * a - x * b) * inverse);
      }
    }
    for (int side = 0; side < sides; side++)
      for (int k = j + 2; k < end; k++) {
        const Trapezoid<Real>&own = panel[side], &other = panel[sides - 1 - side];
        double x = other.column(j)[k], y = other.column(j + 1)[k];
        addScaled(rows - k, -(a * x + beside[side] * y), own.column(j) + k, own.column(k) + k);
        addScaled(rows - k, -(beside[1 - side] * x + d * y), own.column(j + 1) + k, own.column(k) + k);
      }
  }

  DenseFront<Real>& front;
  PivotCounts& counts;
  const Trapezoid<Real>* panel;
  const int sides, rows;
};

}  // namespace

template <class Real>
void DenseFront<Real>::factorise(PivotCounts& counts) {
  for (int j = 0; j < pivots; j++) diagonal[j].origin = j;
  Elimination<Real>(*this, counts).eliminate(0, pivots, true);
  subtractProduct(0, pivots, update, pivots, 0, update[0].rows);
}

template struct DenseFront<double>;
template struct DenseFront<float>;
