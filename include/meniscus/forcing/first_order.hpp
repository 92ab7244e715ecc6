#pragma once
/// The force as the first Hermite term alone:
///
///     S = w e·F / cs².
///
/// F is the force density, and e a lattice velocity of weight w.

#include <meniscus/forcing/forcing.hpp>

namespace meniscus::forcing {

/// The cheapest forcing. It leaves out the stress u F + F u, as streaming does for a pressure gradient, so it
/// suits a force that such a gradient balances.
struct first_order {
  using role = forcing::role;
  static constexpr std::string_view name = "first_order";
  static constexpr bool omits_stress = true;

  template <flow_lattice L, value V>
  struct terms {
    V excess, density;
    vec<V, L::dimensions> velocity, force;

    hermite_series<L, V> with(const V& even, const vec<V, L::dimensions>& flux) const {
      return {even * excess, flux, outer(even * density * velocity, velocity)};
    }
    auto equilibrium() const { return with(V(1.0), density * velocity - V(0.5) * force); }
    auto blend(const V& even, const V& odd) const {
      return with(even, odd * density * velocity + (1.0 - 0.5 * odd) * force);
    }
  };

  template <flow_lattice L, value V>
  static auto target(const forced_cell<V, L::dimensions>& cell) {
    return terms<L, V>{cell.excess, cell.density(), cell.velocity, cell.force};
  }
};

}  // namespace meniscus::forcing
