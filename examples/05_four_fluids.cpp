// Four layers of fluid between a floor at rest and a sliding lid, with the N-phase model of Yuan et al.
// (2022). The shear stress is the same in all layers, so their viscosities act like resistors in series.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  const mixture fluids{.density = {1, 0.9, 0.8, 0.7},
                       .viscosity = {0.2, 0.35, 0.25, 0.4},
                       .tension = {0.001, 0.001, 0.001, 0.001, 0.001, 0.001}};  // 12, 13, 14, 23, 24, 34.
  const int width = 16, thickness = 20;
  const double speed = 0.01;

  domain gap{box{width, 4 * thickness}};
  gap.set(face::y_min, wall{});
  gap.set(face::y_max, wall{.velocity = {speed, 0}});

  // Phase 4 fills the box. Each further layer covers all that lies below its top.
  simulation<models::yuan2022<d2q9, 4>> flow{gap, fluids};
  for (const int layer : {3, 2, 1})
    flow.fill(phase{layer}, half_space{.origin = {0, 1.0 * layer * thickness}, .normal = {0, 1}});

  flow.run(12'000, progress_bar{});
  write_png{"out/four_fluids"}(flow);  // A writer can also be called by hand.

  double resistance = 0;
  for (int i = 0; i < 4; ++i) resistance += thickness / (fluids.density[i] * fluids.viscosity[i]);
  const double stress = flow.force_on(face::y_min)[0] / width;
  fmt::print("stress on the floor: {:.4g} (Couette: {:.4g})\n", stress, speed / resistance);
}
