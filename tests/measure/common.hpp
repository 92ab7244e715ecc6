#pragma once
/// What the tests of measurements share.

#include <ostream>

#include "support/analytic_flow.hpp"

namespace meniscus::testing {

inline constexpr phase one{1}, two{2}, three{3};

/// Equal to any number within an absolute distance.
struct not_far_from {
  double expected, distance;
  friend bool operator==(double found, const not_far_from& range) {
    return std::abs(found - range.expected) <= range.distance;
  }
  friend std::ostream& operator<<(std::ostream& out, const not_far_from& range) {
    return out << range.expected << " +- " << range.distance;
  }
};

inline domain with_floor(const box& bounds) { return domain(bounds).set_both(bounds.vertical(), wall{}); }

}  // namespace meniscus::testing
