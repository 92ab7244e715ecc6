#pragma once
/// The force as a Hermite expansion to second order (Guo, Zheng and Shi 2002):
///
///     S = w [(e - u) / cs² + (e·u) e / cs⁴]·F.
///
/// F is the force density, u the velocity of the fluid, and e a lattice velocity of weight w.

#include <meniscus/forcing/forcing.hpp>

namespace meniscus::forcing {

struct guo {
  using role = forcing::role;
  static constexpr std::string_view name = "guo";

  /// Equilibrium and source have the same shape, so they are blended once a cell, not once a direction.
  template <flow_lattice L, value V>
  struct terms {
    V excess;
    vec<V, L::dimensions> velocity, momentum, force;

    auto equilibrium() const {
      return hermite<L>(excess, momentum - V(0.5) * force, velocity, momentum - force);
    }
    auto blend(const V& even, const V& odd) const {
      return hermite<L>(even * excess, odd * momentum + (1.0 - 0.5 * odd) * force, velocity,
                        even * momentum + (2.0 - even) * force);
    }
  };

  template <flow_lattice L, value V>
  static auto target(const forced_cell<V, L::dimensions>& cell) {
    return terms<L, V>{cell.excess, cell.velocity, cell.density() * cell.velocity, cell.force};
  }
};

}  // namespace meniscus::forcing
