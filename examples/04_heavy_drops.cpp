// Drops of two liquids in a gas a thousand times lighter, with the Cahn-Hilliard model of Abadi et al.
// (2018). Each drop obeys Laplace's law with its own tension against the gas.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  const mixture fluids{.density = {1, 0.5, 0.001},
                       .viscosity = {0.1, 0.1, 0.1},
                       .tension = {1e-4, 1e-4, 1.5e-4},  // Pairs 12, 13, 23.
                       .mobility = 0.02};
  const phase gas{3};
  const double radius = 16;

  // The second argument of the model is the number of phases.
  simulation<models::abadi2018<d2q9, 3>> flow{box{128, 64}, fluids};
  flow.fill(phase{1}, sphere{.centre = {32, 32}, .radius = radius});
  flow.fill(phase{2}, sphere{.centre = {96, 32}, .radius = radius});

  flow.run(3'000, every(1'000, write_png{"out/heavy_drops"}), progress_bar{});

  for (const phase liquid : {phase{1}, phase{2}}) {
    const double tension = fluids.tension_between(liquid.index(), gas.index());
    fmt::print("pressure jump of drop {}: {:.4g} (Laplace: {:.4g})\n", liquid.number,
               measure::pressure_jump(flow, liquid, gas), tension / measure::drop_radius(flow, liquid));
  }
}
