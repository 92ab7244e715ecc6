// The Kelvin-Helmholtz instability of three layers. The middle one flows against the others, and both
// interfaces roll up into billows.
#include <meniscus/measure/vorticity.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "kelvin_helmholtz",
    .summary =
        "Phases 1, 2 and 3 lie in layers, from the top. Phase 2 flows against the others and the walls.",
    .options = {{"speed", "U, of each layer along x; default 0.04", apps::takes::number, quantity::velocity},
                {.name = "re",
                 .help = "Reynolds number U height / nu; default 5000",
                 .excludes = "viscosity"},
                {"waves", "In each interface at the start; default 2", apps::takes::integer},
                {"extrapolated", "Non-equilibrium extrapolation at the walls, in place of bounce-back",
                 apps::takes::nothing}},
    .original_model = "n-phase"};

void kelvin_helmholtz(apps::app& setup) {
  const box bounds = setup.size({256, 256});
  const int up = bounds.vertical();
  const double height = bounds.size(up), speed = setup.positive("speed", 0.04);
  mixture fluids = setup.fluids(3, {.density = {0.98, 0.99, 1}, .tension = {1e-4, 1e-4, 1e-4}});
  if (!setup.has("viscosity"))
    fluids.viscosity.assign(fluids.phases(), speed * height / setup.positive("re", 5000));
  const double wavenumber =
      2 * std::numbers::pi * double(setup.integer("waves", 2, 1, 1000)) / bounds.size(0);

  domain channel{bounds};
  channel.set_both(up, wall{.velocity = {speed}, .extrapolated = setup.flag("extrapolated")});

  // The share of the fluid that lies above a wavy interface.
  const auto above = [&](double level) {
    return [=](const point& at) {
      const double wave = 0.01 * height * std::sin(wavenumber * at[0]);
      return (1 + std::tanh(2 * (at[up] - level - wave) / fluids.interface_width)) / 2;
    };
  };
  const auto upper = above(2 * height / 3), lower = above(height / 3);

  any_simulation flow = setup.simulate(channel, fluids);
  flow.fill(phase{3}, everywhere);
  flow.set_fraction(phase{2}, lower);
  flow.set_fraction(phase{1}, upper);
  flow.set_velocity([&](const point& at) { return point{speed * (1 - 2 * (lower(at) - upper(at)))}; });

  setup.run(flow, {.steps = 0.625 * height / speed}, [&](apps::figures& found) {
    const field<point> velocity = flow.velocity();
    const field<> turning = apps::squares_of(measure::vorticity(flow));
    field<> rising(flow.part());
    for_each_cell(flow.part(),
                  [&](const cell_index& cell) { rising[cell] = velocity[cell][up] * velocity[cell][up]; });
    found = {{"vertical_speed", std::sqrt(apps::mean(flow, rising)) / speed},
             {"largest_vorticity", std::sqrt(apps::largest(flow, turning)) * height / speed},
             {"vorticity", std::sqrt(apps::mean(flow, turning)) * height / speed}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, kelvin_helmholtz); }
