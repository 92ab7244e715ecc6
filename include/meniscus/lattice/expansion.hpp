#pragma once
/// Equilibria and source terms, given a pair of opposite directions at a time.

#include <meniscus/lattice/lattice.hpp>

namespace meniscus {

/// The populations of two opposite directions: `even + odd` and `even - odd`.
template <value V>
struct pair_parts {
  V even, odd;
};

/// Populations that are worked out only when asked for, so that few are held in registers at once.
/// `terms(constant<I>{})` gives the `pair_parts` of the directions I and I + 1. The rest population is not
/// part of it: it follows from the sum, which closes the balance of mass in any precision.
template <class Terms, class V>
concept pairwise = requires(const Terms& terms) {
  { terms(constant<1>{}) } -> std::same_as<pair_parts<V>>;
};

/// `pairwise` populations that are all zero, at no cost.
struct no_source {};

/// w (isotropic + 3 c·flux + 4.5 (c·a)(c·b) - 1.5 a·b), the shape of most equilibria and forcing terms. Its
/// first moment is `flux`, and its second is isotropic/3 I + (ab + ba)/2. On a lattice with axes only, the
/// last two terms are left out and the sound speed is that lattice's.
template <lattice L, value V>
auto hermite(const V& isotropic, const vec<V, L::dimensions>& flux, const vec<V, L::dimensions>& a,
             const vec<V, L::dimensions>& b) {
  const V level = flow_lattice<L> ? isotropic - 1.5 * dot(a, b) : isotropic;
  return [=](auto i) {
    constexpr double w = L::weight[i];
    const V odd = w / L::sound_speed_squared * along<L, i>(flux);
    if constexpr (flow_lattice<L>)
      return pair_parts<V>{w * level + 4.5 * w * along<L, i>(a) * along<L, i>(b), odd};
    else
      return pair_parts<V>{w * level, odd};
  };
}

/// `hermite` with the flux `odd_scale u` and the second moment `even_scale u u`, in fewer operations.
template <lattice L, value V>
auto advected(const V& isotropic, const V& even_scale, const V& odd_scale, const vec<V, L::dimensions>& u) {
  const V level = flow_lattice<L> ? isotropic - 1.5 * even_scale * dot(u, u) : isotropic;
  return [=](auto i) {
    constexpr double w = L::weight[i];
    const V cu = along<L, i>(u), odd = w / L::sound_speed_squared * odd_scale * cu;
    if constexpr (flow_lattice<L>)
      return pair_parts<V>{w * level + 4.5 * w * even_scale * (cu * cu), odd};
    else
      return pair_parts<V>{w * level, odd};
  };
}

/// The equilibrium of a quantity `scale` that moves with `u`.
template <lattice L, value V>
auto advected(const V& isotropic, const V& scale, const vec<V, L::dimensions>& u) {
  return advected<L>(isotropic, scale, scale, u);
}

/// `first + factor second`.
template <class First, class Second>
auto plus(const First& first, double factor, const Second& second) {
  if constexpr (std::same_as<Second, no_source>)
    return first;
  else
    return [=](auto i) {
      const auto a = first(i), b = second(i);
      return decltype(first(i)){a.even + factor * b.even, a.odd + factor * b.odd};
    };
}

/// All populations of `terms`, with the rest population that makes their sum `total`.
template <lattice L, value V, pairwise<V> Terms>
populations<V, L> expand(const V& total, const Terms& terms) {
  populations<V, L> f;
  f[0] = total;
  for_each_pair<L>([&](auto i) {
    const auto [even, odd] = terms(i);
    f[i] = even + odd;
    f[i + 1] = even - odd;
    f[0] -= even + even;
  });
  return f;
}

}  // namespace meniscus
