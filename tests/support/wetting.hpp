#pragma once
/// Menisci and drops at walls, for the model allen_cahn.

#include <meniscus/geometry/combinations.hpp>
#include <meniscus/setup/units.hpp>
#include <support/air_and_water.hpp>
#include <support/usual.hpp>

namespace meniscus::testing {

inline double radians(double degrees) { return degrees * std::numbers::pi / 180; }

/// Half a slit, or a tube, along y with its wall at x_max.
inline domain capillary_of(int radius, int length, const wall& skin, bool is_round) {
  domain tube = mirrored(box{radius, length}).set(face::x_max, skin);
  return is_round ? tube.make_axisymmetric() : tube;
}

/// The height of phase 1 in a column of cells.
inline double height_at(const flow_view& flow, int x) {
  const field<> c = flow.fraction(phase{1});
  double height = 0;
  for (int y = 0; y < flow.bounds().size(1); ++y) height += c[{x, y}];
  return height;
}

struct plug_result {
  double pressure;  ///< The jump, over that of Young and Laplace.
  double currents;  ///< The largest speed, over σ/μ.
};

inline plug_result resting_plug(int radius, double angle, bool is_round, double density_ratio) {
  const int length = 2 * radius + 24;
  any_simulation flow =
      start(is_round ? revolved : planar, capillary_of(radius, length, {.contact_angle = {angle}}, is_round),
            {{1, 1 / density_ratio}, {0.02, 0.1}, {0.01}});
  flow.fill(phase{1}, half_space{{0, length / 2.0}, {0, 1}});
  flow.step(500 * radius);
  const field<> pressure = flow.pressure();
  return {(pressure[{0, length - 1}] - pressure[{0, 0}]) * radius /
              ((is_round ? 2 : 1) * 0.01 * std::cos(radians(angle))),
          measure::max_speed(flow) * 0.02 / 0.01};
}

/// How far a viscous half disc sinks as it spreads towards 45 degrees, over its radius.
inline double sinking(int radius, double mobility, double slip_in_radii) {
  domain floor = mirrored(box{2 * radius, radius + 12});
  floor.set(face::y_min, wall{.contact_angle = {45}, .slip_length = slip_in_radii * radius});
  any_simulation flow = start(planar, floor, {{1, 0.01}, {0.5, 0.5}, {0.005}, 4, mobility});
  flow.fill(phase{1}, sphere{{}, 1.0 * radius});
  const double first = height_at(flow, 0);
  flow.step(500 * radius);
  return 1 - height_at(flow, 0) / first;
}

}  // namespace meniscus::testing
