#pragma once
/// The force as the difference of two equilibria, before and after it acts (Kupershtokh 2004).

#include <meniscus/forcing/forcing.hpp>

namespace meniscus::forcing {

struct exact_difference {
  using role = forcing::role;
  static constexpr std::string_view name = "exact_difference";

  /// The same for any `equilibrium(velocity)`, which gives `pairwise` populations.
  template <value V, int D, std::invocable<const vec<V, D>&> Equilibrium>
  static auto between(const forced_cell<V, D>& cell, const Equilibrium& equilibrium) {
    const vec<V, D> half = (0.5 / cell.density()) * cell.force;
    const auto before = equilibrium(cell.velocity - half);
    return collision::towards{before, plus(equilibrium(cell.velocity + half), -1, before)};
  }

  template <flow_lattice L, value V>
  static auto target(const forced_cell<V, L::dimensions>& cell) {
    return between(
        cell, [&](const vec<V, L::dimensions>& u) { return advected<L>(cell.excess, cell.density(), u); });
  }
};

}  // namespace meniscus::forcing
