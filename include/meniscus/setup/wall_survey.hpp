#pragma once
/// Where the nearest wall lies from a fluid cell, and how it is curved.

#include <meniscus/engine/executor.hpp>
#include <meniscus/setup/wall_checks.hpp>

namespace meniscus::detail {

/// What a fluid cell knows of its nearest wall.
struct wall_contact {
  cell_index cell = {};
  cell_index solid = {};  ///< The nearest cell of a wall. Across a periodic or symmetry face, its image.
  label nearest = fluid_label;  ///< That of the fluid if no wall is in reach.
  bool is_of_shape = false;     ///< The rest comes from the distance to a shape.
  point normal = {};
  double distance = 0.5;  ///< Of the cell's centre.
};

class wall_survey {
 public:
  /// No wall is seen from further away than this, in cells.
  static constexpr int reach = 5;

  [[gnu::cold]] explicit wall_survey(const grid& cells)
      : cells_(cells),
        labels_(cells.geometry.labels(cells.part.grown(reach, cells.dimensions()))),
        has_wall_(region{{}, block_of(labels_.part().end) + cell_index{1, 1, 1}}.grown(1, 3)) {
    for_each_surface(cells.geometry, [&](label which, const std::string&, const surface& kind) {
      is_wall_[which] = std::holds_alternative<wall>(kind);
      distance_[which] = cells.geometry.distance_to(which);
    });
    const std::ptrdiff_t row = labels_.part().extent(0), layer = row * labels_.part().extent(1);
    for_each_cell(region{{}, {1, 1, 1}}.grown(reach, cells.dimensions()), [&](const cell_index& step) {
      const point away = generate<3>([&](int a) { return -double(step[a]); });
      if (norm(away) > 0 && norm(away) <= reach)
        steps_.push_back({step[0] + step[1] * row + step[2] * layer, away, norm(away)});
    });
    std::ranges::stable_sort(steps_, {}, &reached::length);
    field<label> holds(has_wall_.part());
    for_each_cell(labels_.part(), [&](const cell_index& cell) {
      if (is_wall_[labels_[cell]] && std::exchange(holds[block_of(cell)], 1) == 0)
        for_each_cell(region{block_of(cell), block_of(cell) + cell_index{1, 1, 1}}.grown(1, 3),
                      [&](const cell_index& block) { has_wall_[block] = 1; });
    });
  }

  /// The cells of this rank that touch a wall, be it at a corner, in storage order.
  [[gnu::noinline]] std::vector<wall_contact> contacts() const {
    std::vector<wall_contact> all;
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (const wall_contact found = at(cell, touching); found.nearest != fluid_label) all.push_back(found);
    });
    return all;
  }

  /// A cell between several solids or faces gets the mean of their normals.
  [[gnu::noinline]] wall_contact at(const cell_index& cell, double within = reach) const {
    wall_contact found{cell};
    const label* const here = &labels_[cell];
    if (*here != fluid_label || has_wall_[block_of(cell)] == 0) return found;
    const auto nearest = std::ranges::find_if(
        steps_, [&](const reached& to) { return to.length > within || is_wall_[here[to.place]]; });
    if (nearest == steps_.end() || nearest->length > within) return found;
    found.nearest = here[nearest->place];
    found.solid = generate<3>([&](int axis) {
      const int beyond = cell[axis] - int(nearest->away[axis]);
      const domain::image image = cells_.geometry.fold(axis, beyond);
      return image.beyond == fluid_label ? image.coordinate : beyond;
    });
    bool several = false;
    for (auto to = nearest; to != steps_.end() && to->length < touching; ++to)
      several = several || (is_wall_[here[to->place]] && here[to->place] != found.nearest);
    if (found.nearest >= label_of(face::x_min) && !several)
      found.normal = nearest->away / nearest->length, found.distance = nearest->length - 0.5;
    else if (several || !take_shape(found, nearest->length))
      take_cells(found, *nearest);
    return found;
  }

  /// The gradient of the normal; zero unless the contact `is_of_shape`.
  [[gnu::noinline]] symmetric<double, 3> bending(const wall_contact& contact) const {
    symmetric<double, 3> result{};
    if (!contact.is_of_shape) return result;
    const point here = cells_.geometry.bounds().position(contact.cell);
    const auto& distance = distance_[contact.nearest];
    const double centre = distance(here), steepness = norm(slope(contact.nearest, here));
    const auto second = [&](int a, int b) {
      point step{};
      step[a] = step[b] = 0.5;
      return 4 * (distance(here + step) + distance(here - step) - 2 * centre) / steepness;
    };
    for (int a = 0; a < cells_.dimensions(); ++a) {
      result[a] = second(a, a);
      for (int b = 0; b < a; ++b) result[tensor_index(3, a, b)] = (second(a, b) - result[a] - result[b]) / 2;
    }
    // Neither an edge nor the rounding of a plane's distance is a curvature that the cells could follow.
    constexpr double least = 1e-6, most = 0.35;
    return norm(result) < least || norm(result) > most ? symmetric<double, 3>{} : result;
  }

 private:
  static constexpr double touching = 1.8;  ///< Between the diagonal of a cell and two cells.

  /// From a cell to another.
  struct reached {
    std::ptrdiff_t place;  ///< In `labels_`.
    point away;            ///< The way back.
    double length;
  };

  cell_index block_of(const cell_index& cell) const {
    return generate<3>([&](int a) { return (cell[a] - labels_.part().begin[a]) / reach; });
  }

  point slope(label which, const point& here) const {
    return generate<3>([&](int axis) {
      point step{};
      step[axis] = axis < cells_.dimensions() ? 0.25 : 0;
      return 2 * (distance_[which](here + step) - distance_[which](here - step));
    });
  }

  /// Fails for voxels, in the middle of a slit, and for a cell that sees only a periodic image of the shape.
  bool take_shape(wall_contact& found, double to_solid) const {
    if (!distance_[found.nearest]) return false;
    const point here = cells_.geometry.bounds().position(found.cell), rise = slope(found.nearest, here);
    const double distance = distance_[found.nearest](here) / norm(rise);
    if (norm(rise) < 0.5 || distance > to_solid + 0.25) return false;
    found.normal = rise / norm(rise), found.distance = std::max(distance, 0.0), found.is_of_shape = true;
    return true;
  }

  /// Fits a plane to a staircase, over the largest ball in which a plane parts the solid cells from the fluid
  /// ones. So a slope is smoothed over several steps, and a corner or a narrow gap is not.
  void take_cells(wall_contact& found, const reached& nearest) const {
    constexpr double most_overlap = 0.5;  // In cells.
    const label* const here = &labels_[found.cell];
    const int least = std::min(int(nearest.length) + 1, reach);
    for (int radius = least; radius <= reach; ++radius) {
      const std::span ball(steps_.begin(), std::ranges::lower_bound(steps_, radius, {}, &reached::length));
      point normal{};
      for (const reached& to : ball)
        if (is_wall_[here[to.place]]) normal += (radius * radius - to.length * to.length) * to.away;
      // In the middle of a slit the solids cancel.
      normal = norm(normal) > 1e-3 ? normal / norm(normal) : nearest.away / nearest.length;
      double last_fluid = 0, first_solid = nearest.length;  // Along the way down the normal.
      for (const reached& to : ball)
        if (const double below = dot(to.away, normal); is_wall_[here[to.place]])
          first_solid = std::min(first_solid, below);
        else if (here[to.place] == fluid_label)
          last_fluid = std::max(last_fluid, below);
      const bool is_parted = last_fluid - first_solid < most_overlap;
      if (is_parted || radius == least)
        found.normal = normal,
        found.distance = is_parted ? std::max(last_fluid + first_solid, 0.0) / 2 : nearest.length - 0.5;
      if (!is_parted) return;
    }
  }

  const grid& cells_;
  field<label> labels_;    ///< Of the rank's part, and `reach` layers round it.
  field<label> has_wall_;  ///< For each block of `reach` cells a side, 1 if it or a neighbour holds a wall.
  std::vector<reached> steps_;       ///< The shortest first.
  std::array<bool, 256> is_wall_{};  ///< By label.
  std::array<std::function<double(const point&)>, 256> distance_;
};

}  // namespace meniscus::detail
