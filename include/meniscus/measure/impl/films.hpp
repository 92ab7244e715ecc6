#pragma once
/// The definitions for measure/films.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/films.hpp>
#include <meniscus/measure/phase_region.hpp>
#include <meniscus/measure/points.hpp>

namespace meniscus::detail {

/// The unit normal of a wall, from the distance to it.
inline point normal_at(const std::function<double(const point&)>& distance, const point& at, int dimensions) {
  const point slope = generate<3>([&](int axis) {
    const point step = generate<3>([&](int a) { return a == axis && a < dimensions ? 1e-3 : 0; });
    return distance(at + step) - distance(at - step);
  });
  return norm(slope) > 0 ? slope / norm(slope) : point{};
}

/// The distance from the surface c = ½ in interface widths, as far as the profile shows it.
inline double depth_in_profile(double fraction) {
  return std::atanh(std::clamp(2 * fraction - 1, -0.9999, 0.9999)) / 2;
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE double wetted_area(const flow_view& flow, phase fluid, label which) {
  const domain& where = flow.geometry();
  const bool is_face = which >= label_of(face::x_min);
  if (is_face ? !std::holds_alternative<wall>(where.at(which))
              : which == fluid_label || which > where.solids())
    detail::refuse("{} is no wall of this domain; name one that is",
                   is_face ? "the face " + name_of(face(which - label_of(face::x_min)))
                           : fmt::format("solid {}", int{which}));
  const int dimensions = flow.bounds().dimensions();
  const field<> c = flow.with_halo(detail::fraction_of(flow, fluid));
  const field<label> labels = where.labels(c.part());
  const std::function<double(const point&)> distance = where.distance_to(which);
  detail::exact_sum area;
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    for (int side = 0; side < 2 * dimensions && labels[cell] == fluid_label; ++side) {
      const point inwards = inwards_of(face(side));
      const cell_index step = generate<3>([&](int a) { return int(inwards[a]); });
      if (labels[cell - step] != which) continue;
      // The profile goes on from the first two cells to the wall.
      const double first = detail::depth_in_profile(c[cell]),
                   second =
                       labels[cell + step] == fluid_label ? detail::depth_in_profile(c[cell + step]) : first;
      const double share = 0.5 + 0.5 * std::tanh(3 * first - second);
      const point at = flow.bounds().position(cell) - 0.5 * inwards;
      // The faces of a staircase are the projections of the true surface.
      const double slant = distance ? std::abs(dot(detail::normal_at(distance, at, dimensions), inwards)) : 1;
      area += share * slant * where.girth(at[0]);
    }
  });
  return where.cell_area() * detail::sum_over(flow.ranks(), area);
}

MENISCUS_INLINE double film_thickness(const flow_view& flow, phase drop, const substrate& ground,
                                      const std::optional<point>& at) {
  const field<> c = detail::fraction_of(flow, drop);
  const std::function<double(const point&)> distance = ground.distance(flow);
  const box& bounds = flow.bounds();
  // On the axis of a tube, the wall is equally far in all directions.
  const point through = flow.in_cells(at ? *at : centre_of_mass(flow, drop)) + point{3e-3, 2e-3, 0};
  const point normal = detail::normal_at(distance, through, bounds.dimensions());
  const point foot = through - distance(through) * normal;
  constexpr double spacing = 0.25, first_centre = 0.5;
  std::vector<point> line;
  for (int k = 0; k * spacing < std::ranges::max(bounds.size()); ++k) {
    const point next = foot + (first_centre + k * spacing) * normal;
    if (!bounds.whole().contains(generate<3>([&](int a) { return int(std::floor(next[a])); }))) break;
    line.push_back(flow.position_at(next));
  }
  const std::vector<double> shares = interpolate(flow, c, line);
  const auto inside = std::ranges::find_if(shares, [](double share) { return share > 0.5; });
  if (inside == shares.end())
    detail::cannot_measure("there is no film: the normal of the wall at that place does not meet phase {}",
                           drop.number);
  if (inside == shares.begin()) return 0;
  const double beyond = (*inside - 0.5) / (*inside - inside[-1]);
  return flow.geometry().cell_size() * (first_centre + spacing * (double(inside - shares.begin()) - beyond));
}

}  // namespace meniscus::measure
