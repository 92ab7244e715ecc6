#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

double coverage_at(const flow_view& flow, const point& at) {
  return measure::interpolate(flow, flow.scalar("surfactant"), std::array{at})[0];
}

}  // namespace

TEST_CASE("a ripple of surfactant on a still drop decays at the rate of surface diffusion" *
          doctest::test_suite("long")) {
  for (const bool is_round : {false, true})
    for (const double diffusivity : {0.02, 0.1}) {
      constexpr double radius = 20;
      domain tank = mirrored(box{36, 72});
      if (is_round) tank.make_axisymmetric();
      any_simulation flow = begin(is_round ? soapy_round : soapy, tank, alike, [&] {
        options chosen{.coefficients = {{"surfactant.elasticity", {0}},
                                        {"surfactant.surface_diffusivity", {diffusivity}}}};
        if (!is_round)
          chosen.coefficients["surfactant.adsorption"] = chosen.coefficients["surfactant.desorption"] = {0};
        return chosen;
      }());
      const point centre{0, 36};
      flow.fill(phase{1}, sphere{centre, radius});
      flow.set_scalar("surfactant",
                      [&](const point& at) { return 0.5 + 0.2 * (at[1] - 36) / norm(at - centre); });
      const auto ripple = [&] {
        return coverage_at(flow, centre + point{0, radius}) - coverage_at(flow, centre - point{0, radius});
      };
      const double amount = measure::total(flow, flow.named("surfactant amount"));
      flow.step(500);
      const double before = ripple();
      flow.step(3000);
      CHECK(std::log(before / ripple()) / 3000 ==
            close_to((is_round ? 2 : 1) * diffusivity / (radius * radius), 0.03));
      CHECK(measure::total(flow, flow.named("surfactant amount")) == close_to(amount, 1e-12));
    }
}

TEST_CASE("adsorption reaches Langmuir's isotherm, conserves the surfactant, and lowers the tension") {
  for (const double first : {0.05, 0.4}) {
    any_simulation flow = begin(soapy, mirrored(box{40, 40}), alike,
                                {.coefficients = {{"surfactant.adsorption", {0.02}},
                                                  {"surfactant.desorption", {0.002}},
                                                  {"surfactant.elasticity", {0.5}},
                                                  {"surfactant.diffusivity", {0.15}}}});
    flow.fill(phase{1}, sphere{{}, 20});
    flow.set_scalar("dissolved surfactant", first);
    const auto amount = [&] {
      return measure::total(flow, flow.named("surfactant amount", 0)) +
             measure::total(flow, flow.named("surfactant amount", 1));
    };
    const double before = amount();
    flow.step(12000);
    const double bulk = flow.scalar("dissolved surfactant")[{38, 38}], coverage = 10 * bulk / (1 + 10 * bulk);
    CHECK(measure::total(flow, flow.named("surfactant amount")) / (10 * std::numbers::pi) ==
          close_to(coverage, 0.02));
    CHECK(measure::pressure_jump(flow) == close_to(0.01 * (1 - 0.5 * coverage) / 20, 0.02));
    CHECK(amount() == close_to(before, 1e-12));
  }
}

TEST_CASE("a coated drop at rest has the tension of the coverage that was set, also near saturation" *
          doctest::test_suite("long")) {
  for (const double coverage : {0.9, 0.95}) {
    any_simulation flow = begin(soapy_round, mirrored(box{36, 36}).make_axisymmetric(), alike);
    flow.fill(phase{1}, sphere{{}, 24});
    flow.set_scalar("surfactant", coverage);
    flow.step(3000);
    CHECK(measure::pressure_jump(flow) * measure::drop_radius(flow) / 2 ==
          close_to(0.01 * (1 + 0.2 * std::log(1 - coverage)), 0.03));
  }
}

TEST_CASE("in shear, surfactant gathers at the tips of a drop, which deforms more than at an even coverage") {
  // Stone and Leal (1990): at a low Peclet number, stretching dilutes the surfactant, and the drop deforms
  // less than a clean one. At a high one, it is swept to the tips, and the drop deforms more.
  const auto sheared = [](double elasticity, double diffusivity) {
    domain gap{box{72, 64}};
    gap.set(face::y_min, wall{.velocity = {-0.016}}).set(face::y_max, wall{.velocity = {0.016}});
    // The tension at the mean coverage is the same in all runs.
    any_simulation flow = begin(soapy, gap, {{1, 1}, {0.2, 0.2}, {0.01 / (1 - 0.5 * elasticity)}},
                                {.coefficients = {{"surfactant.elasticity", {elasticity}},
                                                  {"surfactant.surface_diffusivity", {diffusivity}},
                                                  {"surfactant.adsorption", {0}},
                                                  {"surfactant.desorption", {0}}}});
    flow.fill(phase{1}, sphere{{36, 32}, 16});
    flow.set_scalar("surfactant", 0.5);
    flow.step(8000);
    const measure::drop_shape shape = measure::deformation(flow);
    const double tilt = shape.inclination * std::numbers::pi / 180;
    CHECK(coverage_at(flow, shape.centre + shape.longest * point{std::cos(tilt), std::sin(tilt)}) >
          coverage_at(flow, shape.centre + shape.shortest * point{-std::sin(tilt), std::cos(tilt)}));
    return shape.deformation;
  };
  const double clean = sheared(0, 0.2), even = sheared(0.6, 0.2), uneven = sheared(0.6, 0.02);
  MESSAGE("deformations ", clean, " ", even, " ", uneven);
  CHECK(even < clean);
  CHECK(clean < uneven);
}
