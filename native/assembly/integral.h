#pragma once
#include <optional>

#include "assembler.h"
#include "colouring.h"
#include "condensation.h"
#include "table.h"

// A field at the sites of some patches, with the first unknown and the block of each node that they list.
struct Operand {
  Table table;
  const int *unknowns, *blocks;
};

// What a sweep does, as src/linear/integral.ts packs it.
struct Task {
  enum Goal { strains, residual, tangent } goal;
  // A traced kernel, or null for a law in JavaScript. One that calls JavaScript is not `shared` between threads.
  const void* program;
  int shared;
  // The kernel's rows of inputs and, if the goal is only the strains, of outputs.
  int givenWidth, keptWidth;
  const double* given;
  double *kept, *uniform;
};

// A sum over sites: finds the strains Bx, has a law answer them, and adds Bᵀs and BᵀDB to a system.
class Integral {
 public:
  Form form;
  std::optional<Condensation> condensation;

  explicit Integral(Assembler& assembler) : assembler(assembler) {}
  // The operands of the patches from `first` on. They stay where they are until the next call.
  void load(const Operand* operands, int first);
  // False if a law in JavaScript gave up.
  bool sweep(const Task& task);

 private:
  struct Workspace;
  bool sweep(const Task& task, int from, int to, Workspace& room);
  void gather(int index, Patch& patch, double*& room);
  void addResidual(int index, const Patch& patch);

  Assembler& assembler;
  const Operand* operands = nullptr;
  int first = 0, batchSites = 0;
  std::optional<Colouring> colouring;
  std::atomic<bool> outside{false};
};
