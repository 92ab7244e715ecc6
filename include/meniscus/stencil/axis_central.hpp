#pragma once
/// Central differences of a scalar field a along the unit vector e_k of each axis:
///
///     ∂a/∂x_k = [a(x + e_k) - a(x - e_k)] / 2,    ∇²a = Σ_k [a(x + e_k) - 2 a(x) + a(x - e_k)].

#include <meniscus/stencil/isotropic.hpp>

namespace meniscus::stencil {

/// Reads 4 or 6 neighbours. It is cheaper than `isotropic`, and leaves larger currents round a drop.
struct axis_central {
  using role = stencil::role;
  static constexpr std::string_view name = "axis_central";
  static constexpr int radius = 1;

  template <lattice L>
  using axes = std::conditional_t<L::dimensions == 2, d2q5, d3q7>;

  template <lattice L, neighbourhood Near>
  static auto gradient(const Near& near) {
    return isotropic::gradient<axes<L>>(near);
  }

  template <lattice L, neighbourhood Near>
  static auto laplacian(const Near& near) {
    return isotropic::laplacian<axes<L>>(near);
  }
};

}  // namespace meniscus::stencil
