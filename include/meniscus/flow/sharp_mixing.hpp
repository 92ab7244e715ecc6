#pragma once
/// A viscosity that changes within one cell, although the interface is W cells wide:
///
///     1/η = Σ s_i / η_i,    s_i ∝ clamp(½ + (W/2) (c_i - max_(j≠i) c_j), 0, 1),    Σ s_i = 1.
///
/// η_i is the dynamic viscosity of phase i and c_i its volume fraction. s_i is the part of the cell on that
/// phase's side of a sharp interface. A mean over the whole profile would shift the interface, for the shear
/// stress, by up to W ln(η_1/η_2) / 4. That first-order error spoils layered flows and rising bubbles.

#include <meniscus/flow/reducible_mixing.hpp>

namespace meniscus::detail {

/// The s_i. Near c = ½ the distance from the interface is W (c - ½).
template <value V, int N>
vec<V, N> sharp_shares(const vec<V, N>& c, double half_width) {
  const auto share = [&](auto i) {
    V rival = c[i == 0 ? 1 : 0];
    unroll<N>([&](auto j) { rival = j == i ? rival : math::max(rival, c[j]); });
    return math::clamp(0.5 + half_width * (c[i] - rival), V(0.0), V(1.0));
  };
  if constexpr (N == 2) {
    const V first = share(constant<0>{});
    return {first, 1.0 - first};
  } else {
    const auto each = generate<N>(share);
    return 1.0 / sum(each) * each;
  }
}

}  // namespace meniscus::detail

namespace meniscus::mixing {

/// Exact for shear along an interface. An absent phase has no effect.
struct sharp {
  using role = mixing::role;
  static constexpr std::string_view name = "sharp";

  template <int N>
  class rule {
   public:
    explicit rule(const mixture& fluids)
        : density_(to_vec<N>(fluids.density)),
          kinematic_(to_vec<N>(fluids.viscosity)),
          dynamic_(generate<N>([&](int i) { return density_[i] * kinematic_[i]; })),
          fluidity_(generate<N>([&](int i) { return 1 / dynamic_[i]; })),
          half_width_(fluids.interface_width / 2) {}

    template <value V>
    V operator()(const vec<V, N>& c) const {
      return kinematic(c, sum(generate<N>([&](auto i) { return math::max(c[i], V(0.0)); })) /
                              detail::over_present(density_, c));
    }

    /// On the light side of a density jump, the light fluid's η over the density of the mixture is a very
    /// small kinematic viscosity. A floor keeps that side as stable as the fluids themselves.
    template <value V>
    V kinematic(const vec<V, N>& c, const V& inverse_density) const {
      const auto s = detail::sharp_shares(c, half_width_);
      const auto mean = [&](const vec<double, N>& values) { return dot(broadcast<V, N>(values), s); };
      const V usual = math::min(mean(kinematic_), detail::over_present(dynamic_, c) * inverse_density);
      return math::max(inverse_density / mean(fluidity_),
                       math::max(least_share * usual, math::min(usual, V(least_viscosity))));
    }

   private:
    /// The floor is this share of the smooth mean of the viscosities, or the viscosity at which τ = 0.509 if
    /// that is more. It never exceeds the smooth mean.
    static constexpr double least_share = 0.25, least_viscosity = 0.003;

    vec<double, N> density_, kinematic_, dynamic_, fluidity_;
    double half_width_;
  };
};

}  // namespace meniscus::mixing
