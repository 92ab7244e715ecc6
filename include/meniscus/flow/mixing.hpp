#pragma once
/// How the viscosity of a cell follows from those of its phases.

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

/// The kinematic viscosities, weighted by volume.
struct arithmetic {
  using role = mixing::role;

  template <int N>
  struct rule : bounded_mean<N> {
    explicit rule(const mixture& fluids) : bounded_mean<N>(to_vec<N>(fluids.viscosity)) {}
  };
};

/// The inverse kinematic viscosities, weighted by volume. At equal densities that is exact for shear along a
/// flat interface.
struct harmonic {
  using role = mixing::role;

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

}  // namespace meniscus::mixing
