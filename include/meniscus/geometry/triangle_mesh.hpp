#pragma once
/// The solid inside a closed surface of triangles, or around an open one.

#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <meniscus/core/box.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/geometry/triangles.hpp>
#include <numbers>
#include <optional>
#include <vector>

namespace meniscus {
namespace detail {
class triangle_tree;
struct mesh_orientation;
}  // namespace detail

/// A shape whose coordinates are taken in the units of the domain. It never changes, so copies share their
/// triangles.
///
/// A point is inside if the surface winds round it, so bodies may overlap. Triangles and bodies that face the
/// wrong way count as if they were turned.
class triangle_mesh {
 public:
  /// The distance is exact up to this far from the surface. Beyond, only its sign is.
  static constexpr double reach = 16;

  /// Refuses a surface that is not closed.
  explicit triangle_mesh(const std::vector<triangle>& triangles) : triangle_mesh(triangles, 0) {}

  /// A wall of this `thickness` about a surface that may be open; later scaling keeps that thickness. Closed
  /// bodies among the triangles stay solid, and grow by half of it.
  static triangle_mesh sheet(const std::vector<triangle>& triangles, double thickness) {
    detail::require_positive("thickness of a sheet", thickness);
    return {triangles, thickness / 2};
  }

  const std::vector<triangle>& triangles() const;
  /// The smallest block that holds the triangles.
  cuboid extent() const;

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
  [[nodiscard]] triangle_mesh fitted(const cuboid& target) const;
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

  double distance(const point& position) const;
  /// The sign of the distance, at a small part of its cost.
  double side(const point& position) const;

  /// Warns of triangles inside `bounds` that have no solid cell near them: the lattice misses what they show.
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn = print_warning,
                            double cell_size = 1) const;

 private:
  /// Only a mesh with a coat may be open.
  triangle_mesh(const std::vector<triangle>& triangles, double coat);

  triangle_mesh mapped(const std::function<point(const point&)>& map) const;

  point middle() const;

  /// By the winding number; or, if the triangles cannot be made to agree, by the parity of the crossings.
  bool encloses(const point& position) const;

  /// The middle of a triangle, or in two dimensions of its cut with z = 0, if that lies in the box.
  static std::optional<point> sample_in(const box& bounds, const triangle& corners);

  /// Whether a cell within two of that of `sample` is solid.
  bool is_seen(const box& bounds, const point& sample) const;

  std::shared_ptr<const detail::triangle_tree> tree_;
  std::shared_ptr<const detail::mesh_orientation> orientation_;
  double coat_ = 0;
};

}  // namespace meniscus

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/geometry/impl/triangle_mesh.hpp>
#endif
