#pragma once
/// What can bound the fluid: the kinds of face, and the wall of a solid. All values are in lattice units.

#include <functional>
#include <meniscus/core/vec.hpp>
#include <optional>
#include <variant>
#include <vector>

namespace meniscus {

/// What leaves through this face enters through the opposite one.
struct periodic {};

/// A mirror plane, which is also a free-slip wall.
struct symmetry {};

/// A no-slip surface. It may move within itself: a plane slides, a cylinder spins about its axis.
struct wall {
  /// In degrees, for the pairs 12, 13, ..., 23, ..., each measured through the first phase of its pair.
  /// Empty means 90 for all.
  std::vector<double> contact_angle = {};
  point velocity = {};
  point spin = {};   ///< Angular velocity about `pivot`, in radians a step; along z in two dimensions.
  point pivot = {};  ///< A point on the axis of `spin`.
  /// Puts a curved surface where it cuts each link, not half way: second order in place of first.
  bool interpolated = false;
  /// On a face, takes non-equilibrium extrapolation in place of bounce-back. The N-phase model has it.
  bool extrapolated = false;

  /// Whether populations just bounce back from it.
  bool is_plain() const { return velocity == point{} && spin == point{} && !interpolated && !extrapolated; }
  point velocity_at(const point& position) const { return velocity + cross(spin, position - pivot); }
};

/// A face through which fluid of a set composition enters. Give one of `speed`, `flow_rate` and `pressure`.
struct inlet {
  /// The volume fraction of each phase.
  std::vector<double> composition = {};
  std::optional<double> speed = std::nullopt;      ///< Mean over the open part of the face, inwards.
  std::optional<double> flow_rate = std::nullopt;  ///< Cells of volume a step.
  std::optional<double> pressure = std::nullopt;
  /// The shape of the velocity over the face, in any scale. Flat if empty.
  std::function<double(const point&)> profile = {};
};

/// A face at a set pressure, through which any phase may leave.
struct outlet {
  double pressure = 0;
};

using surface = std::variant<periodic, symmetry, wall, inlet, outlet>;

}  // namespace meniscus
