#pragma once
/// The definitions for measure/pore_space.hpp.

#include <meniscus/core/roots.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/phase_region.hpp>
#include <meniscus/measure/pore_space.hpp>
#include <meniscus/measure/totals.hpp>

namespace meniscus::detail {

/// Lengths along paths through the fluid, in steps to any of the 8 or 26 neighbours. They exceed the straight
/// distance by up to 13 %.
class pore_paths {
 public:
  explicit pore_paths(const flow_view& flow) : flow_(flow), solid_(flow.solid()) {
    const region padded = flow.part().grown(1, flow.bounds().dimensions());
    for_each_cell(region{{}, {1, 1, 1}}.grown(1, flow.bounds().dimensions()), [&](const cell_index& step) {
      const auto offset =
          std::ptrdiff_t(padded.offset(flow.part().begin + step) - padded.offset(flow.part().begin));
      steps_.emplace_back(offset, std::sqrt(dot(step, step)));
    });
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      if (solid_[cell] == fluid_label) fluid_.push_back(cell);
    });
  }

  const std::vector<cell_index>& fluid() const { return fluid_; }

  /// Gives each fluid cell the largest of all values less the path to their cell.
  field<> spread(field<> values) const {
    for (bool changes = true; changes;) {
      const field<> before = flow_.with_halo(values);
      bool own = false;
      for (const cell_index& cell : fluid_) {
        double most = before[cell];
        for (const auto& [offset, length] : steps_) most = std::max(most, (&before[cell])[offset] - length);
        own = own || most > before[cell];
        values[cell] = most;
      }
      changes = maximum_over(flow_.ranks(), own ? 1 : 0) > 0;
    }
    return values;
  }

  /// The distance from the nearest wall, up to `most`.
  field<> room(double most) const {
    field<> values(flow_.part(), 0.5);
    for (const cell_index& cell : fluid_) {
      values[cell] = -most;
      for (int side = 0; side < 2 * flow_.bounds().dimensions(); ++side)
        if (flow_.geometry().is<wall>(face(side)) &&
            cell[side / 2] == side % 2 * (flow_.bounds().size(side / 2) - 1))
          values[cell] = -0.5;
    }
    values = spread(std::move(values));
    for (double& value : values.values()) value = -value;
    return values;
  }

 private:
  const flow_view& flow_;
  field<label> solid_;
  std::vector<cell_index> fluid_;
  std::vector<std::pair<std::ptrdiff_t, double>> steps_;
};

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE trapped_phase trapped(const flow_view& flow, phase fluid, int axis,
                                      std::optional<face> against_face) {
  detail::require_axis(flow.bounds(), axis);
  const field<> fraction = detail::fraction_of(flow, fluid);
  const detail::bodies regions = detail::drops_of(flow, fraction);
  const auto is_trapped = [&](int body) {
    return !regions.spans[body - 1][axis] && !(against_face && regions.touches(body, *against_face));
  };
  trapped_phase found{0, detail::sum_cells(flow, [&, numbers = regions.numbers()](const cell_index& cell) {
                        return numbers[cell] != 0 && is_trapped(numbers[cell]) ? 1 : 0;
                      })};
  for (int body = 1; body <= regions.count(); ++body) found.clusters += is_trapped(body) ? 1 : 0;
  found.saturation /= total(flow, detail::fluid_mask(flow)) / flow.geometry().cell_volume();
  return found;
}

MENISCUS_INLINE std::int64_t euler_number(const flow_view& flow, phase fluid) {
  const field<> fraction = flow.with_halo(detail::fraction_of(flow, fluid));
  const box& bounds = flow.bounds();
  // Cells less pairs plus squares less cubes, each counted at its lowest corner.
  std::int64_t own = 0;
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    if (fraction[cell] <= 0.5) return;
    unsigned inside = 0;
    for (unsigned corner = 0; corner < 1U << bounds.dimensions(); ++corner) {
      const cell_index next = cell + generate<3>([&](int axis) { return int(corner >> axis & 1U); });
      bool counts = fraction[next] > 0.5;
      for (int axis = 0; axis < bounds.dimensions(); ++axis) {
        counts = counts && (next[axis] < bounds.size(axis) || flow.geometry().is_periodic(axis));
        if ((corner >> axis & 1U) != 0) counts = counts && (inside >> (corner ^ 1U << axis) & 1U) != 0;
      }
      if (counts) inside |= 1U << corner, own += std::popcount(corner) % 2 == 0 ? 1 : -1;
    }
  });
  return detail::counts_over(flow.ranks(), {own})[0];
}

MENISCUS_INLINE field<> widest_pores(const flow_view& flow, double saturation) {
  if (!(saturation >= 0 && saturation <= 1))
    detail::refuse("the saturation is {}; it must be 0 to 1", saturation);
  const detail::pore_paths paths(flow);
  field<> fraction(flow.part(), saturation);
  if (saturation == 0 || saturation == 1) return fraction;
  constexpr double widest = 256;
  const double width = flow.fluids().interface_width,
               wanted = saturation * total(flow, detail::fluid_mask(flow));
  const field<> room = paths.room(widest);
  const double largest = detail::maximum_over(flow.ranks(), std::ranges::max(room.values()));
  if (largest >= widest)
    detail::cannot_measure("there are no pores: some fluid lies {} cells from any wall", widest);

  // How deep each cell lies in the balls that have this radius or more.
  const auto depths = [&](double radius) {
    field<> values(flow.part(), -3 * width);
    for (const cell_index& cell : paths.fluid())
      if (room[cell] >= radius) values[cell] = room[cell];
    return paths.spread(std::move(values));
  };
  const auto volume = [&](const field<>& depth, double shrunk) {
    fraction = field<>(flow.part());
    for (const cell_index& cell : paths.fluid())
      fraction[cell] = 0.5 + 0.5 * std::tanh(2 * (depth[cell] - shrunk) / width);
    return total(flow, fraction);
  };
  double radius = 0;
  for (double step = largest; step > 0.2; step /= 2)
    if (radius + step <= largest && volume(depths(radius + step), 0) >= wanted) radius += step;
  const field<> depth = depths(radius);
  volume(depth, detail::bisect(
                    -8 * width, largest + 8 * width,
                    [&](double shrunk) { return volume(depth, shrunk) < wanted; }, 26));
  return fraction;
}

}  // namespace meniscus::measure
