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

namespace detail {

/// Whatever holds this, however deeply, is copied member by member. g++ copies a plain object of more than
/// eight batches with `memcpy`, which takes all of them out of their registers.
struct copied_by_member {
  copied_by_member() = default;
  constexpr copied_by_member(const copied_by_member& /*other*/) {}
  copied_by_member& operator=(const copied_by_member&) = default;
};

}  // namespace detail

/// w (level + e·flux / cs² + 4.5 (e e - I/3) : stress), the shape of most equilibria and forcing terms. Its
/// first moment is `flux`, and its second is level cs² I + stress. On a lattice with axes only, the stress is
/// left out. It is `pairwise`; a regularised collision also works on the three coefficients directly.
template <lattice L, value V>
struct hermite_series {
  static constexpr int d = L::dimensions;
  V level;
  vec<V, d> flux;
  symmetric<V, d> stress;
  V stress_trace =
      trace<d>(stress);  ///< Held apart, so that a term without a trace does not lengthen this sum.
  [[no_unique_address]] detail::copied_by_member copying = {};

  template <int I>
  pair_parts<V> operator()(constant<I> /*direction*/) const {
    constexpr double w = L::weight[I];
    const V odd = w / L::sound_speed_squared * along<L, I>(flux);
    if constexpr (flow_lattice<L>) {
      V even = w * (level - 1.5 * stress_trace) + 4.5 * w * part<I, 0, d>();
      if constexpr (dot(L::velocity[I], L::velocity[I]) > 1) even += 9 * w * part<I, d, d*(d - 1) / 2>();
      return {even, odd};
    } else {
      return {w * level, odd};
    }
  }

 private:
  template <int I, int First>
  struct factor {
    constexpr double operator()(int k) const { return detail::tensor_component<L, I>{}(First + k); }
  };

  /// Σ e_a e_b stress_ab over `Count` components, from the component `First` on.
  template <int I, int First, int Count>
  V part() const {
    return detail::sparse_sum<Count, factor<I, First>>([&](auto k) { return stress[First + k]; });
  }
};

/// The `hermite_series` whose stress is (ab + ba)/2.
template <lattice L, value V>
hermite_series<L, V> hermite(const V& isotropic, const vec<V, L::dimensions>& flux,
                             const vec<V, L::dimensions>& a, const vec<V, L::dimensions>& b) {
  constexpr int d = L::dimensions;
  return {isotropic, flux, generate<symmetric<V, d>::size()>([&](auto k) {
            constexpr int i = tensor_row(d, k), j = tensor_column(d, k);
            return i == j ? a[i] * b[i] : 0.5 * (a[i] * b[j] + a[j] * b[i]);
          })};
}

/// The `hermite_series` with the flux `odd_scale u` and the stress `even_scale u u`.
template <lattice L, value V>
hermite_series<L, V> advected(const V& isotropic, const V& even_scale, const V& odd_scale,
                              const vec<V, L::dimensions>& u) {
  return {isotropic, odd_scale * u, outer(even_scale * u, u)};
}

/// The equilibrium of a quantity `scale` that moves with `u`.
template <lattice L, value V>
auto advected(const V& isotropic, const V& scale, const vec<V, L::dimensions>& u) {
  return advected<L>(isotropic, scale, scale, u);
}

/// `first + factor second`.
template <value V>
pair_parts<V> add_scaled(const pair_parts<V>& first, const V& factor, const pair_parts<V>& second) {
  return {first.even + factor * second.even, first.odd + factor * second.odd};
}

/// The same for `pairwise` terms.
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

template <lattice L, value V>
hermite_series<L, V> plus(const hermite_series<L, V>& first, double factor,
                          const hermite_series<L, V>& second) {
  return {first.level + factor * second.level, first.flux + V(factor) * second.flux,
          first.stress + V(factor) * second.stress};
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
