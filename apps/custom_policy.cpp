// A collision and a free energy from outside the library, fused into one kernel. A drop obeys Laplace's law.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/pressure.hpp>
#include <meniscus/models/free_energy.hpp>
#include <meniscus/models/scheme.hpp>

#include "custom_policy/smagorinsky.hpp"
#include "custom_policy/stiff_well.hpp"
#include "support/app.hpp"

using namespace meniscus;

using own_model = models::free_energy<d2q9>::with<custom::stiff_well>::with_collision<custom::smagorinsky>;

const apps::description about{
    .name = "custom_policy",
    .summary = "A 2D drop at rest, under a model with two policies of this app's own.",
    .options = {{"radius", "Of the drop; default a quarter of the box", apps::takes::number,
                 quantity::length}},
    .model = "free-energy",
    .own_model = scheme_of<own_model>};

void custom_policy(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  const auto start = setup.central_drop({.radius = 16, .wide = 4, .high = 4});

  any_simulation flow = setup.simulate(start.bounds, fluids);
  flow.fill(phase{1}, start.drop);
  flow.saturate(phase{1}, phase{2}, start.drop.radius);

  setup.run(flow, {.steps = 20'000, .steady = 1e-8}, [&](apps::figures& found) {
    const double radius = measure::drop_radius(flow);
    found = {{"tension", measure::pressure_jump(flow) * radius, fluids.tension[0], quantity::tension},
             {"radius", radius, start.drop.radius, quantity::length}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, custom_policy); }
