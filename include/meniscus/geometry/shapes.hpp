#pragma once
/// The elementary shapes. Lengths are in the units of the domain; in two dimensions leave out z.

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <meniscus/geometry/shape.hpp>

namespace meniscus {

/// A block with edges along the axes. If both corners have z = 0 it is a rectangle, unbounded along z.
struct cuboid {
  point low = {};
  point high = {};

  double distance(const point& position) const {
    point beyond{};
    double nearest_face = std::numeric_limits<double>::lowest();
    for (int axis = 0; axis < dimensions(); ++axis) {
      const double gap = std::max(low[axis] - position[axis], position[axis] - high[axis]);
      beyond[axis] = std::max(gap, 0.0);
      nearest_face = std::max(nearest_face, gap);
    }
    return nearest_face > 0 ? norm(beyond) : nearest_face;
  }
  cuboid extent() const { return *this; }
  void validate() const {
    detail::require_finite("low corner of a cuboid", low);
    detail::require_finite("high corner of a cuboid", high);
    for (int axis = 0; axis < dimensions(); ++axis)
      if (low[axis] >= high[axis])
        detail::refuse("a cuboid reaches from {} to {} along {}; low must be less than high", low[axis],
                       high[axis], "xyz"[axis]);
  }

 private:
  int dimensions() const { return low[2] == 0 && high[2] == 0 ? 2 : 3; }
};

/// A ball; a disc in two dimensions.
struct sphere {
  point centre = {};
  double radius = 0;

  double distance(const point& position) const { return norm(position - centre) - radius; }
  cuboid extent() const { return {centre - radius * point{1, 1, 1}, centre + radius * point{1, 1, 1}}; }
  void validate() const {
    detail::require_finite("centre of a sphere", centre);
    detail::require_positive("radius of a sphere", radius);
  }
};

/// All that lies on one side of a plane.
struct half_space {
  point origin = {};  ///< A point of the plane.
  point normal = {};  ///< Points out of the set; of any length.

  double distance(const point& position) const { return dot(position - origin, normal) / norm(normal); }
  void validate() const {
    detail::require_finite("origin of a half space", origin);
    detail::require_direction("normal of a half space", normal);
  }
};

/// A round cylinder without ends. In two dimensions it is a disc if its axis is z.
struct cylinder {
  point centre = {};       ///< A point of the axis.
  point axis = {0, 0, 1};  ///< Of any length.
  double radius = 0;

  double distance(const point& position) const {
    return norm(cross(position - centre, axis)) / norm(axis) - radius;
  }
  cuboid extent() const {
    const point across = generate<3>([&](int a) { return axis[a] == 0 ? radius : 0; });
    return {centre - across, centre + across};
  }
  void validate() const {
    detail::require_finite("centre of a cylinder", centre);
    detail::require_direction("axis of a cylinder", axis);
    detail::require_positive("radius of a cylinder", radius);
  }
};

/// An ellipsoid with its axes along x, y and z. If the third is zero it is an ellipse, unbounded along z.
struct ellipsoid {
  point centre = {};
  point semi_axes = {};

  /// The nearest point of the surface to p is q_i = a_i^2 p_i / (a_i^2 - a_min^2 + t), with the one t > 0
  /// that makes r(t) = |q / a| equal to 1. As 1 / r is concave and rises with t, Newton's method climbs to
  /// that root from below and never overshoots.
  double distance(const point& position) const {
    const int n = dimensions();
    const double shortest = *std::min_element(semi_axes.begin(), semi_axes.begin() + n);
    point p{}, excess{};
    double t = 0;
    for (int i = 0; i < n; ++i) {
      // On a plane of symmetry the root could be t = 0, so step off it.
      p[i] = std::max(std::abs(position[i] - centre[i]), 1e-13 * shortest);
      excess[i] = semi_axes[i] * semi_axes[i] - shortest * shortest;
      t = std::max(t, semi_axes[i] * p[i] - excess[i]);
    }
    for (int round = 0; round < 100; ++round) {
      double r2 = 0, slope = 0;
      for (int i = 0; i < n; ++i) {
        const double ratio = semi_axes[i] * p[i] / (excess[i] + t);
        r2 += ratio * ratio;
        slope += ratio * ratio / (excess[i] + t);
      }
      const double step = (std::sqrt(r2) - 1) * r2 / slope;
      if (step <= 1e-15 * t) break;
      t += step;
    }
    point towards{};
    for (int i = 0; i < n; ++i) towards[i] = p[i] / (excess[i] + t);
    return (t - shortest * shortest) * norm(towards);
  }
  cuboid extent() const { return {centre - semi_axes, centre + semi_axes}; }
  void validate() const {
    detail::require_finite("centre of an ellipsoid", centre);
    for (int axis = 0; axis < dimensions(); ++axis)
      detail::require_positive(fmt::format("semi-axis of an ellipsoid along {}", "xyz"[axis]),
                               semi_axes[axis]);
  }

 private:
  int dimensions() const { return semi_axes[2] == 0 ? 2 : 3; }
};

/// A shape known by a function that gives its signed distance.
struct implicit_shape {
  std::function<double(const point&)> signed_distance = {};

  double distance(const point& position) const {
    const double value = signed_distance(position);
    if (!detail::is_finite(value))
      detail::refuse("an implicit shape gives the distance {} at ({}, {}, {}); it must be finite", value,
                     position[0], position[1], position[2]);
    return value;
  }
  void validate() const {
    if (!signed_distance) detail::refuse("an implicit shape has no function; give its signed distance");
  }
};

namespace detail {

/// Farther than any cell, and still safe to square.
inline constexpr double far_away = 1e12;

}  // namespace detail

/// The shape of `everywhere`.
struct all_space {
  static double distance(const point& /*position*/) { return -detail::far_away; }
};

inline constexpr all_space everywhere{};

}  // namespace meniscus
