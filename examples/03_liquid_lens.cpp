// A drop on the interface between two other fluids, with the free-energy model of Semprebon et al. (2016).
// The drop becomes a lens. At its rim the three tensions balance, which sets the angles (Neumann's triangle).
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  // There is one tension for each pair of phases, in the order 12, 13, 23.
  const double s12 = 0.01, s13 = 0.012, s23 = 0.01;
  const mixture fluids{.density = {1, 1, 1}, .viscosity = {0.1, 0.1, 0.1}, .tension = {s12, s13, s23}};

  domain tank{box{112, 72}};
  tank.set_both(1, wall{});  // Both faces across axis 1, which is y.

  // Each fill lays a phase over what is there. A half space lies behind its normal.
  simulation<models::semprebon2016<d2q9>> flow{tank, fluids};
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{3}, half_space{.origin = {0, 36}, .normal = {0, 1}});
  flow.fill(phase{1}, sphere{.centre = {56, 36}, .radius = 20});

  flow.run(10'000, every(5'000, write_png{"out/liquid_lens"}), progress_bar{});

  // The law of cosines gives the angle between a cap and the flat interface.
  const auto neumann = [&](double own, double other) {
    return std::acos((s23 * s23 + own * own - other * other) / (2 * s23 * own)) * 180 / std::numbers::pi;
  };
  const measure::lens_shape lens = measure::lens(flow);
  fmt::print("upper angle: {:.1f} (Neumann: {:.1f})\n", lens.upper_angle, neumann(s12, s13));
  fmt::print("lower angle: {:.1f} (Neumann: {:.1f})\n", lens.lower_angle, neumann(s13, s12));
}
