// A drop falls on to a film of another liquid, as rain does on to an oil slick. The film may cloak it.
#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "drop_on_film",
    .summary =
        "A drop of phase 1 falls through phase 3 on to a film of phase 2, which lies on a pool of phase 1.",
    .options = {{"radius", "Of the drop", apps::takes::number, quantity::length},
                {"speed", "At the impact; default 0.03", apps::takes::number, quantity::velocity},
                {"film", "Its thickness, in radii; default 1"},
                {"time", "The end of the run, in diameters over the speed; default 10"},
                apps::axisymmetric_option},
    .original_model = "entropic"};

void drop_on_film(apps::app& setup) {
  const mixture fluids = setup.fluids(3);
  auto start = setup.central_drop({.radius = 20, .wide = 10, .high = 10});
  sphere& drop = start.drop;
  const double speed = setup.positive("speed", 0.03), film = setup.positive("film", 1) * drop.radius;
  const point up = start.bounds.up();
  const int vertical = start.bounds.vertical();
  const double surface = drop.centre[vertical];
  drop.centre[vertical] += drop.radius + 2 * fluids.interface_width;
  if (film >= surface || drop.centre[vertical] + drop.radius >= start.bounds.size(vertical))
    throw input_error(fmt::format("the drop or the film does not fit into a box of {}; make it taller",
                                  start.bounds.name()));

  const phase water{1}, oil{2}, gas{3};
  domain tank = start.geometry();
  any_simulation flow = setup.simulate(tank.set_both(vertical, wall{}), fluids);
  flow.fill(oil, half_space{surface * up, up});
  flow.fill(water, half_space{(surface - film) * up, up});
  flow.fill(water, drop);
  flow.set_velocity([&](const point& at) {
    return -speed * std::clamp(2 - drop.distance(at) / fluids.interface_width * 2, 0.0, 1.0) * up;
  });

  setup.run(flow, {.steps = setup.positive("time", 10) * 2 * drop.radius / speed}, [&](apps::figures& found) {
    found = {
        {"weber", 2 * drop.radius * fluids.density[0] * speed * speed / flow.fluids().tension_between(0, 2)},
        {"bodies_of_water", measure::drop_count(flow, water, apps::mirrors_of(flow))},
        {"bare_area", measure::interface_area(flow, water, gas)}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, drop_on_film); }
