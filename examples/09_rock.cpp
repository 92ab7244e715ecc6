// The permeability of a porous sample in 3D, from an image with one label for each voxel.
// This image is one cell of a cubic array of spheres, whose drag Sangani and Acrivos (1982) have computed.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  // In the image, 0 is pore and 1 is grain. For a scan, write: const raw_voxels image{"rock.raw", size};
  const int side = 24;
  const box size{side, side, side};
  const sphere grain{.centre = size.centre(), .radius = 8};
  std::vector<int> voxels;
  for_each_cell(size.whole(),
                [&](const cell_index& cell) { voxels.push_back(grain.distance(size.position(cell)) < 0); });
  const voxel_array image{size, voxels};

  domain sample{size};
  sample.add(image, {{1, wall{}}});

  // With the TRT collision, the place of a wall does not depend on the viscosity. Phase 2 fills the pores.
  using model = models::free_energy<d3q19>::with_collision<collision::trt>;
  const mixture fluids{.density = {1, 1}, .viscosity = {0.3, 0.3}, .tension = {0.005}};
  const double drive = 1e-6;
  simulation<model> flow{sample, fluids, {.gravity = {drive, 0, 0}}};

  // Run until no velocity or fraction changes by more than this in a step.
  flow.run(until_steady{.tolerance = 1e-10, .most_steps = 10'000}, progress_bar{});
  write_png{"out/rock"}(flow);

  // Their series gives the drag over that of Stokes, for spheres that fill the share c of the volume.
  const double c = 1 - measure::porosity(flow), radius = side * std::cbrt(3 * c / (4 * std::numbers::pi));
  const double drag = 1 / (1 - 1.7601 * std::cbrt(c) + c - 1.5593 * c * c + 3.9799 * std::pow(c, 8.0 / 3) -
                           3.0734 * std::pow(c, 10.0 / 3));
  fmt::print("permeability in cells²: {:.4g} (Sangani and Acrivos: {:.4g})\n",
             measure::permeability(flow, 0, {.force = drive}), 2 * radius * radius / (9 * c * drag));
}
