#pragma once
/// The force through the velocity derivative of the equilibrium (He, Shan and Doolen 1998):
///
///     S = Γ (e - u)·F / cs²,    Γ = w [1 + e·u / cs² + (e·u)² / (2 cs⁴) - u·u / (2 cs²)].
///
/// F is the force density, u the velocity of the fluid, and e a lattice velocity of weight w. Γ is the
/// equilibrium of a unit density. Several transport equations have a source of this form too.

#include <meniscus/forcing/forcing.hpp>

namespace meniscus {
namespace detail {

/// The product of two sets of populations, direction by direction.
template <value V>
pair_parts<V> product(const pair_parts<V>& a, const pair_parts<V>& b) {
  return {a.even * b.even + a.odd * b.odd, a.even * b.odd + a.odd * b.even};
}

/// Γ (e - u)·a.
template <lattice L, value V>
auto he_source(const vec<V, L::dimensions>& u, const vec<V, L::dimensions>& a) {
  return [a, gamma = advected<L>(V(1.0), V(1.0), u), level = -dot(u, a)](auto i) {
    return product(gamma(i), {level, along<L, i>(a)});
  };
}

}  // namespace detail

namespace forcing {

struct he {
  using role = forcing::role;
  static constexpr std::string_view name = "he";

  template <flow_lattice L, value V>
  static auto target(const forced_cell<V, L::dimensions>& cell) {
    const auto source = detail::he_source<L>(cell.velocity, V(1 / L::sound_speed_squared) * cell.force);
    return collision::towards{plus(advected<L>(cell.excess, cell.density(), cell.velocity), -0.5, source),
                              source};
  }
};

}  // namespace forcing
}  // namespace meniscus
