// A row of drops at rest, each of another fluid. Each keeps its profile and obeys Laplace's law with its own
// tension, and a fluid that is left out does not appear.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/pressure.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "many_drops",
    .summary = "A drop of each phase but the last, in a row along x, in a periodic box of the last phase.",
    .options = {{"radius", "Of each drop; default a quarter of its room", apps::takes::number,
                 quantity::length},
                {"absent", "The phases whose drops are left out", apps::takes::integers}},
    .original_model = "n-phase"};

void many_drops(apps::app& setup) {
  const mixture fluids = setup.fluids(setup.has("density") || setup.has("tension") ? 2 : 4);
  const int drops = fluids.phases() - 1;
  const box bounds = setup.size({64 * drops, 64});
  const double spacing = 1.0 * bounds.size(0) / drops;
  const double room = std::min<double>({spacing, 1.0 * bounds.size(1), 1.0 * bounds.size(bounds.vertical())});
  const double radius = setup.positive("radius", room / 4);
  if (2 * radius >= room)
    throw input_error(
        fmt::format("{} drop(s) of radius {} do not fit into a box of {}; lower the radius or raise the size",
                    drops, radius, bounds.name()));
  const auto absent = setup.integers("absent", {}, 1, drops);
  const auto is_absent = [&](int number) { return std::ranges::count(absent, number) > 0; };
  const auto drop_of = [&](int number) {
    sphere drop{.centre = bounds.centre(), .radius = radius};
    drop.centre[0] = (number - 0.5) * spacing;
    return drop;
  };

  any_simulation flow = setup.simulate(bounds, fluids);
  for (int number = 1; number <= drops; ++number)
    if (!is_absent(number)) flow.fill(phase{number}, drop_of(number));

  // The largest distance of a fraction from what it was at the start.
  const auto departure = [&](int number) {
    field<> error = flow.fraction(phase{number});
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      const double depth = -drop_of(number).distance(bounds.position(cell));
      const double start = is_absent(number) ? 0 : (1 + std::tanh(2 * depth / fluids.interface_width)) / 2;
      error[cell] = std::abs(error[cell] - start);
    });
    return apps::largest(flow, error);
  };

  setup.run(flow, {.steps = 20'000}, [&](apps::figures& found) {
    for (int number = 1; number <= drops; ++number) {
      found.push_back({fmt::format("profile_error_{}", number), departure(number), 0});
      if (is_absent(number)) continue;
      const double jump = measure::pressure_jump(flow, phase{number}, phase{drops + 1});
      found.push_back({fmt::format("tension_{}", number),
                       jump * measure::drop_radius(flow, phase{number}) / (bounds.dimensions() - 1),
                       fluids.tension_between(number - 1, drops), quantity::tension});
    }
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, many_drops); }
