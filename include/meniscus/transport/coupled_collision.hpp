#pragma once
/// A collision whose relaxation matrix λ couples the populations of different phases (Yuan, Shi, Zhan and
/// Chai 2022, Eq. 11):
///
///     f*_i = f_i - Σ_j λ_ij (f_j - f_eq,j).
///
/// i and j count phases, and f_eq is the equilibrium. The same λ serves for all lattice velocities.

#include <meniscus/collision/bgk.hpp>
#include <meniscus/collision/moments.hpp>
#include <meniscus/transport/conserved.hpp>

namespace meniscus::detail {

/// The inverse of a positive definite matrix, by Gauss-Jordan elimination.
template <value V, int N>
vec<vec<V, N>, N> inverse(vec<vec<V, N>, N> a) {
  unroll<N>([&](auto k) {
    const V pivot = 1.0 / std::exchange(a[k][k], V(1.0));
    a[k] = pivot * a[k];
    unroll<N>([&](auto i) {
      if (i == k) return;
      const V factor = std::exchange(a[i][k], V(0.0));
      a[i] -= factor * a[k];
    });
  });
  return a;
}

/// Collides all sets of `field`. `times` is λ⁻¹, and each target has the `fraction` that its set adds up to.
template <field_tag F, value V, int N, collision::target<V> Target>
void relax_coupled(const auto& cell, F field, const vec<Target, N>& to, const vec<vec<V, N>, N>& times) {
  using L = typename F::lattice_type;
  const auto rates = inverse(times);
  const auto away =
      generate<N>([&](int j) { return collision::departure<L, V>(cell.populations(field, j), to[j]); });
  unroll<N>([&](auto i) {
    const auto relaxed = [&](auto direction) {
      pair_parts<V> f = to[i].equilibrium()(direction);
      unroll<N>([&](auto j) {
        const V left = (i == j ? 1.0 : 0.0) - rates[i][j];
        f.even += left * away[j][direction / 2].even, f.odd += left * away[j][direction / 2].odd;
      });
      return f;
    };
    // At a rate of 1, BGK streams its target.
    relax_conserved<L>(collision::bgk{}, cell.populations(field, i), to[i].fraction,
                       collision::towards{relaxed}, collision::diffusive<V>{V(1.0)});
  });
}

}  // namespace meniscus::detail
