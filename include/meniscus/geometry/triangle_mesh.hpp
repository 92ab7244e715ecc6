#pragma once
/// The solid inside a closed surface of triangles.

#include <cmath>
#include <limits>
#include <memory>
#include <meniscus/core/box.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/geometry/triangles.hpp>
#include <numbers>
#include <optional>
#include <vector>

namespace meniscus {

/// A shape whose coordinates are taken as cells. It never changes, so copies share their triangles.
///
/// A point is inside if the surface winds round it, so bodies may overlap. If neighbouring triangles disagree
/// on which side is out, a point is inside if a ray from it crosses the surface an odd number of times.
class triangle_mesh {
 public:
  /// The distance is exact up to this many cells from the surface. Beyond, only its sign is.
  static constexpr double reach = 16;

  /// Refuses a surface that is not closed.
  explicit triangle_mesh(std::vector<triangle> triangles) {
    const detail::welded_mesh mesh = detail::weld(triangles);
    oriented_ = detail::require_closed(mesh);
    for (std::size_t i = 0; i < triangles.size(); ++i)
      for (int k = 0; k < 3; ++k) triangles[i][k] = mesh.vertices[mesh.faces[i][k]];
    hold(std::move(triangles));
  }

  const std::vector<triangle>& triangles() const { return data_->triangles; }
  /// The smallest block that holds the triangles.
  cuboid extent() const { return {data_->bounds.low, data_->bounds.high}; }

  [[nodiscard]] triangle_mesh translated(const point& shift) const {
    detail::require_finite("shift of a mesh", shift);
    return mapped([&](const point& corner) { return corner + shift; });
  }
  /// Scaled about the origin: by 1 / (cell size in the file's unit) to come to cells.
  [[nodiscard]] triangle_mesh scaled(double factor) const {
    detail::require_positive("scale of a mesh", factor);
    return mapped([&](const point& corner) { return corner * factor; });
  }
  /// Turned about the middle of its extent, anticlockwise when `axis` points at the viewer.
  [[nodiscard]] triangle_mesh rotated(const point& axis, double degrees) const {
    detail::require_direction("axis of a rotation", axis);
    detail::require_finite("angle of a rotation", degrees);
    const point along = axis / norm(axis), pivot = middle();
    const double angle = degrees * std::numbers::pi / 180, cosine = std::cos(angle), sine = std::sin(angle);
    return mapped([&](const point& corner) {
      const point arm = corner - pivot;
      return pivot + arm * cosine + cross(along, arm) * sine + along * (dot(along, arm) * (1 - cosine));
    });
  }
  /// As large as fits in the middle of `target`, in proportion. A rectangle cuts the mesh at half its depth.
  [[nodiscard]] triangle_mesh fitted(const cuboid& target) const {
    target.validate();
    const point room = target.high - target.low, size = data_->bounds.high - data_->bounds.low;
    double factor = std::numeric_limits<double>::max();
    for (int axis = 0; axis < 3; ++axis)
      if (room[axis] > 0 && size[axis] > 0) factor = std::min(factor, room[axis] / size[axis]);
    const point from = middle(), to = (target.low + target.high) / 2.0;
    return mapped([&](const point& corner) { return to + (corner - from) * factor; });
  }
  [[nodiscard]] triangle_mesh fitted(const box& target) const {
    return fitted(cuboid{.high = 2.0 * target.centre()});
  }
  /// With a coat of `cells` all over, which later scaling leaves as it is. A coat of 0.71, half the longest
  /// link but for those to the corners, seals a sheet of any thinness; 0.87 seals those as well.
  [[nodiscard]] triangle_mesh thickened(double cells) const {
    detail::require_not_negative("coat of a mesh", cells);
    triangle_mesh result = *this;
    result.coat_ += cells;
    return result;
  }

  double distance(const point& position) const {
    const double gap = gap_within(position, reach + coat_);
    // A point on the surface belongs to one side, so that a plate one cell thick covers one layer of cells.
    return (encloses(position) ? -std::max(gap, 1e-30) : gap) - coat_;
  }
  /// The sign of the distance, at a small part of its cost.
  double side(const point& position) const {
    return encloses(position) || (coat_ > 0 && gap_within(position, coat_) < coat_) ? -1 : 1;
  }

  /// Warns of triangles inside `bounds` that have no solid cell near them: the lattice misses what they show.
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn = print_warning) const {
    std::vector<point> unseen;
    for (const triangle& corners : triangles())
      if (const std::optional<point> sample = sample_in(bounds, corners); sample && !is_seen(bounds, *sample))
        unseen.push_back(*sample);
    if (unseen.empty()) return;
    warn(fmt::format(
        "a part of the mesh covers no cell: {} triangle(s), the first at ({:.4g}, {:.4g}, {:.4g}); "
        "use smaller cells, or thicken the mesh",
        unseen.size(), unseen[0][0], unseen[0][1], unseen[0][2]));
  }

 private:
  struct shared_data {
    std::vector<triangle> triangles;
    detail::bounding_box bounds;
    double steps;  ///< A power of two. Coordinates are multiples of its inverse, as `detail::crossing` needs.
    detail::box_tree tree;
  };

  static point snapped(point position, double steps) {
    for (double& value : position) value = std::rint(value * steps) / steps;
    return position;
  }

  void hold(std::vector<triangle> triangles) {
    const detail::bounding_box bounds = detail::checked_bounds(triangles);
    const double steps = std::ldexp(1.0, 29 - std::ilogb(bounds.longest_side()));
    std::vector<detail::bounding_box> boxes;
    for (triangle& corners : triangles) {
      for (point& corner : corners) corner = snapped(corner, steps);
      boxes.push_back(detail::bounds_of(corners));
    }
    data_ = std::make_shared<const shared_data>(
        shared_data{std::move(triangles),
                    {snapped(bounds.low, steps), snapped(bounds.high, steps)},
                    steps,
                    detail::box_tree(boxes)});
  }

  template <std::invocable<const point&> Map>
  triangle_mesh mapped(const Map& map) const {
    std::vector<triangle> moved = triangles();
    for (triangle& corners : moved)
      for (point& corner : corners) corner = map(corner);
    triangle_mesh result = *this;
    result.hold(std::move(moved));
    return result;
  }

  point middle() const { return (data_->bounds.low + data_->bounds.high) / 2.0; }

  bool encloses(const point& position) const {
    const point start = snapped(position, data_->steps);
    if (!(data_->bounds.squared_distance(start) == 0)) return false;
    const auto misses = [&](const detail::bounding_box& around) -> double {
      return start[0] > around.high[0] || start[1] < around.low[1] || start[1] > around.high[1] ||
             start[2] < around.low[2] || start[2] > around.high[2];
    };
    int winding = 0;
    data_->tree.search(misses, 0,
                       [&](int i) { winding += detail::crossing(data_->triangles[i], start, data_->steps); });
    return (oriented_ ? winding : winding % 2) != 0;
  }

  /// The distance to the nearest triangle, if that is less than `range`.
  double gap_within(const point& position, double range) const {
    const double limit = range * range;
    double least = limit;
    data_->tree.search(
        [&](const detail::bounding_box& around) { return around.squared_distance(position); }, least,
        [&](int i) { least = detail::squared_distance(data_->triangles[i], position, least); });
    return least < limit ? std::sqrt(least) : detail::far_away;
  }

  /// The middle of a triangle, or in two dimensions of its cut with z = 0, if that lies in the box.
  static std::optional<point> sample_in(const box& bounds, const triangle& corners) {
    point sample = sum(corners) / 3.0;
    if (bounds.dimensions() == 2) {
      int cuts = 0;
      sample = {};
      for (int i = 0; i < 3; ++i)
        if (const point& a = corners[i], &b = corners[(i + 1) % 3]; (a[2] > 0) != (b[2] > 0)) {
          sample += (a + (b - a) * (a[2] / (a[2] - b[2]))) / 2.0;
          ++cuts;
        }
      if (cuts == 0) return std::nullopt;
      sample[2] = 0;
    }
    if (detail::bounding_box{{}, 2.0 * bounds.centre()}.squared_distance(sample) > 0) return std::nullopt;
    return sample;
  }

  /// Whether a cell within two of that of `sample` is solid.
  bool is_seen(const box& bounds, const point& sample) const {
    const cell_index home = generate<3>([&](int axis) { return static_cast<int>(sample[axis]); });
    bool seen = false;
    for (int layers = 0; layers <= 2 && !seen; ++layers)
      for_each_cell(region{home, home + cell_index{1, 1, 1}}.grown(layers, bounds.dimensions()),
                    [&](const cell_index& cell) { seen = seen || side(bounds.position(cell)) < 0; });
    return seen;
  }

  std::shared_ptr<const shared_data> data_;
  bool oriented_ = true;
  double coat_ = 0;
};

}  // namespace meniscus
