#pragma once
/// Distances in the pores: from the walls, and along paths through the fluid. All are in cells.

#include <atomic>
#include <meniscus/core/collective.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::detail {

/// The share of a phase in a cell that lies `depth` inside it, for the interface `width`.
inline double fraction_at(double depth, double width) { return 0.5 + 0.5 * std::tanh(2 * depth / width); }

/// Paths go in steps to any of the 8 or 26 neighbours, so they exceed the straight distance by up to 13 %.
/// All ranks must make the same calls.
class pore_paths {
 public:
  static constexpr double widest = 256;  ///< The most `room` that is measured.

  explicit pore_paths(const flow_view& flow) : flow_(flow) {
    const region padded = flow.part().grown(1, flow.bounds().dimensions());
    for_each_cell(region{{}, {1, 1, 1}}.grown(1, flow.bounds().dimensions()), [&](const cell_index& step) {
      const auto offset =
          std::ptrdiff_t(padded.offset(flow.part().begin + step) - padded.offset(flow.part().begin));
      steps_.emplace_back(offset, std::sqrt(dot(step, step)));
    });
    const field<label> solid = flow.solid();
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      if (solid[cell] == fluid_label) fluid_.push_back(cell);
    });
  }

  const std::vector<cell_index>& fluid() const { return fluid_; }

  /// `value(cell)` in the fluid, and `in_solids` elsewhere.
  template <std::invocable<const cell_index&> Value>
  field<> of(const Value& value, double in_solids = 0) const {
    field<> values(flow_.part(), in_solids);
    for (const cell_index& cell : fluid_) values[cell] = value(cell);
    return values;
  }

  /// Gives each fluid cell the largest of all values less the path to their cell.
  field<> spread(field<> values) const {
    const auto best = [&](const field<>& before, const cell_index& cell) {
      double most = before[cell];
      for (const auto& [offset, length] : steps_) most = std::max(most, (&before[cell])[offset] - length);
      return most;
    };
    while (renew(values, best)) continue;
    return values;
  }

  /// The straight distance from the nearest wall; negative in solids.
  field<> room() const {
    // Squared distances from the centres of solid cells, one axis at a time. Step i adds i² - (i - 1)².
    field<> values = of([](const cell_index&) { return (widest + 1) * (widest + 1); });
    for (int axis = 0; axis < flow_.bounds().dimensions(); ++axis) {
      const cell_index step = generate<3>([&](int a) { return int(a == axis); });
      const int low = flow_.geometry().is<wall>(face_of(axis, false)) ? 0 : -1;
      const int high = flow_.geometry().is<wall>(face_of(axis, true)) ? flow_.bounds().size(axis) - 1 : -1;
      int i = 1;
      const auto least = [&](const field<>& before, const cell_index& cell) {
        const bool is_at_wall = cell[axis] == low || cell[axis] == high;
        return std::min(before[cell],
                        2 * i - 1 + (is_at_wall ? 0 : std::min(before[cell - step], before[cell + step])));
      };
      while (renew(values, least)) ++i;
    }
    for (double& value : values.values()) value = std::sqrt(value) - 0.5;
    return values;
  }

  /// How deep each cell lies in the phase that has this `fraction`, from -`far` to `far`. Walls do not count.
  field<> depth_in(const field<>& fraction, double far) const {
    const auto from = [&](bool is_inside) {
      return spread(
          of([&](const cell_index& cell) { return (fraction[cell] > 0.5) == is_inside ? 0.5 : -far; }, -far));
    };
    const field<> outside = from(true), inside = from(false);
    return of([&](const cell_index& cell) { return fraction[cell] > 0.5 ? -inside[cell] : outside[cell]; },
              -far);
  }

  /// Such a `depth`, but measured only from those parts of the other phase that are deeper than `thinnest`.
  field<> without_films(const field<>& depth, double thinnest, double far) const {
    field<> values = spread(
        of([&](const cell_index& cell) { return depth[cell] < -thinnest ? -depth[cell] : -far; }, -far));
    for (double& value : values.values()) value = -value;
    return values;
  }

 private:
  /// Sets each fluid cell by `rule(all values with a halo, cell)`, and tells whether one has changed.
  template <std::invocable<const field<>&, const cell_index&> Rule>
  bool renew(field<>& values, const Rule& rule) const {
    const field<> before = flow_.with_halo(values);
    std::atomic<bool> has_changed = false;
    for_each_range(fluid_.size(), flow_.threads(), [&](std::size_t begin, std::size_t end) {
      bool own = false;
      for (const cell_index& cell : std::span(fluid_).subspan(begin, end - begin))
        values[cell] = rule(before, cell), own = own || values[cell] != before[cell];
      if (own) has_changed = true;
    });
    return maximum_over(flow_.ranks(), has_changed ? 1 : 0) > 0;
  }

  const flow_view& flow_;
  std::vector<cell_index> fluid_;
  std::vector<std::pair<std::ptrdiff_t, double>> steps_;
};

}  // namespace meniscus::detail
