// Orders of elimination: each lists the blocks, first to last.
#pragma once
#include "../matrix/pattern.h"

// Orders by coordinates. Blocks at one place stay together, displacement first, and blocks with no place come last.
class Places {
 public:
  // The blocks at one place. Coordinates are replaced by their ranks, which suits graded meshes.
  struct Vertex {
    int id, weight;
    int rank[3], reach[3];
  };

  explicit Places(const Pattern& pattern);
  // Cuts by planes, again and again.
  Ints dissection() const;
  // From both ends to the best plane. This frontal order suits a body that is few nodes thick, for the reach of its
  // basis, and two threads take an end each. It also estimates the operations of its factorisation.
  Ints sweep(double& flops) const;

 private:
  Ints blocksOf(const std::vector<Vertex>& ordered) const;

  const Pattern& pattern;
  std::vector<Vertex> vertices;
  Graph members;
  Ints unplaced;
  // The points of the smallest grid that holds all places.
  double lattice = 1;
};

Ints minimumDegree(const Pattern& pattern);
