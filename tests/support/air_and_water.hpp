#pragma once
/// Air and water for the Allen-Cahn model, and seeded trials of them inside its stable range.

#include <random>
#include <support/drops.hpp>
#include <support/usual.hpp>

namespace meniscus::testing {

inline const std::string planar = "allen_cahn<d2q9, 2, double>", revolved = "allen_cahn<d2q9_rz, 2, double>";
inline constexpr phase air{1}, water{2};
inline const mixture air_in_water{{0.0012, 1}, {0.15, 0.02}, {0.01}};

/// A vessel with mirrors at its sides, and a floor and a lid.
inline domain vessel(const box& bounds) { return mirrored(bounds).set_both(bounds.vertical(), wall{}); }

/// The largest relative change of the volumes of the bodies of air since they were `first`. Infinite if their
/// number has changed.
inline double largest_change(const flow_view& flow, const std::vector<double>& first) {
  const std::vector<double> now = measure::drop_volumes(flow, air);
  double most = now.size() == first.size() ? 0 : INFINITY;
  for (std::size_t k = 0; k < std::min(now.size(), first.size()); ++k)
    most = std::max(most, std::abs(now[k] / first[k] - 1));
  return most;
}

/// Gives the phase `fluid` the velocity `u`, and leaves the others at rest.
inline void launch(any_simulation& flow, phase fluid, const point& u) {
  field<point> velocity(flow.part());
  for_each_cell(flow.part(),
                [&, c = flow.fraction(fluid)](const cell_index& cell) { velocity[cell] = c[cell] * u; });
  flow.set_velocity(velocity);
}

/// Runs one of five scenes, planar or axisymmetric: a drop hits a wall or a film, a bubble bursts at a free
/// surface, and a bubble or a drop leaves through an outlet. Radii go down to one interface width.
inline void run_trial_with_air(unsigned seed) {
  std::mt19937 random(seed);
  const auto between = [&](double a, double b) {
    return a * std::pow(b / a, double(random()) / double(random.max()));
  };
  const lattice_limits range = load_model(planar)->about().stable_range.unlike;
  const double viscosity = between(range.min_viscosity, 0.1), thicker = between(1, 15),
               ratio = between(100, 1000);
  const double tension = between(0.01, 1) * range.max_tension, speed = between(0.2, 1) * range.max_speed;
  const double radius = between(4, 12), gravity = between(1e-6, 3e-5), angle = between(30, 150),
               film = between(3, 16);
  const unsigned scene = seed % 5;
  const bool is_round = random() % 2 == 0, is_open = scene > 2 || (scene > 0 && random() % 2 == 0);

  domain space = mirrored({36, 64}).set(face::x_max, wall{{angle}}).set_both(1, wall{{angle}});
  if (is_round) space.make_axisymmetric();
  if (is_open) space.set(face::y_max, outlet{});
  if (scene > 2) space.set(face::y_min, inlet{.composition = {scene - 3.0, 4.0 - scene}, .speed = speed / 3});
  any_simulation flow = start(is_round ? revolved : planar, space,
                              {{1 / ratio, 1}, {thicker * viscosity, viscosity}, {tension}},
                              {.gravity = {0, scene > 2 ? 0 : -gravity}, .warn = nullptr});
  if (scene != 2 && scene != 3) flow.fill(air, everywhere);
  if (scene < 2) flow.fill(water, sphere{{0, 22 + radius}, radius}), launch(flow, water, {0, -speed});
  if (scene == 1) flow.fill(water, half_space{{0, film}, {0, 1}});
  if (scene == 2)
    flow.fill(air, half_space{{0, 44}, {0, -1}}), flow.fill(air, sphere{{0, 39 - radius}, radius});
  if (scene > 2) flow.fill(scene == 3 ? air : water, sphere{{0, 56 - radius}, radius});
  flow.step(2400);
}

}  // namespace meniscus::testing
