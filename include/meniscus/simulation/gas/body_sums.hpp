#pragma once
/// A few sums for each of many bodies, which do not depend on the order of their terms.

#include <array>
#include <cmath>
#include <cstdint>
#include <meniscus/core/communicator.hpp>
#include <meniscus/core/error.hpp>

namespace meniscus::detail {

/// Each term is cut to a multiple of 2⁻⁵². That takes far less room than an `exact_sum`.
template <std::size_t N>
class body_sums {
 public:
  explicit body_sums(int bodies) : sums_(bodies) {}

  /// Bodies count from 1. A term beyond ±2⁶², as in a run that has diverged, is left out.
  void add(int body, const std::array<double, N>& terms) {
    for (std::size_t k = 0; k < N; ++k) {
      wide& sum = sums_[body - 1][k];
      if (const double size = is_finite(terms[k]) ? std::abs(terms[k]) : 0; size > 0 && size < 0x1p10)
        sum += static_cast<std::int64_t>(terms[k] * unit);  // Far quicker than the conversion below.
      else if (size > 0 && size < 0x1p62)
        sum += static_cast<wide>(terms[k] * unit);
    }
  }

  /// The sums of each body over all ranks, which must all call.
  std::vector<std::array<double, N>> over(const communicator& ranks) const {
    const std::vector<std::array<wide, N>> all = ranks.gather(sums_);
    std::vector<std::array<double, N>> totals(sums_.size());
    for (std::size_t body = 0; body < totals.size(); ++body)
      for (std::size_t k = 0; k < N; ++k) {
        wide total = 0;
        for (std::size_t at = body; at < all.size(); at += totals.size()) total += all[at][k];
        totals[body][k] = static_cast<double>(total) / unit;
      }
    return totals;
  }

 private:
  using wide = __int128_t;
  static constexpr std::int64_t unit = std::int64_t{1} << 52U;

  std::vector<std::array<wide, N>> sums_;
};

}  // namespace meniscus::detail
