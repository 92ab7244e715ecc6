#pragma once
/// Values at any point, by linear interpolation between the centres of cells.

#include <meniscus/simulation/flow_view.hpp>
#include <span>

namespace meniscus::measure {

/// Deep inside a solid all are zero, but for the velocity, which is that of its wall.
struct point_values {
  std::vector<double> fraction;  ///< Of each phase.
  double density, pressure;
  point velocity;
};

/// Each position must lie in the box, or beyond a periodic face. All ranks must give the same positions.
/// Beside a wall only fluid cells count.
std::vector<double> interpolate(const flow_view& flow, const field<>& values,
                                std::span<const point> positions);
/// The same for `flow.velocity()`, which goes over into that of a wall at its surface.
std::vector<point> interpolate(const flow_view& flow, const field<point>& velocity,
                               std::span<const point> positions);

/// All fields at many positions cost as much as at one.
std::vector<point_values> values_at(const flow_view& flow, std::span<const point> positions);
inline point_values values_at(const flow_view& flow, const point& position) {
  return values_at(flow, std::span(&position, 1))[0];
}

/// `count` evenly spaced positions, the first at `from` and the last at `to`.
inline std::vector<point> line(const point& from, const point& to, int count) {
  if (count < 2) detail::refuse("a line of {} point(s) is asked for; it needs at least two", count);
  std::vector<point> positions(count);
  for (int k = 0; k < count; ++k)
    positions[k] = generate<3>([&](int a) { return std::lerp(from[a], to[a], k / (count - 1.0)); });
  return positions;
}

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/points.hpp>
#endif
