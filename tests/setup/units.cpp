#include <doctest/doctest.h>

#include <meniscus/setup/shear_groups.hpp>
#include <meniscus/setup/units.hpp>
#include <random>

#include "support/refusal.hpp"

using namespace meniscus;
using doctest::Contains;
using testing::refusal;

namespace {

doctest::Approx near(double value, double share = 1e-12) {
  return doctest::Approx(value).epsilon(share).scale(0);
}

const reference_fluid water{.cell_size = 1e-6, .density = 1000, .viscosity = 1e-6, .relaxation_time = 0.8};

mixture two_waters(double tension) { return {{1000, 1000}, {1e-6, 1e-6}, {tension}}; }

std::vector<std::string> warnings_of(const unit_converter& units, const mixture& fluids) {
  std::vector<std::string> heard;
  units.to_lattice(fluids, [&](const std::string& text) { heard.push_back(text); });
  return heard;
}

}  // namespace

TEST_CASE("water in cells of a micrometre has the textbook scales") {
  const unit_converter units(scales_for(water));
  CHECK(units.base().time == near(1e-7));
  CHECK(units.to_lattice(quantity::tension, 0.072) == near(0.72));
  CHECK(units.to_si(quantity::pressure, 1) == near(1e5));
  const double tension = units.to_lattice(two_waters(0.001)).tension[0];
  CHECK(tension == near(0.01));
  CHECK(units.to_si(quantity::pressure, tension / 20) == near(50));
  CHECK(units.to_si(quantity::pressure, 2 * tension / 20) == near(100));
}

TEST_CASE("each quantity scales with its dimensions") {
  const unit_converter units({.length = 2, .time = 3, .density = 5});
  using q = quantity;
  for (const auto& [kind, scale] : std::vector<std::pair<quantity, double>>{{q::length, 2},
                                                                            {q::time, 3},
                                                                            {q::density, 5},
                                                                            {q::velocity, 2. / 3},
                                                                            {q::viscosity, 4. / 3},
                                                                            {q::tension, 40. / 9},
                                                                            {q::pressure, 20. / 9},
                                                                            {q::acceleration, 2. / 9},
                                                                            {q::flow_rate, 8. / 3},
                                                                            {q::force, 80. / 9},
                                                                            {q::permeability, 4},
                                                                            {q::mobility, 3. / 5}}) {
    CHECK(units.to_si(kind, 7) == near(7 * scale));
    CHECK(units.to_lattice(kind, point{0, 7})[1] == near(7 / scale));
  }
}

TEST_CASE("risky lattice values draw a warning") {
  const unit_converter units(scales_for(water));
  CHECK(warnings_of(units, two_waters(0.001)).empty());
  CHECK(warnings_of(units, two_waters(0.072)).at(0).starts_with("a tension over density is 0.72"));
  CHECK(warnings_of(units, {{1000, 900}, {1e-6, 1e-4}, {0.001}}).at(0).starts_with("a viscosity is 10 "));
  const std::string thin = warnings_of(unit_converter(scales{}), {{1, 1}, {0.1, 1.8e-5}, {0.01}}).at(0);
  CHECK(thin.find("relaxation time 0.500054") != std::string::npos);
}

TEST_CASE("a chosen time step is the longest within the limits, and only a flow without one is refused") {
  std::mt19937 random(1);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<>()(random));
  };
  int chosen = 0, refused = 0;
  for (int round = 0; round < 500; ++round) {
    const physical_flow flow{.fluids = {{between(1, 2000), between(1, 2000)},
                                        {between(1e-6, 1e-3), between(1e-6, 1e-3)},
                                        {between(1e-4, 0.5)}},
                             .cell_size = between(1e-7, 1e-3),
                             .speed = between(1e-4, 10)};
    const auto suits = [&](const scales& base) {
      const unit_converter units(base);
      return warnings_of(units, flow.fluids).empty() &&
             units.to_lattice(quantity::velocity, flow.speed) < 0.05 + 1e-12;
    };
    try {
      scales base = choose_units(flow).base();
      CHECK(suits(base));
      CHECK(base.density == std::max(flow.fluids.density[0], flow.fluids.density[1]));
      base.time *= 1.001;
      CHECK(!suits(base));
      ++chosen;
    } catch (const input_error&) {
      // The shortest step that the thinnest fluid allows is the best for all other limits.
      const double nu = std::min(flow.fluids.viscosity[0], flow.fluids.viscosity[1]);
      const double rho = std::max(flow.fluids.density[0], flow.fluids.density[1]);
      CHECK(!suits(scales_for({flow.cell_size, rho, nu, 0.515})));
      ++refused;
    }
  }
  CHECK(chosen > 100);
  CHECK(refused > 100);
}

TEST_CASE("a flow without a stable time step names the group, and a cure that works") {
  const auto refusal_of = [](const physical_flow& flow) { return refusal([&] { choose_units(flow); }); };
  CHECK(refusal_of({two_waters(0.072), 1e-4}) ==
        Contains("cell Laplace number sigma dx / (rho nu^2) is 7200"));
  CHECK(refusal_of({two_waters(0.072), 1e-4}) == Contains("at most 2.77e-05 m"));
  CHECK_NOTHROW(choose_units({two_waters(0.072), 2.77e-5}));
  CHECK(refusal_of({two_waters(0.001), 1e-5, 4}) == Contains("cell Reynolds number U dx / nu is 40"));
  CHECK(refusal_of({two_waters(0.001), 1e-5, 4}) ==
        Contains("at most 2.5e-06 m, or a speed of at most 1 m/s"));
  CHECK_NOTHROW(choose_units({two_waters(0.001), 2.5e-6, 4}));
  CHECK(refusal_of({{{1000, 1000}, {1e-6, 1e-3}, {0.01}}, 1e-6}) ==
        Contains("ratio of kinematic viscosities is 1000"));
  CHECK(refusal_of({two_waters(0.01), -1}) == Contains("cell size is -1"));
  CHECK(refusal([] { scales_for({1e-6, 1000, 1e-6, 0.5}); }) == Contains("relaxation time is 0.5"));
}

TEST_CASE("the groups of a sheared drop give the lattice values of Simonis et al.") {
  shear_groups groups{.reynolds = 0.1, .capillary = 0.2, .peclet = 0.43, .cahn = 0.0379, .radius = 30};
  const mixture fluids = groups.fluids();
  // The paper's alpha is W / 4, its kappa 3 sigma / alpha, and its Gamma 2 M at a relaxation time of 1.
  const double alpha = fluids.interface_width / 4;
  CHECK(groups.shear_rate() == near(1.85185e-5, 1e-5));
  CHECK(alpha == near(0.5685));
  CHECK(3 * fluids.tension[0] / alpha == near(4.88615e-4 / 0.2, 1e-5));
  CHECK(2 * fluids.mobility.value() == near(24.0515 * 0.2, 1e-5));

  groups.viscosity_ratio = 3;
  CHECK(groups.fluids().viscosity[0] == near(0.5));
  CHECK(groups.fluids().tension == fluids.tension);
  groups.capillary = 0;
  CHECK(refusal([&] { groups.fluids(); }) == Contains("capillary number is 0"));
}
