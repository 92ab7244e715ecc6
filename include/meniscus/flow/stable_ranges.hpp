#pragma once
/// The stable range of each flow, from the seeded sweep of tests/support/stability.hpp. The members of a
/// range are the least and the largest viscosity, and the largest speed, tension over density, and tension
/// over viscosity. The last number is `drag_free_up_to`, from the pulled drop of validation/motion.py.

#include <meniscus/collision/collision.hpp>
#include <meniscus/core/lattice_limits.hpp>

namespace meniscus::detail {

constexpr stable_ranges at_any_ratio(const lattice_limits& limits,
                                     std::optional<double> drag_free_up_to = {}) {
  return {limits, limits, drag_free_up_to};
}

template <collision::policy Collision>
inline constexpr stable_ranges density_based_range = at_any_ratio(collision::damps_sound<Collision>
                                                                      ? lattice_limits{1e-4, 1.5, 0.1, 0.1}
                                                                      : lattice_limits{0.01, 1.5, 0.1, 0.05,
                                                                                       0.5},
                                                                  0.015);

/// A surface force from the curvature has no drag.
template <collision::policy Collision, bool IsFromCurvature>
inline constexpr stable_ranges velocity_based_range = [] {
  const std::optional<double> drag = IsFromCurvature ? std::nullopt : std::optional(0.2);
  return collision::damps_sound<Collision>
             ? stable_ranges{{1e-4, 1.5, 0.1, 0.1}, {1e-4, 1.5, 0.1, 0.03}, drag}
             : stable_ranges{{0.01, 1.5, 0.1, 0.05, 1}, {0.03, 1.5, 0.05, 0.002, 0.2}, drag};
}();

inline constexpr stable_ranges pressure_evolution_range{
    {0.005, 1.5, 0.1, 0.05, 1}, {0.03, 1.5, 0.1, 0.05, 1}, 0.025};

inline constexpr stable_ranges momentum_based_range{
    {0.02, 0.4, 0.1, 0.015, 1}, {0.03, 0.25, 0.02, 0.005, 0.2}, 0.01};

/// A drop also evaporates and condenses, so it has no one speed to keep.
inline constexpr stable_ranges compressible_range = at_any_ratio({0.015, 0.5, 0.05, 0.06});

}  // namespace meniscus::detail
