#pragma once
/// The step H_i on whose gradient the surface force of `capillary::curvature` acts. It rises from 0 to 1 with
/// the volume fraction c_i, and Σ H_i = 1:
///
///     H_i ∝ A h_i + (1 - A) h_i² (3 - 2h_i),    h_i = clamp((c_i - ε) / (1 - 2ε), 0, 1).
///
/// A is the Atwood number |ρ_i - ρ_j| / (ρ_i + ρ_j) of the interface. Across a density jump H follows the
/// density, so that a pressure gradient along the interface accelerates all its layers alike; a bubble would
/// otherwise rise too slowly. The steeper step gives truer angles, weaker currents and a truer Marangoni
/// flow. So A is 0 where three phases meet, and in a model whose tension varies.
///
/// H is flat within the margin ε of a pure phase. Sound leaves ripples there, whose level sets have any
/// curvature.

#include <meniscus/equation/drop_layers.hpp>
#include <meniscus/flow/surface_shares.hpp>

namespace meniscus {
namespace fields {

/// H_k in the surface force Σ a_k ∇H_k, for each transported phase k.
template <int Phases>
struct phase_steps : list_field<Phases - 1> {
  static constexpr std::string_view name = "phase steps";
};

}  // namespace fields

namespace detail {

/// ε.
inline constexpr double step_margin = 0.02;

/// h, from the fraction.
template <value V>
V margin_free(const V& c) {
  return math::clamp(1 / (1 - 2 * step_margin) * (c - step_margin), V(0.0), V(1.0));
}

/// The cells that may differ in H from one that is some `links` away. A profile of width W falls by less than
/// exp(10/W) along a link.
class interface_band {
 public:
  explicit interface_band(double width, int links = 1)
      : reach_(0.5 - step_margin * std::exp(-10 * links / width)) {}

  template <value V>
  auto holds(const V& fraction) const {
    return math::abs(fraction - 0.5) < V(reach_);
  }

 private:
  double reach_;
};

/// The stage that writes `fields::phase_steps`.
template <model_setting Setting>
class take_steps {
  static constexpr int N = Setting::phases;

 public:
  using reads =
      field_list<std::conditional_t<keeps_drops_apart<Setting>, fields::drop_layers, fields::transported<N>>>;
  using writes = field_list<fields::phase_steps<N>>;
  using zero_without = joined<field_list<fields::transported<N>>, if_apart<Setting, fields::spill>>;

  take_steps(const model_inputs& inputs, bool tension_varies) : side_(drop_side::of<Setting>(inputs)) {
    const mixture& fluids = inputs.fluids;
    for (int i = 0; i < N && !tension_varies; ++i)
      for (int j = i + 1; j < N; ++j)
        atwood_[pair_index(i, j, N)] =
            std::abs(fluids.density[i] - fluids.density[j]) / (fluids.density[i] + fluids.density[j]);
  }

  void operator()(auto& cell) const {
    using V = value_of<decltype(cell)>;
    if constexpr (keeps_drops_apart<Setting>) {  // Each drop has a step of its own.
      const V own = cell.get(fields::drop_layers{}, fields::drop_layers::own),
              other = side_.inside(cell.get(fields::drop_layers{}, fields::drop_layers::other));
      cell.set(fields::phase_steps<N>{}, at<V>({own}) + V(side_.sign) * at<V>({other}));
    } else {
      cell.set(fields::phase_steps<N>{}, at<V>(cell[fields::transported<N>{}]));
    }
  }

 private:
  template <value V>
  vec<V, N - 1> at(const vec<V, N - 1>& transported) const {
    const auto c = all_fractions(transported);
    const auto step = generate<surface_shares<N>::terms>([&, atwood = atwood_at(c)](auto i) {
      const V h = margin_free(c[i]);
      return h * (atwood + (1.0 - atwood) * h * (3.0 - 2.0 * h));
    });
    if constexpr (N == 2)
      return step;
    else
      return 1.0 / sum(step) * all_but_last(step);
  }

  /// A is faded out as c_1 c_2 c_3 rises to the inverse of this: in the middle of an interface, as a third
  /// phase reaches a fraction of 0.002. That is a tenth of ε, so A is zero before the third phase has a step
  /// of its own.
  static constexpr double junction_sharpness = 2000;
  static constexpr double least_weight = 1e-30;  ///< Avoids 0/0 in a pure phase, also in single precision.

  /// The Atwood number of the phases which meet in the cell, so an absent phase has no effect.
  template <value V>
  V atwood_at([[maybe_unused]] const vec<V, N>& c) const {
    if constexpr (N == 2) {
      return V(atwood_[0]);
    } else {
      V weighted(0.0), weights(least_weight);
      unroll<N * N>([&]<int Pair>(constant<Pair>) {
        constexpr int i = Pair / N, j = Pair % N;
        if constexpr (i < j) {
          const V weight = math::max(c[i], V(0.0)) * math::max(c[j], V(0.0));
          weighted += atwood_[pair_index(i, j, N)] * weight, weights += weight;
        }
      });
      return weighted / weights * math::clamp(1.0 - junction_sharpness * triple_product(c), V(0.0), V(1.0));
    }
  }

  vec<double, pairs_of(N)> atwood_{};
  drop_side side_;
};

}  // namespace detail
}  // namespace meniscus
