#pragma once
/// The stable range of each flow, from the seeded sweep of tests/support/stability.hpp. The members of a
/// range are the least and the largest viscosity, and the largest speed, tension over density, and tension
/// over viscosity.

#include <meniscus/collision/collision.hpp>

namespace meniscus::detail {

template <collision::policy Collision>
inline constexpr stable_ranges density_based_range{};

/// `IsLinkwise` tells whether the pressure form is `pressure_form::linkwise`.
template <collision::policy Collision, bool IsLinkwise>
inline constexpr stable_ranges velocity_based_range{};

inline constexpr stable_ranges pressure_evolution_range{};

inline constexpr stable_ranges momentum_based_range{};

inline constexpr stable_ranges compressible_range{};

}  // namespace meniscus::detail
