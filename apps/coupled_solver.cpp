// A solver adds its own scalar to the fused kernel, and feeds a force back: a warm drop rises until it has
// cooled.
#include <meniscus/measure/drops.hpp>
#include <meniscus/models/free_energy.hpp>
#include <meniscus/models/scheme.hpp>

#include "coupled_solver/heat.hpp"
#include "support/app.hpp"

using namespace meniscus;

using heated = models::free_energy<d2q9>::with_extra<coupled::heat<d2q5>>;

const apps::description about{
    .name = "coupled_solver",
    .summary = "A 2D drop that is warmer by 1 than the fluid round it, between a floor and a ceiling.",
    .options = {{"radius", "Of the drop; default a sixth of the width", apps::takes::number,
                 quantity::length},
                {"buoyancy", "The upward force on a cell at temperature 1; default 2e-5"}},
    .model = "free-energy",
    .own_model = scheme_of<heated>};

void coupled_solver(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  auto [bounds, drop] = setup.central_drop({.radius = 16, .wide = 6, .high = 10});
  drop.centre[1] /= 2;
  const double buoyancy = setup.number("buoyancy", 2e-5);

  any_simulation flow = setup.simulate(domain{bounds}.set_both(1, wall{}), fluids);
  flow.fill(phase{1}, drop);
  const field<> warmth = flow.fraction(phase{1});
  flow.set_named(coupled::starting_temperature::name, warmth);
  flow.saturate(phase{1}, phase{2}, drop.radius);

  const auto feed_back = [&] {
    const field<> temperature = flow.named(coupled::temperature::name);
    field<point> force(flow.part());
    for_each_cell(flow.part(),
                  [&](const cell_index& cell) { force[cell][1] = buoyancy * temperature[cell]; });
    flow.set_body_force(force);
  };
  const double heat = measure::total(flow, warmth);
  setup.each(50, feed_back);
  setup.run(flow, {.steps = 10'000}, [&](apps::figures& found) {
    found = {{"heat", measure::total(flow, flow.named(coupled::temperature::name)), heat},
             {"height", measure::centre_of_mass(flow)[1], std::nullopt, quantity::length},
             {"rise_velocity", measure::rise_velocity(flow), std::nullopt, quantity::velocity}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, coupled_solver); }
