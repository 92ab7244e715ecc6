#pragma once
/// Drops in the corner of a mirrored box, which every model's tests use.

#include <meniscus/measure/measure.hpp>
#include <support/model_contract.hpp>

namespace meniscus::testing {

inline mixture three_fluids(std::vector<double> density, double viscosity, std::vector<double> tension) {
  return {std::move(density), std::vector(3, viscosity), std::move(tension)};
}

/// Mirrors on all faces, so that a drop in the corner stands for a whole one.
inline domain mirrored(const box& bounds) {
  domain space{bounds};
  for (int axis = 0; axis < bounds.dimensions(); ++axis) space.set_both(axis, symmetry{});
  return space;
}

inline any_simulation start(const std::string& model, const domain& space, const mixture& fluids,
                            options chosen = {}) {
  chosen.threads = 1;
  return {load_model(model), space, fluids, chosen};
}

inline double largest_magnitude(const field<>& values) {
  double most = 0;
  for (const double value : values.values()) most = std::max(most, std::abs(value));
  return most;
}

/// The period of a slightly oval drop of phase 1 in the last phase, over that of Lamb (1932).
inline double period_over_lambs(any_simulation flow, double radius) {
  const int d = flow.bounds().dimensions(), last = flow.fluids().phases();
  flow.set_fraction(phase{1}, [&](const point& at) {
    const double mode = d * at[0] * at[0] / dot(at, at) - 1;
    return 0.5 - 0.5 * std::tanh((norm(at) - radius * (1 + 0.03 * mode)) / 2);
  });
  flow.saturate(phase{1}, phase{last}, radius);
  std::vector<double> round_at;
  for (double before = 1; round_at.size() < 2 && flow.steps_done() < 5000;) {
    flow.step(100);
    const point size = measure::extent(flow);
    const double now = size[0] - size[1];
    if (now * before < 0) round_at.push_back(double(flow.steps_done()) - 100 * now / (now - before));
    before = now;
  }
  const double inner = flow.fluids().density[0], outer = flow.fluids().density.back();
  const double inertia = d == 2 ? (inner + outer) / 6 : (3 * inner + 2 * outer) / 24;
  return (round_at.at(1) - round_at.at(0)) /
         (std::numbers::pi *
          std::sqrt(inertia * std::pow(radius, 3) / flow.fluids().tension_between(0, last - 1)));
}

}  // namespace meniscus::testing
