#pragma once
/// The contract of a collision policy. In each cell it applies
///
///     f* = f + S + Ω (f_eq - S/2 - f)
///
/// and streams f*. f holds the populations, f_eq their equilibrium and S the source term, such as a force.
/// The policy chooses the relaxation matrix Ω.
///
/// Notation of all physics headers: e is a lattice velocity, w its weight, cs² the squared speed of sound
/// (1/3 on a flow lattice), τ a relaxation time and ω = 1/τ. c_i is the volume fraction of phase i, and W the
/// interface width. The even and odd parts of a pair of opposite populations are (f(e) ± f(-e)) / 2. Ghost
/// moments are those beyond mass, momentum and stress.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/lattice/lattices.hpp>
#include <meniscus/lattice/moments.hpp>

namespace meniscus::collision {

struct role {};

/// The relaxation rate ω of the shear stress, which sets the viscosity cs² (τ - 1/2).
template <value V>
struct viscous {
  static constexpr bool is_even = true;
  V omega;
};

/// The relaxation rate ω of the first moment, which sets the diffusivity cs² (τ - 1/2).
template <value V>
struct diffusive {
  static constexpr bool is_even = false;
  V omega;
};

/// The relaxation rate ω = 1/τ that gives a kinematic viscosity or a diffusivity of cs² (τ - 1/2).
template <lattice L, value V>
V rate_for(const V& diffusivity) {
  return 1.0 / (1 / L::sound_speed_squared * diffusivity + 0.5);
}

/// The inverse of `rate_for`.
template <lattice L>
double diffusivity_for(double omega) {
  return L::sound_speed_squared * (1 / omega - 0.5);
}

/// The equilibrium and the source of one cell. `equilibrium()` is f_eq - S/2, which has the conserved moments
/// of f. `blend(even, odd)` is S + ω (f_eq - S/2), with one rate ω for the even parts and one for the odd
/// parts. Many targets can compute that sum in fewer operations than its two terms.
template <class Target, class V>
concept target = requires(const Target& to, const V& rate) {
  { to.equilibrium() } -> pairwise<V>;
  { to.blend(rate, rate) } -> pairwise<V>;
};

/// A `target` from its two terms: `balanced` is f_eq - S/2, and `source` is S.
template <class Equilibrium, class Source = no_source>
struct towards {
  Equilibrium balanced;
  Source source = {};

  const Equilibrium& equilibrium() const { return balanced; }

  template <value V>
  auto blend(const V& even, const V& odd) const {
    return [=, *this](auto i) {
      const pair_parts<V> eq = balanced(i);
      if constexpr (std::same_as<Source, no_source>) {
        return pair_parts<V>{even * eq.even, odd * eq.odd};
      } else {
        const pair_parts<V> added = source(i);
        return pair_parts<V>{even * eq.even + added.even, odd * eq.odd + added.odd};
      }
    };
  }
};
/// `towards` for terms that are `hermite_series`: they are blended once a cell, not once a direction.
template <lattice L, value V, class Source>
requires std::same_as<Source, no_source> || std::same_as<Source, hermite_series<L, V>>
struct towards<hermite_series<L, V>, Source> {
  hermite_series<L, V> balanced;
  Source source = {};

  const hermite_series<L, V>& equilibrium() const { return balanced; }
  hermite_series<L, V> blend(const V& even, const V& odd) const {
    return plus(hermite_series<L, V>{even * balanced.level, odd * balanced.flux, even * balanced.stress}, 1,
                source);
  }
};
template <class Equilibrium>
towards(Equilibrium) -> towards<Equilibrium>;
template <class Equilibrium, class Source>
towards(Equilibrium, Source) -> towards<Equilibrium, Source>;

/// The populations of one cell: `f[i]` before the collision, and `f.stream(i, value)` for the result.
template <class Slots, class V>
concept slots = requires(const Slots& f, const V& population) {
  { f[1] } -> std::convertible_to<V>;
  f.stream(1, population);
};

/// Streams the pairs that `collide(constant<I>{})` gives as `pair_parts`, and the rest population that makes
/// the sum `total`.
template <lattice L, value V, slots<V> Slots, pairwise<V> Collide>
void stream_pairs(const Slots& f, const V& total, const Collide& collide) {
  const V moving = sum(generate<L::size / 2>([&](auto k) {
    const auto [even, odd] = collide(constant<2 * k + 1>{});
    f.stream(2 * k + 1, even + odd);
    f.stream(2 * k + 2, even - odd);
    return even;
  }));
  f.stream(0, total - 2.0 * moving);
}

namespace detail {
struct probe_slots {
  double operator[](int) const;
  void stream(int, double) const;
};
struct probe_terms {
  pair_parts<double> operator()(int) const;
};
}  // namespace detail

/// `relax<L>(f, total, target, rate)` collides and streams. `total` is the sum of the populations afterwards.
template <class C>
concept policy = std::same_as<typename C::role, role> &&
    requires(const C& collide, const detail::probe_slots& f, const towards<detail::probe_terms>& to) {
  collide.template relax<d2q9>(f, 1.0, to, viscous<double>{1});
  collide.template relax<d2q9>(f, 1.0, to, diffusive<double>{1});
};

/// Whether the collision has a bulk viscosity that does not vanish with the shear viscosity. That damps
/// sound, and widens the stable range greatly.
template <class C>
concept damps_sound = policy<C> && C::damps_sound;

/// What a cell must store of populations that `C` relaxes at a `Rate`. That is all of them, unless the
/// collision reads only low moments and says so in `template <template <class> class Rate> static constexpr
/// stored reads`.
template <policy C, template <class> class Rate>
inline constexpr stored stores = [] {
  if constexpr (requires { C::template reads<Rate>; })
    return C::template reads<Rate>;
  else
    return stored::populations;
}();

}  // namespace meniscus::collision
