// A drop at rest, with the conservative Allen-Cahn model of Zhao and Lee (2022).
// By Laplace's law, the pressure in a 2D drop of radius R exceeds that outside by sigma / R.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  // The fluids, in lattice units: a density and a kinematic viscosity for each, and their surface tension.
  // An interface is some cells wide; the wider it is, the more accurate is its tension.
  const double sigma = 0.005;
  const mixture fluids{
      .density = {1, 0.1}, .viscosity = {0.1, 0.1}, .tension = {sigma}, .interface_width = 6};

  // The model, on the D2Q9 lattice, in a periodic box of 80 x 80 cells. It starts full of the last phase.
  simulation<models::zhao2022<d2q9>> flow{box{80, 80}, fluids};
  flow.fill(phase{1}, sphere{.centre = {40, 40}, .radius = 20});

  // Take 4,000 steps. Every 1,000, write the fields for ParaView and a picture.
  const char* const folder = "out/drop_at_rest";
  flow.run(4'000, every(1'000, write_vtk{folder}), every(1'000, write_png{folder}), progress_bar{});

  const double radius = measure::drop_radius(flow);
  fmt::print("pressure jump: {:.4g} (Laplace: {:.4g})\n", measure::pressure_jump(flow), sigma / radius);
}
