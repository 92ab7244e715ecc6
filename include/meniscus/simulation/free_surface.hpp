#pragma once
/// The distance of each cell from the free surface of a shape that is filled.
///
/// Where a shape ends on a wall or a face, or just behind it, it has no interface. So a cell whose nearest
/// piece of the surface is hidden takes its distance from the nearest piece that lies in the fluid. If those
/// two face about the same way, as on a cap that a wall cuts, they are one smooth surface, and the cell keeps
/// its distance; but not if the hidden one runs along the wall, as at the mouth of a nozzle.

#include <meniscus/engine/executor.hpp>
#include <meniscus/geometry/box_tree.hpp>
#include <meniscus/geometry/shapes.hpp>

namespace meniscus::detail {

/// All lengths are in cells. No result depends on how the box is shared out.
class free_surface {
 public:
  using distance_function = function_ref<double(const point&)>;

  [[gnu::cold]] free_surface(const grid& cells, distance_function distance, double interface_width)
      : cells_(cells), distance_(distance), reach_(std::ceil(4 * interface_width)) {
    if (cells.geometry.solids() > 0 && cells.ranks->size() > 1)
      wide_ = cells.geometry.labels(cells.part.grown(int(reach_) + 14, cells.dimensions()));
  }

  /// Mends the signed `distances` of fluid cells.
  [[gnu::cold]] void mend(field<>& distances) const {
    std::vector<std::pair<cell_index, point>> hidden;
    region round{cells_.part.end, cells_.part.begin};
    for_each_cell(distances.part(), [&](const cell_index& cell) {
      if (cells_.labels[cell] != fluid_label || std::abs(distances[cell]) >= reach_) return;
      const piece nearest = piece_near(cell);
      if (is_free(nearest)) return;
      hidden.emplace_back(cell, nearest.normal);
      for (int a = 0; a < 3; ++a)
        round.begin[a] = std::min(round.begin[a], cell[a]),
        round.end[a] = std::max(round.end[a], cell[a] + 1);
    });
    if (hidden.empty()) return;

    const std::vector<piece> pieces = free_pieces(round.grown(int(reach_) + 2, cells_.dimensions()));
    std::vector<bounding_box> boxes;
    boxes.reserve(pieces.size());
    for (const piece& each : pieces) boxes.push_back({each.at, each.at});
    const box_tree tree(boxes);
    for (const auto& [cell, normal] : hidden) {
      const point at = cells_.geometry.bounds().position(cell);
      std::pair best{reach_ * reach_, -1};
      tree.search([&](int node) { return tree.bounds_of(node).squared_distance(at); }, best.first,
                  [&](int k) {
                    best = std::min(best, std::pair{boxes[k].squared_distance(at), k});
                  });
      double& own = distances[cell];
      if (best.second < 0)
        own = std::copysign(far_away, own);
      else if (const piece& found = pieces[best.second];
               dot(found.normal, normal) < same_way || runs_along_wall(at, own, normal, found))
        own = std::copysign(std::max(std::abs(own), gap_to(found, at)), own);
    }
  }

 private:
  struct piece {
    point at, normal;
  };

  /// Beyond the corner of a cell, so that a staircase hides all of its shape.
  static constexpr double probe = 0.9;
  static constexpr double same_way = 0.5;  ///< The cosine between two normals of one smooth surface.

  /// It looks from just beside the centre, which may be equally far from two pieces.
  piece piece_near(const cell_index& cell) const {
    constexpr double step = 1e-4;
    const point from =
        cells_.geometry.bounds().position(cell) + point{3e-3, 2e-3, cells_.dimensions() == 3 ? 1e-3 : 0};
    const double here = distance_(from);
    point slope{};
    for (int axis = 0; axis < cells_.dimensions(); ++axis)
      slope[axis] = distance_(from + generate<3>([&](int a) { return a == axis ? step : 0; })) - here;
    const point normal = norm(slope) > 0 ? slope / norm(slope) : point{};
    return {from - here * normal, normal};
  }

  /// Whether there is fluid on both sides. A piece on a periodic face may also touch the shape's own image.
  bool is_free(const piece& part) const {
    const point outside = part.at + probe * part.normal;
    if (!is_fluid_at(outside) || !is_fluid_at(part.at - probe * part.normal)) return false;
    return cells_.geometry.bounds().whole().contains(cell_at(outside)) || distance_(outside) > 0;
  }

  static cell_index cell_at(const point& at) {
    return generate<3>([&](int axis) { return int(std::floor(at[axis])); });
  }

  bool is_fluid_at(const point& at) const {
    const domain& where = cells_.geometry;
    const cell_index cell = cell_at(at);
    cell_index inside = cell;
    for (int axis = 0; axis < cells_.dimensions(); ++axis) {
      inside[axis] = where.fold(axis, cell[axis]).coordinate;
      if (inside[axis] != cell[axis] && !where.is_periodic(axis)) return false;
    }
    return where.solids() == 0 || (wide_.empty() ? cells_.labels[inside] : wide_[cell]) == fluid_label;
  }

  /// Whether the hidden surface, which lies at `distance` from `at`, keeps its depth behind the wall on the
  /// way from the free piece `found`. A cap of more than about 7 degrees does not.
  bool runs_along_wall(point at, double distance, const point& normal, const piece& found) const {
    constexpr int longest_walk = 12, shortest_walk = 3;
    point along = at - found.at - dot(at - found.at, normal) * normal;
    if (norm(along) == 0) return false;
    along = along / norm(along);
    const point foot = at - distance * normal;
    const bool is_open_outside = is_fluid_at(foot + probe * normal),
               is_open_inside = is_fluid_at(foot - probe * normal);
    const point to_wall =
        ((is_open_outside == is_open_inside ? distance > 0 : is_open_outside) ? -0.5 : 0.5) * normal;
    for (int k = 0; k < 2 * reach_ && is_fluid_at(at + to_wall); ++k) at += to_wall;
    const double lead = dot(at - found.at, along);
    at -= to_wall + lead * along;
    const auto main_axis =
        int(std::ranges::max_element(along, {}, [](double x) { return std::abs(x); }) - along.begin());
    for (int walked = 1; walked <= lead + longest_walk; ++walked)
      if (const point next = at + double(walked) * along; !is_fluid_at(next))
        return walked > shortest_walk &&
               (next[main_axis] < 0 || next[main_axis] >= cells_.geometry.bounds().size(main_axis));
    return true;
  }

  /// About one for each cell that the free surface crosses.
  std::vector<piece> free_pieces(const region& within) const {
    std::vector<piece> pieces;
    for_each_cell(within, [&](const cell_index& cell) {
      const point at = cells_.geometry.bounds().position(cell);
      if (!is_fluid_at(at) || std::abs(distance_(at)) >= 1) return;
      if (const piece nearest = piece_near(cell); is_free(nearest)) pieces.push_back(nearest);
    });
    return pieces;
  }

  /// A piece stands for a disc with the radius of a cell.
  static double gap_to(const piece& part, const point& at) {
    const double across = dot(at - part.at, part.normal);
    return std::hypot(across, std::max(norm(at - part.at - across * part.normal) - 1, 0.0));
  }

  const grid& cells_;
  distance_function distance_;
  double reach_;       ///< So far from the surface, the profile is within 1e-7 of a pure phase.
  field<label> wide_;  ///< With several ranks, the labels far round this one's part.
};

}  // namespace meniscus::detail
