// Spectra's implicitly restarted Lanczos method. One run may see only one copy of a repeated eigenvalue, so each is
// followed by another, from a new start and without the vectors found so far, until that finds nothing larger.
#include "lanczos.h"

#include <Eigen/Core>
#include <cstring>
#include <stdexcept>

// The module has no exceptions.
#define throw hostFail("The eigensolver broke down"), (void)
#include <SymEigsBase.h>
#undef throw

namespace {

// Of a vector, whose eigenvalue has twice the digits. The loose one only tells whether anything was missed.
constexpr double tight = 1e-8, loose = 1e-3;
// Rounding in the largest pair of a run spoils those below this share of it.
constexpr double range = 1e-5;
constexpr int spareVectors = 12;

double inner(const Doubles& x, const double* y) {
  double total = 0;
  for (size_t i = 0; i < x.size(); i++) total += x[i] * y[i];
  return total;
}

struct Product {
  using Scalar = double;
  int size;
  Operator apply;
  Eigen::Index rows() const { return size; }
  void perform_op(const double* x, double* y) const { apply(x, y); }
};

class Search {
 public:
  std::vector<EigenPair> found;

  explicit Search(const EigenProblem& problem) : problem(problem), n(problem.size) {}

  std::vector<EigenPair> run(int count, double tolerance) {
    // The padding has θ = 0. It gives the basis room where T has a small rank.
    const int basis = count + std::max(count, spareVectors), padded = n + basis;
    requireMemory(8.0 * padded * (2 * basis + 3 * count));
    Doubles start(padded), next(padded, 0), last(n, NAN), weighed(n);
    // Spectra asks for the same product twice running.
    auto weigh = [&](const double* x) -> const Doubles& {
      if (std::memcmp(x, last.data(), 8 * n)) last.assign(x, x + n), problem.weigh(x, weighed.data());
      return weighed;
    };
    // Its thresholds are absolute, so T and W are scaled to order one.
    for (int i = 0; i < n; i++) next[i] = random.random();
    transform(next.data(), start.data()), transform(start.data(), next.data());
    double square = inner(weigh(start.data()), start.data()), weight = square / inner(start, start.data());
    double scale = std::sqrt(inner(weigh(next.data()), next.data()) / square);
    if (!(scale > range * problem.least)) return {};
    Product T{padded, [&](const double* x, double* y) {
                transform(x, y);
                for (int i = 0; i < padded; i++) y[i] = i < n ? y[i] / scale : 0;
              }};
    Product W{padded, [&](const double* x, double* y) {
                // What rounding leaves of a vector may seem to have a negative length.
                double share = inner(weigh(x), x) > 0 ? 1 / weight : 0;
                for (int i = 0; i < padded; i++) y[i] = i < n ? share * weighed[i] : x[i];
              }};
    Spectra::SymEigsBase<Product, Product> lanczos(T, W, count, basis);
    lanczos.init(start.data());
    lanczos.compute(Spectra::SortRule::LargestAlge, problem.mostRestarts, tolerance);
    if (lanczos.info() != Spectra::CompInfo::Successful) return stalled = true, std::vector<EigenPair>();
    Eigen::VectorXd values = scale * lanczos.eigenvalues();
    Eigen::MatrixXd vectors = lanczos.eigenvectors();
    std::vector<EigenPair> pairs;
    for (int k = 0; k < count && values[k] > std::max(problem.least, range * values[0]); k++) {
      const double* x = &vectors(0, k);
      EigenPair pair{values[k], Doubles(x, x + n), weigh(x)};
      double length = std::sqrt(inner(pair.weighed, x));
      for (int i = 0; i < n; i++) pair.vector[i] /= length, pair.weighed[i] /= length;
      pairs.push_back(std::move(pair));
    }
    return pairs;
  }

  bool stalled = false;

 private:
  void transform(const double* x, double* y) const {
    Doubles rest(x, x + n);
    for (auto& pair : found) deflate(pair, rest.data());
    problem.transform(rest.data(), y);
    for (auto& pair : found) deflate(pair, y);
  }

  const EigenProblem& problem;
  const int n;
  Spectra::SimpleRandom<double> random{1};
};

}  // namespace

void deflate(const EigenPair& pair, double* x) {
  double part = inner(pair.weighed, x);
  for (size_t i = 0; i < pair.vector.size(); i++) x[i] -= part * pair.vector[i];
}

std::vector<EigenPair> largestEigenpairs(const EigenProblem& problem, int count) {
  Search search(problem);
  auto& found = search.found;
  for (;;) {
    int missing = count - found.size();
    if (missing <= 0) {
      auto next = search.run(1, loose);
      if (next.empty() || next[0].value < (1 + 100 * tight) * found[count - 1].value) break;
    }
    auto more = search.run(missing > 0 ? missing : (count + 3) / 4, tight);
    if (more.empty()) break;
    for (auto& pair : more) {
      auto smaller = std::find_if(found.begin(), found.end(), [&](auto& other) { return other.value < pair.value; });
      found.insert(smaller, std::move(pair));
    }
  }
  found.resize(search.stalled ? 0 : std::min<int>(count, found.size()));
  return std::move(found);
}
