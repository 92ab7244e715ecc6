// The Allen-Cahn model with four fluids, at densities from 1 to 1000.
#include <extras/common.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

const std::string four = "allen_cahn<d2q9, 4, double>";
/// Two drops, a pool, and air. No four numbers have these tensions as their sums in pairs.
const mixture liquids_and_air{
    {0.8, 0.9, 1, 0.001}, {0.1, 0.1, 0.1, 0.1}, {0.01, 0.008, 0.009, 0.011, 0.008, 0.01}};

}  // namespace

TEST_CASE("two lenses between a liquid and air each meet Neumann's angles") {
  domain tank = mirrored(box{130, 96});
  any_simulation flow = start(four, tank, liquids_and_air);
  flow.fill(phase{3}, half_space{{0, 48}, {0, 1}});
  flow.fill(phase{1}, sphere{{0, 48}, 28});
  flow.fill(phase{2}, sphere{{130, 48}, 28});
  flow.step(16000);
  for (const int drop : {1, 2}) {
    const double up = liquids_and_air.tension_between(drop - 1, 3),
                 down = liquids_and_air.tension_between(drop - 1, 2), flat = 0.01;
    const auto angle = [&](double own, double other) {
      return std::acos((flat * flat + own * own - other * other) / (2 * flat * own)) * 180 / std::numbers::pi;
    };
    const measure::lens_shape shape = measure::lens(flow, {phase{drop}, phase{4}, phase{3}});
    CHECK(std::abs(shape.upper_angle - angle(up, down)) < 2);
    CHECK(std::abs(shape.lower_angle - angle(down, up)) < 2);
  }
}

TEST_CASE(
    "an absent phase stays absent beside wetting walls and open faces, and leaves the run as it would be") {
  const mixture three{{0.8, 1, 0.001}, {0.1, 0.1, 0.1}, {0.008, 0.009, 0.01}};
  const auto run = [](const std::string& alias, const mixture& fluids) {
    const int n = fluids.phases();
    std::vector<double> air(n);
    air.back() = 1;
    domain channel{box{64, 40}};
    channel.set_both(1, wall{.contact_angle = contact_angles(fluids, phase{1}, phase{n}, 70)});
    channel.set(face::x_min, inlet{.composition = air, .speed = 0.002}).set(face::x_max, outlet{});
    any_simulation flow = start(alias, channel, fluids);
    flow.fill(phase{n - 1}, sphere{{38, 0}, 13});
    flow.fill(phase{1}, sphere{{22, 0}, 13});
    flow.step(1500);
    return flow;
  };
  const any_simulation with = run(four, liquids_and_air), without = run("allen_cahn<d2q9, 3, double>", three);
  CHECK(largest_magnitude(with.fraction(phase{2})) < 1e-12);
  field<> difference = with.fraction(phase{1});
  for_each_cell(with.part(), [&, other = without.fraction(phase{1})](const cell_index& cell) {
    difference[cell] -= other[cell];
  });
  CHECK(largest_magnitude(difference) < 1e-8);
}
