#pragma once
/// The free energy of one or two liquids and their vapour (Wöhrwag, Semprebon, Mazloomi Moqaddam, Karlin and
/// Kusumaatmaja 2018), in the units of its equation of state:
///
///     λ_v/2 (Ψ(ρ) - Ψ_0) + κ_v/2 |∇ρ|² + Σ_liquids λ_i/2 C_i² (1 - C_i)² + κ_i/2 |∇C_i|²
///
/// The state of a cell is ρ and, with two liquids, ξ = C_1 - C_2, which is the paper's φ/χ. The C_i add up to
/// (ρ - ρ_v) / (ρ_l - ρ_v), with the densities of Maxwell's construction.

#include <meniscus/eos/maxwell.hpp>
#include <meniscus/lattice/lattice.hpp>

namespace meniscus::detail {

/// The lists have the liquids first, and then the vapour.
template <int Liquids>
struct vapour_coefficients {
  double temperature;  ///< Over the critical one.
  vec<double, Liquids + 1> lambda, kappa;
  double force_weight;  ///< A, below.
};

/// The force on a cell is ∇G - ∇·Q, where G = ρ/3 - p takes the lattice's own pressure back and Q is the
/// capillary stress. It is worked out as 2 (1 - A) ψ∇ψ - ∇·(Q - A G I) with ψ = √G (Kupershtokh, Medvedev and
/// Karpov 2009). The weight A changes only the error of the differences, but that sets the vapour's density.
template <value V, int D>
struct force_sources {
  V root;                  ///< ψ.
  symmetric<V, D> stress;  ///< Q - A G I.
  V exchange;              ///< The chemical potential of ξ; zero with one liquid.
};

template <int Liquids, eos::policy Eos>
class vapour_terms {
 public:
  template <class V>
  using state = vec<V, Liquids>;

  explicit vapour_terms(const vapour_coefficients<Liquids>& chosen)
      : vapour_terms(chosen, eos::maxwell<Eos>(chosen.temperature)) {}

  /// `both` must be the coexisting densities at this temperature.
  vapour_terms(const vapour_coefficients<Liquids>& chosen, const eos::coexistence& both)
      : own_(chosen),
        fluid_(chosen.temperature),
        both_(both),
        per_density_(1 / (Liquids * (both.liquid - both.vapour))) {
    for (int i = 0; i < Liquids; ++i)
      for (int a = 0; a < Liquids; ++a)
        for (int b = a; b < Liquids; ++b)
          stiffness_[tensor_index(Liquids, a, b)] += own_.kappa[i] * rate(i, a) * rate(i, b);
    stiffness_[0] += own_.kappa[Liquids];
  }

  const vapour_coefficients<Liquids>& coefficients() const { return own_; }
  const eos::coexistence& coexistence() const { return both_; }

  state<double> liquid(int which) const {
    return generate<Liquids>([&](int a) { return a == 0 ? both_.liquid : 1.0 - 2 * which; });
  }

  /// The energy without its gradient terms.
  template <value V>
  V bulk(const state<V>& s) const {
    const auto c = shares(s[0] - both_.vapour, s);
    return weight() * (fluid_.free_energy(s[0]) - both_.potential * s[0] + both_.pressure) +
           sum(generate<Liquids>(
               [&](auto i) { return own_.lambda[i] / 2 * math::pow<2>(c[i] - c[i] * c[i]); }));
  }

  /// The derivatives of the bulk energy by ρ and ξ.
  template <value V>
  state<V> slope(const state<V>& s) const {
    const auto pulls = well_slopes(s);
    return generate<Liquids>([&](auto a) {
      if constexpr (a == 0)
        return weight() * (eos::potential(fluid_, s[0]) - both_.potential) + per_density_ * sum(pulls);
      else
        return 0.5 * (pulls[0] - pulls[1]);
    });
  }

  /// s·slope - bulk, which is zero at coexistence.
  template <value V>
  V pressure(const state<V>& s) const {
    const auto c = shares(s[0] - both_.vapour, s), arm = shares(s[0], s);
    V total = weight() * (fluid_.pressure(s[0]) - both_.pressure);
    unroll<Liquids>([&](auto i) {
      const V mixed = c[i] - c[i] * c[i];
      total += own_.lambda[i] * mixed * (arm[i] * (1.0 - 2.0 * c[i]) - 0.5 * mixed);
    });
    return total;
  }

  /// G = ρ/3 - p.
  template <value V>
  V surplus(const state<V>& s) const {
    return 1.0 / 3 * s[0] - pressure(s);
  }

  /// K v, for the gradient energy ½ ∇s·K∇s.
  template <value V>
  state<V> stiffness(const state<V>& v) const {
    return apply<V, Liquids>(broadcast<V, pairs>(stiffness_), v);
  }

  /// Whether every wave of ρ and ξ costs energy.
  bool is_stiff() const {
    const symmetric<double, Liquids>& k = stiffness_;
    return k[0] >= 0 && (Liquids == 1 || k[0] * k[Liquids - 1] > k[pairs - 1] * k[pairs - 1]);
  }

  /// `slopes[a]` is the derivative of the state along axis a.
  template <value V, int D>
  force_sources<V, D> sources(const state<V>& s, const vec<state<V>, D>& slopes,
                              const state<V>& laplacians) const {
    const auto stiff = generate<D>([&](auto a) { return stiffness(slopes[a]); });
    const state<V> curved = stiffness(laplacians);
    const V g = surplus(s);
    auto stress = generate<D*(D + 1) / 2>(
        [&](auto k) { return dot(slopes[tensor_row(D, k)], stiff[tensor_column(D, k)]); });
    const V level =
        0.5 * sum(generate<D>([&](auto a) { return stress[a]; })) + dot(s, curved) + own_.force_weight * g;
    unroll<D>([&](auto a) { stress[a] -= level; });
    const auto pulls = well_slopes(s);
    return {math::sqrt(math::abs(g)), stress,
            Liquids == 1 ? V(0.0) : 0.5 * (pulls[0] - pulls[Liquids - 1]) - curved[Liquids - 1]};
  }

 private:
  static constexpr int pairs = Liquids * (Liquids + 1) / 2;

  double weight() const { return own_.lambda[Liquids] / 2; }
  /// The derivative of C_i by entry a of the state.
  double rate(int i, int a) const { return a == 0 ? per_density_ : 0.5 - i; }

  /// The C_i, if `above` is the density less the vapour's.
  template <value V>
  state<V> shares(const V& above, const state<V>& s) const {
    if constexpr (Liquids == 1)
      return {per_density_ * above};
    else
      return {per_density_ * above + 0.5 * s[1], per_density_ * above - 0.5 * s[1]};
  }

  template <value V>
  state<V> well_slopes(const state<V>& s) const {
    const auto c = shares(s[0] - both_.vapour, s);
    return generate<Liquids>(
        [&](auto i) { return own_.lambda[i] * (c[i] - c[i] * c[i]) * (1.0 - 2.0 * c[i]); });
  }

  vapour_coefficients<Liquids> own_;
  Eos fluid_;
  eos::coexistence both_;
  double per_density_;
  symmetric<double, Liquids> stiffness_{};
};

}  // namespace meniscus::detail
