// Two drops meet, head on or off centre. They merge, bounce, stick together, or one engulfs the other.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/interfaces.hpp>
#include <meniscus/measure/totals.hpp>

#include "support/app.hpp"

using namespace meniscus;
using apps::takes;

const apps::description about{
    .name = "drop_collision",
    .summary = "Drops of phases 1 and 2 meet along x in phase 3. With two phases, both are of phase 1.",
    .options = {{"radius", "Of each drop; default a tenth of the box's width", takes::number,
                 quantity::length},
                {"distance", "Between the centres at the start, in radii; default 3"},
                {.name = "offset",
                 .help = "Between the paths of the centres, along y, in diameters; default 0"},
                {"speed", "Of one drop against the other", takes::number, quantity::velocity, "we"},
                {.name = "we",
                 .help = "Weber number 2 rho speed^2 R / sigma of drop 1; default 10",
                 .excludes = "speed"},
                {"rest", "Steps at rest before the launch; default 500", takes::integer},
                {.name = "time",
                 .help = "Stop at this speed t / 2R after the launch; default 4",
                 .excludes = "steps"},
                {"three", "At rest, add a drop of phase 1 beyond the second; the three lie in a row",
                 takes::nothing},
                {"half", "Compute one side of each plane of symmetry through the drops", takes::nothing}},
    .original_model = "cahn-hilliard"};

/// Periodic along x. With `half`, the drops' axis is an edge of the box, and the middle of a row its corner.
domain space_of(const box& bounds, bool half, bool is_row) {
  domain space = bounds;
  const int first = is_row ? 0 : 1, end = half ? bounds.dimensions() : 0;
  for (int axis = first; axis < end; ++axis) space = apps::drop_in_box{space.bounds(), {}}.halved(axis);
  for (int axis = first; axis < end; ++axis) space.set_both(axis, symmetry{});
  return space;
}

/// Sends all liquid towards the middle, and the gas in the interfaces with it.
void launch(any_simulation& flow, phase gas, double speed) {
  const field<> around = flow.fraction(gas);
  field<point> velocity(flow.part());
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    const double to_middle = flow.bounds().centre()[0] - flow.bounds().position(cell)[0];
    velocity[cell][0] =
        speed / 2 * std::clamp(2 * (1 - around[cell]), 0.0, 1.0) * std::clamp(2 * to_middle, -1.0, 1.0);
  });
  flow.set_velocity(velocity);
}

/// The largest ρu²/2 of any cell.
double peak_energy(const flow_view& flow) {
  field<> energy = flow.density();
  for_each_cell(flow.part(), [&, u = flow.velocity()](const cell_index& cell) {
    energy[cell] *= dot(u[cell], u[cell]) / 2;
  });
  return apps::largest(flow, energy);
}

/// About the axis along z through the middle of the box.
double angular_momentum(const flow_view& flow) {
  field<> moment = flow.density();
  for_each_cell(flow.part(), [&, u = flow.velocity()](const cell_index& cell) {
    const point arm = flow.bounds().position(cell) - flow.bounds().centre();
    moment[cell] *= arm[0] * u[cell][1] - arm[1] * u[cell][0];
  });
  return measure::total(flow, moment);
}

/// Adds the figures of two drops of different phases.
void measure_pair(const flow_view& flow, apps::figures& found) {
  const phase left{1}, right{2}, gas{3};
  const double shared = measure::interface_area(flow, left, right);
  found.push_back({"covered_1", shared / (shared + measure::interface_area(flow, left, gas))});
  found.push_back({"covered_2", shared / (shared + measure::interface_area(flow, right, gas))});
  const double apart =
      std::abs(measure::centre_of_mass(flow, right)[0] - measure::centre_of_mass(flow, left)[0]);
  const double gap = apart - (measure::extent(flow, left)[0] + measure::extent(flow, right)[0]) / 2;
  found.push_back({"separation", apart, std::nullopt, quantity::length});
  found.push_back({"gap", gap, std::nullopt, quantity::length});
}

void drop_collision(apps::app& setup) {
  const mixture fluids = setup.fluids(setup.has("density") ? 2 : 3);
  if (fluids.phases() > 3)
    throw input_error(fmt::format("there are {} phases; drop_collision takes 2 or 3", fluids.phases()));
  const phase gas{fluids.phases()}, second{fluids.phases() - 1};
  const auto start = setup.central_drop({.radius = 16, .wide = 10, .high = 6});
  const double radius = start.drop.radius, distance = setup.not_negative("distance", 3) * radius;
  const bool is_row = setup.flag("three");
  if ((is_row ? 2 : 1) * distance + 2 * radius >= start.bounds.size(0))
    throw input_error(
        fmt::format("drops of radius {} that are {} apart do not fit into a box of {}; lower the distance",
                    radius, distance, start.bounds.name()));
  const double inertia = 2 * fluids.density[0] * radius / fluids.tension_between(0, gas.index());
  const double speed =
      setup.has("speed") ? setup.not_negative("speed", 0) : std::sqrt(setup.positive("we", 10) / inertia);
  if (is_row && speed > 0) throw input_error("three drops can only rest; give --speed 0");
  const double passage = speed > 0 ? 2 * radius / speed : 5000;  // Steps in a unit of time.
  const double duration = setup.positive("time", 4) * passage;
  const std::int64_t rest = setup.integer("rest", 500, 0);
  if (const std::int64_t last = setup.has("steps") ? setup.integer("steps", 0, 0) : rest; last < rest)
    throw input_error(fmt::format("steps is {}, but the drops rest until step {}; lower --rest", last, rest));
  const bool half = setup.flag("half");
  const double offset = setup.has("offset") ? setup.not_negative("offset", 0) * 2 * radius : 0;
  if (offset > 0 && half)
    throw input_error("drops with an offset have no plane of symmetry along y; give --half=false");
  if (offset + 2 * radius >= start.bounds.size(1) && offset > 0)
    throw input_error(fmt::format("drops with an offset of {} cells do not fit into a box of {}; lower it",
                                  offset, start.bounds.name()));

  any_simulation flow = setup.simulate(space_of(start.bounds, half, is_row), fluids);
  const point middle = half ? point{is_row ? 0 : start.drop.centre[0]} : start.drop.centre;
  const point arm{distance / 2, offset / 2}, shift = is_row ? arm : point{};
  flow.fill(phase{1}, sphere{middle - arm - shift, radius});
  if (is_row) flow.fill(phase{1}, sphere{middle + arm + shift, radius});
  flow.fill(second, sphere{middle + arm - shift, radius});
  flow.step(rest);
  const double liquid = measure::mass(flow, phase{1}) + (gas.number == 3 ? measure::mass(flow, second) : 0);
  if (speed > 0) launch(flow, gas, speed);

  setup.run(flow, {.steps = static_cast<double>(rest) + duration}, [&](apps::figures& found) {
    if (speed > 0) {
      found.push_back({"collision_time", static_cast<double>(flow.steps_done() - rest) / passage});
      found.push_back({"kinetic_energy", measure::kinetic_energy(flow) / (liquid * speed * speed / 8)});
      found.push_back({"peak_energy", peak_energy(flow) / (fluids.density[0] * speed * speed / 8)});
      if (offset > 0)
        found.push_back({"angular_momentum", angular_momentum(flow) / (liquid * speed * offset / 4), 1});
    }
    double least = 0;
    for (int number = 1; number <= gas.number; ++number) {
      field<> fraction = flow.fraction(phase{number});
      for (double& value : fraction.values()) value = -value;
      least = std::min(least, -apps::largest(flow, fraction));
    }
    found.push_back({"least_fraction", least});
    const auto drops = [&](phase of) { return measure::drop_count(flow, of, apps::mirrors_of(flow)); };
    found.push_back({"drops", drops(phase{1}) + (gas.number == 3 ? drops(second) : 0)});
    found.push_back(
        {"height", measure::extent(flow)[flow.bounds().vertical()], std::nullopt, quantity::length});
    if (gas.number == 3) measure_pair(flow, found);
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, drop_collision); }
