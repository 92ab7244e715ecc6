#pragma once
/// The force as the difference of two equilibria, before and after it acts (Kupershtokh 2004).

#include <meniscus/forcing/forcing.hpp>

namespace meniscus::forcing {

struct exact_difference {
  using role = forcing::role;
  static constexpr std::string_view name = "exact_difference";

  /// The same for any `equilibrium(velocity)`, which gives `pairwise` populations. `half` is half of what the
  /// force adds to the velocity in a step.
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
