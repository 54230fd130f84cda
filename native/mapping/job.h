#pragma once
#include "../assembly/colouring.h"
#include "../assembly/table.h"

// Work on a batch of patches, as `Tables` in src/linear/table.ts packs it. Each kind adds members of its own.
struct Job {
  Table table;
  // The row of each site in what is given and returned, or null if those follow the patches.
  const int* order;
  // `width` numbers for each site.
  int width;
  const double* given;

  int rowOf(int patch, int site) const {
    return order ? order[table.firstSite(patch) + site] : table.firstSite(patch) + site;
  }
  const double* givenAt(int patch, int site) const { return given + width * rowOf(patch, site); }

  // Where a job leaves its result, until the next one.
  static double* result(size_t count) {
    static Buffer<double> numbers;
    numbers.reserve(count + 1);
    return numbers.data();
  }

  int sites() const { return table.firstSite(table.patches); }
  int nodes() const { return table.firstNode(table.patches); }
  int tableSize() const { return table.maxSites * table.slots * table.maxNodes; }

  // Calls body(patch, room) on all threads, each with so many doubles of `room`. A site costs so many `flops`.
  template <class Body>
  void forEachPatch(int room, double flops, const Body& body) const {
    reserve(room);
    int piece = std::max(1.0, 1e5 / (flops * table.maxSites + 1));
    parallel::forRanges(table.patches, piece, true, [&](int from, int to, int thread) {
      for (int patch = from; patch < to; patch++) body(patch, rooms[thread].data());
    });
  }

  // The same, but patches that share one of so many nodes never run at once.
  template <class Body>
  void forEachPatchApart(int nodes, int room, double flops, const Body& body) const {
    reserve(room);
    Colouring colouring(table.patches, flops * sites(), nodes, [&](int patch, auto visit) {
      for (int at = table.firstNode(patch); at < table.firstNode(patch + 1); at++) visit(table.listed[at]);
    });
    colouring.forEach(true, [&](int from, int to, int thread) {
      for (int patch = from; patch < to; patch++) body(patch, rooms[thread].data());
    });
  }

 private:
  static inline Buffer<double> rooms[parallel::mostThreads];

  static void reserve(int room) {
    // The rest keeps threads off each other's cache lines.
    for (int thread = 0; thread < parallel::threads(); thread++) rooms[thread].reserve(room + 16);
  }
};
