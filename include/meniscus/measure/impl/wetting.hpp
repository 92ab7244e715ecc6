#pragma once
/// The definitions for measure/wetting.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/sphere_fit.hpp>
#include <meniscus/measure/wetting.hpp>

namespace meniscus::detail {

/// 1 in the cells of the region `share` > 1/2 that border on another fluid. `share` has a halo.
inline field<> outline_of(const flow_view& flow, const field<>& share) {
  const field<> fluid = flow.with_halo(fluid_mask(flow));
  field<> outline(flow.part());
  for (int axis = 0; axis < flow.bounds().dimensions(); ++axis) {
    cell_index step{};
    step[axis] = 1;
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      for (const cell_index& next : {cell - step, cell + step})
        if (share[cell] > 0.5 && share[next] <= 0.5 && fluid[next] != 0) outline[cell] = 1;
    });
  }
  return outline;
}

/// Drops the points within `margin` of a face that is a wall, or of a solid that has a smooth surface.
inline void erase_near_walls(const flow_view& flow, double margin, std::vector<surface_point>& points) {
  const domain& where = flow.geometry();
  const auto erase_near = [&](label which) {
    const auto distance = measure::substrate(which).distance(flow);
    std::erase_if(points, [&](const surface_point& sample) {
      return distance(folded(where, sample.position)) < margin;
    });
  };
  for (int side = 0; side < 6; ++side)
    if (where.is<wall>(static_cast<face>(side))) erase_near(label_of(static_cast<face>(side)));
  for (int which = 1; which <= where.solids(); ++which)
    if (where.distance_to(static_cast<label>(which))) erase_near(static_cast<label>(which));
}

/// Moves `sample` by Newton's method to where the fit meets the wall, and returns the angle between them.
inline double settle_on_wall(surface_point& sample, const fitted_sphere& fit,
                             const std::function<double(const point&)>& distance) {
  point& at = sample.position;
  for (int round = 0; round < 50; ++round) {
    const point m = fit.gradient(at), n = generate<3>([&](int axis) {
                                        point step{};
                                        step[axis] = 1e-4;
                                        return (distance(at + step) - distance(at - step)) / 2e-4;
                                      });
    const double f = fit.value(at), g = distance(at), sine = norm(cross(m, n));
    if (std::abs(f) + std::abs(g) < 1e-7) return in_degrees(std::atan2(sine, dot(m, n)));
    at -= ((f * dot(n, n) - g * dot(m, n)) * m + (g * dot(m, m) - f * dot(m, n)) * n) / (sine * sine);
    if (!is_finite(norm(at))) break;
  }
  cannot_measure("the sphere that fits the drop does not meet the wall; the angle is near 0 or 180 degrees");
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE cap_shape cap(const flow_view& flow, phase fluid, const substrate& ground,
                              std::optional<phase> against) {
  flow.fluids().require(fluid);
  if (against) detail::phase_fields::require_distinct(flow, {fluid, *against});
  const std::function<double(const point&)> distance = [&, inside = ground.distance(flow)](const point& at) {
    return inside(detail::folded(flow.geometry(), at));
  };
  const auto near_wall = [&](const point& at) { return std::abs(distance(at)) < 1.5; };
  const detail::phase_fields fractions(flow);
  const auto wets = [&](const cell_index& cell) { return near_wall(flow.bounds().position(cell)); };
  const field<> share = flow.with_halo(detail::largest_drop(flow, fractions.dominance(fluid), wets));
  // The phase may be the one that surrounds the drop, so it is the interface that is made whole.
  const detail::phase_region body(flow, detail::outline_of(flow, share), fluid);
  const field<> ahead = against ? fractions.lead(fluid, *against, {fluid, *against}) : field<>();
  // A lead of 0.35 leaves a tenth to a third phase.
  const auto chosen = [&](const detail::dual_cube& cube, const point& local) {
    return !against || cube.at(ahead, local) > 0.35;
  };
  std::vector points = detail::completed(body, detail::points_on(flow, share, chosen));

  cap_shape result{};
  std::vector<detail::surface_point> line;
  for (const detail::surface_point& sample : points) {
    result.height = std::max(result.height, distance(sample.position));
    if (near_wall(sample.position)) line.push_back(sample);
  }
  if (line.empty())
    detail::cannot_measure("there is no contact angle: no interface of phase {} reaches that wall",
                           fluid.number);
  const double margin = std::min(flow.fluids().interface_width, result.height / 2);
  std::erase_if(points,
                [&](const detail::surface_point& sample) { return distance(sample.position) < margin; });
  detail::erase_near_walls(flow, margin, points);
  if (against) {
    const std::vector others = detail::completed(body, detail::points_on(flow, share, std::not_fn(chosen)));
    points = detail::clear_of(others, std::min(margin, result.height / 4), std::move(points));
  }
  const std::optional<detail::fitted_sphere> fit = detail::fit_sphere(body, points);
  constexpr double most_misfit =
      0.15;  // Of the points from the sphere, over their spread. Beyond it the drop is no cap.
  if (!fit || fit->residual > most_misfit * fit->spread)
    detail::cannot_measure(
        "there is no contact angle: the interface of phase {} is too small, or not one round cap",
        fluid.number);
  double weight = 0;
  for (detail::surface_point& sample : line) {
    result.angle += sample.weight * detail::settle_on_wall(sample, *fit, distance);
    weight += sample.weight;
  }
  result.angle /= weight;
  const double dx = flow.geometry().cell_size();
  result.height *= dx;
  result.base = dx * detail::span_of(line);
  result.curvature = 2 * fit->a / dx;
  result.residual = dx * fit->residual;
  return result;
}

MENISCUS_INLINE double contact_angle(const flow_view& flow, phase fluid, const substrate& ground,
                                     std::optional<phase> against) {
  return cap(flow, fluid, ground, against).angle;
}

}  // namespace meniscus::measure
