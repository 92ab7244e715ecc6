#pragma once
/// The definitions for measure/contour.hpp.

#include <map>
#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/contour.hpp>
#include <meniscus/measure/phase_region.hpp>

namespace meniscus::detail {

/// Joins segments end to start. The result does not depend on their order.
inline std::vector<measure::curve> chained(std::vector<std::array<point, 2>> segments) {
  const auto before = [](const point& a, const point& b) {
    return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
  };
  std::sort(segments.begin(), segments.end(), [&](const auto& a, const auto& b) {
    return a[0] == b[0] ? before(a[1], b[1]) : before(a[0], b[0]);
  });
  std::multimap<point, point, decltype(before)> left(before);
  std::map<point, int, decltype(before)> arrivals(before);
  for (const auto& [from, to] : segments) {
    left.emplace(from, to);
    ++arrivals[to];
  }
  std::vector<measure::curve> curves;
  const auto follow = [&](const point& start) {
    measure::curve& line = curves.emplace_back(1, start);
    for (auto next = left.lower_bound(start); next != left.end() && next->first == line.back();
         next = left.lower_bound(line.back())) {
      line.push_back(next->second);
      left.erase(next);
    }
  };
  for (const auto& [from, to] : segments)
    if (!arrivals.contains(from) && left.contains(from)) follow(from);
  while (!left.empty()) follow(point(left.begin()->first));
  return curves;
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE std::vector<curve> contour(const flow_view& flow, phase fluid,
                                           const std::optional<plane>& cut) {
  if (cut.has_value() != (flow.bounds().dimensions() == 3))
    detail::refuse("the box is {}; a contour takes a plane in three dimensions, and none in two",
                   flow.bounds().name());
  const std::optional<plane> section = cut ? std::optional(detail::in_cells(flow, *cut)) : std::nullopt;
  const detail::phase_region body(flow, detail::drop_fraction(flow, fluid), fluid);
  std::vector<std::array<point, 2>> segments;
  detail::for_each_inside(detail::dual_grid(flow, section), body.share(),
                          [&](const detail::dual_cube& cube, const detail::cube_content& inside) {
                            if (cube.open() < 1) return;
                            for (const detail::facet& piece : inside.facets) {
                              std::array ends{body.position(cube, piece[0]), body.position(cube, piece[1])};
                              if (section)
                                ends[0][section->axis] = ends[1][section->axis] = section->position;
                              if (ends[0] != ends[1]) segments.push_back(ends);
                            }
                          });
  std::vector<curve> curves = detail::chained(flow.ranks().gather(segments));
  for (curve& line : curves)
    for (point& at : line) at = flow.position_at(at);
  return curves;
}

}  // namespace meniscus::measure
