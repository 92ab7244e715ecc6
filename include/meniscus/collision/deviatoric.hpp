#pragma once
/// The multiple-relaxation-time collision with every rate 1 but the rate ω of the shear stress:
///
///     f* = f_eq + S/2 + (1 - ω) w e e : Π' / (2 cs⁴),    Π' = the traceless part of Σ e e (f - f_eq + S/2).
///
/// f_eq is the equilibrium, S the source term, and e a lattice velocity of weight w.

#include <meniscus/collision/regularised.hpp>

namespace meniscus::collision {

/// Equals `mrt` with `mrt_rates` of 1, in fewer operations. Its bulk viscosity damps sound.
struct deviatoric {
  using role = collision::role;
  static constexpr std::string_view name = "deviatoric";
  static constexpr bool damps_sound = true;
  template <template <class> class Rate>
  static constexpr stored reads = Rate<double>::is_even ? stored::shear : stored::flux;

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    if constexpr (Rate<V>::is_even) {
      const auto shear = traceless<L::dimensions>(detail::arrived<L, V>(f).second -
                                                  detail::shear_in<L, V>(to.equilibrium()));
      stream_pairs<L>(f, total,
                      detail::with_stress<L, true, V>(to.blend(V(1.0), V(1.0)), (1.0 - rate.omega) * shear));
    } else {
      regularised{}.relax<L>(f, total, to, rate);
    }
  }
};

}  // namespace meniscus::collision
