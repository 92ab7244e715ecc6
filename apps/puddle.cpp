// A drop floats between a lighter and a heavier fluid, and gravity flattens it. Far wider than the capillary
// length, it is a puddle whose thickness no longer depends on its volume (Langmuir 1933).
#include <meniscus/measure/drops.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "puddle",
    .summary = "A drop of phase 1 spreads under gravity between phase 2 above and phase 3 below.",
    .options = {{"radius", "Of the drop at the start; default a tenth of the box's width",
                 apps::takes::number, quantity::length},
                {"half", "Compute half the box along x, between symmetry faces", apps::takes::nothing}},
    .original_model = "n-phase"};

void puddle(apps::app& setup) {
  const mixture fluids = setup.fluids(3, {.density = {5, 1, 10}});
  const auto start = setup.central_drop({.radius = 20, .wide = 10, .high = 4});
  const box& bounds = start.bounds;
  const double gravity = setup.not_negative("gravity", 4e-5);
  const std::vector<double>& density = fluids.density;
  if (density[0] <= density[1] || density[0] >= density[2])
    throw input_error(
        fmt::format("the densities are {}; the first must lie above the second and below the third, or the "
                    "drop does not float",
                    fmt::join(density, ", ")));

  domain tank = setup.flag("half") ? start.halved(0) : domain{bounds};
  tank.set_both(bounds.vertical(), wall{});

  any_simulation flow = setup.simulate(tank, fluids, {.gravity = -gravity * bounds.up()});
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{3}, half_space{.origin = bounds.centre(), .normal = bounds.up()});
  flow.fill(phase{1}, start.drop);

  const double spreading =
      fluids.tension_between(0, 1) + fluids.tension_between(0, 2) - fluids.tension_between(1, 2);
  const double buoyancy = (density[0] - density[1]) * (density[2] - density[0]) / (density[2] - density[1]);
  const double thickness = std::sqrt(2 * spreading / (buoyancy * gravity));

  setup.run(flow, {.steps = 60'000}, [&](apps::figures& found) {
    const point extent = measure::extent(flow);
    found = {{"thickness", extent[bounds.vertical()], thickness, quantity::length},
             {"length", extent[0], std::nullopt, quantity::length}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, puddle); }
