// A tensor-product grid of B-splines, as src/spaces/grid/lattice.ts packs and numbers it.
#pragma once
#include "../support/host.h"

// A stored run of lines, and even spacing on both sides of it. That spacing follows the lines.
struct Axis {
  int count;
  const double* lines;

  double cell() const { return lines[count]; }
  double line(int index) const {
    int stored = std::clamp(index, 0, count - 1);
    return lines[stored] + (index - stored) * cell();
  }
  double width(int index) const { return index >= 0 && index < count - 1 ? lines[index + 1] - lines[index] : cell(); }
  // Of the last line that is not beyond x.
  double indexAt(double x) const {
    if (x < lines[0]) return std::floor((x - lines[0]) / cell());
    if (!(x < lines[count - 1])) return count - 1 + std::floor((x - lines[count - 1]) / cell());
    return std::upper_bound(lines, lines + count, x) - lines - 1;
  }
  // The Greville abscissa of the first B-spline that reaches a cell.
  double node(int index, int degree) const {
    double sum = 0;
    for (int i = 1; i <= degree; i++) sum += line(index - degree + i) - line(index);
    return line(index) + sum / degree;
  }
};

// The number of a cell, and of the first node that reaches it.
using Key = int64_t;
constexpr Key outside = -1;

struct Lattice {
  int dimension, degree;
  Axis axes[3];

  int bits() const { return dimension == 2 ? 26 : 17; }
  Key stride(int axis) const { return Key(1) << bits() * axis; }
  int index(Key key, int axis) const { return (key >> bits() * axis & (stride(1) - 1)) - stride(1) / 2; }

  Key cellAt(const double* point) const {
    Key key = 0;
    for (int axis = 0, half = stride(1) / 2; axis < dimension; axis++) {
      double index = axes[axis].indexAt(point[axis]);
      if (!(std::abs(index) < half - 8)) return outside;
      key += (int(index) + half) * stride(axis);
    }
    return key;
  }

  // The keys of a box of so many each way less that of its first, x running fastest. It is flat along one axis, if
  // given.
  std::vector<Key> box(int size, int flat = -1) const {
    std::vector<Key> offsets{0};
    for (int axis = 0; axis < dimension; axis++)
      for (int i = 0, before = offsets.size(); i < before * (size - 1) && axis != flat; i++)
        offsets.push_back(offsets[i] + stride(axis));
    return offsets;
  }
};

// Numbers keys from zero as they come.
class Numbering {
 public:
  std::vector<Key> keys;

  // −1 for a key that has none.
  int find(Key key) const { return numbers[slotOf(key)]; }
  int add(Key key) {
    if (2 * keys.size() >= numbers.size()) {
      numbers.assign(4 * numbers.size(), -1);
      for (size_t i = 0; i < keys.size(); i++) numbers[slotOf(keys[i])] = i;
    }
    int& number = numbers[slotOf(key)];
    if (number < 0) number = keys.size(), keys.push_back(key);
    return number;
  }

 private:
  size_t slotOf(Key key) const {
    size_t mask = numbers.size() - 1, slot = uint64_t(key) * 0x9e3779b97f4a7c15 >> 36 & mask;
    while (numbers[slot] >= 0 && keys[numbers[slot]] != key) slot = (slot + 1) & mask;
    return slot;
  }

  Ints numbers = Ints(256, -1);
};
