#pragma once
/// The drag of the floor and the lid of a two-dimensional channel, which lie h apart:
///
///     F / ρ = -(12 ν / h²) u.
///
/// u is the mean of the velocity over the depth, across which it has a parabolic profile, and ν is the
/// kinematic viscosity. The force is taken at the new velocity, so it is stable at any depth.

#include <meniscus/collision/collision.hpp>
#include <meniscus/core/model_inputs.hpp>
#include <meniscus/equation/coordinates.hpp>

namespace meniscus::detail {

template <flow_lattice L>
class plate_drag {
 public:
  /// Any other lattice has no code for the drag.
  static constexpr bool is_possible = L::dimensions == 2 && coordinates<L>::is_planar;

  explicit plate_drag(model_inputs& inputs)
      : factor_(inputs.depth ? 12 / (inputs.depth->thickening * inputs.depth->gap * inputs.depth->gap) : 0) {
    inputs.traits.drags_at_plates = true;
  }

  bool acts() const { return is_possible && factor_ != 0; }

  /// The acceleration of a cell that would have the velocity `free` without the drag, and has that plus half
  /// the result with it. `omega` is its relaxation rate.
  template <value V>
  vec<V, L::dimensions> on(const vec<V, L::dimensions>& free, const V& omega) const {
    const V rate = factor_ * L::sound_speed_squared * (1.0 / omega - 0.5);
    return rate / (-1.0 - 0.5 * rate) * free;
  }

 private:
  double factor_;
};

}  // namespace meniscus::detail
