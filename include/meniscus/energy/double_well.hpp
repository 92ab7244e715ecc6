#pragma once
/// One quartic well for each phase (Semprebon, Krüger and Kusumaatmaja 2016):
///
///     Σ (κ_i / 2) [c_i² (1 - c_i)² + α² |∇c_i|²],    α = W/4,    σ_ij = α (κ_i + κ_j) / 6.
///
/// c_i is a volume fraction, W the interface width, and σ_ij the tension between two phases.

#include <meniscus/energy/energy.hpp>
#include <meniscus/energy/tensions.hpp>

namespace meniscus::energy {

/// Whether one κ may be negative. That phase then spreads between the other two. Such an energy has no lower
/// bound, so it serves only for a surface force.
enum class spreading { refused, allowed };

/// The coefficient `kappa` sets the κ_i, and so replaces the tensions.
template <int Phases, spreading Spreading = spreading::refused>
class double_well {
  static_assert(Phases == 2 || Phases == 3,
                "one well for each phase can match the tensions of two or three fluids only");

 public:
  using role = energy::role;
  static constexpr std::string_view name = "double_well";
  static constexpr int phases = Phases;

  explicit double_well(model_inputs& inputs) {
    const mixture& fluids = inputs.fluids;
    const double alpha = fluids.interface_width / 4;
    std::vector<double> kappa(Phases, 3 * fluids.tension[0] / alpha);
    for (int i = 0; Phases == 3 && i < 3; ++i) {
      const int j = (i + 1) % 3, k = (i + 2) % 3;
      const double own = fluids.tension_between(i, j) + fluids.tension_between(i, k),
                   across = fluids.tension_between(j, k);
      if (Spreading == spreading::refused && own <= across && !inputs.native.has("kappa"))
        detail::refuse(
            "phase {} spreads completely: its two tensions add up to {}, no more than the third, {}; the "
            "free-energy model cannot hold that, but the Cahn-Hilliard and Allen-Cahn models can",
            inputs.native.user_phase(i), own, across);
      kappa[i] = 3 * (own - across) / alpha;
    }
    kappa_ = to_vec<Phases>(inputs.native.take_each_phase("kappa", kappa));
    for (int i = 0; i < Phases; ++i)
      if (Spreading == spreading::refused)
        detail::require_positive("kappa", kappa_[i]);
      else
        detail::require_positive("the sum of two kappas", kappa_[i] + kappa_[(i + 1) % Phases]);
    gradient_ = alpha * alpha * kappa_;
    for (int i = 0; inputs.native.has("kappa") && i < Phases; ++i)
      for (int j = i + 1; j < Phases; ++j)
        inputs.fluids.tension[pair_index(i, j, Phases)] = alpha * (kappa_[i] + kappa_[j]) / 6;
    if (Phases == 3) detail::require_positive_gradient_energy(inputs);
  }

  template <value V>
  V bulk(const vec<V, Phases>& c) const {
    return sum(generate<Phases>([&](auto i) { return kappa_[i] / 2 * math::pow<2>(c[i] * (1.0 - c[i])); }));
  }

  template <value V>
  vec<V, Phases> slope(const vec<V, Phases>& c) const {
    return generate<Phases>(
        [&](auto i) { return (c[i] - c[i] * c[i]) * (kappa_[i] - 2 * kappa_[i] * c[i]); });
  }

  template <value V>
  vec<V, Phases> stiffness(const vec<V, Phases>& values) const {
    return generate<Phases>([&](auto i) { return gradient_[i] * values[i]; });
  }

 private:
  vec<double, Phases> kappa_, gradient_;
};

}  // namespace meniscus::energy
