#pragma once
/// How the level set through a cell lies to the nearest wall. contact_angle.hpp defines the symbols.

#include <meniscus/equation/phase_field.hpp>

namespace meniscus::detail {

template <value V, int D>
struct wall_pose {
  vec<V, D> wall;    ///< w.
  vec<V, D> across;  ///< The direction along the wall in which c rises.
  V height, depth;   ///< z and d.
  V cosine, sine;    ///< Of α.
  V wall_bend;       ///< The curvature of the wall along `across`; positive if the solid is convex.

  /// `offset` and `bending` are the cell's `fields::wall_offset` and `fields::wall_bending`.
  wall_pose(const vec<V, D>& offset, const symmetric<V, D>& bending, const vec<V, D>& normal, const V& inside)
      : depth(inside) {
    const V length = guarded_length(offset);
    wall = 1.0 / length * offset, height = length - 1.0, cosine = -dot(normal, wall);
    across = normal + cosine * wall, sine = guarded_length(across);
    across = 1.0 / math::max(sine, V(least_sine)) * across;
    wall_bend = dot(across, apply(bending, across));
  }

  /// h.
  V foot() const {
    return height + depth * cosine +
           0.5 * wall_bend * (height * height + depth * (depth + 2.0 * height * cosine));
  }
  /// The way along the surface from the contact line to the foot; negative inside the wall.
  V arc() const { return foot() / math::max(sine, V(least_sine)); }
  /// The direction of that way.
  vec<V, D> tangent() const { return sine * wall + cosine * across; }
  /// The curvature along it, from ∇n.
  V bend(const vec<vec<V, D>, D>& turn) const {
    return -dot(tangent(), generate<D>([&, t = tangent()](auto a) { return dot(turn[a], t); }));
  }
  /// 1 + κ' d for the curvature κ' of the level set, which is κ' over that of the surface.
  V stretch(const V& level_bend) const { return math::clamp(1.0 + level_bend * depth, V(0.5), V(2.0)); }
  /// The share of κ that the surface keeps inside the wall: all of it above 53 degrees, and none below 20.
  V kept_share() const { return math::clamp((sine - 0.35) / 0.45, V(0.0), V(1.0)); }

  /// Below this the level set counts as parallel to the wall.
  static constexpr double least_sine = 0.05;
};

}  // namespace meniscus::detail
