// Two flat interfaces at rest. Their free energy is the tension, and their profile a hyperbolic tangent.
#include <meniscus/measure/totals.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "flat_interface",
    .summary = "A layer of phase 1 across x, which fills the middle half of a periodic box of phase 2.",
    .original_model = "free-energy"};

void flat_interface(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  const box bounds = setup.size({64, 1});
  const double length = bounds.size(0), area = static_cast<double>(bounds.cells()) / length;
  const auto layer = half_space{.origin = {0.25 * length}, .normal = {-1}} &
                     half_space{.origin = {0.75 * length}, .normal = {1}};

  any_simulation flow = setup.simulate(bounds, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, layer);

  setup.run(flow, {.steps = 40'000}, [&](apps::figures& found) {
    field<> error = flow.fraction(phase{1});
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      const double depth = -layer.distance(bounds.position(cell));
      error[cell] = std::abs(error[cell] - (1 + std::tanh(2 * depth / fluids.interface_width)) / 2);
    });
    found = {
        {"tension", measure::free_energy(flow) / (2 * area), flow.fluids().tension[0], quantity::tension},
        {"profile_error", apps::largest(flow, error), 0}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, flat_interface); }
