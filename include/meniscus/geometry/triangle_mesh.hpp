#pragma once
/// The solid inside a closed surface of triangles, or around an open one.

#include <cmath>
#include <limits>
#include <memory>
#include <meniscus/core/box.hpp>
#include <meniscus/geometry/mesh_orientation.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <numbers>
#include <optional>
#include <vector>

namespace meniscus {

/// A shape whose coordinates are taken as cells. It never changes, so copies share their triangles.
///
/// A point is inside if the surface winds round it, so bodies may overlap. Triangles and bodies that face the
/// wrong way count as if they were turned.
class triangle_mesh {
 public:
  /// The distance is exact up to this many cells from the surface. Beyond, only its sign is.
  static constexpr double reach = 16;

  /// Refuses a surface that is not closed.
  explicit triangle_mesh(const std::vector<triangle>& triangles) : triangle_mesh(triangles, 0) {}

  /// A wall of `thickness` cells about a surface that may be open; later scaling keeps that thickness. Closed
  /// bodies among the triangles stay solid, and grow by half of it.
  static triangle_mesh sheet(const std::vector<triangle>& triangles, double thickness) {
    detail::require_positive("thickness of a sheet", thickness);
    return {triangles, thickness / 2};
  }

  const std::vector<triangle>& triangles() const { return tree_->triangles(); }
  /// The smallest block that holds the triangles.
  cuboid extent() const { return {tree_->bounds().low, tree_->bounds().high}; }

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
    const point room = target.high - target.low, size = tree_->bounds().high - tree_->bounds().low;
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
    const double gap = tree_->gap_within(position, reach + coat_).value_or(detail::far_away);
    // A point on the surface belongs to one side, so that a plate one cell thick covers one layer of cells.
    return (encloses(position) ? -std::max(gap, 1e-30) : gap) - coat_;
  }
  /// The sign of the distance, at a small part of its cost.
  double side(const point& position) const {
    return encloses(position) || (coat_ > 0 && tree_->gap_within(position, coat_)) ? -1 : 1;
  }

  /// Warns of triangles inside `bounds` that have no solid cell near them: the lattice misses what they show.
  void warn_of_unseen_parts(const box& bounds, const warning_handler& warn = print_warning) const {
    if (!orientation_->is_consistent)
      warn(
          "triangles of the mesh disagree on which side is out, at an edge that several bodies share; any "
          "overlap of bodies is taken as fluid, so recompute the normals or join the bodies");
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
  /// Only a mesh with a coat may be open.
  triangle_mesh(const std::vector<triangle>& triangles, double coat) : coat_(coat) {
    detail::welded_mesh mesh = detail::weld(triangles);
    const detail::edge_list edges = detail::close_up(mesh);
    if (const std::vector<detail::half_edge> open = edges.open(); !open.empty() && coat == 0) {
      const point &a = mesh.vertices[open[0].low], &b = mesh.vertices[open[0].high];
      detail::refuse(
          "the mesh is open at {} edge(s), such as ({:g}, {:g}, {:g}) to ({:g}, {:g}, {:g}); "
          "fill its holes or, if it is a thin wall, give it a thickness",
          open.size(), a[0], a[1], a[2], b[0], b[1], b[2]);
    }
    tree_ = std::make_shared<const detail::triangle_tree>(mesh.triangles());
    orientation_ =
        std::make_shared<const detail::mesh_orientation>(detail::orientation_finder(edges, *tree_).result());
  }

  template <std::invocable<const point&> Map>
  triangle_mesh mapped(const Map& map) const {
    std::vector<triangle> moved = triangles();
    for (triangle& corners : moved)
      for (point& corner : corners) corner = map(corner);
    triangle_mesh result = *this;
    result.tree_ = std::make_shared<const detail::triangle_tree>(std::move(moved));
    return result;
  }

  point middle() const { return (tree_->bounds().low + tree_->bounds().high) / 2.0; }

  /// By the winding number; or, if the triangles cannot be made to agree, by the parity of the crossings.
  bool encloses(const point& position) const {
    int winding = 0;
    tree_->for_each_crossing(position, [&](int i, int sign) { winding += sign * orientation_->facing[i]; });
    return (orientation_->is_consistent ? winding : winding % 2) != 0;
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

  std::shared_ptr<const detail::triangle_tree> tree_;
  std::shared_ptr<const detail::mesh_orientation> orientation_;
  double coat_ = 0;
};

}  // namespace meniscus
