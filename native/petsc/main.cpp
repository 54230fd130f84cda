// Solves the systems that src/cli/petsc.ts sends to the first rank, until it stops sending.
// Each rank keeps a stretch of block rows, and none holds the whole matrix.
#include <fcntl.h>
#include <petscksp.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#define CHECK(call) PetscCallAbort(PETSC_COMM_WORLD, call)

namespace {

constexpr int version = 2;
// Solves for one right side, each on the residual of the last.
constexpr int mostPasses = 200;

int rank, ranks;
// Only the first rank has them.
std::FILE *input, *output;

[[noreturn]] void stop(const char* reason) {
  std::fprintf(stderr, "%s\n", reason);
  MPI_Abort(PETSC_COMM_WORLD, 1);
  std::abort();
}

// Opening does not wait for the other end, which may be gone. Only one process can delete the name, and so keep the pipe.
std::FILE* takePipe(const std::string& path, bool writes) {
  int pipe = open(path.c_str(), (writes ? O_WRONLY : O_RDONLY) | O_NONBLOCK);
  if (pipe < 0 || unlink(path.c_str()) != 0)
    stop("Stillpoint cannot be reached. The first rank must run on its machine, started by the MPI that built it.");
  fcntl(pipe, F_SETFL, 0);
  return fdopen(pipe, writes ? "w" : "r");
}

template <class T>
void send(const T* items, size_t count) {
  std::fwrite(items, sizeof(T), count, output);
  std::fflush(output);
}

bool given(const char* option) {
  PetscBool has;
  CHECK(PetscOptionsHasName(nullptr, nullptr, option, &has));
  return has;
}

template <class T>
std::vector<T> read(size_t count) {
  std::vector<T> items(count);
  if (rank == 0 && std::fread(items.data(), sizeof(T), count, input) != count) stop("The input ended inside a system.");
  return items;
}

template <class T>
std::vector<T> readForAll(size_t count) {
  std::vector<T> items = read<T>(count);
  MPI_Bcast(items.data(), count * sizeof(T), MPI_BYTE, 0, PETSC_COMM_WORLD);
  return items;
}

// Each rank gets the items from start[owned[rank]] to start[owned[rank + 1]].
template <class T, class Offsets>
std::vector<T> readOwn(const Offsets& start, const std::vector<int>& owned, MPI_Datatype type) {
  auto count = [&](int of) { return start[owned[of + 1]] - start[owned[of]]; };
  std::vector<T> own = read<T>(count(rank));
  if (rank > 0) MPI_Recv(own.data(), own.size(), type, 0, 0, PETSC_COMM_WORLD, MPI_STATUS_IGNORE);
  for (int to = 1; rank == 0 && to < ranks; to++)
    MPI_Send(read<T>(count(to)).data(), count(to), type, to, 0, PETSC_COMM_WORLD);
  return own;
}

// The fields are those of ExternalSystem in src/linear/external.ts.
class System {
 public:
  System(int blocks, bool symmetric)
      : symmetric(symmetric),
        first(readForAll<int>(blocks + 1)),
        columnStart(readForAll<int>(blocks + 1)),
        displacement(readForAll<char>(blocks)),
        coordinates(readForAll<double>(3 * blocks)),
        rowScale(readForAll<double>(first.back())),
        columnScale(readForAll<double>(first.back())) {
    for (int r = 0; r <= ranks; r++) owned.push_back(int64_t(blocks) * r / ranks);
    blockSize = size(0);
    for (int block = 0; block < blocks; block++)
      if (size(block) != blockSize || displacement[block] != displacement[0]) uniform = false;
    if (!uniform) blockSize = 1;
    readMatrix();
    CHECK(MatCreateVecs(matrix, &x, &b));
    if (uniform) attachRigidModes();
    createSolver(uniform);
  }

  ~System() { KSPDestroy(&solver), MatDestroy(&matrix), VecDestroy(&x), VecDestroy(&b); }

  void solve(double tolerance) {
    std::vector<double> right = readOwn<double>(first, owned, MPI_DOUBLE);
    CHECK(VecPlaceArray(b, right.data()));
    Outcome outcome;
    attempt(tolerance, outcome);
    // Where multigrid stalls, a factorisation takes over, unless the user chose the method or its limit.
    if (outcome.reason < 0 && iterative && !given("-pc_type") && !given("-ksp_type") && !given("-ksp_max_it"))
      createSolver(false), attempt(tolerance, outcome);
    CHECK(VecResetArray(b));
    writeAnswer(outcome);
  }

 private:
  struct Outcome {
    double iterations = 0, residual;
    KSPConvergedReason reason;
  };

  int size(int block) const { return first[block + 1] - first[block]; }

  void readMatrix() {
    std::vector<int64_t> valueStart{0};
    for (size_t block = 0; block + 1 < first.size(); block++)
      valueStart.push_back(valueStart.back() + size(block) * (columnStart[block + 1] - columnStart[block]));
    std::vector<int> shared = readOwn<int>(columnStart, owned, MPI_INT);
    std::vector<double> values = readOwn<double>(valueStart, owned, MPI_DOUBLE);
    std::vector<PetscInt> start{0}, columns;
    for (int block = owned[rank]; block < owned[rank + 1]; block++)
      for (int i = first[block]; i < first[block + 1]; i++) {
        for (int k = columnStart[block]; k < columnStart[block + 1]; k++) {
          int j = shared[k - columnStart[owned[rank]]];
          double& value = values[columns.size()];
          value = rowScale[i] == 0 ? i == j : value * rowScale[i] * columnScale[j];
          columns.push_back(j);
        }
        start.push_back(columns.size());
      }
    CHECK(MatCreate(PETSC_COMM_WORLD, &matrix));
    CHECK(MatSetSizes(matrix, start.size() - 1, start.size() - 1, PETSC_DETERMINE, PETSC_DETERMINE));
    CHECK(MatSetBlockSize(matrix, blockSize));
    CHECK(MatSetType(matrix, MATAIJ));
    CHECK(MatSeqAIJSetPreallocationCSR(matrix, start.data(), columns.data(), values.data()));
    CHECK(MatMPIAIJSetPreallocationCSR(matrix, start.data(), columns.data(), values.data()));
    CHECK(MatSetOption(matrix, MAT_SYMMETRIC, PetscBool(symmetric)));
  }

  // Translations and rotations, in the scaled unknowns and orthonormal.
  void attachRigidModes() {
    bool placed =
        std::all_of(coordinates.begin(), coordinates.end(), [](double value) { return std::isfinite(value); });
    std::vector<Vec> modes;
    for (int p = 0; p < blockSize; p++)
      for (int q = p; q < (placed && blockSize <= 3 ? blockSize : p + 1); q++) {
        Vec mode;
        double *entry, *begin, share, before, after;
        CHECK(VecDuplicate(x, &mode));
        CHECK(VecGetArray(mode, &begin));
        entry = begin;
        for (int block = owned[rank]; block < owned[rank + 1]; block++)
          for (int c = 0; c < blockSize; c++) {
            auto place = [&](int axis) { return coordinates[3 * block + axis] - coordinates[axis]; };
            double motion = p == q   ? c == p
                            : c == p ? -place(q)
                            : c == q ? place(p)
                                     : 0,
                   scale = columnScale[first[block] + c];
            *entry++ = scale == 0 ? 0 : motion / scale;
          }
        CHECK(VecRestoreArray(mode, &begin));
        CHECK(VecNorm(mode, NORM_2, &before));
        for (Vec earlier : modes) {
          CHECK(VecDot(mode, earlier, &share));
          CHECK(VecAXPY(mode, -share, earlier));
        }
        CHECK(VecNormalize(mode, &after));
        if (after > 1e-8 * before) modes.push_back(mode);
        else VecDestroy(&mode);
      }
    MatNullSpace space;
    CHECK(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, modes.size(), modes.data(), &space));
    CHECK(MatSetNearNullSpace(matrix, space));
    MatNullSpaceDestroy(&space);
    for (Vec& mode : modes) VecDestroy(&mode);
  }

  void createSolver(bool multigrid) {
    iterative = multigrid;
    KSPDestroy(&solver);
    PC preconditioner;
    CHECK(KSPCreate(PETSC_COMM_WORLD, &solver));
    CHECK(KSPSetOperators(solver, matrix, matrix));
    CHECK(KSPSetType(solver, multigrid && symmetric ? KSPCG : KSPFGMRES));
    // Not every method can measure this norm.
    if (!given("-ksp_type")) CHECK(KSPSetNormType(solver, KSP_NORM_UNPRECONDITIONED));
    int limit = given("-pc_type") || given("-ksp_type") ? 10000 : multigrid ? 500 : 30;
    CHECK(KSPSetTolerances(solver, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, limit));
    CHECK(KSPGetPC(solver, &preconditioner));
    CHECK(PCSetType(preconditioner, multigrid ? PCGAMG : PCLU));
    if (!multigrid && PetscDefined(HAVE_MUMPS)) CHECK(PCFactorSetMatSolverType(preconditioner, MATSOLVERMUMPS));
    CHECK(KSPSetFromOptions(solver));
  }

  // The user's tolerance or norm may end a solve short of what Stillpoint accepts, so the rest is solved for in turn.
  // The right side has unit length.
  void attempt(double tolerance, Outcome& outcome) {
    Vec rest, change;
    CHECK(VecDuplicate(b, &rest));
    CHECK(VecDuplicate(b, &change));
    CHECK(VecCopy(b, rest));
    CHECK(VecZeroEntries(x));
    outcome.residual = 1;
    for (int pass = 0; pass < mostPasses; pass++) {
      double before = outcome.residual;
      PetscInt count;
      if (!given("-ksp_rtol"))
        CHECK(KSPSetTolerances(solver, tolerance / before, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
      CHECK(VecZeroEntries(change));
      CHECK(KSPSolve(solver, rest, change));
      CHECK(KSPGetConvergedReason(solver, &outcome.reason));
      CHECK(KSPGetIterationNumber(solver, &count));
      outcome.iterations += count;
      CHECK(VecAXPY(x, before, change));
      CHECK(MatMult(matrix, x, rest));
      CHECK(VecAYPX(rest, -1, b));
      CHECK(VecNorm(rest, NORM_2, &outcome.residual));
      if (outcome.reason < 0 || outcome.residual <= 2 * tolerance || !(outcome.residual < 0.9 * before)) break;
      CHECK(VecScale(rest, 1 / outcome.residual));
    }
    VecDestroy(&rest), VecDestroy(&change);
  }

  void writeAnswer(const Outcome& outcome) {
    std::vector<int> counts, offsets;
    for (int r = 0; r < ranks; r++)
      offsets.push_back(first[owned[r]]), counts.push_back(first[owned[r + 1]] - first[owned[r]]);
    std::vector<double> whole(rank == 0 ? first.back() : 0);
    const double* own;
    CHECK(VecGetArrayRead(x, &own));
    MPI_Gatherv(own, counts[rank], MPI_DOUBLE, whole.data(), counts.data(), offsets.data(), MPI_DOUBLE, 0,
                PETSC_COMM_WORLD);
    CHECK(VecRestoreArrayRead(x, &own));
    if (rank > 0) return;
    std::string reason = KSPConvergedReasons[outcome.reason];
    double header[] = {outcome.iterations, outcome.residual, double(reason.size())};
    send(header, 3), send(reason.data(), reason.size()), send(whole.data(), whole.size());
  }

  const bool symmetric;
  const std::vector<int> first, columnStart;
  const std::vector<char> displacement;
  const std::vector<double> coordinates, rowScale, columnScale;
  // The first block of each rank.
  std::vector<int> owned;
  // Whether all blocks are of one kind and size, as multigrid needs.
  bool uniform = true, iterative = false;
  int blockSize;
  Mat matrix = nullptr;
  Vec x = nullptr, b = nullptr;
  KSP solver = nullptr;
};

}  // namespace

int main(int count, char** arguments) {
  PetscCall(PetscInitialize(&count, &arguments, nullptr, nullptr));
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  MPI_Comm_size(PETSC_COMM_WORLD, &ranks);
  if (rank == 0) {
    if (count < 2) stop("Stillpoint starts this program, and names the folder of its pipes.");
    input = takePipe(std::string(arguments[1]) + "/systems", false);
    output = takePipe(std::string(arguments[1]) + "/answers", true);
    double greeting[] = {version, double(ranks)};
    send(greeting, 2);
  }
  for (std::unique_ptr<System> system;;) {
    struct {
      double changed, blocks, symmetric, tolerance;
    } header{};
    if (rank == 0 && std::fread(&header, sizeof header, 1, input) != 1) header.blocks = 0;
    MPI_Bcast(&header, sizeof header, MPI_BYTE, 0, PETSC_COMM_WORLD);
    if (header.blocks == 0) break;
    if (header.changed) system.reset(), system = std::make_unique<System>(header.blocks, header.symmetric);
    system->solve(header.tolerance);
  }
  return PetscFinalize();
}
