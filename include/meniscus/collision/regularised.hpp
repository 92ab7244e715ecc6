#pragma once
/// BGK on the stress or the flux alone; the ghosts are dropped (Latt and Chopard 2006).

#include <meniscus/collision/moments.hpp>

namespace meniscus::collision {

struct regularised {
  using role = collision::role;
  static constexpr std::string_view name = "regularised";

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    const auto settled = to.blend(V(1.0), V(1.0));
    const auto kept = [&, share = 1.0 - rate.omega] {
      if constexpr (Rate<V>::is_even)
        return stress_part<L>(departure<L, V>(f, to), share, share);
      else
        return flux_part<L>(departure<L, V>(f, to), share);
    }();
    stream_pairs<L>(f, total, [&](auto i) {
      pair_parts<V> result = settled(i);
      (Rate<V>::is_even ? result.even : result.odd) += kept(i);
      return result;
    });
  }
};

}  // namespace meniscus::collision
