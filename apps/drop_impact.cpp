// A drop hits the floor, spreads to its largest diameter, and recoils. The default case is set in SI units.
#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "drop_impact",
    .summary = "A drop of phase 1 falls through phase 2 on to a wall.",
    .options = {{"radius", "Of the drop", apps::takes::number, quantity::length},
                {"speed", "At the impact", apps::takes::number, quantity::velocity},
                {"angle", "In degrees, through the drop; with --receding, the advancing angle"},
                {"receding", "The receding angle, in degrees; default that of --angle"},
                {"time", "The end of the run, in diameters over the speed; default 3"},
                apps::axisymmetric_option},
    .default_case = "water-2mm"};

/// The largest diameter over that of the drop, by Laan, de Bruin, Bartolo, Josserand and Bonn, Phys. Rev.
/// Applied 2, 044018 (2014).
double laans_spreading(double reynolds, double weber) {
  const double root = std::sqrt(weber * std::pow(reynolds, -0.4));
  return std::pow(reynolds, 0.2) * root / (1.24 + root);
}

void drop_impact(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  auto start = setup.central_drop({.radius = 32, .wide = 8, .high = 3});
  const double speed = setup.positive("speed", 0), diameter = 2 * start.drop.radius;
  const double advancing = setup.number("angle", 90), receding = setup.number("receding", advancing);
  const double steps = setup.positive("time", 3) * diameter / speed;
  const int vertical = start.bounds.vertical();

  domain tank = start.geometry();
  tank.set(start.bounds.bottom(),
           wall{.contact_angle = contact_angles(fluids, phase{1}, phase{2}, (advancing + receding) / 2),
                .hysteresis = advancing - receding});
  tank.set(start.bounds.top(), wall{});
  any_simulation flow = setup.simulate(tank, fluids);

  // The gas takes the potential flow round a moving ball or disc, so the start sends out no sound.
  sphere& drop = start.drop;
  drop.centre[vertical] = drop.radius + fluids.interface_width;
  const int dimensions = tank.is_axisymmetric() ? 3 : vertical + 1;
  const point fall = -speed * start.bounds.up();
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, drop);
  flow.set_velocity([&](const point& at) {
    const point arm = at - drop.centre;
    const double reach = (drop.radius + fluids.interface_width) / norm(arm);
    if (reach >= 1) return fall;
    return std::pow(reach, dimensions) / (dimensions - 1) *
           (dimensions * dot(fall, arm) / dot(arm, arm) * arm - fall);
  });

  const double reynolds = speed * diameter / fluids.viscosity[0];
  const double weber = fluids.density[0] * speed * speed * diameter / flow.fluids().tension[0];
  const auto spreading = [&] { return measure::extent(flow)[0] / diameter; };
  double largest = 1;
  setup.keep("largest_spreading", &largest);
  setup.each(std::max<std::int64_t>(1, std::llround(0.05 * diameter / speed)), [&] {
    if (measure::drop_count(flow) > 0) largest = std::max(largest, spreading());
  });
  setup.run(flow, {.steps = steps}, [&](apps::figures& found) {
    found = {{"reynolds", reynolds},
             {"weber", weber},
             {"largest_spreading", largest,
              dimensions == 3 ? std::optional(laans_spreading(reynolds, weber)) : std::nullopt},
             {"drops", measure::drop_count(flow)}};
    found.push_back({"spreading", spreading()});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, drop_impact); }
