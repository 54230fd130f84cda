#pragma once
#include "../matrix/scaled.h"
#include "front.h"
#include "schedule.h"

// A factor in single precision takes half the time and memory, but serves only as a preconditioner.
enum class Precision { single = 4, full = 8 };

// The supernodal multifrontal factorisation: LDLᵀ of a symmetric matrix, LU of any other.
class Multifrontal {
 public:
  PivotCounts counts;
  Precision precision = Precision::full;

  explicit Multifrontal(const Pattern& pattern);
  double flops(bool symmetric) const { return (symmetric ? 1 : 2) * tree.flops; }
  double entries() const { return tree.entries; }
  // The peak of a factorisation, and how much of it is allocated now.
  double bytes(bool symmetric, Precision precision) const;
  double bytesHeld() const { return workspaces.empty() ? 0 : bytes(sides == 1, precision); }
  void factorise(const ScaledMatrix& scaled, Precision precision);
  // Works on vectors of `scaled`, which may be a later matrix with other scales.
  void solve(const ScaledMatrix& scaled, const double* b, double* x) const;
  void release();

 private:
  struct Workspace {
    Buffer<char> stack, packing;
    // The row of the current front at each position.
    Ints local, runEnds;
    Doubles dense;
    PivotCounts counts;
  };

  template <class Real>
  Trapezoid<Real> panel(int front, int side) const {
    return {reinterpret_cast<Real*>(factor.data()) + side * panelStart.back() + panelStart[front],
            tree.fronts[front].size()};
  }
  template <class Real>
  Trapezoid<Real> update(int front, int side) const {
    int rest = tree.fronts[front].rest;
    return {reinterpret_cast<Real*>(updates[front]) + side * size_t(trapezoidSize(rest, rest)), rest};
  }
  void allocate();
  template <class Real>
  void addEntries(int front, const ScaledMatrix& scaled, const DenseFront<Real>& dense, const Ints& local) const;
  template <class Real>
  void addChild(int child, const DenseFront<Real>& dense, Workspace& workspace);
  template <class Real>
  void eliminate(int front, const ScaledMatrix& scaled, Workspace& workspace, bool threaded);
  template <class Real>
  void forward(int front, Real* dense) const;
  template <class Real>
  void backward(int front, Real* dense) const;
  template <class Real>
  void substitute() const;

  const Pattern& pattern;
  Symbolic tree;
  Schedule schedule;
  // The remaining rows of each front: as positions, and as rows of its parent.
  Graph rows;
  Ints rowsInParent;
  int sides = 1;
  std::vector<size_t> panelStart;
  Buffer<char> factor, sharedStack;
  std::vector<Pivot> diagonal;
  std::vector<char*> updates;
  Doubles rowScale, columnScale;
  mutable std::vector<Workspace> workspaces;
  // The vector being solved for, by position, and what each front passes to its parent on the way forward.
  mutable Doubles permuted, passed;
};
