#pragma once
/// A free energy of one's own: Σ (κ/2) [g(c)² + α² |∇c|²] with g = c (1 - c) (1 + (1 - 2c)²) and α = W / 3.
/// The tension is 2 κ α ∫ g dc = 2 κ α / 5. The pure phases are stiff, so drops dissolve less.

#include <meniscus/energy/energy.hpp>

namespace custom {

using namespace meniscus;

struct stiff_well {
  using role = energy::role;
  static constexpr std::string_view name = "stiff_well";
  static constexpr int phases = 2;
  double alpha, kappa;

  explicit stiff_well(model_inputs& inputs)
      : alpha(inputs.fluids.interface_width / 3), kappa(2.5 * inputs.fluids.tension[0] / alpha) {}

  template <value V>
  static V g(const V& c) {
    return c * (1.0 - c) * (1.0 + math::pow<2>(1.0 - 2.0 * c));
  }
  template <value V>
  V bulk(const vec<V, 2>& c) const {
    return kappa / 2 * (math::pow<2>(g(c[0])) + math::pow<2>(g(c[1])));
  }
  template <value V>
  vec<V, 2> slope(const vec<V, 2>& c) const {
    return generate<2>([&](int i) { return 2 * kappa * g(c[i]) * math::pow<3>(1.0 - 2.0 * c[i]); });
  }
  template <value V>
  vec<V, 2> stiffness(const vec<V, 2>& values) const {
    return V(alpha * alpha * kappa) * values;
  }
};

}  // namespace custom
