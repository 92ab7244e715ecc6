#pragma once
/// Reduction-consistent mixing rules, in which an absent phase affects neither the result nor its bounds:
///
///     floored_density: ρ = max(Σ c_i ρ_i, ½ Σ c_i⁺ ρ_i),    by_mass: ν = Σ c_i⁺ ρ_i ν_i / Σ c_i⁺ ρ_i.
///
/// c_i is the volume fraction of phase i, c_i⁺ = max(c_i, 0), ρ_i its density and ν_i its kinematic
/// viscosity.

#include <meniscus/flow/density_rules.hpp>

namespace meniscus {
namespace detail {

/// Σ values_i max(c_i, 0).
template <value V, int N>
V over_present(const vec<double, N>& values, const vec<V, N>& c) {
  return sum(generate<N>([&](auto i) { return values[i] * math::max(c[i], V(0.0)); }));
}

template <int N>
struct floored_density_sum : density_sum<N> {
  using density_sum<N>::density_sum;

  template <value V>
  V operator()(const vec<V, N>& c) const {
    return math::max(density_sum<N>::operator()(c), 0.5 * over_present(this->density, c));
  }
};

}  // namespace detail

namespace mixing {

/// Σ c_i ρ_i, of which fractions below zero may take away half at most.
struct floored_density {
  using role = density_role;
  static constexpr std::string_view name = "floored_density";

  template <model_setting Setting, int N = Setting::phases>
  static auto build(model_inputs& inputs) {
    using rule = detail::floored_density_sum<N>;
    return stage_set{stages(detail::take_local_density<N, rule>{rule(inputs.fluids)})};
  }
};

/// The kinematic viscosities, weighted by mass. Where no fraction is negative, this is `dynamic`.
struct by_mass {
  using role = mixing::role;
  static constexpr std::string_view name = "by_mass";

  template <int N>
  class rule {
   public:
    explicit rule(const mixture& fluids)
        : density_(to_vec<N>(fluids.density)),
          dynamic_(generate<N>([&](int i) { return fluids.density[i] * fluids.viscosity[i]; })) {}

    template <value V>
    V operator()(const vec<V, N>& c) const {
      return detail::over_present(dynamic_, c) / detail::over_present(density_, c);
    }

   private:
    vec<double, N> density_, dynamic_;
  };
};

}  // namespace mixing
}  // namespace meniscus
