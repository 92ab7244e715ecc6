#pragma once
/// `pairwise_wells`, with a penalty on deep undershoots:
///
///     + (12/W) Ψ Σ min(c_i + 0.05, 0)².
///
/// c_i is a volume fraction and W the interface width. Without it, two fractions that are both negative
/// within the interface of two others lower the energy as they fall, and the run diverges.

#include <meniscus/energy/pairwise_wells.hpp>

namespace meniscus::energy {

/// The coefficient `undershoot_penalty` is Ψ over the largest tension. Stirred fluids need 12 or more.
template <int Phases>
class bounded_wells : public pairwise_wells<Phases> {
 public:
  static constexpr std::string_view name = "bounded_wells";

  explicit bounded_wells(model_inputs& inputs) : pairwise_wells<Phases>(inputs) {
    const double share = inputs.native.take("undershoot_penalty", 16);
    detail::require_not_negative("undershoot_penalty", share);
    penalty_ = 12 / inputs.fluids.interface_width * share * std::ranges::max(inputs.fluids.tension);
  }

  template <value V>
  V bulk(const vec<V, Phases>& c) const {
    return pairwise_wells<Phases>::bulk(c) + penalty_ * dot(excess(c), excess(c));
  }

  template <value V>
  vec<V, Phases> slope(const vec<V, Phases>& c) const {
    return pairwise_wells<Phases>::slope(c) + V(2 * penalty_) * excess(c);
  }

 private:
  /// The tails of curved and moving interfaces stay above this, so most runs never feel the penalty.
  static constexpr double least_free = -0.05;

  template <value V>
  static vec<V, Phases> excess(const vec<V, Phases>& c) {
    return generate<Phases>([&](auto i) { return math::min(c[i] - least_free, V(0.0)); });
  }

  double penalty_;
};

}  // namespace meniscus::energy
