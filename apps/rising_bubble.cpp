// A bubble rises from rest: the benchmark of Hysing, Turek, Kuzmin, Parolini, Burman, Ganesan and Tobiska,
// Int. J. Numer. Meth. Fluids 60, 1259 (2009). Figures are in its units: the diameter is 0.5, and gravity
// 0.98. Only terminal_velocity, the latest speed of the bubble's centre, is in the units of the run.
#include <meniscus/measure/drops.hpp>

#include "support/buoyancy.hpp"

using namespace meniscus;

const apps::description about{
    .name = "rising_bubble",
    .summary = "A bubble of phase 1 rises through the last phase, from one diameter above the floor.",
    .options = apps::with_buoyancy_options({apps::axisymmetric_option})};

struct benchmark {
  std::optional<double> final_height, peak_velocity, least_circularity;
};

/// What the code TP2D found on its finest grid, if this run is one of the two cases.
benchmark published(const apps::tank& tank, double density_ratio) {
  const auto is = [](double value, double wanted) { return std::abs(value / wanted - 1) < 1e-6; };
  const box& bounds = tank.geometry.bounds();
  const apps::buoyancy_groups& groups = tank.groups;
  if (bounds.dimensions() == 3 || tank.geometry.is_axisymmetric() || !is(tank.floor[0], tank.diameter) ||
      !is(bounds.size(1), 4 * tank.diameter) || !is(groups.reynolds, 35) || !is(groups.time, 4.2))
    return {};
  if (is(density_ratio, 0.1) && is(groups.viscosity_ratio, 0.1) && is(groups.eotvos, 10))
    return {1.0813, 0.2417, 0.9013};
  if (is(density_ratio, 0.001) && is(groups.viscosity_ratio, 0.01) && is(groups.eotvos, 125))
    return {1.1380, 0.2524, {}};
  return {};
}

void rising_bubble(apps::app& setup) {
  mixture fluids = setup.fluids(2, {.density = {0.1, 1}});
  const apps::tank tank =
      apps::set_up_tank(setup, fluids, {.radius = 20, .wide = 4, .high = 8},
                        {.reynolds = 35, .eotvos = 10, .viscosity_ratio = 0.1, .time = 4.2});

  any_simulation flow = setup.simulate(tank.geometry, fluids, tank.choices);
  flow.fill(phase{1}, tank.ball_at(1));

  const benchmark expected = published(tank, fluids.density[0] / fluids.density.back());
  const double cell = 0.5 / tank.diameter, unit_speed = 0.7 / tank.groups.speed;
  const int vertical = flow.bounds().vertical();
  const auto rise_velocity = [&] { return unit_speed * measure::rise_velocity(flow); };
  const auto circularity = [&] {
    return vertical == 1 ? measure::circularity(flow) : measure::sphericity(flow);
  };

  // The extremes have a clock of their own, so that they do not depend on --sample-every.
  const std::int64_t interval =
      std::max<std::int64_t>(1, std::llround(0.1 * tank.diameter / tank.groups.speed));
  double peak = 0, least = 1, peak_of_centre = 0, height = 0, seen_at = -1, latest = 0;
  for (const auto& [name, value] : {std::pair{"peak_velocity", &peak},
                                    {"least_circularity", &least},
                                    {"peak_centre_velocity", &peak_of_centre},
                                    {"height", &height},
                                    {"seen_at", &seen_at},
                                    {"terminal_velocity", &latest}})
    setup.keep(name, value);
  setup.each(interval, [&] {
    const auto step = static_cast<double>(flow.steps_done());
    try {
      peak = std::max(peak, rise_velocity()), least = std::min(least, circularity());
      const double before = std::exchange(height, measure::centre_of_mass(flow)[vertical]);
      if (const double then = std::exchange(seen_at, step); then >= 0 && then < step)
        latest = (height - before) / (step - then);
      peak_of_centre = std::max(peak_of_centre, unit_speed * latest);
    } catch (const measurement_error&) {
      seen_at = -1;  // The figures below say why.
    }
  });
  setup.run(flow, {.steps = tank.steps()}, [&](apps::figures& found) {
    found = {{"benchmark_time", static_cast<double>(flow.steps_done()) * cell / unit_speed},
             {"centre_of_mass", cell * measure::centre_of_mass(flow)[vertical], expected.final_height},
             {"rise_velocity", rise_velocity()},
             {"peak_velocity", peak, expected.peak_velocity},
             {"peak_centre_velocity", peak_of_centre, expected.peak_velocity},
             {"terminal_velocity", latest, std::nullopt, quantity::velocity},
             {"circularity", circularity()},
             {"least_circularity", least, expected.least_circularity},
             {"radius", cell * measure::drop_radius(flow), 0.25}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, rising_bubble); }
