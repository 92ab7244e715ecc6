#pragma once
/// The definitions for measure/points.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/points.hpp>

namespace meniscus::detail {

/// One of the 4 or 8 cells round a position.
struct corner_sample {
  double weight = 1;
  label kind = fluid_label;  ///< Of its solid, or of the wall on a face behind which it lies.
  point value = {};          ///< A scalar is the first component.
};

/// In cells.
inline point place_in_box(const flow_view& flow, const point& position) {
  const point at = flow.in_cells(position);
  for (int axis = 0; axis < flow.bounds().dimensions(); ++axis)
    if (!is_finite(at[axis]) || std::abs(at[axis]) > 1e9 ||
        (!flow.geometry().is_periodic(axis) && (at[axis] < 0 || at[axis] > flow.bounds().size(axis))))
      refuse("the position ({}, {}, {}) lies outside the box of {} cells{}", position[0], position[1],
             position[2], flow.bounds().name(),
             flow.geometry().is_in_si() ? fmt::format(" of {} m", flow.geometry().cell_size()) : "");
  return at;
}

/// The corners of each position in turn, on all ranks. A vector is reflected in symmetry faces.
template <class Value>
std::vector<corner_sample> corners_round(const flow_view& flow, const field<Value>& values,
                                         std::span<const point> positions) {
  struct numbered {
    std::size_t number;
    corner_sample sample;
  };
  const domain& where = flow.geometry();
  const int dimensions = flow.bounds().dimensions();
  const region part = flow.part();
  const field<label> solid = where.solids() > 0 ? flow.solid() : field<label>{};
  std::vector<numbered> own;
  for (std::size_t number = 0; number < positions.size() << dimensions; ++number) {
    const point at = place_in_box(flow, positions[number >> dimensions]);
    corner_sample sample;
    cell_index cell{};
    point sign{1, 1, 1};
    for (int axis = 0; axis < dimensions; ++axis) {
      const int coordinate = int(std::floor(at[axis] - 0.5)) + int(number >> axis & 1U);
      const domain::image image = where.fold(axis, coordinate);
      sample.weight *= 1 - std::abs(at[axis] - 0.5 - coordinate);
      cell[axis] = image.coordinate, sign[axis] = image.mirrored ? -1 : 1;
      if (image.beyond != fluid_label && std::holds_alternative<wall>(where.at(image.beyond)))
        sample.kind = image.beyond;
    }
    if (!part.contains(cell)) continue;
    if (!solid.empty() && solid[cell] != fluid_label) sample.kind = solid[cell];
    sample.value = point{values[cell]};
    for (int axis = 0; axis < 3 && std::same_as<Value, point>; ++axis) sample.value[axis] *= sign[axis];
    own.push_back({number, sample});
  }
  std::vector<corner_sample> all(positions.size() << dimensions);
  for (const numbered& each : flow.ranks().gather(own)) all[each.number] = each.sample;
  return all;
}

/// The mean over the corners that are fluid, and the sum of their weights.
inline std::pair<point, double> fluid_mean(std::span<const corner_sample> corners) {
  point total{};
  double open = 0;
  for (const corner_sample& each : corners)
    if (each.kind == fluid_label) total += each.weight * each.value, open += each.weight;
  return {open > 0 ? total / open : point{}, open};
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE std::vector<double> interpolate(const flow_view& flow, const field<>& values,
                                                std::span<const point> positions) {
  const std::vector corners = detail::corners_round(flow, values, positions);
  const std::size_t each = 1U << flow.bounds().dimensions();
  std::vector<double> result(positions.size());
  for (std::size_t k = 0; k < result.size(); ++k)
    result[k] = detail::fluid_mean({&corners[k * each], each}).first[0];
  return result;
}

MENISCUS_INLINE std::vector<point> interpolate(const flow_view& flow, const field<point>& velocity,
                                               std::span<const point> positions) {
  const std::vector corners = detail::corners_round(flow, velocity, positions);
  const std::size_t each = 1U << flow.bounds().dimensions();
  std::vector<point> result(positions.size());
  for (std::size_t k = 0; k < result.size(); ++k) {
    const std::span own(&corners[k * each], each);
    const auto [mean, open] = detail::fluid_mean(own);
    const auto solid = std::ranges::find_if(
        own, [](const detail::corner_sample& corner) { return corner.kind != fluid_label; });
    // The surface lies where half of the weight is solid.
    const point at_wall =
        solid == own.end() ? mean : std::get<wall>(flow.geometry().at(solid->kind)).velocity_at(positions[k]);
    result[k] = at_wall + std::max(2 * open - 1, 0.0) * (mean - at_wall);
  }
  return result;
}

MENISCUS_INLINE std::vector<point_values> values_at(const flow_view& flow, std::span<const point> positions) {
  const std::vector density = interpolate(flow, flow.density(), positions),
                    pressure = interpolate(flow, flow.pressure(), positions);
  const std::vector velocity = interpolate(flow, flow.velocity(), positions);
  std::vector<point_values> result(positions.size());
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = {{}, density[k], pressure[k], velocity[k]};
  for (int number = 1; number <= flow.fluids().phases(); ++number) {
    const std::vector fraction = interpolate(flow, flow.fraction(phase{number}), positions);
    for (std::size_t k = 0; k < result.size(); ++k) result[k].fraction.push_back(fraction[k]);
  }
  return result;
}

}  // namespace meniscus::measure
