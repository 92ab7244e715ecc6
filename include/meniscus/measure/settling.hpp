#pragma once
/// Whether a figure has settled, or is only slow.

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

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

}  // namespace meniscus::measure
