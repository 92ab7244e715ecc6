#pragma once
/// The contact angles of all pairs of phases at a wall.

#include <cmath>
#include <meniscus/core/mixture.hpp>
#include <numbers>
#include <vector>

namespace meniscus {
namespace detail {

inline double cosine_of(double degrees) { return std::sin((90 - degrees) * std::numbers::pi / 180); }

}  // namespace detail

/// Angles for all pairs that obey Young's relation, when only that of `first` against `second` matters. Any
/// other phase gets a wall energy between those of these two.
inline std::vector<double> contact_angles(const mixture& fluids, phase first, phase second, double degrees) {
  fluids.validate();
  fluids.require(first);
  fluids.require(second);
  if (first == second) detail::refuse("a contact angle needs two phases, not phase {} twice", first.number);
  if (!(degrees >= 0 && degrees <= 180))
    detail::refuse("the contact angle is {}; it must be 0 to 180 degrees", degrees);
  const auto energy = [&, pull = fluids.tension_between(first.index(), second.index()) *
                                 detail::cosine_of(degrees)](int k) {
    const double to_first = fluids.tension_between(k, first.index());
    return pull * to_first / (to_first + fluids.tension_between(k, second.index()));
  };
  std::vector<double> angles;
  for (int i = 0; i < fluids.phases(); ++i)
    for (int j = i + 1; j < fluids.phases(); ++j)
      angles.push_back(
          90 - std::asin(std::clamp((energy(j) - energy(i)) / fluids.tension_between(i, j), -1.0, 1.0)) *
                   180 / std::numbers::pi);
  return angles;
}

}  // namespace meniscus
