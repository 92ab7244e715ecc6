// A drop between two sliding walls, with the free-energy model of Simonis et al. (2023).
// Shear stretches the drop into an ellipse with the axes L and B. In 2D, at a small capillary number Ca,
// Taylor's deformation D = (L - B) / (L + B) equals Ca. Walls that are eight radii apart add about 4 %.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  // State the case by its dimensionless groups. They give the fluids and the shear rate in lattice units.
  const shear_groups groups{
      .reynolds = 0.1, .capillary = 0.1, .peclet = 0.43, .cahn = 0.125, .radius = 16, .viscosity = 0.2};
  const double rate = groups.shear_rate();

  // A face of the box is periodic until it is set.
  const int side = 128;
  domain cell{box{side, side}};
  cell.set(face::y_max, wall{.velocity = {rate * side / 2, 0}});
  cell.set(face::y_min, wall{.velocity = {-rate * side / 2, 0}});

  simulation<models::simonis2023<d2q9>> flow{cell, groups.fluids()};
  flow.fill(phase{1}, sphere{.centre = flow.bounds().centre(), .radius = groups.radius});
  // In a free-energy model a drop partly dissolves, unless the fluid round it is saturated.
  flow.saturate(phase{1}, phase{2}, groups.radius);
  flow.set_velocity([&](const point& at) { return point{rate * (at[1] - side / 2.0), 0}; });

  flow.run(12'000, every(3'000, write_png{"out/sheared_drop"}), progress_bar{});

  fmt::print("deformation: {:.4g} (Taylor, with walls: {:.4g})\n", measure::deformation(flow).deformation,
             1.04 * groups.capillary);
}
