#pragma once
/// The force through the velocity derivative of the equilibrium: S = (c - u)·F feq / (ρ cs²) (He, Shan and
/// Doolen 1998).

#include <meniscus/forcing/forcing.hpp>

namespace meniscus::forcing {

struct he {
  using role = forcing::role;
  static constexpr std::string_view name = "he";

  template <flow_lattice L, value V>
  static auto target(const forced_cell<V, L::dimensions>& cell) {
    const auto shape = advected<L>(V(1.0), V(1.0), cell.velocity);
    const auto push = V(1 / L::sound_speed_squared) * cell.force;
    const auto source = [=, work = dot(cell.velocity, push)](auto i) {
      const auto [even, odd] = shape(i);
      const V along_link = along<L, i>(push);
      return pair_parts<V>{along_link * odd - work * even, along_link * even - work * odd};
    };
    return collision::towards{plus(advected<L>(cell.excess, cell.density(), cell.velocity), -0.5, source),
                              source};
  }
};

}  // namespace meniscus::forcing
