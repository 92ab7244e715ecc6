#pragma once
/// The profile that an Allen-Cahn interface of width W takes on the lattice. To second order in k = 4/W, a
/// cell of fraction c lies at the distance
///
///     d = [(1 - k²/12) ln(c / (1 - c)) + (k²/2) (c - ½)] / k
///
/// inside the surface c = ½.

#include <meniscus/core/simd.hpp>

namespace meniscus::detail {

class lattice_profile {
 public:
  explicit lattice_profile(double width)
      : of_logarithm_(width / 4 - 1 / (3 * width)), of_fraction_(2 / width) {}

  /// d, for 0 < c < 1.
  double depth(double c) const { return of_logarithm_ * std::log(c / (1 - c)) + of_fraction_ * (c - 0.5); }

  /// d within the interface, by a Padé approximant of the logarithm that stays finite in a pure phase.
  template <value V>
  V near_depth(const V& c) const {
    const V x = math::clamp(2.0 * c - 1.0, V(-1.0), V(1.0)), s = x * x;
    return x * (2 * of_logarithm_ * (945.0 - s * (735.0 - 64.0 * s)) / (945.0 - s * (1050.0 - 225.0 * s)) +
                0.5 * of_fraction_);
  }

  /// d' - d for two cells that are neighbours. `from` must lie between 0 and 1.
  template <value V>
  V rise(const V& from, const V& to) const {
    const V there = math::clamp(to, V(0.0), V(1.0)), change = there - from;
    // This is the tanh of half the change of the logarithm, which the series inverts.
    const V t = change / (from + there - 2.0 * from * there), square = t * t;
    return 2 * of_logarithm_ * t * (1.0 + square * (1.0 / 3 + square * (1.0 / 5 + 1.0 / 7 * square))) +
           of_fraction_ * change;
  }

  /// dc/dd.
  template <value V>
  V slope(const V& c) const {
    const V mixing = c - c * c;
    return mixing / (of_logarithm_ + of_fraction_ * mixing);
  }

 private:
  double of_logarithm_, of_fraction_;
};

}  // namespace meniscus::detail
