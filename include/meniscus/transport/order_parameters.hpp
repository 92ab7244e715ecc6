#pragma once
/// The order parameters of the free-energy model, as linear maps of the fractions c_i:
///
///     ρ = Σ c_i,    φ = c1 - c2,    and with three fluids ψ = c3.

#include <meniscus/core/simd.hpp>

namespace meniscus::detail {

/// The maps are linear, so they also convert gradients and Laplacians.
template <int Phases>
struct order_map {
  static_assert(Phases == 2 || Phases == 3,
                "this transport takes two or three fluids: use the N-phase model for more");

  /// φ and ψ.
  template <value V>
  static vec<V, Phases - 1> of(const vec<V, Phases>& c) {
    return generate<Phases - 1>([&](auto k) { return k == 0 ? c[0] - c[1] : c[Phases - 1]; });
  }

  template <value V>
  static vec<V, Phases> fractions(const V& rho, const vec<V, Phases - 1>& order) {
    const V first_two = Phases == 2 ? rho : rho - order[Phases - 2];
    return generate<Phases>([&](auto i) {
      return i == 2 ? order[Phases - 2] : 0.5 * (i == 0 ? first_two + order[0] : first_two - order[0]);
    });
  }

  /// Twice the potentials that drive φ and ψ, from the chemical potentials μ_i. That of ψ is divided by 3,
  /// which gives all fractions the same mobility.
  template <value V>
  static vec<V, Phases - 1> drive(const vec<V, Phases>& mu) {
    return generate<Phases - 1>(
        [&](auto k) { return k == 0 ? mu[0] - mu[1] : 1.0 / 3 * (2.0 * mu[Phases - 1] - mu[0] - mu[1]); });
  }
};

}  // namespace meniscus::detail
