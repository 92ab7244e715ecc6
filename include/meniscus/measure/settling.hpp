#pragma once
/// Whether a figure has settled, or is only slow.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace meniscus::measure {

/// By how much a figure will still change, judged from evenly spaced `samples` of it. Changes that fall off
/// at a steady ratio are summed as a geometric series. Any others may never end, unless they are below
/// `negligible`. It looks at the last four samples, and at four that span most of them; for fewer it gives
/// the largest number.
inline double still_to_come(std::span<const double> samples, double negligible) {
  constexpr double endless = std::numeric_limits<double>::max();
  if (samples.size() < 4) return endless;
  const auto over = [&](std::size_t stride) {
    const auto change = [&](std::size_t back) {
      return samples[samples.size() - 1 - back * stride] - samples[samples.size() - 1 - (back + 1) * stride];
    };
    const double last = change(0), before = change(1), first = change(2);
    if (std::abs(last) <= negligible * double(stride)) return std::abs(last);
    if (last * before < 0 || before * first < 0)
      return std::max(std::abs(last), std::abs(before));  // It swings.
    if (std::abs(last) >= std::abs(before)) return endless;
    // A drift that comes out from under a transient shows as a ratio that rises towards 1.
    const double ratio = last / before;
    constexpr double steadiness = 0.8;
    if (stride == 1 && std::abs(before) < std::abs(first) && 1 - ratio < steadiness * (1 - before / first))
      return endless;
    return std::abs(last) * std::max(1.0, ratio / (1 - ratio));
  };
  return std::max(over(1), over(std::max<std::size_t>(samples.size() / 5, 1)));
}

/// Where a figure stands.
struct settling {
  double of_late;  ///< The median of the last quarter of the samples, and of at least three, which a burst
                   ///< hardly moves.
  double value;    ///< The latest sample or, if the figure fluctuates, its mean over the second half of them.
  double to_come;  ///< By how much that may still change.
  bool has_settled;
};

struct settling_rule {
  double tolerance;  ///< A figure has settled if it has at most this still to come.
  /// One that fluctuates has when its means over the last three quarters of the samples each follow the other
  /// within this.
  double scatter = tolerance;
  /// The samples in which what drives the figure would change it by 1, if nothing held against that. A
  /// transient may hide a slow drift, so the figure must also be too slow to change by a hundredth in that
  /// time.
  double horizon = 0;
};

/// There must be at least one of the evenly spaced `samples`.
inline settling settling_of(std::span<const double> samples, const settling_rule& rule) {
  constexpr std::size_t least_quarter = 3;
  constexpr double most_drift = 0.01;
  const auto [tolerance, scatter, horizon] = rule;
  const std::size_t n = samples.size(), quarter = n / 4;
  const auto mean_of = [](std::span<const double> some) {
    return std::accumulate(some.begin(), some.end(), 0.0) / double(some.size());
  };
  std::vector<double> late(samples.end() - std::ptrdiff_t(std::min(n, std::max(quarter, least_quarter))),
                           samples.end());
  std::ranges::sort(late);
  settling now{late[late.size() / 2], samples.back(), still_to_come(samples, 1e-4 * tolerance), false};
  if (now.to_come <= tolerance && std::abs(samples[n - 1] - samples[n - 2]) * horizon <= most_drift)
    return now.has_settled = true, now;
  int turns = 0;
  for (std::size_t k = n - 2 * quarter; quarter >= least_quarter && k < n; ++k)
    turns += (samples[k] - samples[k - 1]) * (samples[k - 1] - samples[k - 2]) < 0 ? 1 : 0;
  if (turns < 2) return now;
  const auto mean = [&](std::size_t back) { return mean_of(samples.last(back * quarter).first(quarter)); };
  const double last = std::abs(mean(1) - mean(2));
  now.value = mean_of(samples.subspan(n / 2)), now.to_come = std::max(last, std::abs(mean(2) - mean(3)));
  now.has_settled = now.to_come <= scatter && last / double(quarter) * horizon <= most_drift;
  return now;
}

}  // namespace meniscus::measure
