#pragma once
/// A double well of order p for two fluids (Simonis, Nguyen, Avis, Dörfler and Krause 2023, Eq. 33):
///
///     E_b = (κ/16) [φ^2p + 2 (3ρ² - 6ρ + 2) φ^p + ρ² (ρ - 2)²],    σ = α κ p / (2 (p + 1)),    α = W/4.
///
/// E_b is the bulk energy, ρ = c1 + c2 and φ = c1 - c2 for the volume fractions c, σ is the tension and W the
/// interface width. The gradient term is that of `double_well`, which this energy equals for p = 2.

#include <meniscus/energy/energy.hpp>

namespace meniscus::energy {

/// The pure phases are p²/4 times stiffer than in `double_well`, so drops dissolve less. The profile is no
/// tanh.
template <int Order>
class steep_well {
  static_assert(Order >= 2 && Order % 2 == 0, "the order of the well must be even");

 public:
  using role = energy::role;
  static inline const std::string name = "steep_well_" + std::to_string(Order);
  static constexpr int phases = 2;

  explicit steep_well(model_inputs& inputs) {
    const double alpha = inputs.fluids.interface_width / 4,
                 tension_of_kappa = alpha * Order / (2 * (Order + 1));
    kappa_ = inputs.native.take("kappa", inputs.fluids.tension[0] / tension_of_kappa);
    detail::require_positive("kappa", kappa_);
    gradient_ = alpha * alpha * kappa_;
    if (inputs.native.has("kappa")) inputs.fluids.tension[0] = kappa_ * tension_of_kappa;
  }

  template <value V>
  V bulk(const vec<V, 2>& c) const {
    const V hollow = hollow_of(c), power = math::pow<Order>(c[0] - c[1]);
    return kappa_ / 16 * (power * (power + 6.0 * hollow + 4.0) + hollow * hollow);
  }

  template <value V>
  vec<V, 2> slope(const vec<V, 2>& c) const {
    const V hollow = hollow_of(c), phi = c[0] - c[1], lower = math::pow<Order - 1>(phi), power = lower * phi;
    const V of_sum = kappa_ / 4 * (c[0] + c[1] - 1.0) * (3.0 * power + hollow);
    const V of_difference = kappa_ * Order / 8 * lower * (power + 3.0 * hollow + 2.0);
    return {of_sum + of_difference, of_sum - of_difference};
  }

  template <value V>
  vec<V, 2> stiffness(const vec<V, 2>& values) const {
    return V(gradient_) * values;
  }

 private:
  /// ρ (ρ - 2).
  template <value V>
  static V hollow_of(const vec<V, 2>& c) {
    return (c[0] + c[1]) * (c[0] + c[1] - 2.0);
  }

  double kappa_, gradient_;
};

}  // namespace meniscus::energy
