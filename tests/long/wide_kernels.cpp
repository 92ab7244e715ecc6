// The Cahn-Hilliard and entropic models in three dimensions, whose kernels take longest to compile.
#include <support/drops.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE(
    "in three dimensions, the Cahn-Hilliard model holds the contract, Laplace's law and Lamb's period") {
  const std::string alias = "cahn_hilliard<d3q19, 2, double>";
  const mixture two{.density = {0.1, 1}, .viscosity = {0.2, 0.1}, .tension = {1e-3}};
  check_same_bits(load_model(alias), two, 3);
  check_conserves_phases(load_model(alias), two, 1e-14, 3);

  any_simulation flow = start(alias, mirrored({22, 22, 22}), {{1, 0.01}, {1.0 / 6, 1.0 / 6}, {1e-3}});
  flow.fill(phase{1}, sphere{{}, 14});
  flow.saturate(phase{1}, phase{2}, 14);
  flow.step(1000);
  CHECK(measure::pressure_jump(flow) * measure::drop_radius(flow) / 2 ==
        doctest::Approx(1e-3).epsilon(0.03).scale(0));

  // The interface slows a small drop: at a radius of 15 the period is 8 % too long.
  const mixture thin{{1, 0.01}, {0.01, 0.01}, {8e-3}};
  CHECK(std::abs(period_over_lambs(start(alias, mirrored({32, 32, 32}), thin), 22) - 1) < 0.06);
}

TEST_CASE("in three dimensions, the entropic model holds the contract of a model") {
  const std::string alias = "entropic<d3q27, 2, double>";
  const mixture two{{1, 0.1}, {0.2, 0.1}, {0.03}};
  check_matches_reference(load_model(alias), load_model(alias, true), two, 12);
  check_same_bits(load_model(alias), two, 2);
  check_conserves_phases(load_model(alias), two, 1e-13, 3);
}
