#pragma once
#include "../support/host.h"

// The shape functions of some patches, as `tableOf` in src/linear/table.ts packs them. `Recipe` there explains them.
struct Table {
  int patches, slots, maxSites, maxNodes;
  // The starts count from the first patch of all, which need not be the first of these.
  const int *siteStart, *nodeStart, *listed, *rowStart;
  const double* rows;
  int dimension, degree, absolute;
  const double *knots, *places, *corrections, *coordinates;

  int firstSite(int patch) const { return siteStart[patch] - siteStart[0]; }
  int firstNode(int patch) const { return nodeStart[patch] - nodeStart[0]; }
  int sites(int patch) const { return siteStart[patch + 1] - siteStart[patch]; }
  int nodes(int patch) const { return nodeStart[patch + 1] - nodeStart[patch]; }

  // The rows of a patch, indexed (site * slots + slot) * nodes + node. They may be written to `room`.
  // Without `slopes`, only the rows of values are sure to be right.
  const double* tabulate(int patch, double* room, bool slopes = true) const;
};
