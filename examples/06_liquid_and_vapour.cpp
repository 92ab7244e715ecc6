// A liquid beside its own vapour, with the entropic model of Wöhrwag et al. (2018).
// An equation of state sets the two densities. Maxwell's equal-area construction gives them in theory.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  // `with` swaps one policy of a model for another; here, the equation of state. The paper's force leaves the
  // vapour too thin, and `force_weight::maxwell` corrects it. `models::entropic` has it already.
  using published = models::woehrwag2018<d2q9, 2>::with<eos::peng_robinson>;
  using model = published::with<force_weight::maxwell>;

  // A model's own coefficients go into the options. The temperature, over the critical one, takes the place
  // of the vapour's density.
  const double temperature = 0.8;
  const mixture fluids{.density = {1, 0.03}, .viscosity = {0.16, 0.16}, .tension = {0.04}};
  simulation<model> flow{box{96, 16}, fluids, {.coefficients = {{"temperature", {temperature}}}}};
  flow.fill(phase{1}, cuboid{.low = {24, -100}, .high = {72, 100}});

  flow.run(10'000, every(5'000, write_png{"out/liquid_and_vapour"}), progress_bar{});

  // A field has a value for each cell.
  const field<> density = flow.density();
  const double liquid = density[{48, 0}], vapour = density[{0, 0}];
  const eos::coexistence maxwell = eos::maxwell<eos::peng_robinson>(temperature);
  fmt::print("density ratio: {:.4g} (Maxwell: {:.4g})\n", liquid / vapour, maxwell.liquid / maxwell.vapour);
}
