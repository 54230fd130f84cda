#include "pattern.h"

#include <numeric>

Graph Graph::transposed(int columns) const {
  Graph result;
  result.start.assign(columns + 1, 0);
  for (int item : items) result.start[item + 1]++;
  std::partial_sum(result.start.begin(), result.start.end(), result.start.begin());
  result.items.resize(items.size());
  Ints next = result.start;
  for (int list = 0; list < size(); list++)
    for (int item : (*this)[list]) result.items[next[item]++] = list;
  return result;
}

Graph membersOf(const Ints& label, int groups) {
  Graph labels;
  for (int group : label) {
    if (group >= 0) labels.items.push_back(group);
    labels.endList();
  }
  return labels.transposed(groups);
}

Graph product(const Graph& left, const Graph& right, int columns) {
  Graph result;
  Ints seen(columns, -1), found(columns + 1);
  for (int list = 0; list < left.size(); list++) {
    int count = 0;
    for (int middle : left[list])
      for (int item : right[middle]) found[count] = item, count += seen[item] != list, seen[item] = list;
    result.items.insert(result.items.end(), found.begin(), found.begin() + count);
    result.endList();
  }
  return result;
}

Graph joinCliques(const Graph& cliques, int blocks) {
  for (int block : cliques.items)
    if (block < 0 || block >= blocks) hostFail("A clique names a block that does not exist");
  Graph cliquesOf = cliques.transposed(blocks), graph;
  Ints seen(blocks, -1), found(blocks + 1);
  for (int block = 0; block < blocks; block++) {
    int *marks = seen.data(), *next = found.data();
    marks[*next++ = block] = block;
    for (int clique : cliquesOf[block])
      for (int other : cliques[clique]) *next = other, next += marks[other] != block, marks[other] = block;
    // Each pair takes an index here, and at least half an index and a value in the matrix.
    double bytes = 10.0 * (graph.items.size() + (next - found.data()));
    if (bytes > memoryLimit) hostOutOfMemory(bytes * blocks / (block + 1));
    graph.items.insert(graph.items.end(), found.data(), next);
    graph.endList();
  }
  // The graph is symmetric, so transposing only sorts its lists.
  return graph.transposed(blocks);
}
