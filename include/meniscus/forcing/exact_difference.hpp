#pragma once
/// The exact difference method (Kupershtokh 2004):
///
///     f* = f + Ω (f_eq(ρ, u - Δu/2) - f) + f_eq(ρ, u + Δu/2) - f_eq(ρ, u - Δu/2),    Δu = F/ρ.
///
/// F is the force density, ρ the density and u the velocity of the fluid. f_eq is the equilibrium, and Ω the
/// relaxation of the collision.

#include <meniscus/forcing/forcing.hpp>

namespace meniscus::forcing {

struct exact_difference {
  using role = forcing::role;
  static constexpr std::string_view name = "exact_difference";

  /// The target for any `equilibrium(velocity)` that gives `pairwise` populations. `half` is Δu/2.
  template <value V, int D, std::invocable<const vec<V, D>&> Equilibrium>
  static auto between(const vec<V, D>& velocity, const vec<V, D>& half, const Equilibrium& equilibrium) {
    const auto before = equilibrium(velocity - half);
    return collision::towards{before, plus(equilibrium(velocity + half), -1, before)};
  }

  template <flow_lattice L, value V>
  static auto target(const forced_cell<V, L::dimensions>& cell) {
    return between(cell.velocity, (0.5 / cell.density()) * cell.force, [&](const vec<V, L::dimensions>& u) {
      return advected<L>(cell.excess, cell.density(), u);
    });
  }
};

}  // namespace meniscus::forcing
