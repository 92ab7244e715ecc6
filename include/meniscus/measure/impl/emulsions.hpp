#pragma once
/// The definitions for measure/emulsions.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/fields/fields.hpp>
#include <meniscus/measure/cell_sums.hpp>
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/emulsions.hpp>

namespace meniscus::measure {

MENISCUS_INLINE bulk_stress mean_stress(const any_simulation& flow) {
  if (!flow.has_field(fields::stresses<2>::name))
    detail::refuse("this model does not show its stress; take an Allen-Cahn model");
  if (flow.geometry().is_axisymmetric())
    detail::refuse("an axisymmetric flow has no mean stress; take a box in three dimensions");
  const int d = flow.bounds().dimensions();
  const std::size_t each = d * (d + 1) / 2;
  std::vector<double> values(2 * each * flow.part().cells());
  flow.read({{fields::stresses<2>::name, values}});
  const double cells = total(flow, detail::fluid_mask(flow)) / flow.geometry().cell_volume();
  const auto mean = [&](std::size_t k) {
    return detail::sum_cells(flow,
                             [&, part = flow.part()](const cell_index& cell) {
                               return values[2 * each * part.offset(cell) + k];
                             }) /
           cells;
  };
  bulk_stress found{{.up = d - 1}, {.up = d - 1}};
  for (int k = 0; k < int(each); ++k) {
    const int row = tensor_row(d, k), column = tensor_column(d, k);
    const double interfacial = mean(each + k);
    found.interfacial.components[row][column] = found.interfacial.components[column][row] = interfacial;
    found.total.components[row][column] = found.total.components[column][row] = mean(k) + interfacial;
  }
  return found;
}

MENISCUS_INLINE size_distribution drop_sizes(const flow_view& flow, phase fluid) {
  const domain& where = flow.geometry();
  const int d = where.is_axisymmetric() ? 3 : where.bounds().dimensions();
  size_distribution found{drop_volumes(flow, fluid)};
  if (found.radii.empty())
    detail::cannot_measure("there is no drop of phase {}: it fills more than half of no cell", fluid.number);
  vec<double, 4> moments{};
  for (double& size : found.radii) {
    size = where.cell_size() *
           std::pow(size / where.cell_volume() / std::numbers::pi * (d == 2 ? 1 : 0.75), 1.0 / d);
    moments += {1, size, size * size, size * size * size};
  }
  found.mean = moments[1] / moments[0], found.sauter = moments[d] / moments[d - 1];
  found.spread = std::sqrt(std::max(moments[2] / moments[0] / (found.mean * found.mean) - 1, 0.0));
  return found;
}

}  // namespace meniscus::measure
