// Water and oil flow side by side through a slit, with the Allen-Cahn model.
// The case is stated in SI units, and so is the result: the mean speed of two-layer Poiseuille flow.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  const mixture water_and_oil{.density = {998, 850},      // kg/m³
                              .viscosity = {1e-6, 4e-6},  // m²/s
                              .tension = {0.03}};         // N/m
  const double height = 50e-6;                            // m
  const double gradient = 1e5;                            // Pa/m

  // With a cell size, all that goes in or comes out is in SI, and the library chooses the time step.
  domain slit{{height / 4, height}, {.cell_size = height / 64}};
  slit.set_both(1, wall{});

  simulation<models::allen_cahn<d2q9>> flow{slit, water_and_oil};
  flow.fill(phase{1}, half_space{.origin = {0, height / 2}, .normal = {0, 1}});
  // The slit is periodic, so a force on each volume stands for the pressure gradient.
  flow.set_body_force(point{gradient, 0});

  flow.run({.seconds = 1.2e-3}, progress_bar{});
  write_vtk{"out/channel_in_si"}(flow);
  write_png{"out/channel_in_si"}(flow);

  // The mean speed of two layers of equal thickness; the mu are dynamic viscosities.
  const double mu1 = water_and_oil.density[0] * water_and_oil.viscosity[0];
  const double mu2 = water_and_oil.density[1] * water_and_oil.viscosity[1];
  const double theory =
      gradient * height * height / 96 * (mu1 * mu1 + 14 * mu1 * mu2 + mu2 * mu2) / (mu1 * mu2 * (mu1 + mu2));
  const double speed = measure::superficial_velocity(flow)[0];
  fmt::print("mean speed in m/s: {:.4g} (Poiseuille: {:.4g})\n", speed, theory);
}
