#pragma once
/// The definitions for measure/interfaces.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/interfaces.hpp>
#include <meniscus/measure/surface_points.hpp>

namespace meniscus::measure {

MENISCUS_INLINE double interface_area(const flow_view& flow, phase first, phase second) {
  detail::phase_fields::require_distinct(flow, {first, second});
  if (first.number > second.number) std::swap(first, second);
  const detail::phase_fields fractions(flow);
  const field<> share =
      flow.with_halo(flow.separate_phase() ? flow.separate_drops().fraction
                                           : fractions.share_against(first, [&](const cell_index& cell) {
                                               return fractions.of(second, cell);
                                             }));
  const field<> ahead = fractions.lead(first, second, {first, second});
  detail::exact_sum area;
  detail::for_each_inside(detail::dual_grid(flow), share,
                          [&](const detail::dual_cube& cube, const detail::cube_content& inside) {
                            if (inside.facets.empty()) return;
                            const detail::corner_values leads = cube.at_corners(ahead);
                            for (const detail::facet& piece : inside.facets)
                              if (cube.interpolate(leads, cube.centre(piece)) > 0)
                                area += cube.swept_area(piece);
                          });
  return flow.geometry().cell_area() * detail::sum_over(flow.ranks(), area);
}

MENISCUS_INLINE std::vector<junction> triple_junctions(const flow_view& flow) {
  const int phases = flow.fluids().phases();
  if (phases < 3) detail::cannot_measure("the flow has {} phases; a triple junction needs three", phases);
  const detail::phase_fields fractions(flow);
  std::vector<junction> all;
  for (phase i{1}; i.number <= phases; ++i.number)
    for (phase j{i.number + 1}; j.number <= phases; ++j.number)
      for (phase k{j.number + 1}; k.number <= phases; ++k.number) {
        const field<> share = flow.with_halo(fractions.through_junctions(i, j, k));
        for (const detail::surface_point& found : fractions.meetings(share, i, j, k))
          all.push_back({{i, j, k}, flow.position_at(detail::folded(flow.geometry(), found.position))});
      }
  return all;
}

}  // namespace meniscus::measure
