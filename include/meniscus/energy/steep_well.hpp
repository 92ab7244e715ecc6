#pragma once
/// A double well of higher order for two fluids (Simonis, Nguyen, Avis, Dörfler and Krause 2023, Eq. 33).

#include <meniscus/energy/energy.hpp>

namespace meniscus::energy {

/// With ρ = c1 + c2, φ = c1 - c2 and the order p: e = (κ/16) [φ^2p + 2 (3ρ² - 6ρ + 2) φ^p + ρ² (ρ - 2)²], and
/// the gradient term of `double_well`, which this is for p = 2. The tension is α κ p / (2 (p + 1)), with α =
/// W / 4. The pure phases are p²/4 times stiffer, so drops dissolve less; the profile is no longer a tanh.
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
