#pragma once
/// The definitions for measure/lens.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/lens.hpp>
#include <meniscus/measure/sphere_fit.hpp>

namespace meniscus::detail {

/// Fills in what follows from the two fitted caps.
[[gnu::noinline]] inline void intersect_caps(const fitted_sphere& upper, const fitted_sphere& lower,
                                             measure::lens_shape& shape) {
  // In this combination the squares cancel, which leaves the plane in which the caps meet.
  const point origin = upper.origin, rising = lower.a * upper.b - upper.a * lower.gradient(origin);
  const point up = rising / norm(rising);
  const double height = (lower.a * upper.c - upper.a * lower.value(origin)) / norm(rising);
  const point in_plane = origin - height * up;
  const double upper_cosine = dot(upper.gradient(in_plane), up),
               lower_cosine = -dot(lower.gradient(in_plane), up);
  const bool by_upper = std::abs(upper.a) > std::abs(lower.a);
  const double cosine = by_upper ? upper_cosine : lower_cosine;
  if (!(std::abs(cosine) < 1 && upper.a + lower.a > 0))
    cannot_measure("the two caps of the lens do not meet; run on, or for a flat puddle measure its extent");
  const double radius = std::sqrt(1 - cosine * cosine) / std::abs(2 * (by_upper ? upper.a : lower.a));
  const double upper_angle = std::atan2(2 * upper.a * radius, upper_cosine);
  const double lower_angle = std::atan2(2 * lower.a * radius, lower_cosine);
  shape.fitted_diameter = 2 * radius;
  shape.upper_height = radius * std::tan(upper_angle / 2);
  shape.lower_height = radius * std::tan(lower_angle / 2);
  shape.upper_angle = in_degrees(upper_angle);
  shape.lower_angle = in_degrees(lower_angle);
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE lens_shape lens(const flow_view& flow, const lens_phases& phases) {
  const phase drop = phases.drop, above = phases.above, below = phases.below;
  detail::phase_fields::require_distinct(flow, {drop, above, below});
  const detail::phase_fields fractions(flow);
  const detail::phase_region body(flow, detail::largest_drop(flow, fractions.dominance(drop)), drop);
  body.require_cells();
  const auto tips_of = [&](field<> share) {
    share = flow.with_halo(detail::largest_drop(flow, std::move(share)));
    std::vector tips = detail::completed(body, fractions.meetings(share, drop, above, below));
    if (tips.empty() || detail::span_of(tips) < 2)
      detail::cannot_measure("there is no lens: the largest drop of phase {} has no rim where {} meets {}",
                             drop.number, above.number, below.number);
    return tips;
  };
  const std::vector rim = tips_of(fractions.through_junctions(drop, above, below));
  lens_shape shape{};
  shape.diameter = detail::span_of(rim);
  shape.contour_diameter = detail::span_of(tips_of(flow.fraction(drop)));

  const double margin = std::min(2 * flow.fluids().interface_width, shape.diameter / 4);
  const auto cap_towards = [&](phase other) {
    const field<> ahead = fractions.lead(drop, other, {drop, other});
    const std::vector points = detail::points_on(
        flow, body.share(),
        [&](const detail::dual_cube& cube, const point& local) { return cube.at(ahead, local) > 0.25; });
    const auto fit = detail::fit_sphere(body, detail::clear_of(rim, margin, detail::completed(body, points)));
    if (!fit)
      detail::cannot_measure("the lens has too little interface with phase {} to fit a cap; enlarge it",
                             other.number);
    return *fit;
  };
  const detail::fitted_sphere upper = cap_towards(above);
  detail::intersect_caps(upper, cap_towards(below), shape);
  for (double* const length : {&shape.diameter, &shape.contour_diameter, &shape.fitted_diameter,
                               &shape.upper_height, &shape.lower_height})
    *length *= flow.geometry().cell_size();
  return shape;
}

}  // namespace meniscus::measure
