// The matrix product in which a factorisation spends its time.
#include "../support/parallel.h"
#include "../support/simd.h"
#include "front.h"

namespace {

// A sliver of this depth stays in the first cache, and a band of them in the second.
constexpr int maxDepth = 256, bandRows = 128;

// Subtracts a tile of two vectors by four columns. Wider tiles spill registers.
template <class Real>
inline void subtractTile(int depth, const Real* left, const Real* right, Real* out, int stride, int rows, int columns) {
  constexpr int half = lanes<Real>, height = 2 * half;
  decltype(load(left)) total[4][2] = {};
#pragma clang loop unroll(disable)
  for (const Real* end = left + height * depth; left != end; left += height, right += 4) {
    auto low = load(left), high = load(left + half);
    for (int j = 0; j < 4; j++) {
      auto factor = loadSplat(right + j);
      total[j][0] += low * factor, total[j][1] += high * factor;
    }
  }
  if (rows >= height && columns >= 4) {
    for (int j = 0; j < 4; j++, out += stride)
      store(out, load(out) - total[j][0]), store(out + half, load(out + half) - total[j][1]);
    return;
  }
  for (int j = 0; j < 4; j++, out += stride) {
    if (j == columns) return;
    for (int k = 0; k < 2; k++) {
      Real* to = out + k * half;
      int left = rows - k * half;
      if (left >= half) store(to, load(to) - total[j][k]);
      else
        for (int i = 0; i < half - 1; i++)
          if (i < left) to[i] -= total[j][k][i];
    }
  }
}

// The first `count` lanes, and zeros.
Pair firstLanes(Pair value, int count) {
  return (Pair)wasm_v128_and((v128_t)value, wasm_i32x4_lt(wasm_i32x4_make(0, 0, 1, 1), wasm_i32x4_splat(count)));
}
Quad firstLanes(Quad value, int count) {
  return (Quad)wasm_v128_and((v128_t)value, wasm_i32x4_lt(wasm_i32x4_make(0, 1, 2, 3), wasm_i32x4_splat(count)));
}

// Writes a x + b y as one column of slivers of `height` rows, padded with zeros. It reads to the end of a sliver.
template <int height, class Real>
inline void packColumn(int rows, Real a, const Real* x, Real b, const Real* y, Real* out, int depth) {
  int i = 0;
  if (b == 0)
    for (; i + height <= rows; i += height, out += height * depth)
      for (int r = 0; r < height; r += lanes<Real>) store(out + r, splat(a) * load(x + i + r));
  for (; i < rows; i += height, out += height * depth)
    for (int r = 0; r < height; r += lanes<Real>)
      store(out + r, firstLanes(splat(a) * load(x + i + r) + splat(b) * load(y + i + r), rows - i - r));
}

}  // namespace

size_t packingSize(int rows) { return 2 * size_t(rows + 8) * maxDepth; }

template <class Real>
void DenseFront<Real>::subtractProduct(int begin, int end, const Trapezoid<Real>* target, int offset, int from,
                                       int to) const {
  constexpr int height = 2 * lanes<Real>;
  int rows = target[0].rows - from, columns = to - from, bands = (rows + bandRows - 1) / bandRows;
  if (begin == end || columns <= 0) return;
  int passes = (end - begin + maxDepth - 1) / maxDepth, evenDepth = (end - begin + passes - 1) / passes;
  bool large = threaded && double(rows) * columns * evenDepth > 5e4;
  for (int side = 0; side < sides; side++)
    for (int first = begin; first < end; first += evenDepth) {
      int depth = std::min(evenDepth, end - first);
      const Trapezoid<Real>&own = panel[side], &other = panel[sides - 1 - side];
      Real *left = packing, *right = packing + size_t(rows + 8) * depth;
      parallel::forRanges(columns, bandRows, large, [&](int top, int bottom, int) {
        for (int k = 0; k < depth; k++) {
          const Pivot& pivot = diagonal[first + k];
          packColumn<4, Real>(bottom - top, pivot.diagonal, other.column(first + k) + offset + from + top,
                              pivot.coupling[side], other.column(first + k + pivot.partner) + offset + from + top,
                              right + top * depth + 4 * k, depth);
        }
      });
      // The longest bands go first.
      parallel::forEach(bands, large, [&](int index, int) {
        int top = (bands - 1 - index) * bandRows, bottom = std::min(rows, top + bandRows);
        for (int k = 0; k < depth; k++) {
          const Real* column = own.column(first + k) + offset + from + top;
          packColumn<height, Real>(bottom - top, 1, column, 0, column, left + top * depth + height * k, depth);
        }
        for (int j = 0; j < std::min(columns, bottom); j += 4) {
          Real* out = target[side].column(from + j) + from;
          int stride = target[side].stride(from + j);
          for (int i = std::max(top, j - j % height); i < bottom; i += height)
            subtractTile(depth, left + i * depth, right + j * depth, out + i, stride, bottom - i, columns - j);
        }
      });
    }
}

template struct DenseFront<double>;
template struct DenseFront<float>;
