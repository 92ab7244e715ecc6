#include <support/drops.hpp>
#include <support/refusal.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

const std::string binary = "allen_cahn<d2q9, 2, double>", ternary = "allen_cahn<d2q9, 3, double>",
                  binary_3d = "allen_cahn<d3q19, 2, double>", published = "zhao2022<d2q9, 3, double>";

/// Half of a tank 8 diameters wide, with Re = 8 and Eo = 4. The unit of speed is 0.02, and that of time 1200.
any_simulation rising_bubble(double gas) {
  constexpr double diameter = 24, speed = 0.02, viscosity = speed * diameter / 8;
  domain tank = mirrored({96, 144});
  tank.set_both(1, wall{});
  any_simulation flow =
      start(binary, tank, {{gas, 1}, {0.01 * viscosity / gas, viscosity}, {speed * speed * diameter / 4}},
            {.gravity = {0, -speed * speed / diameter}});
  flow.fill(phase{1}, sphere{{0, diameter}, diameter / 2});
  return flow;
}

double terminal_speed(any_simulation flow) {
  flow.step(6000);
  double total = 0;
  for (int sample = 0; sample < 24; ++sample) flow.step(50), total += measure::rise_velocity(flow);
  return total / 24;
}

}  // namespace

TEST_CASE("the Allen-Cahn model holds the contract of a model") {
  const mixture three{{0.1, 1, 0.5}, {0.2, 0.1, 0.15}, {1e-3, 1.2e-3, 1.5e-3}};
  const mixture two{{1, 0.1}, {0.2, 0.1}, {1e-3}};
  for (const auto& [model, fluids] : {std::pair{ternary, three}, {published, three}, {binary_3d, two}}) {
    const std::string alias = model;
    INFO(alias);
    check_matches_reference(load_model(alias), load_model(alias, true), fluids);
    check_same_bits(load_model(alias), fluids, 3);
    check_conserves_phases(load_model(alias), fluids, 1e-14, 3);
  }
}

TEST_CASE("the Allen-Cahn model refuses what it cannot run") {
  const auto refused = [](const mixture& fluids) {
    return refusal([&] { start(ternary, box{8, 8}, fluids); });
  };
  CHECK(refused(three_fluids({1, 1, 1}, 0.1, {1e-3, 5e-3, 1e-3})) == Contains("phases 1 and 3"));
  mixture fluids = three_fluids({1, 1, 1}, 0.1, {1e-3, 1e-3, 1e-3});
  fluids.mobility = 2.5;
  CHECK(refused(fluids) == Contains("mobility is 2.5"));
}

TEST_CASE("Laplace's law holds for a drop and a bubble at a density ratio of 1000, in 2D and 3D") {
  for (const box& corner : {box{32, 32}, box{26, 26, 26}})
    for (const int inner : {1, 2}) {
      INFO(corner.name(), ", a drop of phase ", inner);
      any_simulation flow = start(corner.dimensions() == 2 ? binary : binary_3d, mirrored(corner),
                                  {{1, 0.001}, {0.1, 0.1}, {1e-3}});
      flow.fill(phase{3 - inner}, everywhere);
      flow.fill(phase{inner}, sphere{{}, 17});
      flow.step(1500);
      CHECK(measure::pressure_jump(flow, phase{inner}, phase{3 - inner}) *
                measure::drop_radius(flow, phase{inner}) ==
            doctest::Approx(1e-3 * corner.vertical()).epsilon(0.03).scale(0));
    }
}

TEST_CASE("an absent phase stays absent round a rising bubble, whatever its number") {
  for (const int absent : {1, 2, 3}) {
    domain tank = mirrored({24, 64});
    tank.set_both(1, wall{});
    any_simulation flow = start(ternary, tank, three_fluids({0.01, 0.1, 1}, 0.05, {1e-3, 1.5e-3, 2e-3}),
                                {.gravity = {0, -1e-5}});
    flow.fill(phase{absent == 3 ? 2 : 3}, everywhere);
    flow.fill(phase{absent == 1 ? 2 : 1}, sphere{{0, 20}, 10});
    flow.step(3000);
    CHECK(measure::max_speed(flow) > 1e-3);
    CHECK(largest_magnitude(flow.fraction(phase{absent})) < 1e-12);
  }
}

TEST_CASE("an Allen-Cahn drop oscillates with Lamb's period") {
  CHECK(std::abs(period_over_lambs(start(binary, mirrored({40, 40}), {{1, 0.01}, {0.01, 0.01}, {4e-3}}), 20) -
                 1) < 0.06);
  CHECK(std::abs(period_over_lambs(
                     start(binary_3d, mirrored({32, 32, 32}), {{1, 0.01}, {0.01, 0.01}, {8e-3}}), 22) -
                 1) < 0.06);
}

TEST_CASE("a bubble in a wide tank rises alike at ratios 100 and 1000, and at any level of the pressure") {
  const double usual = terminal_speed(rising_bubble(0.001));
  CHECK(usual == doctest::Approx(terminal_speed(rising_bubble(0.01))).epsilon(0.05).scale(0));

  any_simulation raised = rising_bubble(0.001);
  field<> pressure = raised.pressure();
  for (double& value : pressure.values()) value += 10 * raised.fluids().tension[0] / 12;
  raised.set_pressure(pressure);
  CHECK(usual == doctest::Approx(terminal_speed(std::move(raised))).epsilon(0.02).scale(0));
}

TEST_CASE("a phase that gains little by it spreads over another, as in case I-A(1) of Zhao and Lee") {
  domain space{box{100, 50}};
  space.set_both(1, symmetry{});
  any_simulation flow = start(ternary, space, three_fluids({1, 1, 1}, 1.0 / 30, {0.05, 0.0775, 0.025}));
  flow.fill(phase{1}, sphere{{28}, 20});
  flow.fill(phase{2}, sphere{{72}, 20});
  flow.step(20'000);
  CHECK(measure::interface_area(flow, phase{1}, phase{3}) == 0);
  CHECK(measure::interface_area(flow, phase{1}, phase{2}) ==
        doctest::Approx(20 * std::numbers::pi).epsilon(0.02));
}
