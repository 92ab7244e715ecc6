// Four fluids under gravity. A light drop rises through the lower layer, a heavy one falls through the upper
// layer, and they meet at the interface between the layers.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/vorticity.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "rising_and_falling",
    .summary =
        "Phase 2 lies above phase 3. A drop of phase 1 starts near the floor, one of phase 4 near the lid.",
    .options = {{"radius", "Of both drops; default an eighth of the box's width", apps::takes::number,
                 quantity::length},
                {"remainder", "The phase that is not transported; default the lightest, and the paper's is 4",
                 apps::takes::integer},
                {"half", "Compute half the box along x, between symmetry faces", apps::takes::nothing}},
    .original_model = "n-phase"};

void rising_and_falling(apps::app& setup) {
  const mixture fluids = setup.fluids(4, {.density = {1, 3, 4, 6}});
  const auto start = setup.central_drop({.radius = 12, .wide = 8, .high = 24});
  const box& bounds = start.bounds;
  const int up = bounds.vertical();
  const double radius = start.drop.radius, height = bounds.size(up);
  // By default the Bond number is the same at any size.
  const double gravity = setup.positive("gravity", 8e-3 / (radius * radius));
  if (radius >= height / 8)
    throw input_error(
        fmt::format("a drop of radius {} would touch the floor; it must be below an eighth of the height, {}",
                    radius, height / 8));
  const point offset = 0.375 * height * bounds.up();

  domain tank = setup.flag("half") ? start.halved(0) : domain{bounds};
  tank.set_both(up, wall{});

  options choices{.gravity = -gravity * bounds.up()};
  if (setup.has("remainder"))
    choices.remainder = phase{int(setup.integer("remainder", 1, 1, fluids.phases()))};
  any_simulation flow = setup.simulate(tank, fluids, choices);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{3}, half_space{.origin = bounds.centre(), .normal = bounds.up()});
  flow.fill(phase{1}, sphere{.centre = bounds.centre() - offset, .radius = radius});
  flow.fill(phase{4}, sphere{.centre = bounds.centre() + offset, .radius = radius});

  setup.run(flow, {.steps = 30 * std::sqrt(4 * radius / gravity)}, [&](apps::figures& found) {
    for (const int number : {1, 4}) {
      const phase drop{number};
      found.push_back(
          {fmt::format("drops_{}", number), measure::drop_count(flow, drop, apps::mirrors_of(flow))});
      found.push_back({fmt::format("height_{}", number), measure::centre_of_mass(flow, drop)[up],
                       std::nullopt, quantity::length});
      found.push_back({fmt::format("velocity_{}", number), measure::rise_velocity(flow, drop), std::nullopt,
                       quantity::velocity});
    }
    const field<> turning = apps::squares_of(measure::vorticity(flow));
    found.push_back({"vorticity", std::sqrt(apps::mean(flow, turning)), std::nullopt, quantity::rate});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, rising_and_falling); }
