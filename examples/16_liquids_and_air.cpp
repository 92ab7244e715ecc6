// Two oils float on water under air: four fluids at a density ratio of 1000.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  // The phases are the two oils, water and air. The tensions are those of the pairs 12, 13, 14, 23, 24
  // and 34.
  const mixture fluids{.density = {0.8, 0.9, 1, 0.001},
                       .viscosity = {0.1, 0.1, 0.1, 0.1},
                       .tension = {0.01, 0.008, 0.009, 0.011, 0.008, 0.01}};

  // Between mirrors, half of each lens is enough.
  domain tank{box{130, 96}};
  tank.set_both(0, symmetry{}).set_both(1, symmetry{});
  simulation<models::allen_cahn<d2q9, 4>> flow{tank, fluids};
  flow.fill(phase{3}, half_space{.origin = {0, 48}, .normal = {0, 1}});
  flow.fill(phase{1}, sphere{.centre = {0, 48}, .radius = 28});
  flow.fill(phase{2}, sphere{.centre = {130, 48}, .radius = 28});
  flow.run(16'000, every(8'000, write_png{"out/liquids_and_air"}), progress_bar{});

  for (const phase oil : {phase{1}, phase{2}}) {
    const double up = fluids.tension_between(oil.index(), 3), down = fluids.tension_between(oil.index(), 2),
                 flat = fluids.tension_between(2, 3);
    fmt::print("upper angle of oil {}: {:.1f} (Neumann: {:.1f})\n", oil.number,
               measure::lens(flow, {oil, phase{4}, phase{3}}).upper_angle,
               std::acos((flat * flat + up * up - down * down) / (2 * flat * up)) * 180 / std::numbers::pi);
  }
}
