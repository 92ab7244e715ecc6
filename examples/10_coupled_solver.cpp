// Meniscus inside a solver of your own. This program owns the time loop, and solves the heat equation by
// finite differences. The flow carries the heat, and the heat drives the flow by buoyancy. Between a hot and
// a cold vertical wall, the steady velocity is a cubic whose peak is b H² / (72 √3 nu).
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  const int width = 32, height = 32;  // H is the width.
  const double nu = 0.1, diffusivity = 0.1;
  const double buoyancy = 1e-4;  // b, the acceleration for a unit of temperature.

  domain slot{box{width, height}};
  slot.set_both(0, wall{});
  const mixture fluids{.density = {1, 1}, .viscosity = {nu, nu}, .tension = {0.005}};
  simulation<models::free_energy<d2q9>> flow{slot, fluids};

  // The left wall is at +1/2 and the right one at -1/2. Both lie half a cell outside the outermost cells.
  field<> temperature(flow.part()), next(flow.part());
  const auto at = [&](int x, int y) {
    y = (y + height) % height;
    if (x < 0) return 1 - temperature[{0, y}];
    if (x == width) return -1 - temperature[{width - 1, y}];
    return temperature[{x, y}];
  };

  field<point> force(flow.part());
  while (flow.steps_done() < 3'000) {
    const field<point> velocity = flow.velocity();
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      const int x = cell[0], y = cell[1];
      const point gradient{(at(x + 1, y) - at(x - 1, y)) / 2, (at(x, y + 1) - at(x, y - 1)) / 2};
      const double laplacian = at(x + 1, y) + at(x - 1, y) + at(x, y + 1) + at(x, y - 1) - 4 * at(x, y);
      next[cell] = at(x, y) + diffusivity * laplacian - dot(velocity[cell], gradient);
      force[cell] = {0, buoyancy * next[cell]};
    });
    std::swap(temperature, next);
    flow.set_body_force(force);
    flow.step();
  }

  // A frame for ParaView takes arrays of your own.
  write_vtk{"out/coupled_solver"}.write(vtk_frame(flow).add("temperature", temperature));
  fmt::print("peak speed: {:.4g} (theory: {:.4g})\n", measure::max_speed(flow),
             buoyancy * width * width / (72 * std::numbers::sqrt3 * nu));
}
