#pragma once
/// The regularised collision (Latt and Chopard 2006):
///
///     f* = f_eq + S/2 + (1 - ω) w (e e - cs² I) : Π / (2 cs⁴),    Π = Σ e e (f - f_eq + S/2).
///
/// f_eq is the equilibrium, S the source term, ω the relaxation rate, and e a lattice velocity of weight w.
/// Only the non-equilibrium stress Π survives the collision. Under a diffusive rate, the first moment takes
/// its place.

#include <meniscus/collision/moments.hpp>

namespace meniscus::collision {

struct regularised {
  using role = collision::role;
  static constexpr std::string_view name = "regularised";
  template <template <class> class Rate>
  static constexpr stored reads = Rate<double>::is_even ? stored::stress : stored::flux;

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    const auto settled = to.blend(V(1.0), V(1.0));
    const auto now = detail::arrived<L, V>(f), aim = detail::moments_in<L, V>(to.equilibrium());
    const V share = 1.0 - rate.omega;
    if constexpr (Rate<V>::is_even)
      stream_pairs<L>(f, total, detail::with_stress<L, false, V>(settled, share * (now.second - aim.second)));
    else
      stream_pairs<L>(f, total, detail::with_flux<L, V>(settled, share * (now.flux - aim.flux)));
  }
};

}  // namespace meniscus::collision
