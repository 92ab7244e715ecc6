// A liquid beside its vapour. They settle at the two densities of Maxwell's construction, which have one
// pressure and one chemical potential.
#include <meniscus/eos/carnahan_starling.hpp>
#include <meniscus/eos/maxwell.hpp>
#include <meniscus/eos/peng_robinson.hpp>
#include <meniscus/eos/van_der_waals.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "coexistence",
    .summary =
        "Phase 1 fills the left half of a box, and the last phase is its vapour. State their densities, "
        "or --set temperature=T over the critical one.",
    .model = "entropic"};

/// That of the equation of state which the model was compiled with.
eos::coexistence maxwell(const any_simulation& flow, double temperature) {
  const auto uses = [&](std::string_view name) {
    return flow.about().policies.find(name) != std::string::npos;
  };
  if (uses(eos::peng_robinson::name)) return eos::maxwell<eos::peng_robinson>(temperature);
  if (uses(eos::van_der_waals::name)) return eos::maxwell<eos::van_der_waals>(temperature);
  return eos::maxwell<eos::carnahan_starling>(temperature);
}

/// The mean density in the layer of cells `x`.
double density_at(const flow_view& flow, int x) {
  field<> density = flow.density();
  for_each_cell(flow.part(), [&](const cell_index& cell) { density[cell] *= cell[0] == x ? 1 : 0; });
  return apps::mean(flow, density) * flow.bounds().size(0);
}

void coexistence(apps::app& setup) {
  if (setup.model().name() != "entropic")
    throw input_error(
        fmt::format("the {} model has no equation of state; take --model entropic", setup.model().name()));
  const mixture fluids = setup.fluids(2);
  if (fluids.density.back() >= fluids.density.front())
    throw input_error("the last phase must be the vapour; give it the lowest density");
  const box bounds = setup.size({64, 1});
  domain tube{bounds};
  tube.set_both(0, symmetry{});

  any_simulation flow = setup.simulate(tube, fluids);
  const double temperature = flow.coefficients().at("temperature")[0];
  const eos::coexistence theory = maxwell(flow, temperature);
  // Densities are shown in the units of the equation of state, so that runs lie on one curve.
  const double unit = fluids.density[0] / theory.liquid;

  // The vapour starts at Maxwell's density, whichever one the scheme will reach.
  const int liquids = fluids.phases() - 1;
  const double thin = flow.fluids().density.back(),
               mist = (unit * theory.vapour - thin) / (fluids.density[0] - thin);
  for (int i = 1; i <= liquids; ++i) flow.set_fraction(phase{i}, mist / liquids);
  flow.fill(phase{1}, half_space{.origin = bounds.centre(), .normal = {1}});

  setup.run(flow, {.steps = 40'000}, [&](apps::figures& found) {
    const double liquid = density_at(flow, 0) / unit, vapour = density_at(flow, bounds.size(0) - 1) / unit;
    found = {{"temperature", temperature},
             {"liquid_density", liquid, theory.liquid},
             {"vapour_density", vapour, theory.vapour},
             {"density_ratio", liquid / vapour, theory.liquid / theory.vapour}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, coexistence); }
