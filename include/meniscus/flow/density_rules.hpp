#pragma once
/// Whether the density follows the fractions where they overshoot.

#include <meniscus/flow/mixing.hpp>

namespace meniscus::mixing {

struct density_role {};

/// `D::rule<N>(fluids)(c)` is the density at the fractions `c`.
template <class D>
concept density_policy = std::same_as<typename D::role, density_role> &&
    requires(const mixture& fluids, const vec<double, 2>& c) {
  { typename D::template rule<2>(fluids)(c) } -> std::same_as<double>;
};

/// Σ c_i ρ_i. At a density ratio r it reaches zero where the heavy fraction dips to -1/r.
struct linear_density {
  using role = density_role;
  static constexpr std::string_view name = "linear_density";

  template <int N>
  class rule {
   public:
    explicit rule(const mixture& fluids) : density_(to_vec<N>(fluids.density)) {}

    template <value V>
    V operator()(const vec<V, N>& c) const {
      return dot(broadcast<V, N>(density_), c);
    }

   private:
    vec<double, N> density_;
  };
};

/// The same, held between the densities of the lightest and the heaviest phase.
struct clipped_density {
  using role = density_role;
  static constexpr std::string_view name = "clipped_density";

  template <int N>
  using rule = density<N>;
};

}  // namespace meniscus::mixing
