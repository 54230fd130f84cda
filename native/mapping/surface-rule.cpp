// Integration points on points, segments or triangles, which are first cut at the lines of a lattice if there is one.
#include "lattice.h"
#include "reply.h"

namespace {

// A line this many cells from a corner does not cut a facet.
constexpr double rounding = 1e-11;

// A lattice of no dimensions cuts nothing.
struct SurfaceRule : Lattice {
  // Each corner has `stride` numbers, of which the first `width` are wanted. They are vectors, the first in the chart.
  int facets, corners, stride, width;
  const double* values;
  // The barycentric coordinates and the weight of each point of a simplex.
  int points;
  const double *shares, *weights;
};

struct Cutter {
  const SurfaceRule& rule;
  Ints facets;
  Doubles values, tangents;
  // For each axis: what is left of the polygon, and its parts on the two sides of a line.
  Doubles rest[3], below[3], above[3];

  // The part where side (x − offset) is not positive.
  void clip(const Doubles& polygon, int axis, double offset, double side, Doubles& kept) const {
    const int width = rule.width, length = polygon.size();
    kept.clear();
    for (int at = 0; at < length; at += width) {
      int next = at + width == length ? 0 : at + width;
      double here = side * (polygon[at + axis] - offset), there = side * (polygon[next + axis] - offset);
      for (int i = 0; i < width && here <= 0; i++) kept.push_back(polygon[at + i]);
      if ((next == 0 && rule.corners == 2) || !(std::min(here, there) < 0 && std::max(here, there) > 0)) continue;
      // Always from the inner end, so that two facets cut their common edge at the very same point.
      const double *inner = &polygon[here < 0 ? at : next], *outer = &polygon[here < 0 ? next : at];
      double fraction = std::min(here, there) / -std::abs(here - there);
      for (int i = 0; i < width; i++) kept.push_back(inner[i] + fraction * (outer[i] - inner[i]));
    }
  }

  void cut(int facet, const Doubles& polygon, int axis) {
    if (axis == rule.dimension) return integrate(facet, polygon);
    const Axis& lines = rule.axes[axis];
    Doubles& left = rest[axis] = polygon;
    auto extreme = [&](double side) {
      double most = -INFINITY;
      for (size_t at = axis; at < left.size(); at += rule.width) most = std::max(most, side * left[at]);
      return side * most;
    };
    const double high = extreme(1);
    for (int index = lines.indexAt(extreme(-1)) + 1; high - lines.line(index) > rounding * lines.width(index);
         index++) {
      if (extreme(-1) - lines.line(index) >= -rounding * lines.width(index)) continue;
      clip(left, axis, lines.line(index), 1, below[axis]), clip(left, axis, lines.line(index), -1, above[axis]);
      cut(facet, below[axis], axis + 1);
      left.swap(above[axis]);
    }
    cut(facet, left, axis + 1);
  }

  // Over a fan of triangles.
  void integrate(int facet, const Doubles& polygon) {
    const int width = rule.width, corners = rule.corners, vectors = std::min(width, 6);
    for (size_t end = corners * width; end <= polygon.size(); end += width) {
      const double* corner[] = {&polygon[0], &polygon[end - (corners == 3 ? 2 : 1) * width], &polygon[end - width]};
      facets.insert(facets.end(), rule.points, facet);
      values.resize(facets.size() * width), tangents.resize(facets.size() * 2 * vectors);
      double *value = &*values.end() - rule.points * width, *tangent = &*tangents.end() - rule.points * 2 * vectors;
      for (int point = 0; point < rule.points; point++, value += width) {
        for (int k = 0; k < corners; k++)
          for (int i = 0; i < width; i++) value[i] += rule.shares[point * corners + k] * corner[k][i];
        const double weight = rule.weights[point] / (corners == 3 ? 2 : 1);
        for (int part = 0; part < vectors; part += 3, tangent += 6)
          for (int i = part; i < part + 3; i++) {
            tangent[i - part] = (corner[1][i] - corner[0][i]) * weight;
            tangent[3 + i - part] = corners == 3 ? corner[2][i] - corner[0][i] : i == part + 2;
          }
      }
    }
  }
};

}  // namespace

// For each point: its facet, its values, and for each of the first two vectors two tangents whose cross product is
// the point's outward area. On a segment the second lies along z.
EXPORT(surfaceRule) void* surfaceRule(const SurfaceRule* rule) {
  Cutter cutter{*rule};
  Doubles polygon;
  for (int facet = 0; facet < rule->facets; facet++) {
    polygon.clear();
    for (int k = 0; k < rule->corners; k++) {
      const double* corner = rule->values + (facet * rule->corners + k) * rule->stride;
      polygon.insert(polygon.end(), corner, corner + rule->width);
    }
    cutter.cut(facet, polygon, 0);
  }
  return reply(cutter.facets, cutter.values, cutter.tangents);
}
