#pragma once
/// Two like fluids, and a relative tolerance.

#include <doctest/doctest.h>

#include <meniscus/core/mixture.hpp>

namespace meniscus::testing {

inline const mixture alike{{1, 1}, {0.1, 0.1}, {0.01}};

inline doctest::Approx close_to(double target, double share) {
  return doctest::Approx(target).epsilon(share).scale(0);
}

}  // namespace meniscus::testing
