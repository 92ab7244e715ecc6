#pragma once
/// The single-relaxation-time collision (Bhatnagar, Gross and Krook 1954):
///
///     f* = f - ω (f - f_eq) + (1 - ω/2) S.
///
/// f_eq is the equilibrium of the populations f, S the source term, and ω = 1/τ the relaxation rate.

#include <meniscus/collision/collision.hpp>

namespace meniscus::collision {

struct bgk {
  using role = collision::role;
  static constexpr std::string_view name = "bgk";

  template <lattice L, value V, slots<V> Slots, target<V> Target, template <class> class Rate>
  void relax(const Slots& f, const V& total, const Target& to, const Rate<V>& rate) const {
    const auto gain = to.blend(rate.omega, rate.omega);
    const V kept = 1.0 - rate.omega;
    V rest = total;
    for_each_pair<L>([&](auto i) {
      const auto [even, odd] = gain(i);
      const V forth = kept * f[i] + even + odd, back = kept * f[i + 1] + even - odd;
      f.stream(i, forth);
      f.stream(i + 1, back);
      rest -= forth + back;
    });
    f.stream(0, rest);
  }
};

}  // namespace meniscus::collision
