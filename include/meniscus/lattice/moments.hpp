#pragma once
/// The low moments of a set of populations, and the values that a cell stores of the set between two steps.
///
/// A regularised collision rebuilds the populations from their low moments, so only those need to be stored.

#include <algorithm>
#include <meniscus/lattice/expansion.hpp>

namespace meniscus {

/// The moments of populations f with velocities e.
template <value V, int D>
struct low_moments {
  V sum;                   ///< Σ f.
  vec<V, D> flux;          ///< Σ e f.
  symmetric<V, D> second;  ///< Σ e e f.
};

template <lattice L, value V>
low_moments<V, L::dimensions> moments_of(const populations<V, L>& f) {
  return {zeroth_moment<L>(f), first_moment<L>(f), second_moment<L>(f)};
}

/// What a cell stores of a set of populations, after their sum Σ f.
enum class stored {
  populations,  ///< Each moving population.
  flux,         ///< Σ e f.
  shear,        ///< Σ e e f without its trace, after the flux: yy - xx, (zz - xx,) xy, (xz, yz).
  stress,       ///< Σ e e f as a `symmetric` tensor, after the flux.
};

namespace detail {

/// Converts between the populations of one set and the values that are stored of them.
template <lattice L, stored What>
struct stored_form {
  static constexpr int d = L::dimensions, pairs = d * (d + 1) / 2;
  static constexpr int size = What == stored::populations ? L::size
                              : What == stored::flux      ? 1 + d
                              : What == stored::shear     ? d + pairs
                                                          : 1 + d + pairs;
  static constexpr bool holds_populations = What == stored::populations;
  static_assert(What <= stored::flux || flow_lattice<L>, "a lattice with axes only carries no shear stress");

  /// Calls `store(k, value)` for each value, from the populations `f(constant<I>{})`. It takes a pair at a
  /// time, so that few values are held in registers.
  template <std::invocable<constant<0>> Populations, class Store>
  static void pack(const Populations& f, const Store& store) {
    using V = std::invoke_result_t<Populations, constant<0>>;
    V total = f(constant<0>{});
    vec<V, d> flux;
    symmetric<V, d> second;
    unroll<L::size / 2>([&]<int K>(constant<K>) {
      const V forth = f(constant<2 * K + 1>{}), back = f(constant<2 * K + 2>{}), even = forth + back;
      total = in_order(total + even);
      if constexpr (holds_populations) {
        store(2 * K + 1, forth), store(2 * K + 2, back);
      } else {
        unroll<d>([&, odd = forth - back](auto a) { accumulate<K, pair_component<L, a>>(flux[a], odd); });
        unroll<What == stored::flux ? 0 : pairs>(
            [&](auto k) { accumulate<K, second_component<k>>(second[k], even); });
      }
    });
    store(0, total);
    unroll<holds_populations ? 0 : d>([&](auto a) { store(1 + a, flux[a]); });
    unroll<What <= stored::flux ? 0 : size - 1 - d>(
        [&](auto k) { store(1 + d + k, second[k + pairs - (size - 1 - d)]); });
  }

  /// Moments that are not stored have the values of a fluid at rest.
  template <value V>
  static populations<V, L> unpack(const vec<V, size>& values) {
    if constexpr (What == stored::populations) {
      populations<V, L> f = values;
      f[0] -= sum(generate<L::size / 2>([&](auto k) { return f[2 * k + 1] + f[2 * k + 2]; }));
      return f;
    } else {
      auto [total, flux, stress] = moments(values);
      const V isotropic = What == stored::shear ? 1.0 / d * trace<d>(stress) : L::sound_speed_squared * total;
      for (int a = 0; a < d; ++a) stress[a] -= isotropic;
      return expand<L>(total, hermite_series<L, V>{total, flux, stress});
    }
  }

  /// Under `stored::shear` the trace of the second moment is arbitrary.
  template <value V>
  static low_moments<V, d> moments(const vec<V, size>& values) {
    if constexpr (What == stored::populations) {
      return {values[0], first_moment<L>(values), second_moment<L>(values)};
    } else {
      return {values[0], generate<d>([&](auto a) { return values[1 + a]; }),
              generate<pairs>([&]<int K>(constant<K>) {
                if constexpr (What == stored::flux)
                  return K < d ? L::sound_speed_squared * values[0] : V(0.0);
                else if constexpr (What == stored::stress)
                  return values[1 + d + K];
                else
                  return K == 0 ? V(0.0) : values[d + K];
              })};
    }
  }

  /// `pack` and `unpack` for code that does not know the lattice.
  static void pack_numbers(const double* f, double* values) {
    pack([=](int i) { return f[i]; }, [=](int k, double value) { values[k] = value; });
  }
  static void unpack_numbers(const double* values, double* f) {
    std::ranges::copy(unpack(generate<size>([&](int k) { return values[k]; })), f);
  }

 private:
  /// The factor of a pair in the component K of the second moment, as it is stored.
  template <int K>
  struct second_component {
    constexpr double operator()(int pair) const {
      return pair_component<L, tensor_row(d, K), tensor_column(d, K)>{}(pair) -
             (What == stored::shear && K < d ? pair_component<L, 0, 0>{}(pair) : 0);
    }
  };

  /// Adds the term of a pair, whose `Factor` is -1, 0 or 1, to a sum that starts with the first such term.
  template <int Pair, class Factor, value V>
  static void accumulate(V& total, const V& term) {
    constexpr double factor = Factor{}(Pair);
    if constexpr (factor != 0 && leading_term<Pair, Factor>() == Pair)
      total = factor > 0 ? term : -term;
    else if constexpr (factor != 0)
      total = in_order(factor > 0 ? total + term : total - term);
  }
};

}  // namespace detail
}  // namespace meniscus
