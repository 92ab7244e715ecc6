// A surfactant, fluids that are not Newtonian, and four fluids, in three dimensions against theory.
#include <extras/common.hpp>
#include <meniscus/geometry/combinations.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

const std::string coated_3d = with_extras("allen_cahn<d3q19>", {"insoluble_surfactant<tension_law::linear>"});

double coverage_towards(const flow_view& flow, const point& centre, const point& arm) {
  return measure::interpolate(flow, flow.scalar("surfactant"), std::array{centre + arm})[0];
}

}  // namespace

TEST_CASE("in 3D, a surfactant lowers the tension of a ball, and a ripple without an axis diffuses away") {
  constexpr double radius = 20, diffusivity = 0.05;
  const auto ball = [](double elasticity, double ripple) {
    any_simulation flow = begin(coated_3d, mirrored(box{32, 32, 32}), alike,
                                {.coefficients = {{"surfactant.elasticity", {elasticity}},
                                                  {"surfactant.surface_diffusivity", {diffusivity}}}});
    flow.fill(phase{1}, sphere{{}, radius});
    flow.set_scalar("surfactant", [=](const point& at) {
      return 0.5 + ripple * (at[0] * at[0] - at[1] * at[1]) / dot(at, at);
    });
    return flow;
  };
  any_simulation even = ball(0.6, 0);
  even.step(2000);
  const double tension = measure::pressure_jump(even) * measure::drop_radius(even) / 2;
  CHECK(tension == close_to(0.01 * (1 - 0.6 * 0.5), 0.03));

  // A spherical harmonic of degree 2 decays at the rate 6 D / R².
  any_simulation uneven = ball(0, 0.2);
  const auto ripple = [&] {
    return coverage_towards(uneven, {}, {radius, 0.5, 0.5}) -
           coverage_towards(uneven, {}, {0.5, radius, 0.5});
  };
  uneven.step(300);
  const double before = ripple();
  uneven.step(1200);
  const double rate = std::log(before / ripple()) / 1200 / (6 * diffusivity / (radius * radius));
  MESSAGE("over theory ", tension / 0.007, " ", rate);
  CHECK(rate == close_to(1, 0.03));
}

TEST_CASE("in 3D, a drop swims towards the side that has more surfactant") {
  // A tension σ₀ - σ₁ cos θ moves a drop in an equal fluid at 2 σ₁ / (15 μ), as a linear temperature does.
  constexpr double radius = 14, viscosity = 0.3, elasticity = 0.2, tension = 0.01;
  any_simulation flow =
      begin(coated_3d, mirrored(box{56, 56, 112}), {{1, 1}, {viscosity, viscosity}, {tension}},
            {.coefficients = {{"surfactant.elasticity", {elasticity}},
                              {"surfactant.surface_diffusivity", {0.01}}}});
  const point start{0, 0, 56};
  flow.fill(phase{1}, sphere{start, radius});
  flow.set_scalar("surfactant",
                  [&](const point& at) { return 0.5 + 0.2 * (at[2] - start[2]) / norm(at - start); });
  flow.step(2000);
  const double before = measure::centre_of_mass(flow)[2];
  flow.step(250);
  const point centre{0.5, 0.5, measure::centre_of_mass(flow)[2]};
  const double ripple =
      (coverage_towards(flow, centre, {0, 0, radius}) - coverage_towards(flow, centre, {0, 0, -radius})) / 2;
  flow.step(250);
  const double speed = (measure::centre_of_mass(flow)[2] - before) / 500 /
                       (2 * tension * elasticity * ripple / (15 * viscosity));
  MESSAGE("over theory ", speed);
  CHECK(speed == close_to(1, 0.1));
}

TEST_CASE("in 3D, power-law and Bingham fluids flow through a round pipe as theory says, also as a core") {
  constexpr double pipe_radius = 30, force = 4e-6, yield = 4 * force;
  const std::string thick = with_extras(
      "allen_cahn<d3q19>", {"non_newtonian<rheology::power_law>", "non_newtonian<rheology::bingham>"});
  // The largest error over the peak speed. `rate(stress)` is the shear rate of phase 1, within `core`.
  const auto error = [&](const coefficient_map& law, double core, const std::function<double(double)>& rate) {
    domain pipe = domain{box{32, 32, 1}}.set_both(0, symmetry{}).set_both(1, symmetry{});
    pipe.add(~cylinder{{}, {0, 0, 1}, pipe_radius});
    any_simulation flow =
        begin(thick, pipe, {{1, 1}, {0.05, 0.1}, {1e-4}}, {.gravity = {0, 0, force}, .coefficients = law});
    flow.fill(phase{1}, cylinder{{}, {0, 0, 1}, core});
    flow.step(30'000);
    const auto speed = [&](double from) {
      constexpr int slices = 500;
      double u = 0;
      for (int k = 0; k < slices; ++k) {
        const double r = from + (pipe_radius - from) * (k + 0.5) / slices, stress = force * r / 2;
        u += (pipe_radius - from) / slices * (r < core ? rate(stress) : stress / 0.1);
      }
      return u;
    };
    double most = 0;
    for_each_cell(flow.part(), [&, u = flow.velocity()](const cell_index& cell) {
      const double r = std::hypot(cell[0] + 0.5, cell[1] + 0.5);
      if (r < pipe_radius) most = std::max(most, std::abs(u[cell][2] - speed(r)));
    });
    MESSAGE("error ", most / speed(0));
    return most / speed(0);
  };
  for (const double core : {100.0, 20.0}) {
    INFO("phase 1 up to the radius ", core);
    for (const double index : {0.6, 1.4})
      CHECK(error({{"power_law.index", {index, 1}}, {"power_law.time", {1000, 1}}}, core,
                  [=](double stress) { return std::pow(stress * 1000 / 0.05, 1 / index) / 1000; }) < 0.03);
    CHECK(error({{"bingham.yield_stress", {yield, 0}}}, core,
                [](double stress) { return std::max(stress - yield, 0.0) / 0.05; }) < 0.03);
  }
}

TEST_CASE("in 3D, two lenses between a liquid and air each meet Neumann's angles") {
  const mixture fluids{{0.8, 0.9, 1, 0.001}, {0.1, 0.1, 0.1, 0.1}, {0.01, 0.008, 0.009, 0.011, 0.008, 0.01}};
  any_simulation flow = start("allen_cahn<d3q19, 4, double>", mirrored(box{88, 44, 60}), fluids);
  flow.fill(phase{3}, half_space{{0, 0, 30}, {0, 0, 1}});
  flow.fill(phase{1}, sphere{{0, 0, 30}, 22});
  flow.fill(phase{2}, sphere{{88, 0, 30}, 22});
  flow.step(7000);
  for (const int drop : {1, 2}) {
    const double up = fluids.tension_between(drop - 1, 3), down = fluids.tension_between(drop - 1, 2),
                 flat = 0.01;
    const auto angle = [&](double own, double other) {
      return std::acos((flat * flat + own * own - other * other) / (2 * flat * own)) * 180 / std::numbers::pi;
    };
    const measure::lens_shape shape = measure::lens(flow, {phase{drop}, phase{4}, phase{3}});
    MESSAGE("off by ", shape.upper_angle - angle(up, down), " ", shape.lower_angle - angle(down, up));
    CHECK(std::abs(shape.upper_angle - angle(up, down)) < 3);
    CHECK(std::abs(shape.lower_angle - angle(down, up)) < 3);
  }
}
