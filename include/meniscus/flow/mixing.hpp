#pragma once
/// Mixing rules: the density ρ and the kinematic viscosity ν of a cell, from the volume fractions c_i and the
/// values ρ_i and ν_i of the phases.
///
///     ρ = Σ c_i ρ_i,
///     arithmetic: ν = Σ c_i ν_i,    harmonic: 1/ν = Σ c_i / ν_i,    dynamic: ρν = Σ c_i ρ_i ν_i.
///
/// Each sum is clamped to the range of its pure phases, since the fractions may overshoot [0, 1].

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/core/simd.hpp>

namespace meniscus::mixing {

struct role {};

/// `M::rule<N>(fluids)(c)` is the kinematic viscosity at the fractions `c`, which may leave [0, 1] slightly.
template <class M>
concept policy = std::same_as<typename M::role, role> &&
    requires(const mixture& fluids, const vec<double, 2>& c) {
  { typename M::template rule<2>(fluids)(c) } -> std::same_as<double>;
};

/// Σ c_i values_i, held between the least and the largest of the values.
template <int N>
class bounded_mean {
 public:
  explicit bounded_mean(const vec<double, N>& values)
      : values_(values),
        least_(*std::min_element(values.begin(), values.end())),
        most_(*std::max_element(values.begin(), values.end())) {}

  /// The last phase fills what the others leave, so equal values give exactly that value.
  template <value V>
  V operator()(const vec<V, N>& c) const {
    V mean(values_[N - 1]);
    unroll<N - 1>([&](auto i) { mean += (values_[i] - values_[N - 1]) * c[i]; });
    return math::clamp(mean, V(least_), V(most_));
  }

 private:
  vec<double, N> values_;
  double least_, most_;
};

/// The density at the fractions `c`. It stays positive where they overshoot, at any density ratio.
template <int N>
struct density : bounded_mean<N> {
  explicit density(const mixture& fluids) : bounded_mean<N>(to_vec<N>(fluids.density)) {}
};

/// The kinematic viscosity by `rule`, for a caller that has 1/ρ at hand: it may save a division.
template <class Rule, value V, int N>
V viscosity(const Rule& rule, const vec<V, N>& c, const V& inverse_density) {
  if constexpr (requires { rule.dynamic(c); })
    return rule.dynamic(c) * inverse_density;
  else if constexpr (requires { rule.kinematic(c, inverse_density); })
    return rule.kinematic(c, inverse_density);
  else
    return rule(c);
}

/// The kinematic viscosities, weighted by volume.
struct arithmetic {
  using role = mixing::role;
  static constexpr std::string_view name = "arithmetic";

  template <int N>
  struct rule : bounded_mean<N> {
    explicit rule(const mixture& fluids) : bounded_mean<N>(to_vec<N>(fluids.viscosity)) {}
  };
};

/// The inverse kinematic viscosities, weighted by volume. At equal densities that is exact for shear along a
/// flat interface.
struct harmonic {
  using role = mixing::role;
  static constexpr std::string_view name = "harmonic";

  template <int N>
  class rule {
   public:
    explicit rule(const mixture& fluids)
        : fluidity_(generate<N>([&](int i) { return 1 / fluids.viscosity[i]; })) {}

    template <value V>
    V operator()(const vec<V, N>& c) const {
      return 1.0 / fluidity_(c);
    }

   private:
    bounded_mean<N> fluidity_;
  };
};

/// The dynamic viscosities ρν, weighted by volume. Unlike `arithmetic`, it has no peak of ρν inside an
/// interface between a light and a heavy fluid.
struct dynamic {
  using role = mixing::role;
  static constexpr std::string_view name = "dynamic";

  template <int N>
  struct rule {
    bounded_mean<N> dynamic;
    mixing::density<N> density;

    explicit rule(const mixture& fluids)
        : dynamic(generate<N>([&](int i) { return fluids.density[i] * fluids.viscosity[i]; })),
          density(fluids) {}

    template <value V>
    V operator()(const vec<V, N>& c) const {
      return dynamic(c) / density(c);
    }
  };
};

/// The kinematic viscosity of the phase with the largest fraction.
struct step {
  using role = mixing::role;
  static constexpr std::string_view name = "step";

  template <int N>
  class rule {
   public:
    explicit rule(const mixture& fluids) : viscosity_(to_vec<N>(fluids.viscosity)) {}

    template <value V>
    V operator()(const vec<V, N>& c) const {
      V largest = c[N - 1], viscosity(viscosity_[N - 1]);
      unroll<N - 1>([&](auto i) {
        viscosity = math::select(c[i] > largest, V(viscosity_[i]), viscosity);
        largest = math::max(largest, c[i]);
      });
      return viscosity;
    }

   private:
    vec<double, N> viscosity_;
  };
};

}  // namespace meniscus::mixing
