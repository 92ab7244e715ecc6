#pragma once
/// The definitions for geometry/triangle_mesh.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/geometry/mesh_orientation.hpp>
#include <meniscus/geometry/triangle_mesh.hpp>

namespace meniscus {

MENISCUS_INLINE triangle_mesh::triangle_mesh(const std::vector<triangle>& triangles, double coat)
    : coat_(coat) {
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

MENISCUS_INLINE const std::vector<triangle>& triangle_mesh::triangles() const { return tree_->triangles(); }

MENISCUS_INLINE cuboid triangle_mesh::extent() const { return {tree_->bounds().low, tree_->bounds().high}; }

MENISCUS_INLINE double triangle_mesh::distance(const point& position) const {
  const double gap = tree_->gap_within(position, reach + coat_).value_or(detail::far_away);
  // A point on the surface belongs to one side, so that a plate one cell thick covers one layer of cells.
  return (encloses(position) ? -std::max(gap, 1e-30) : gap) - coat_;
}

MENISCUS_INLINE double triangle_mesh::side(const point& position) const {
  return encloses(position) || (coat_ > 0 && tree_->gap_within(position, coat_)) ? -1 : 1;
}

MENISCUS_INLINE void triangle_mesh::warn_of_unseen_parts(const box& bounds, const warning_handler& warn,
                                                         double cell_size) const {
  if (cell_size != 1) {
    triangle_mesh in_cells = scaled(1 / cell_size);
    in_cells.coat_ /= cell_size;
    return in_cells.warn_of_unseen_parts(bounds, warn);
  }
  if (!orientation_->is_consistent)
    warn(
        "triangles of the mesh disagree on which side is out, at an edge that several bodies share; any "
        "overlap of bodies is taken as fluid, so recompute the normals or join the bodies");
  std::vector<point> unseen;
  for (const triangle& corners : triangles())
    if (const std::optional<point> sample = sample_in(bounds, corners); sample && !is_seen(bounds, *sample))
      unseen.push_back(*sample);
  if (unseen.empty()) return;
  warn(
      fmt::format("a part of the mesh covers no cell: {} triangle(s), the first at ({:.4g}, {:.4g}, {:.4g}); "
                  "use smaller cells, or thicken the mesh",
                  unseen.size(), unseen[0][0], unseen[0][1], unseen[0][2]));
}

MENISCUS_INLINE triangle_mesh triangle_mesh::mapped(const std::function<point(const point&)>& map) const {
  std::vector<triangle> moved = triangles();
  for (triangle& corners : moved)
    for (point& corner : corners) corner = map(corner);
  triangle_mesh result = *this;
  result.tree_ = std::make_shared<const detail::triangle_tree>(std::move(moved));
  return result;
}

MENISCUS_INLINE point triangle_mesh::middle() const {
  return (tree_->bounds().low + tree_->bounds().high) / 2.0;
}

MENISCUS_INLINE bool triangle_mesh::encloses(const point& position) const {
  int winding = 0;
  tree_->for_each_crossing(position, [&](int i, int sign) { winding += sign * orientation_->facing[i]; });
  return (orientation_->is_consistent ? winding : winding % 2) != 0;
}

MENISCUS_INLINE std::optional<point> triangle_mesh::sample_in(const box& bounds, const triangle& corners) {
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

MENISCUS_INLINE bool triangle_mesh::is_seen(const box& bounds, const point& sample) const {
  const cell_index home = generate<3>([&](int axis) { return static_cast<int>(sample[axis]); });
  bool seen = false;
  for (int layers = 0; layers <= 2 && !seen; ++layers)
    for_each_cell(region{home, home + cell_index{1, 1, 1}}.grown(layers, bounds.dimensions()),
                  [&](const cell_index& cell) { seen = seen || side(bounds.position(cell)) < 0; });
  return seen;
}

MENISCUS_INLINE triangle_mesh triangle_mesh::fitted(const cuboid& target) const {
  target.validate();
  const point room = target.high - target.low, size = tree_->bounds().high - tree_->bounds().low;
  double factor = std::numeric_limits<double>::max();
  for (int axis = 0; axis < 3; ++axis)
    if (room[axis] > 0 && size[axis] > 0) factor = std::min(factor, room[axis] / size[axis]);
  const point from = middle(), to = (target.low + target.high) / 2.0;
  return mapped([&](const point& corner) { return to + (corner - from) * factor; });
}

}  // namespace meniscus
