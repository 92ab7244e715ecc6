#pragma once
/// The geometry of single triangles, and the test that many of them close up.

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
  const point normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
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

/// A mesh whose triangles share their corners.
struct welded_mesh {
  std::vector<point> vertices;
  std::vector<vec<int, 3>> faces;
};

/// Merges corners closer than a millionth of the mesh's size: files round the copies of one differently.
inline welded_mesh weld(const std::vector<triangle>& triangles) {
  const bounding_box bounds = checked_bounds(triangles);
  const double tolerance = 1e-6 * bounds.longest_side();
  // Close corners are close along any line. On this one, the corners of a regular part do not pile up.
  constexpr point skew{0.41421356, 0.73205081, 0.54030231};
  std::vector<std::pair<double, std::size_t>> order;
  order.reserve(3 * triangles.size());
  for (const triangle& corners : triangles)
    for (const point& corner : corners) order.emplace_back(dot(corner - bounds.low, skew), order.size());
  std::sort(order.begin(), order.end());

  welded_mesh mesh{{}, std::vector<vec<int, 3>>(triangles.size())};
  std::vector<double> places;
  for (const auto& [place, number] : order) {
    const int which = static_cast<int>(number % 3);
    const point& corner = triangles[number / 3][which];
    int match = static_cast<int>(places.size()) - 1;
    while (match >= 0 && norm(mesh.vertices[match] - corner) > tolerance)
      match = place - places[match] > tolerance ? -1 : match - 1;
    if (match < 0) {
      match = static_cast<int>(places.size());
      places.push_back(place);
      mesh.vertices.push_back(corner);
    }
    mesh.faces[number / 3][which] = match;
  }
  return mesh;
}

/// Refuses a mesh with an edge that has an odd number of triangles. Returns whether all neighbours agree on
/// which side is out.
inline bool require_closed(const welded_mesh& mesh) {
  std::vector<std::pair<std::pair<int, int>, int>> edges;
  for (const vec<int, 3>& corners : mesh.faces)
    for (int i = 0; i < 3; ++i)
      if (const int a = corners[i], b = corners[(i + 1) % 3]; a != b)
        edges.emplace_back(std::minmax(a, b), a < b ? 1 : -1);
  std::sort(edges.begin(), edges.end());

  bool oriented = true;
  std::vector<std::pair<int, int>> open;
  for (std::size_t i = 0; i < edges.size();) {
    const std::pair<int, int> ends = edges[i].first;
    int balance = 0;
    for (; i < edges.size() && edges[i].first == ends; ++i) balance += edges[i].second;
    if (balance % 2 != 0) open.push_back(ends);
    oriented = oriented && balance == 0;
  }
  if (open.empty()) return oriented;
  const point &a = mesh.vertices[open[0].first], &b = mesh.vertices[open[0].second];
  refuse(
      "the mesh is open at {} edge(s), such as ({:g}, {:g}, {:g}) to ({:g}, {:g}, {:g}); "
      "fill its holes and remove doubled triangles",
      open.size(), a[0], a[1], a[2], b[0], b[1], b[2]);
}

}  // namespace detail
}  // namespace meniscus
