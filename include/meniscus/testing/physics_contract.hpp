#pragma once
/// The simplest flows that a model must get right, as doctest checks. This is the contract of the policies
/// that add stages of their own, such as a surface force, a pressure form or a density rule.

#include <doctest/doctest.h>

#include <meniscus/geometry/shapes.hpp>
#include <meniscus/measure/measure.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <numbers>

namespace meniscus::testing {

/// A periodic line of 40 cells.
inline box line_of(const scheme& model) { return model.about().dimensions == 2 ? box{40, 1} : box{40, 1, 1}; }

/// Fluids of one density that any model but the entropic one takes.
inline mixture fluids_of(const scheme& model) {
  const int n = model.about().phases;
  mixture fluids{std::vector(n, 1.0), std::vector(n, 0.03), std::vector(pairs_of(n), 0.004), 6};
  fluids.viscosity[0] = 0.12;
  return fluids;
}

/// A shear wave in each pure phase decays with that phase's viscosity, and gravity accelerates it.
inline void check_flow(const std::shared_ptr<const scheme>& model, const mixture& fluids) {
  const box line = line_of(*model);
  const double k = 2 * std::numbers::pi / 40;
  for (const int number : {1, 2}) {
    any_simulation wave(model, line, fluids, {.gravity = {0, 1e-6}});
    wave.fill(phase{number}, everywhere);
    wave.set_velocity([&](const point& at) { return point{0, 0.001 * std::cos(k * (at[0] - 0.5))}; });
    const auto amplitude = [&] { return wave.velocity()[{0}][1] - wave.velocity()[{20}][1]; };
    wave.step(100);
    const double before = amplitude();
    wave.step(200);
    CHECK(std::abs(std::log(before / amplitude()) / (200 * k * k) / fluids.viscosity[number - 1] - 1) < 0.01);
    CHECK(std::abs(measure::superficial_velocity(wave)[1] / 300e-6 - 1) < 1e-9);
  }
}

/// `check_flow` holds, and a flat interface has its tension and stays at rest.
inline void check_physics(const std::shared_ptr<const scheme>& model) {
  check_flow(model, fluids_of(*model));
  any_simulation layer(model, line_of(*model), fluids_of(*model));
  layer.fill(phase{2}, everywhere);
  layer.fill(phase{1}, cuboid{{10, -99, -99}, {30, 99, 99}});
  layer.step(3000);
  CHECK(std::abs(measure::free_energy(layer) / (2 * 0.004) - 1) < 0.02);
  CHECK(measure::max_speed(layer) < 1e-5);
}

}  // namespace meniscus::testing
