#pragma once
/// What an equation of state is: the pressure of one substance as a function of its density, at one
/// temperature. Each has fixed constants, and so densities of its own, about 1 to 10 in the liquid.

#include <meniscus/core/simd.hpp>
#include <string_view>

namespace meniscus::eos {

struct role {};

/// It is made from the temperature over the critical one. `free_energy` is Ψ for each cell of volume, up to a
/// multiple of the density, so that `pressure` is ρΨ' - Ψ. The pressure grows without bound towards the
/// density `densest`, and at any temperature below the critical one it falls at `critical_density`.
template <class E>
concept policy = std::same_as<typename E::role, role> && std::constructible_from<E, double> &&
    requires(const E& fluid, double density) {
  { fluid.pressure(density) } -> std::same_as<double>;
  { fluid.free_energy(density) } -> std::same_as<double>;
  { E::critical_density } -> std::convertible_to<double>;
  { E::densest } -> std::convertible_to<double>;
};

}  // namespace meniscus::eos
