#pragma once
/// The multiple-relaxation-time collision with every rate 1 but that of the shear stress.

#include <meniscus/collision/regularised.hpp>

namespace meniscus::collision {

/// It gives what `mrt` does with `mrt_rates` of 1, in fewer operations. Its bulk viscosity damps sound.
struct deviatoric {
  using role = collision::role;
  static constexpr std::string_view name = "deviatoric";

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    if constexpr (Rate<V>::is_even) {
      const auto settled = to.blend(V(1.0), V(1.0));
      const auto kept = stress_part<L>(departure<L, V>(f, to), 1.0 - rate.omega, V(0.0));
      stream_pairs<L>(f, total, [&](auto i) {
        const auto [even, odd] = settled(i);
        return pair_parts<V>{even + kept(i), odd};
      });
    } else {
      regularised{}.relax<L>(f, total, to, rate);
    }
  }
};

}  // namespace meniscus::collision
