#pragma once
/// How the diffusive flux j_i = -Σ m_ij ∇μ_j enters the equilibrium of phase i in `transport::degenerate`:
///
///     f_eq = w [level + 3 e·(c_i u + drift)].
///
/// m is the mobility matrix, μ_j a chemical potential, c_i the volume fraction and u the velocity. e is a
/// lattice velocity of weight w, and τ the relaxation time. A form puts the diffusion into either `drift` or
/// `level`.

#include <algorithm>
#include <meniscus/lattice/lattice.hpp>

namespace meniscus::flux_form {

struct role {};

/// - `drift(correction, j)` is `correction`, plus j_i if the form uses the first moment;
/// - `level<L, Direction>(c_i, push)` is c_i, plus a term in push = 3 Σ m_ij μ_j / (τ - 1/2) if the form uses
///   the second moment;
/// - `cancels_inertia` says whether the error (τ - 1/2) ∂(c_i u)/∂t is cancelled, which means storing c_i u;
/// - with rate = mobility × tension × interface width, `usual_rate` is the default, `largest_rate(τ)` the
///   measured limit of stability, and `usual_tau(rate)` the default of τ.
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

  static constexpr double usual_rate = 1;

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

/// The non-diagonal collision of the same paper. Its second moment holds push = κ μ_i, for a constant κ, and
/// the mobility enters through a relaxation matrix λ that couples the phases and changes from cell to cell:
///
///     λ⁻¹ = τ I + 3 m / κ.
///
/// That solves ∂c_i/∂t + ∇·(c_i u) = ∇·Σ m_ij ∇μ_j, as `first_moment` does. But every phase then carries the
/// potential, so an absent phase does not stay absent. The paper's τ is 1/2, and it gives no κ.
struct relaxation_matrix : second_moment {
  static constexpr std::string_view name = "relaxation_matrix";
  static constexpr bool couples_phases = true;

  /// The default of the coefficient `kappa_phase`, times the tension and the interface width.
  static constexpr double usual_kappa = 0.03;

  static double usual_tau(double /*rate*/) { return 0.5001; }
  static double largest_rate(double /*tau*/) { return 0.1; }
};

/// The flux of `first_moment` at the paper's low mobility, with all of c_i in the rest population. The
/// lattice then has no diffusion of its own to cancel, so a drop at rest keeps its profile and its tension.
/// One that moves loses its shape sooner.
struct at_rest : first_moment {
  static constexpr std::string_view name = "at_rest";
  static constexpr bool rests_fraction = true, cancels_inertia = true;

  static constexpr double usual_rate = second_moment::usual_rate;

  /// τ smears nothing here, and damps the shortest waves.
  static double usual_tau(double /*rate*/) { return 1; }
};

template <class F>
concept couples_phases = F::couples_phases;
template <class F>
concept rests_fraction = F::rests_fraction;

}  // namespace meniscus::flux_form
