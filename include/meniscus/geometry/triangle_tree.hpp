#pragma once
/// Finds the triangles that a ray crosses, and the triangle nearest to a point.

#include <cmath>
#include <limits>
#include <meniscus/geometry/triangles.hpp>
#include <optional>
#include <vector>

namespace meniscus::detail {

/// A bounding box whose edges follow three orthonormal `axes`.
struct oriented_box {
  vec<point, 3> axes;
  bounding_box range;  ///< Of the coordinates along `axes`.

  point coordinates(const point& position) const {
    return generate<3>([&](int i) { return dot(axes[i], position); });
  }

  /// Whether the ray from `start` along x passes by (the slab test).
  bool is_missed(const point& start) const {
    const point from = coordinates(start);
    double entry = 0, exit = std::numeric_limits<double>::max();
    for (int i = 0; i < 3; ++i) {
      const double rate = axes[i][0], below = range.low[i] - from[i], above = range.high[i] - from[i];
      if (std::abs(rate) < 1e-12) {
        if (below > 0 || above < 0) return true;
        continue;
      }
      entry = std::max(entry, std::min(below / rate, above / rate));
      exit = std::min(exit, std::max(below / rate, above / rate));
    }
    return entry > exit;
  }
};

/// A tree of boxes along x, y and z. CAD programs cut cylinders and discs into long slivers. If those lie at
/// a slant, their boxes all overlap, so a node that holds slivers also gets a box along the longest of them.
class triangle_tree {
 public:
  /// Rounds the corners to about 2^-30 of the mesh's size, as `crossing` needs.
  explicit triangle_tree(std::vector<triangle> triangles)
      : triangles_(std::move(triangles)),
        bounds_(checked_bounds(triangles_)),
        steps_(std::ldexp(1.0, 29 - std::ilogb(bounds_.longest_side()))) {
    bounds_ = {snapped(bounds_.low), snapped(bounds_.high)};
    std::vector<bounding_box> boxes;
    std::vector<double> sliver_lengths;
    for (triangle& corners : triangles_) {
      for (point& corner : corners) corner = snapped(corner);
      boxes.push_back(bounds_of(corners));
      const double length = norm(longest_edge(corners)), twice_area = norm(normal_of(corners));
      sliver_lengths.push_back(twice_area > 0 && length * length > 16 * twice_area ? length : 0);
    }
    tree_ = box_tree(boxes);
    for (int node = 0; node < tree_.nodes(); ++node) {
      const std::span<const int> own = tree_.items_under(node);
      int longest = own[0];
      for (const int item : own)
        if (sliver_lengths[item] > sliver_lengths[longest]) longest = item;
      const bool has_slivers = 4 * sliver_lengths[longest] > tree_.bounds_of(node).longest_side();
      slanted_of_.push_back(has_slivers ? static_cast<int>(slanted_.size()) : none);
      if (has_slivers) slanted_.push_back(box_along(triangles_[longest], own));
    }
  }

  const std::vector<triangle>& triangles() const { return triangles_; }
  const bounding_box& bounds() const { return bounds_; }

  /// Calls `visit(triangle, sign)` for each triangle that the ray from `position` along x leaves (+1) or
  /// enters (-1) through. A ray from outside the bounds enters as often as it leaves, and is skipped.
  template <std::invocable<int, int> Visit>
  void for_each_crossing(const point& position, const Visit& visit) const {
    const point start = snapped(position);
    if (!(bounds_.squared_distance(start) == 0)) return;
    const auto misses = [&](int node) -> double {
      const bounding_box& around = tree_.bounds_of(node);
      return start[0] > around.high[0] || start[1] < around.low[1] || start[1] > around.high[1] ||
             start[2] < around.low[2] || start[2] > around.high[2] ||
             (slanted_of_[node] != none && slanted_[slanted_of_[node]].is_missed(start));
    };
    tree_.search(misses, 0, [&](int i) {
      if (const int sign = crossing(triangles_[i], start, steps_)) visit(i, sign);
    });
  }

  /// The distance to the nearest triangle, if that is less than `range`.
  std::optional<double> gap_within(const point& position, double range) const {
    const auto squared_gap = [&](int node) {
      const double upright = tree_.bounds_of(node).squared_distance(position);
      if (slanted_of_[node] == none) return upright;
      const oriented_box& slanted = slanted_[slanted_of_[node]];
      return std::max(upright, slanted.range.squared_distance(slanted.coordinates(position)));
    };
    double least = range * range;
    tree_.search(squared_gap, least,
                 [&](int i) { least = squared_distance(triangles_[i], position, least); });
    return least < range * range ? std::optional(std::sqrt(least)) : std::nullopt;
  }

 private:
  static constexpr int none = -1;

  static point longest_edge(const triangle& corners) {
    return std::max({corners[1] - corners[0], corners[2] - corners[1], corners[0] - corners[2]},
                    [](const point& a, const point& b) { return dot(a, a) < dot(b, b); });
  }

  point snapped(point position) const {
    for (double& value : position) value = std::rint(value * steps_) / steps_;
    return position;
  }

  /// The box round the triangles `members` that has its axes along and across `sliver`.
  oriented_box box_along(const triangle& sliver, std::span<const int> members) const {
    const point along = longest_edge(sliver), across = cross(normal_of(sliver), along);
    oriented_box result{{along / norm(along), across / norm(across), {}}, {}};
    result.axes[2] = cross(result.axes[0], result.axes[1]);
    result.range.low = result.range.high = result.coordinates(sliver[0]);
    for (const int i : members)
      for (const point& corner : triangles_[i]) {
        const point at = result.coordinates(corner);
        result.range.include({at, at});
      }
    // Wider than any rounding error, so that the box hides no crossing.
    const double margin = 1 / steps_ + 1e-14 * (norm(bounds_.low) + norm(bounds_.high));
    result.range = result.range.grown(margin);
    return result;
  }

  std::vector<triangle> triangles_;
  bounding_box bounds_;
  double steps_;  ///< A power of two. All coordinates are multiples of its inverse.
  box_tree tree_;
  std::vector<oriented_box> slanted_;
  std::vector<int> slanted_of_;  ///< For each node, its place in `slanted_`, or `none`.
};

}  // namespace meniscus::detail
