// An air bubble rises into an oil drop, as in flotation. The three tensions decide whether it lifts the drop,
// swallows it or splits it. Heights are in diameters D, speeds in U = sqrt(g D), and times in D / U.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/interfaces.hpp>

#include "support/buoyancy.hpp"

using namespace meniscus;

const apps::description about{
    .name = "bubble_and_drop",
    .summary = "A bubble of phase 1 rises through phase 3 into a drop of phase 2, two diameters above it.",
    .options = apps::with_buoyancy_options(
        {{"tension-ratios", "The tensions 12 and 23, over 13", apps::takes::numbers, {}, "tension"}})};

void bubble_and_drop(apps::app& setup) {
  const std::vector<double> ratios = setup.numbers("tension-ratios", {1, 1});
  if (ratios.size() != 2)
    throw input_error("tension-ratios takes two values: the tensions 12 and 23, over 13");
  mixture fluids = setup.fluids(3, {.density = {0.01, 1, 1}, .tension = {ratios[0], 1, ratios[1]}});
  const apps::tank tank =
      apps::set_up_tank(setup, fluids, {.radius = 12, .wide = 12, .high = 16},
                        {.reynolds = 8, .eotvos = 2, .viscosity_ratio = 0.01, .time = 12});
  const phase air{1}, oil{2}, liquid{3};

  any_simulation flow = setup.simulate(tank.geometry, fluids, tank.choices);
  flow.fill(liquid, everywhere);
  flow.fill(oil, tank.ball_at(3));
  flow.fill(air, tank.ball_at(1));

  const int vertical = flow.bounds().vertical();
  std::optional<double> contact;
  setup.keep("contact_time", &contact);
  setup.run(flow, {.steps = tank.steps()}, [&](apps::figures& found) {
    const double time = static_cast<double>(flow.steps_done()) * tank.groups.speed / tank.diameter;
    const double shared = measure::interface_area(flow, air, oil);
    if (!contact && shared > 0) contact = time;
    found = {{"scaled_time", time},
             {"contact_time", contact},
             {"bubble_height", measure::centre_of_mass(flow, air)[vertical] / tank.diameter},
             {"bubble_velocity", measure::rise_velocity(flow, air) / tank.groups.speed},
             {"drop_height", measure::centre_of_mass(flow, oil)[vertical] / tank.diameter},
             {"drop_velocity", measure::rise_velocity(flow, oil) / tank.groups.speed},
             {"drop_covered", shared / (shared + measure::interface_area(flow, oil, liquid))},
             {"drops", measure::drop_count(flow, oil, tank.mirrors)}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, bubble_and_drop); }
