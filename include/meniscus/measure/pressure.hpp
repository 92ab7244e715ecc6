#pragma once
/// The pressure in the bulk of a phase, clear of the interfaces, inside which each model has its own profile.

#include <meniscus/measure/totals.hpp>

namespace meniscus {
namespace detail {

/// The mean of `pressure` over the cells where `fraction` exceeds 1/2, after peeling off `widths` interface
/// widths in layers, or as many layers as leave some cells. Solids and walls peel nothing.
inline double bulk_mean(const flow_view& flow, const field<>& pressure, const field<>& fraction,
                        double widths, std::string_view name) {
  const field<> fluid = fluid_mask(flow);
  field<> kept(flow.part());
  for_each_cell(kept.part(), [&](const cell_index& cell) {
    kept[cell] = fluid[cell] == 0 || fraction[cell] > 0.5 ? 1 : 0;
  });
  const auto count = [&](const field<>& mask) {
    return sum_cells(flow, [&](const cell_index& cell) { return mask[cell] * fluid[cell]; });
  };
  if (count(kept) == 0)
    cannot_measure("there is no pressure in {}: it fills more than half of no cell", name);
  const int dimensions = flow.bounds().dimensions();
  for (int layer = 0; layer < widths * flow.fluids().interface_width; ++layer) {
    const field<> before = flow.with_halo(kept);
    field<> after = kept;
    for (int axis = 0; axis < dimensions; ++axis) {
      cell_index step{};
      step[axis] = 1;
      for_each_cell(after.part(), [&](const cell_index& cell) {
        if (fluid[cell] != 0) after[cell] *= before[cell - step] * before[cell + step];
      });
    }
    if (count(after) == 0) break;
    kept = std::move(after);
  }
  const double cells = count(kept);
  return sum_cells(flow, [&](const cell_index& cell) { return kept[cell] * fluid[cell] * pressure[cell]; }) /
         cells;
}

inline double bulk_difference(const flow_view& flow, phase inner, std::optional<phase> outer, double widths) {
  flow.fluids().require(inner);
  if (outer) flow.fluids().require(*outer);
  if (outer == inner) refuse("phase {} is named twice; a jump lies between two phases", inner.number);
  const field<> pressure = flow.pressure();
  field<> fraction = flow.fraction(inner);
  const double inside = bulk_mean(flow, pressure, fraction, widths, fmt::format("phase {}", inner.number));
  if (outer)
    fraction = flow.fraction(*outer);
  else
    for (double& value : fraction.values()) value = 1 - value;
  const std::string name =
      outer ? fmt::format("phase {}", outer->number) : fmt::format("what surrounds phase {}", inner.number);
  return inside - bulk_mean(flow, pressure, fraction, widths, name);
}

}  // namespace detail

namespace measure {

/// The pressure in `inner` less that in `outer`, or in all other phases, three interface widths from any
/// interface.
inline double pressure_jump(const flow_view& flow, phase inner = phase{1},
                            std::optional<phase> outer = std::nullopt) {
  return detail::bulk_difference(flow, inner, outer, 3);
}

/// The mean pressure of the non-wetting phase less that of the wetting one. It keeps only one and a half
/// widths from interfaces, so that small pores count.
inline double capillary_pressure(const flow_view& flow, phase non_wetting, phase wetting) {
  return detail::bulk_difference(flow, non_wetting, wetting, 1.5);
}

}  // namespace measure
}  // namespace meniscus
