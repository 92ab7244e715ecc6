#pragma once
/// How diffusion with a mobility matrix m enters the equilibrium of a phase's populations.

#include <algorithm>
#include <meniscus/lattice/lattice.hpp>

namespace meniscus::flux_form {

struct role {};

/// The equilibrium is w (level + 3 c·(c_i u + drift)), for the velocity c.
/// - `drift(correction, j)` adds to a correction what it takes of the flux j_i = -Σ m_ij ∇μ_j;
/// - `level<L, Direction>(c_i, push)` adds to the fraction what it takes of 3 Σ m_ij μ_j / (τ - 1/2);
/// - `cancels_inertia` says whether the error (τ - 1/2) ∂(c_i u)/∂t is taken off the flux, which stores c_i
/// u;
/// - of the rate, which is mobility times tension times width, `usual_rate` is the default and
///   `largest_rate(τ)` the measured limit of stability. `usual_tau(rate)` is the default of τ.
template <class F>
concept policy = std::same_as<typename F::role, role> && requires(const vec<double, 2>& flux) {
  { F::drift(flux, flux) } -> std::same_as<vec<double, 2>>;
  { F::cancels_inertia } -> std::convertible_to<bool>;
  { F::usual_tau(F::usual_rate) } -> std::same_as<double>;
  { F::largest_rate(1.0) } -> std::same_as<double>;
};

/// The flux itself, in the first moment: ∂c_i/∂t + ∇·(c_i u) = ∇·Σ m_ij ∇μ_j.
struct first_moment {
  using role = flux_form::role;
  static constexpr std::string_view name = "first_moment";
  static constexpr bool cancels_inertia = false;

  static constexpr double usual_rate = 0.5;

  static double usual_tau(double rate) { return 0.5 + std::max(0.003, rate / 25); }
  static double largest_rate(double tau) { return std::min(80 * (tau - 0.5), 4.0); }

  template <value V, int D>
  static vec<V, D> drift(const vec<V, D>& correction, const vec<V, D>& flux) {
    return correction + flux;
  }
  template <lattice L, int Direction, value V>
  static V level(const V& fraction, const V& /*push*/) {
    return fraction;
  }
};

/// `first_moment` with a longer default relaxation time. That damps the ripples behind an interface that
/// moves, and with them its loss of momentum.
struct damped_first_moment : first_moment {
  static constexpr std::string_view name = "damped_first_moment";
  static double usual_tau(double rate) { return 0.5 + std::max(0.003, rate / 16); }
};

/// The potentials, in the second moment, as in Yuan, Shi, Zhan and Chai (2022) with their diagonal relaxation
/// matrix: ∂c_i/∂t + ∇·(c_i u) = ∇² Σ m_ij μ_j. Uniform potentials are then no equilibrium, and only a small
/// mobility is stable.
struct second_moment {
  using role = flux_form::role;
  static constexpr std::string_view name = "second_moment";
  static constexpr bool cancels_inertia = true;

  static constexpr double usual_rate = 0.0015;

  static double usual_tau(double /*rate*/) { return 0.503; }
  static double largest_rate(double tau) { return tau - 0.5; }

  template <value V, int D>
  static vec<V, D> drift(const vec<V, D>& correction, const vec<V, D>& /*flux*/) {
    return correction;
  }
  template <lattice L, int Direction, value V>
  static V level(const V& fraction, const V& push) {
    constexpr cell_index c = L::velocity[Direction];
    return fraction + 0.5 * (3 * dot(c, c) - L::dimensions) * push;
  }
};

}  // namespace meniscus::flux_form
