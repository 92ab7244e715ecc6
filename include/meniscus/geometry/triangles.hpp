#pragma once
/// The geometry of single triangles.

#include <algorithm>
#include <cstdint>
#include <meniscus/core/error.hpp>
#include <meniscus/geometry/box_tree.hpp>
#include <utility>
#include <vector>

namespace meniscus {

/// Three corners, anticlockwise when seen from outside.
using triangle = vec<point, 3>;

namespace detail {

inline bounding_box bounds_of(const triangle& corners) {
  bounding_box result{corners[0], corners[0]};
  for (const point& corner : corners) result.include({corner, corner});
  return result;
}

/// Outwards, and twice as long as the triangle's area.
inline point normal_of(const triangle& corners) {
  return cross(corners[1] - corners[0], corners[2] - corners[0]);
}

/// Refuses a mesh without triangles, or of a size whose fourth power might not be a number.
inline bounding_box checked_bounds(const std::vector<triangle>& triangles) {
  constexpr double largest = 1e30;
  if (triangles.empty()) refuse("the mesh has no triangles; it must be the closed surface of a solid");
  bounding_box result = bounds_of(triangles[0]);
  for (std::size_t i = 0; i < triangles.size(); ++i) {
    for (const point& corner : triangles[i])
      for (const double value : corner)
        if (!is_finite(value) || std::abs(value) > largest)
          refuse("triangle {} has the coordinate {}; it must lie within +-{}", i + 1, value, largest);
    result.include(bounds_of(triangles[i]));
  }
  if (result.longest_side() < 1 / largest)
    refuse("the mesh is {} across; it must enclose a volume", result.longest_side());
  return result;
}

/// The square of the distance from `position` to a triangle, or `limit` if that is less.
inline double squared_distance(const triangle& corners, const point& position, double limit) {
  const point normal = normal_of(corners);
  const double area = dot(normal, normal), height = dot(position - corners[0], normal);
  if (height * height > limit * area) return limit;
  bool over_face = area > 0;
  for (int i = 0; i < 3; ++i) {
    const point edge = corners[(i + 1) % 3] - corners[i], offset = position - corners[i];
    if (dot(cross(edge, offset), normal) > 0) continue;
    over_face = false;
    const double length = dot(edge, edge);
    const point rest = offset - edge * (length > 0 ? std::clamp(dot(offset, edge) / length, 0.0, 1.0) : 0.0);
    limit = std::min(limit, dot(rest, rest));
  }
  return over_face ? height * height / area : limit;
}

/// +1 or -1 if the ray from `start` along x leaves or enters through the triangle, and 0 if it misses.
///
/// All y and z are multiples of 1 / `steps`, at most 2^30 of them apart, so the test is exact in integers. A
/// ray through an edge or a corner is shifted by (e, e^2) in (y, z) for a vanishing e. Thus no ray slips
/// between two triangles or counts twice, however the mesh lines up with the cells.
inline int crossing(const triangle& corners, const point& start, double steps) {
  vec<std::int64_t, 3> y{}, z{};
  for (int i = 0; i < 3; ++i) {
    y[i] = static_cast<std::int64_t>((corners[i][1] - start[1]) * steps);
    z[i] = static_cast<std::int64_t>((corners[i][2] - start[2]) * steps);
  }
  int turns = 0;
  double ahead = 0;
  for (int i = 0; i < 3; ++i) {
    const int a = (i + 1) % 3, b = (i + 2) % 3;
    std::int64_t weight = y[a] * z[b] - z[a] * y[b];
    ahead += static_cast<double>(weight) * (corners[i][0] - start[0]);
    if (weight == 0) weight = z[a] != z[b] ? z[a] - z[b] : y[b] - y[a];
    turns += static_cast<int>(weight > 0) - static_cast<int>(weight < 0);
  }
  return std::abs(turns) == 3 && ahead * turns > 0 ? turns / 3 : 0;
}

}  // namespace detail
}  // namespace meniscus
