#pragma once
/// Morphological drainage from the present state of a flow, which spares it the steps of filling pores.
///
/// At the capillary pressure p, a meniscus of the tension σ has the radius R = 2σ/p, or σ/p in a plane. Where
/// a whole ball of that radius fits, the meniscus cannot stop, whatever its contact angle. So balls are laid,
/// one on the other, from the non-wetting phase that the entrance feeds. They leave alone any wetting phase
/// that has lost its way to the exit. Whether a narrower throat gives way is left to the flow.

#include <meniscus/measure/phase_region.hpp>
#include <meniscus/measure/pore_paths.hpp>
#include <meniscus/rock/sample.hpp>

namespace meniscus::detail {

/// All ranks must make the same calls. Lengths are in cells.
class invasion {
 public:
  /// Without `traps`, the wetting phase always has a way out.
  invasion(const flow_view& flow, const rock::core& sample, bool traps)
      : flow_(flow),
        sample_(sample),
        paths_(flow),
        room_(paths_.room()),
        width_(flow.fluids().interface_width),
        traps_(traps) {
    largest_ = maximum_over(flow.ranks(), std::ranges::max(room_.values()));
    pore_volume_ =
        measure::total(flow, paths_.of([&](const cell_index& cell) { return is_inside(cell) ? 1 : 0; }));
    mean_square_room_ = measure::total(flow, paths_.of([&](const cell_index& cell) {
                          return is_inside(cell) ? room_[cell] * room_[cell] : 0;
                        })) /
                        std::max(pore_volume_, 1.0);
  }

  double pore_volume() const { return pore_volume_; }
  /// The mean square distance from a wall. In a slit it is the permeability.
  double mean_square_room() const { return mean_square_room_; }

  /// The fraction of the non-wetting phase after the balls of this `curvature`, p/σ; empty if they gain
  /// nothing.
  std::optional<field<>> advanced(const field<>& fraction, double curvature) const {
    if (curvature * largest_ < flow_.bounds().vertical()) return std::nullopt;
    const double radius = std::max(flow_.bounds().vertical() / curvature, width_ / 2),
                 far = radius + 3 * width_;
    const field<> before = paths_.depth_in(fraction, far);
    field<> depth = before;
    while (lay_balls(depth, radius, far)) continue;
    const auto is_gained = [&](const cell_index& cell, double from) {
      return depth[cell] > 0 && before[cell] < -from;
    };
    if (!anywhere([&](const cell_index& cell) { return is_gained(cell, width_ / 2); })) return std::nullopt;

    // The flow has shaped the other menisci better than balls would.
    const field<> near =
        paths_.spread(paths_.of([&](const cell_index& cell) { return is_gained(cell, 1) ? 2 * width_ : 0; }));
    depth = paths_.without_films(depth, width_ / 2, far);
    return paths_.of([&](const cell_index& cell) {
      return fraction[cell] + std::min(near[cell] / width_, 1.0) *
                                  std::max(fraction_at(depth[cell], width_) - fraction[cell], 0.0);
    });
  }

  /// That fraction, less what lies in the wet layers before the exit.
  field<> withdrawn(const field<>& fraction) const {
    return paths_.of([&](const cell_index& cell) {
      return std::min(fraction[cell], fraction_at(before_exit(cell), width_));
    });
  }

 private:
  bool is_inside(const cell_index& cell) const { return sample_.own_cells().contains(cell); }

  double before_exit(const cell_index& cell) const {
    return sample_.length() - sample_.laid.behind - rock::core::wet_layers(width_) - cell[sample_.axis] - 0.5;
  }

  template <std::predicate<const cell_index&> Holds>
  bool anywhere(const Holds& holds) const {
    return maximum_over(flow_.ranks(), std::ranges::any_of(paths_.fluid(), holds) ? 1 : 0) > 0;
  }

  /// 1 in the cells for which `holds` is true, if they are joined to the face `side`.
  template <std::predicate<const cell_index&> Holds>
  field<> joined_to(face side, const Holds& holds) const {
    field<> cells = paths_.of([&](const cell_index& cell) { return holds(cell) ? 1 : 0; });
    const bodies found = drops_of(flow_, cells);
    for (const cell_run& run : found.runs)
      if (!found.touches(run.body, side)) std::fill_n(&cells[run.first], run.length, 0);
    return cells;
  }

  /// Adds one more round of balls to the `depth` in the non-wetting phase, and tells whether they gain a
  /// cell.
  bool lay_balls(field<>& depth, double radius, double far) const {
    // Along the walls, balls leave gaps of up to a cell, which are no way out.
    const auto is_wet = [&](const cell_index& cell) { return depth[cell] < -1; };
    const field<> fed =
        joined_to(sample_.entrance(), [&](const cell_index& cell) { return depth[cell] > 0; });
    const field<> drains = traps_ ? joined_to(sample_.exit(), is_wet) : field<>{};
    // A meniscus that is pinned at the end of a throat bulges into the next pore. So centres lie well behind
    // it.
    const field<> balls = paths_.spread(paths_.of(
        [&](const cell_index& cell) {
          return fed[cell] > 0 && depth[cell] >= radius / 2 && room_[cell] >= radius ? room_[cell] : -far;
        },
        -far));
    field<> next = paths_.of(
        [&](const cell_index& cell) {
          const bool is_trapped = traps_ && is_wet(cell) && drains[cell] == 0;
          return is_trapped ? depth[cell] : std::max(depth[cell], std::min(balls[cell], before_exit(cell)));
        },
        -far);
    const bool gains = anywhere([&](const cell_index& cell) { return next[cell] > 0 && depth[cell] <= 0; });
    depth = std::move(next);
    return gains;
  }

  const flow_view& flow_;
  const rock::core& sample_;
  pore_paths paths_;
  field<> room_;
  double width_;
  bool traps_;
  double largest_, pore_volume_, mean_square_room_;
};

}  // namespace meniscus::detail
