#pragma once
#include "../support/host.h"

// The matrix B without its numbers, regrouped for the contraction.
struct Form {
  // One component of one field, with its range of terms.
  struct Channel {
    int field, component, firstTerm, endTerm;
  };
  // One row of a shape table in one channel. `strain` is its row in the tangent, after merging if there is any.
  struct Term {
    int slot, strain;
  };
  struct Part {
    int strain, term;
  };

  int strains = 0;
  Ints slots;
  // Per field, the components that its blocks must have.
  Ints components;
  std::vector<Channel> channels;
  std::vector<Term> terms;
  std::vector<Part> parts;

  int fields() const { return slots.size(); }
  // Several strains share a term, so their rows and columns of the tangent are summed first.
  bool merges() const { return parts.size() > terms.size(); }

  // `table` holds the field, component, slot and strain of each part.
  void compile(int fields, const int* slots, int strains, int parts, const int* table);
};

// The numbers of one patch.
struct Patch {
  static constexpr int maxFields = 16;
  // Tiles read a little past the last node of a shape table.
  static constexpr int overhang = 4;
  // Per site: the generalised strains, the stresses times the weight, and their derivatives by rows.
  double *strain, *stress, *tangent;
  int sites;
  // Per field: its nodes, with their blocks, their unknowns by component, and their shape functions.
  int nodes[maxFields];
  const int* blocks[maxFields];
  const double *values[maxFields], *shapes[maxFields];

  Patch(double* strain, double* stress, double* tangent, int sites)
      : strain(strain), stress(stress), tangent(tangent), sites(sites) {}
};
