#pragma once
#include "../krylov/krylov.h"

// T x = θ x, where T is self-adjoint in the inner product xᵀ W y, and W has no negative eigenvalue.
struct EigenProblem {
  int size;
  Operator transform, weigh;
  // No θ below this is wanted.
  double least;
  int mostRestarts;
};

struct EigenPair {
  double value;
  // x, of unit length in the inner product, and W x.
  Doubles vector, weighed;
};

// The `count` largest, in falling order, each as often as it is repeated. There are fewer if the iteration stalls.
std::vector<EigenPair> largestEigenpairs(const EigenProblem& problem, int count);

// Takes its part along a pair's vector out of x.
void deflate(const EigenPair& pair, double* x);
