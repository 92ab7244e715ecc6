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

  // Choose the size of a cell. The library then picks a time step that suits these fluids and this speed.
  const int cells = 64;
  const unit_converter units =
      choose_units({.fluids = water_and_oil, .cell_size = height / cells, .speed = 0.02});

  domain slit{box{16, cells}};
  slit.set_both(1, wall{});

  simulation<models::allen_cahn<d2q9>> flow{slit, units.to_lattice(water_and_oil)};
  flow.fill(phase{1}, half_space{.origin = flow.bounds().centre(), .normal = {0, 1}});
  // The slit is periodic, so a force on each volume stands for the pressure gradient.
  const double force =
      units.to_lattice(quantity::pressure, gradient) / units.to_lattice(quantity::length, 1.0);
  flow.set_body_force(point{force, 0});

  // With `units`, the files for ParaView are in SI too.
  const double duration = 1.2e-3;  // s
  flow.run(std::llround(units.to_lattice(quantity::time, duration)), progress_bar{});
  write_vtk{"out/channel_in_si", {.units = units.base()}}(flow);
  write_png{"out/channel_in_si"}(flow);

  // The mean speed of two layers of equal thickness; the mu are dynamic viscosities.
  const double mu1 = water_and_oil.density[0] * water_and_oil.viscosity[0];
  const double mu2 = water_and_oil.density[1] * water_and_oil.viscosity[1];
  const double theory =
      gradient * height * height / 96 * (mu1 * mu1 + 14 * mu1 * mu2 + mu2 * mu2) / (mu1 * mu2 * (mu1 + mu2));
  const double speed = units.to_si(quantity::velocity, measure::superficial_velocity(flow)[0]);
  fmt::print("mean speed in m/s: {:.4g} (Poiseuille: {:.4g})\n", speed, theory);
}
