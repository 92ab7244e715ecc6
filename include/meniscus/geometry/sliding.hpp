#pragma once
/// Tests that a solid moves within its own surface. Solid cells never change, so any other motion would pump
/// fluid through a wall that stays where it is.

#include <cmath>
#include <cstdint>
#include <functional>
#include <meniscus/core/field.hpp>
#include <meniscus/geometry/surfaces.hpp>

namespace meniscus::detail {

class sliding_check {
 public:
  using labels = field<std::uint8_t>;

  /// `distance` is the signed distance to the solid with the label `which`; empty if it is made of voxels.
  sliding_check(const box& bounds, std::uint8_t which, std::function<double(const point&)> distance)
      : bounds_(bounds), which_(which), distance_(std::move(distance)) {}

  /// Compares the root mean square of the normal velocity with that of the speed, over the fluid cells that
  /// touch the solid. `labels_of` gives the labels of a region, which may reach outside the box.
  template <std::invocable<const region&> Labels>
  void require(const wall& skin, const Labels& labels_of) const {
    double normal_part = 0, whole = 0;
    const int edge = distance_ ? 8 : 64;
    const cell_index blocks = generate<3>([&](int axis) { return (bounds_.size(axis) + edge - 1) / edge; });
    for_each_cell({{}, blocks}, [&](const cell_index& block) {
      const region part = overlap({block * edge, (block + cell_index{1, 1, 1}) * edge}, bounds_.whole());
      const point middle =
          (bounds_.position(part.begin) + bounds_.position(part.end - cell_index{1, 1, 1})) / 2.0;
      if (distance_ && std::abs(distance_(middle)) > edge) return;
      const labels cells = labels_of(part.grown(distance_ ? 1 : smoothing, bounds_.dimensions()));
      for_each_cell(part, [&](const cell_index& cell) {
        if (!touches_solid(cells, cell)) return;
        const point normal = distance_ ? shape_normal(cell) : voxel_normal(cells, cell);
        if (norm(normal) < 1e-9) return;
        const point velocity = skin.velocity_at(bounds_.position(cell));
        normal_part += dot(velocity, normal) * dot(velocity, normal) / dot(normal, normal);
        whole += dot(velocity, velocity);
      });
    });
    // This leaves room for the facets of a meshed cylinder, and for the steps of one in voxels.
    const double allowed = distance_ ? 0.1 : 0.25;
    if (normal_part > allowed * allowed * whole)
      refuse(
          "solid {} moves across its own surface, at {:.0f} % of its speed, but solids stay in place; a "
          "plane "
          "can slide, and a ball or a cylinder can spin about a pivot on its axis. For a body that travels, "
          "hold it still and move the fluid",
          int{which_}, 100 * std::sqrt(normal_part / whole));
  }

 private:
  static constexpr int smoothing = 3;  ///< The cells each way over which the normal of voxels is averaged.

  bool touches_solid(const labels& cells, const cell_index& cell) const {
    if (cells[cell] != 0) return false;
    for (int axis = 0; axis < bounds_.dimensions(); ++axis)
      for (const int step : {-1, 1}) {
        cell_index next = cell;
        next[axis] += step;
        if (bounds_.whole().contains(next) && cells[next] == which_) return true;
      }
    return false;
  }

  point shape_normal(const cell_index& cell) const {
    point slope{};
    for (int axis = 0; axis < bounds_.dimensions(); ++axis) {
      point step{};
      step[axis] = 0.01;
      slope[axis] = distance_(bounds_.position(cell) + step) - distance_(bounds_.position(cell) - step);
    }
    return slope;
  }

  /// The gradient of the solid's indicator under a Gaussian. Zero near another surface, which would tilt it.
  point voxel_normal(const labels& cells, const cell_index& cell) const {
    point slope{};
    bool is_alone = true;
    for_each_cell(
        region{{}, {1, 1, 1}}.grown(smoothing, bounds_.dimensions()), [&](const cell_index& offset) {
          const point arm = generate<3>([&](int axis) { return static_cast<double>(offset[axis]); });
          if (cells[cell + offset] == which_)
            slope += arm * std::exp(-dot(arm, arm) / 4);
          else if (cells[cell + offset] != 0)
            is_alone = false;
        });
    return is_alone ? slope : point{};
  }

  box bounds_;
  std::uint8_t which_;
  std::function<double(const point&)> distance_;
};

}  // namespace meniscus::detail
