// A drop at rest. Laplace's law puts the pressure inside it (d - 1) sigma / R above that outside.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/pressure.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "drop",
    .summary = "A drop of phase 1 at rest in a periodic box of phase 2. Further phases are absent.",
    .options = {{"radius", "Of the drop; default a quarter of the box", apps::takes::number,
                 quantity::length},
                {"quarter", "Solve for a quarter of the box, between symmetry faces", apps::takes::nothing},
                {"unsaturated", "Start from pure phases, so that a Cahn-Hilliard drop partly dissolves",
                 apps::takes::nothing},
                apps::axisymmetric_option},
    .original_model = "free-energy"};

void drop(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  const auto start = setup.central_drop({.radius = 16, .wide = 4, .high = 4});
  const bool saturated = !setup.flag("unsaturated");
  domain geometry = start.geometry();
  if (setup.flag("quarter"))
    geometry =
        start.is_axisymmetric()
            ? start.halved(1).make_axisymmetric()
            : apps::drop_in_box{start.halved(0).bounds(), start.drop}.halved(1).set_both(0, symmetry{});

  any_simulation flow = setup.simulate(geometry, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, start.drop);
  if (saturated) flow.saturate(phase{1}, phase{2}, start.drop.radius);

  const double tension = flow.fluids().tension[0],
               curved_axes = start.is_axisymmetric() ? 2 : start.bounds.dimensions() - 1;
  setup.run(flow, {.steps = 20'000, .steady = 1e-8}, [&](apps::figures& found) {
    const double radius = measure::drop_radius(flow), jump = measure::pressure_jump(flow);
    found = {{"pressure_jump", jump, curved_axes * tension / radius, quantity::pressure},
             {"tension", jump * radius / curved_axes, tension, quantity::tension},
             {"radius", radius, start.drop.radius, quantity::length},
             {"largest_fraction", apps::largest(flow, flow.fraction(phase{1}))}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, drop); }
