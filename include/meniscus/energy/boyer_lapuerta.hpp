#pragma once
/// A free energy of three fluids that also holds under total spreading (Boyer and Lapuerta 2006):
///
///     (12/W) E + (3/8) W Σ γ_i |∇c_i|²,    γ_i = σ_ij + σ_ik - σ_jk,
///     E = Σ_pairs σ_ij c_i² c_j² + c1 c2 c3 Σ γ_i c_i + Λ (c1 c2 c3)² + Ψ Σ min(c_i, 0)².
///
/// c_i is a volume fraction, σ_ij a tension and W the interface width. Λ and Ψ are explained below.

#include <meniscus/energy/energy.hpp>
#include <meniscus/energy/tensions.hpp>

namespace meniscus::energy {

/// A phase with γ_i ≤ 0 spreads between the other two. Λ, the coefficient `lambda`, then keeps E bounded
/// below; otherwise it only pins triple junctions to the lattice, and its default is zero. Ψ, the coefficient
/// `psi`, pushes negative fractions back (Abadi, Fakhari and Rahimian 2018). It also makes traces of a phase
/// that is absent, so its default is zero.
template <int Phases>
class boyer_lapuerta {
  static_assert(Phases == 2 || Phases == 3,
                "the Cahn-Hilliard model takes two or three fluids: use the N-phase model for more");

 public:
  using role = energy::role;
  static constexpr std::string_view name = "boyer_lapuerta";
  static constexpr int phases = Phases;

  explicit boyer_lapuerta(model_inputs& inputs) {
    const mixture& fluids = inputs.fluids;
    const double scale = 12 / fluids.interface_width;
    auto gamma = filled<double, Phases>(fluids.tension[0]);
    if constexpr (Phases == 3) {
      gamma = generate<3>([&](int i) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        return fluids.tension_between(i, j) + fluids.tension_between(i, k) - fluids.tension_between(j, k);
      });
      detail::require_positive_gradient_energy(inputs);
      lambda_ = scale * take_lambda(inputs, gamma);
    }
    const double psi = inputs.native.take("psi", 0);
    detail::require_not_negative("psi", psi);
    psi_ = scale * psi;
    tension_ = scale * to_vec<pairs_of(Phases)>(fluids.tension);
    gamma_ = scale * gamma;
    gradient_ = 0.75 * fluids.interface_width * gamma;
  }

  template <value V>
  V bulk(const vec<V, Phases>& c) const {
    const auto below = generate<Phases>([&](auto i) { return math::min(c[i], V(0.0)); });
    const V first = tension_[0] * math::pow<2>(c[0] * c[1]) + psi_ * dot(below, below);
    if constexpr (Phases == 2) {
      return first;
    } else {
      const V all = c[0] * c[1] * c[2];
      return first + tension_[1] * math::pow<2>(c[0] * c[2]) + tension_[2] * math::pow<2>(c[1] * c[2]) +
             all * (dot(broadcast<V, 3>(gamma_), c) + lambda_ * all);
    }
  }

  template <value V>
  vec<V, Phases> slope(const vec<V, Phases>& c) const {
    auto result = generate<Phases>([&](auto i) { return 2 * psi_ * math::min(c[i], V(0.0)); });
    if constexpr (Phases == 2) {
      const V pull = 2 * tension_[0] * (c[0] * c[1]);
      return result + pull * vec<V, 2>{c[1], c[0]};
    } else {
      const V all = c[0] * c[1] * c[2], shared = dot(broadcast<V, 3>(gamma_), c) + 2 * lambda_ * all;
      unroll<3>([&](auto i) {
        constexpr int j = (i + 1) % 3, k = (i + 2) % 3;
        const V others = c[j] * c[k], pull = 2 * tension_[pair_index(j, k, 3)] * others;
        result[i] += others * shared + gamma_[i] * all;
        result[j] += pull * c[k];
        result[k] += pull * c[j];
      });
      return result;
    }
  }

  template <value V>
  vec<V, Phases> stiffness(const vec<V, Phases>& values) const {
    return generate<Phases>([&](auto i) { return gradient_[i] * values[i]; });
  }

 private:
  static double take_lambda(model_inputs& inputs, const vec<double, 3>& gamma) {
    const int least = static_cast<int>(std::min_element(gamma.begin(), gamma.end()) - gamma.begin());
    const double across = inputs.fluids.tension_between((least + 1) % 3, (least + 2) % 3);
    const double lambda = inputs.native.take("lambda", gamma[least] < 0 ? 7 * across : 0);
    detail::require_not_negative("lambda", lambda);
    if (gamma[least] < 0 && lambda == 0)
      inputs.warn(fmt::format("phase {} spreads completely, and with lambda = 0 such a run may diverge",
                              inputs.native.user_phase(least)));
    return lambda;
  }

  // All but the last are multiplied by 12/W.
  vec<double, pairs_of(Phases)> tension_;
  vec<double, Phases> gamma_;
  double lambda_ = 0, psi_;
  vec<double, Phases> gradient_;
};

}  // namespace meniscus::energy
