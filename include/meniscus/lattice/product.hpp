#pragma once
/// The equilibrium that minimises H = Σ f ln(f/w) exactly (Ansumali, Karlin and Öttinger 2003). It is a
/// product over the axes, and positive for all speeds below 1.

#include <meniscus/lattice/expansion.hpp>

namespace meniscus {

/// A lattice with every velocity of the unit square or cube: D2Q9 and D3Q27.
template <class L>
concept product_lattice = flow_lattice<L> &&(L::size == (L::dimensions == 2 ? 9 : 27));

/// The share of the mass that moves along an axis, at the speed `u` along it: about 1/3 + u².
template <value V>
V moving_share(const V& u) {
  return math::sqrt(4.0 / 9 + 4.0 / 3 * (u * u)) - 1.0 / 3;
}

/// Whole populations, not less a value at rest.
template <product_lattice L, value V>
auto product_equilibrium(const V& density, const vec<V, L::dimensions>& u) {
  const auto moving = generate<L::dimensions>([&](auto a) { return moving_share(u[a]); });
  return [=, copying = detail::copied_by_member{}](auto i) {
    constexpr cell_index c = L::velocity[i];
    // The last axis along which the pair moves has c = 1, and comes first.
    constexpr int lead = c[2] != 0 ? 2 : c[1] != 0 ? 1 : 0, moves = dot(c, c);
    V scale = 1.0 / (1 << moves) * density;
    unroll<L::dimensions>([&](auto a) {
      if constexpr (c[a] == 0) scale *= 1.0 - moving[a];
    });
    pair_parts<V> parts{scale * moving[lead], scale * u[lead]};
    unroll<lead>([&](auto a) {
      const V forth = parts.odd * u[a], across = parts.even * u[a];
      if constexpr (c[a] > 0) parts = {parts.even * moving[a] + forth, parts.odd * moving[a] + across};
      if constexpr (c[a] < 0) parts = {parts.even * moving[a] - forth, parts.odd * moving[a] - across};
    });
    return parts;
  };
}

}  // namespace meniscus
