#pragma once
/// Roots of the equations that set-up solves. Each takes the same steps on every run.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <meniscus/core/error.hpp>
#include <optional>
#include <vector>

namespace meniscus::detail {

/// Where `holds` turns true between `no` and `yes`. It is not called at either.
template <std::predicate<double> Test>
double bisect(double no, double yes, const Test& holds, int halvings = 54) {
  for (int k = 0; k < halvings; ++k) {
    const double middle = (no + yes) / 2;
    (holds(middle) ? yes : no) = middle;
  }
  return (no + yes) / 2;
}

/// A square matrix whose entries lie within `reach` of the diagonal.
class band_matrix {
 public:
  band_matrix(int size, int reach) : size_(size), reach_(reach), entries_(size * (3UL * reach + 1)) {}

  double& operator()(int row, int column) { return entries_[row * 3UL * reach_ + column + reach_]; }

  /// Gaussian elimination with row exchanges, which spends the matrix.
  std::vector<double> solve(std::vector<double> x) && {
    band_matrix& m = *this;
    const auto end = [&](int k, int bands) { return std::min(size_, k + bands * reach_ + 1); };
    for (int k = 0; k < size_; ++k) {
      int pivot = k;
      for (int i = k + 1; i < end(k, 1); ++i)
        if (std::abs(m(i, k)) > std::abs(m(pivot, k))) pivot = i;
      for (int j = k; j < end(k, 2); ++j) std::swap(m(k, j), m(pivot, j));
      std::swap(x[k], x[pivot]);
      for (int i = k + 1; i < end(k, 1); ++i) {
        const double factor = m(i, k) / m(k, k);
        for (int j = k + 1; j < end(k, 2); ++j) m(i, j) -= factor * m(k, j);
        x[i] -= factor * x[k];
      }
    }
    for (int k = size_; k-- > 0;) {
      for (int j = k + 1; j < end(k, 2); ++j) x[k] -= m(k, j) * x[j];
      x[k] /= m(k, k);
    }
    return x;
  }

 private:
  int size_, reach_;
  std::vector<double> entries_;
};

/// The largest magnitude; 1e300 if a value is not finite.
inline double largest(const std::vector<double>& values) {
  double most = 0;
  for (const double value : values) most = is_finite(value) ? std::max(most, std::abs(value)) : 1e300;
  return most;
}

struct newton_limits {
  int reach;         ///< Equation i involves only the unknowns this near to i.
  double stride;     ///< The most that an unknown moves in one iteration.
  double tolerance;  ///< On the largest residual.
  int iterations;
};

/// Newton's method for unknowns of order one, with the Jacobian from differences. Where `residuals(x)` has no
/// value it gives numbers that are not finite, and the step is shortened. Empty if no root is found.
template <std::invocable<const std::vector<double>&> Residuals>
std::optional<std::vector<double>> newton(std::vector<double> x, const Residuals& residuals,
                                          const newton_limits& limits) {
  constexpr double nudge = 1e-6;
  const int n = static_cast<int>(x.size()), period = 2 * limits.reach + 1;
  std::vector<double> here = residuals(x);
  for (int iteration = 0; largest(here) > limits.tolerance; ++iteration) {
    if (iteration == limits.iterations || largest(here) == 1e300) return std::nullopt;
    band_matrix jacobian(n, limits.reach);
    // Unknowns that share no equation are nudged together.
    for (int first = 0; first < std::min(n, period); ++first) {
      std::vector<double> nudged = x;
      for (int j = first; j < n; j += period) nudged[j] += nudge;
      const std::vector<double> there = residuals(nudged);
      for (int j = first; j < n; j += period)
        for (int i = std::max(0, j - limits.reach); i < std::min(n, j + limits.reach + 1); ++i)
          jacobian(i, j) = (there[i] - here[i]) / nudge;
    }
    const std::vector<double> step = std::move(jacobian).solve(here), from = x;
    if (largest(step) == 1e300) return std::nullopt;
    double share = std::min(1.0, limits.stride / largest(step));
    for (int tries = 0; tries == 0 || (tries < 4 && largest(here) == 1e300); ++tries, share /= 3) {
      for (int j = 0; j < n; ++j) x[j] = from[j] - share * step[j];
      here = residuals(x);
    }
  }
  return x;
}

}  // namespace meniscus::detail
