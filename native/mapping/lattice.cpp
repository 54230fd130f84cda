// Which cells hold some points, and the nodes and ghost stencils of cells.
#include "lattice.h"

#include "../matrix/pattern.h"
#include "reply.h"

namespace {

struct List {
  int count;
  const double* items;

  const double* begin() const { return items; }
  const double* end() const { return items + count; }
  // In a sorted list.
  int placeOf(Key key) const { return std::lower_bound(begin(), end(), double(key)) - begin(); }
};

struct Location : Lattice {
  // If any cells are `occupied`, a point beyond them goes to the nearest.
  List chart, occupied;

  double nearestIn(Key cell, const double* point, int axis) const {
    return std::max(axes[axis].line(index(cell, axis)), std::min(axes[axis].line(index(cell, axis) + 1), point[axis]));
  }

  Key nearest(const std::vector<Key>& cells, const double* point) const {
    Key best = cells[0];
    double least = INFINITY;
    for (Key cell : cells) {
      double square = 0;
      for (int axis = 0; axis < dimension; axis++) {
        double gap = nearestIn(cell, point, axis) - point[axis];
        square += gap * gap;
      }
      if (std::sqrt(square) < least) best = cell, least = std::sqrt(square);
    }
    return best;
  }
};

struct Cells : Lattice {
  List cells, ids;
  // For stencils: a face of each cell, and the weight of the jump across it.
  const int* faces;
  const double* weights;
};

}  // namespace

// The cells in the order in which points first lie in them, NaN for outside, and the points of each with their places.
EXPORT(locate) void* locate(const Location* job) {
  Numbering occupied, cells;
  for (double cell : job->occupied) occupied.add(cell);
  const int count = job->chart.count / 3;
  const std::vector<Key> ring = job->box(3);
  std::vector<Key> near;
  Ints groups(count);
  std::vector<bool> far(count);
  Key last = outside - 1;
  for (int site = 0; site < count; site++) {
    const double* point = job->chart.items + 3 * site;
    Key cell = job->cellAt(point);
    if (cell != last) {
      near.clear();
      if (job->occupied.count == 0 || occupied.find(cell) >= 0) near.push_back(cell);
      else
        for (Key offset : ring)
          if (Key other = cell + offset - ring[ring.size() / 2]; occupied.find(other) >= 0) near.push_back(other);
    }
    last = cell, far[site] = near.empty();
    groups[site] = cells.add(near.size() == 1 ? near[0] : job->nearest(far[site] ? occupied.keys : near, point));
  }
  Graph members = membersOf(groups, cells.keys.size());
  Doubles keys, places(3 * count);
  for (Key cell : cells.keys) keys.push_back(cell == outside ? NAN : double(cell));
  double* place = places.data();
  for (int site : members.items) {
    const double* point = job->chart.items + 3 * site;
    // A marker that the points have left behind follows the nearest material, as polynomials soon run wild.
    for (int axis = 0; axis < 3; axis++)
      *place++ =
          far[site] && axis < job->dimension ? job->nearestIn(cells.keys[groups[site]], point, axis) : point[axis];
  }
  return reply(keys, members.start, members.items, places);
}

// The sorted ids of the nodes that reach any of the cells, and where they lie.
EXPORT(nodesIn) void* nodesIn(const Cells* job) {
  std::vector<Key> nodes(job->cells.begin(), job->cells.end()), shifted, joined;
  std::sort(nodes.begin(), nodes.end());
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  for (int i = 0; i < job->dimension * job->degree; i++) {
    shifted = nodes, joined.clear();
    for (Key& node : shifted) node += job->stride(i % job->dimension);
    std::set_union(nodes.begin(), nodes.end(), shifted.begin(), shifted.end(), std::back_inserter(joined));
    nodes.swap(joined);
  }
  Doubles positions(3 * nodes.size());
  for (size_t node = 0; node < nodes.size(); node++)
    for (int axis = 0; axis < job->dimension; axis++)
      positions[3 * node + axis] = job->axes[axis].node(job->index(nodes[node], axis), job->degree);
  return reply(Doubles(nodes.begin(), nodes.end()), positions);
}

// For each cell, the places of its nodes among the ids, and the knots of its B-splines.
EXPORT(splinesOf) void* splinesOf(const Cells* job) {
  const std::vector<Key> lines = job->box(job->degree + 1, 0);
  Ints nodes;
  Doubles knots;
  nodes.reserve(job->cells.count * lines.size() * (job->degree + 1));
  for (Key cell : job->cells) {
    for (Key line : lines)
      for (int i = 0, first = job->ids.placeOf(cell + line); i <= job->degree; i++) nodes.push_back(first + i);
    for (int axis = 0; axis < job->dimension; axis++)
      for (int i = 1 - job->degree; i <= job->degree; i++)
        knots.push_back(job->axes[axis].line(job->index(cell, axis) + i));
  }
  return reply(nodes, knots);
}

// On each line of nodes across each face, the divided difference of order degree + 1. Faces share some of those.
// For each: its nodes and factors, the sum of its shares of the weights, the cell size along it, and its first face.
EXPORT(stencilsOf) void* stencilsOf(const Cells* job) {
  const int length = job->degree + 2;
  const std::vector<Key> lines[] = {job->box(length - 1, 0), job->box(length - 1, 1), job->box(length - 1, 2)};
  Numbering known;
  Ints nodes, owners;
  Doubles factors, weights, sizes;
  for (int face = 0; face < job->cells.count; face++) {
    const int along = job->faces[face] / 2;
    const Key stride = job->stride(along), lower = Key(job->cells.items[face]) - (job->faces[face] % 2 ? 0 : stride);
    double x[length], own[length];
    for (int i = 0; i < length; i++) x[i] = job->axes[along].node(job->index(lower, along) + i, job->degree);
    const double size = (x[length - 1] - x[0]) / (length - 1);
    // Scaled to be the plain binomial differences on an even grid.
    for (int i = 0; i < length; i++) {
      own[i] = 1;
      for (int j = 0, order = 1; j < length; j++)
        if (j != i) own[i] = own[i] * order++ * size / (x[i] - x[j]);
    }
    for (Key line : lines[along]) {
      size_t stencil = known.add(4 * (lower + line) + along);
      if (stencil == owners.size()) {
        for (int i = 0; i < length; i++) nodes.push_back(job->ids.placeOf(lower + line + i * stride));
        factors.insert(factors.end(), own, own + length);
        weights.push_back(0), sizes.push_back(size), owners.push_back(face);
      }
      weights[stencil] += job->weights[face] / lines[along].size();
    }
  }
  return reply(nodes, factors, weights, sizes, owners);
}
