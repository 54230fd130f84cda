// The functions that src/linear/module.ts declares.
#include <deque>

#include "assembly/integral.h"
#include "mapping/nodal-matrix.h"
#include "eigen/pencil.h"
#include "solver.h"
#include "support/parallel.h"

struct System {
  Pattern pattern;
  Matrix matrix;
  Assembler assembler{matrix};
  std::deque<Integral> integrals;
  // Those of the present tangent.
  std::vector<const Condensation*> condensations;
  Solver solver;

  explicit System(Method method) : solver(pattern, matrix, method) {}

  void changed() { solver.matrixChanged(); }
};

EXPORT(allocate) void* allocate(double bytes) { return requireMemory(bytes), operator new(bytes); }
EXPORT(release) void release(void* memory) { operator delete(memory); }

EXPORT(createSystem) System* createSystem(Method method) { return new System(method); }
EXPORT(destroySystem) void destroySystem(System* system) { delete system; }

EXPORT(clear) void clear(System* system, bool withTangent, bool symmetric) {
  system->assembler.residual.assign(system->assembler.x.size(), 0);
  system->assembler.magnitude.assign(system->assembler.x.size(), 0);
  if (!withTangent) return;
  system->condensations.clear();
  system->matrix.clear(system->pattern, symmetric);
  system->changed();
}

// Forgets the integrals, and makes room for this many unknowns.
EXPORT(restart) void restart(System* system, int unknowns) {
  system->integrals.clear(), system->condensations.clear();
  system->assembler.x.resize(unknowns);
  clear(system, false, false);
}

EXPORT(setPattern)
void setPattern(System* system, int blocks, const int* sizes, const double* coordinates, const uint8_t* displacement,
                int cliques, const int* cliqueStart, const int* cliqueBlocks) {
  Pattern next, &pattern = system->pattern;
  for (int block = 0; block < blocks; block++) next.first.push_back(next.first.back() + sizes[block]);
  next.coordinates.assign(coordinates, coordinates + 3 * blocks);
  next.displacement.assign(displacement, displacement + blocks);
  next.graph = joinCliques(
      {Ints(cliqueStart, cliqueStart + cliques + 1), Ints(cliqueBlocks, cliqueBlocks + cliqueStart[cliques])}, blocks);
  bool same = next.first == pattern.first && next.displacement == pattern.displacement &&
              next.graph.start == pattern.graph.start && next.graph.items == pattern.graph.items;
  if (!same) {
    // If the matrix is refused, the system is left empty.
    pattern = {};
    system->solver.patternChanged();
    system->matrix.shape(pattern, system->matrix.symmetric);
    system->matrix.shape(next, system->matrix.symmetric);
    system->changed();
  }
  pattern = std::move(next);
  system->solver.requireRoom();
}

EXPORT(setCoordinates) void setCoordinates(System* system, const double* coordinates) {
  std::copy_n(coordinates, system->pattern.coordinates.size(), system->pattern.coordinates.begin());
}

// It lasts until the pattern is next set. `table` holds the slots of each field, then the parts.
EXPORT(createIntegral)
Integral* createIntegral(System* system, int fields, int strains, int parts, const int* table, const Projection* modes) {
  Integral& integral = system->integrals.emplace_back(system->assembler);
  integral.form.compile(fields, table, strains, parts, table + fields);
  if (modes) integral.condensation.emplace(system->matrix, *modes);
  return &integral;
}

EXPORT(load) void loadOperands(Integral* integral, const Operand* operands, int first) { integral->load(operands, first); }

EXPORT(sweep) bool sweep(System* system, Integral* integral, const Task* task) {
  if (task->goal == Task::tangent) system->changed();
  return integral->sweep(*task);
}

EXPORT(condense) void condense(System* system, Integral* integral) {
  integral->condensation->finish();
  system->condensations.push_back(&*integral->condensation);
}

EXPORT(addCoupling)
void addCoupling(System* system, int count, const int* blocks, const double* values, int components,
                 const double* scales) {
  system->changed();
  system->assembler.addCoupling(count, blocks, values, components, scales);
}

EXPORT(addRows) void addRows(System* system, const Coupling* coupling) {
  system->changed();
  coupling->matrix.addTo(system->matrix, coupling->blocks, coupling->components, coupling->scales);
}

EXPORT(unknowns) double* unknowns(System* system) { return system->assembler.x.data(); }
EXPORT(residual) double* residual(System* system) { return system->assembler.residual.data(); }
EXPORT(magnitude) double* magnitude(System* system) { return system->assembler.magnitude.data(); }

EXPORT(readDiagonal) void readDiagonal(System* system, double* diagonal) {
  system->matrix.readDiagonal(diagonal);
}

EXPORT(multiply) void multiply(System* system, double* x, double* y) {
  std::fill_n(y, system->assembler.x.size(), 0);
  for (auto condensation : system->condensations) condensation->complete(y, x);
  system->matrix.multiply(x, y);
}

EXPORT(predictBytes) double predictBytes(System* system) { return system->solver.predictBytes(); }
EXPORT(report) Report* report(System* system) { return &system->solver.report; }

EXPORT(beginStep) void beginStep(System* system, bool nonlinear) { system->solver.beginStep(nonlinear); }

EXPORT(solve) void solve(System* system, double* b, double* x, const uint8_t* fixed, double tolerance) {
  for (auto condensation : system->condensations) condensation->reduce(b);
  system->solver.solve(b, x, fixed, tolerance);
  for (auto condensation : system->condensations) condensation->complete(b, x);
}

// It has a factor of its own, so the solver's makes room.
EXPORT(createPencil) Pencil* createPencil(System* system, const Role* roles) {
  system->solver.patternChanged();
  return new Pencil(system->pattern, roles);
}
EXPORT(destroyPencil) void destroyPencil(Pencil* pencil) { delete pencil; }
EXPORT(addToPencil) void addToPencil(Pencil* pencil, System* system, bool toB, double weight) {
  pencil->add(system->matrix, toB, weight);
}
EXPORT(shiftPencil) int shiftPencil(Pencil* pencil, double sigma) { return pencil->shift(sigma); }
EXPORT(findModes) int findModes(Pencil* pencil, int count, double most, bool isMass, int restarts, double* results) {
  return pencil->findModes(count, most, isMass, restarts, results, results + 2 * count, results + count);
}
