// Walls and open faces against analytic flows.
#include <meniscus/geometry/combinations.hpp>
#include <meniscus/measure/measure.hpp>
#include <support/model_contract.hpp>
#include <support/refusal.hpp>
#include <support/usual.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

constexpr std::array every_model{"free_energy<d2q9, 2, double>", "allen_cahn<d2q9, 2, double>",
                                 "cahn_hilliard<d2q9, 2, double>", "n_phase<d2q9, 2, double>"};

any_simulation flow_in(const domain& geometry, const mixture& fluids = alike, options settings = {},
                       const std::string& alias = every_model[0]) {
  settings.threads = 1;
  return {load_model(alias), geometry, fluids, settings};
}

/// The relative error of the velocity between a cylinder that turns and one twice as wide that rests.
double taylor_couette_error(double inner, bool interpolated) {
  const int side = int(4 * inner) + 4;
  const point hub{side / 2.0 + 0.23, side / 2.0 - 0.11};
  const double spin = 0.02 / (inner * inner);
  domain gap{box{side, side}};
  gap.add(sphere{hub, inner}, {.spin = {0, 0, spin}, .pivot = hub, .interpolated = interpolated});
  gap.add(~sphere{hub, 2 * inner}, {.interpolated = interpolated});
  any_simulation flow = flow_in(gap);
  const double mass = measure::mass(flow);
  flow.step(std::int64_t(15 * inner * inner));
  CHECK(std::abs(measure::mass(flow) / mass - 1) < 1e-13);
  const field<point> velocity = flow.velocity();
  const field<label> solid = flow.solid();
  double error = 0, size = 0;
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    const point arm = flow.bounds().position(cell) - hub;
    const point exact = spin / 3 * (4 * inner * inner / dot(arm, arm) - 1) * cross({0, 0, 1}, arm);
    if (solid[cell] == fluid_label)
      error += dot(velocity[cell] - exact, velocity[cell] - exact), size += dot(exact, exact);
  });
  return std::sqrt(error / size);
}

}  // namespace

TEST_CASE("Taylor-Couette flow converges at second order between interpolated walls, and leaks nothing") {
  const double coarse = taylor_couette_error(6, true), fine = taylor_couette_error(24, true);
  CHECK(std::log(coarse / fine) / std::log(4) > 1.8);
  CHECK(fine < taylor_couette_error(24, false) / 5);
}

TEST_CASE("two layers in shear feel their own viscosities") {
  for (const std::string alias : every_model) {
    INFO(alias);
    domain cell{box{64, 1}};
    cell.set(face::x_min, wall{}).set(face::x_max, wall{.velocity = {0, 0.01}});
    any_simulation flow =
        flow_in(cell, {.density = {1, 1}, .viscosity = {0.2, 0.02}, .tension = {0.001}}, {}, alias);
    flow.fill(phase{1}, half_space{{32}, {1}});
    flow.step(60'000);
    const field<point> u = flow.velocity();
    // A sharp interface gives this stress; one of width 4 moves it by up to its share of the thin layer.
    const double stress = 0.01 / (32 / 0.2 + 32 / 0.02);
    CHECK(0.2 * (u[{9, 0}][1] - u[{8, 0}][1]) == doctest::Approx(stress).epsilon(0.08).scale(0));
    CHECK(0.02 * (u[{56, 0}][1] - u[{55, 0}][1]) == doctest::Approx(stress).epsilon(0.08).scale(0));
  }
}

TEST_CASE("a pure phase stays pure and at rest beside awkward solids that wet") {
  domain geometry{box{24, 16}};
  const wall skin{.contact_angle = {45}};
  for (const point& lone : {point{2.5, 2.5}, {5.5, 9.5}, {6.5, 10.5}}) geometry.add(sphere{lone, 0.4}, skin);
  for (const double x : {12, 16, 18}) geometry.add(cuboid{{x, 3, -1}, {x + 1, 12, 1}}, skin);
  for (const std::string alias : every_model)
    for (const int number : {1, 2}) {
      INFO(alias, ", phase ", number);
      any_simulation flow = flow_in(geometry, alike, {}, alias);
      flow.fill(phase{number}, everywhere);
      flow.step(300);
      CHECK(measure::max_speed(flow) < 1e-14);
      const field<> other = flow.fraction(phase{3 - number});
      for (const double value : other.values()) CHECK(std::abs(value) < 1e-13);
    }
}

TEST_CASE("floor and ceiling keep their own contact angles in one run") {
  domain vessel{box{44, 56}};
  vessel.set_both(0, symmetry{})
      .set(face::y_min, wall{.contact_angle = {60}})
      .set(face::y_max, wall{.contact_angle = {120}});
  any_simulation flow =
      flow_in(vessel, {.density = {1, 1}, .viscosity = {0.1, 0.1}, .tension = {0.02}, .mobility = 0.1});
  flow.fill(phase{1}, sphere{{0, 0}, 20} | sphere{{0, 56}, 20});
  flow.saturate(phase{1}, phase{2}, 24);
  const double volume = measure::volume(flow, phase{1});
  flow.step(16'000);
  CHECK(std::abs(measure::contact_angle(flow, phase{1}, face::y_min) - 60) < 3);
  CHECK(std::abs(measure::contact_angle(flow, phase{1}, face::y_max) - 120) < 3);
  CHECK(std::abs(measure::volume(flow, phase{1}) / volume - 1) < 1e-12);
}

TEST_CASE("an inlet delivers its flow rate, and a drop leaves through the outlet") {
  for (const std::string alias : every_model) {
    INFO(alias);
    domain channel{box{96, 20}};
    channel.set(face::y_min, symmetry{}).set(face::y_max, wall{});
    channel.set(face::x_min, inlet{.composition = {0, 1}, .flow_rate = 0.2}).set(face::x_max, outlet{});
    const mixture fluids{.density = {1, 1}, .viscosity = {0.1, 0.1}, .tension = {0.005}};
    any_simulation flow = flow_in(channel, fluids, {}, alias), empty = flow_in(channel, fluids, {}, alias);
    flow.fill(phase{1}, sphere{{48, 0}, 10});
    flow.set_velocity(point{0.01});
    const double volume = measure::volume(flow, phase{1});
    double fastest = 0, departed = 0;
    // Where fractions add up to the density, a pressure gradient alone shifts them a little.
    empty.step(16'000);
    flow.run(16'000, every(20, [&] {
               fastest = std::max(fastest, measure::max_speed(flow));
               departed += 20 * measure::flux(flow, {0, 95.5}, phase{1});
             }));
    CHECK(fastest < 0.03);
    CHECK(std::abs(measure::volume(flow, phase{1}) - measure::volume(empty, phase{1})) < 1e-3 * volume);
    CHECK(departed == doctest::Approx(volume).epsilon(0.03));
    CHECK(measure::flux(flow, {0, 48}) == doctest::Approx(0.2).epsilon(0.005).scale(0));
  }
}

TEST_CASE("a duct between two pressures has the permeability of the series solution") {
  domain duct{box{50, 24, 14}};
  duct.add(~cuboid{{-1, 2, 2}, {51, 22, 12}});
  duct.set(face::x_min, inlet{.composition = {0, 1}, .pressure = 0.001}).set(face::x_max, outlet{});
  any_simulation flow = flow_in(duct, alike, {}, "free_energy<d3q19, 2, double>");
  flow.step(1500);
  double series = 0;
  for (int n = 1; n < 99; n += 2) series += std::tanh(n * std::numbers::pi) / std::pow(n, 5);
  const double exact =
      100.0 / 12 * (1 - 96 / std::pow(std::numbers::pi, 5) * series) * measure::porosity(flow);
  CHECK(measure::pressure_drop(flow, 0) == doctest::Approx(0.001).epsilon(0.01).scale(0));
  CHECK(measure::permeability(flow, 0, {.force = 0.001 / 50}) ==
        doctest::Approx(exact).epsilon(0.02).scale(0));
}

TEST_CASE("in a steady flow, walls and solids carry all that drives it") {
  for (const std::string alias : every_model) {
    INFO(alias);
    domain channel{box{24, 16}};
    channel.set(face::y_min, wall{}).set(face::y_max, wall{.velocity = {-1e-4}});
    const label post = channel.add(sphere{{11.3, 7.1}, 3.2}, {.interpolated = true});
    any_simulation flow = flow_in(channel, {.density = {2, 2}, .viscosity = {0.1, 0.1}, .tension = {0.01}},
                                  {.gravity = {1e-5}}, alias);
    flow.step(4000);
    const point total = flow.force_on(post) + flow.force_on(face::y_min) + flow.force_on(face::y_max);
    CHECK(norm(total / (1e-5 * measure::mass(flow)) - point{1}) < 1e-3);
    CHECK(flow.force_on(post)[0] > 0.3 * total[0]);
  }
}

TEST_CASE("walls and open faces that cannot work are refused") {
  const auto refused = [](const domain& geometry, const mixture& fluids = alike,
                          const std::string& alias = every_model[0]) {
    return refusal([&] { flow_in(geometry, fluids, {}, alias); });
  };
  const mixture three{.density = {1, 1, 1}, .viscosity = {0.1, 0.1, 0.1}, .tension = {0.01, 0.01, 0.01}};
  domain floor{box{16, 16}};
  floor.set_both(1, wall{.contact_angle = {60, 90, 90}});
  CHECK(refused(floor, three, "free_energy<d2q9, 3, double>") ==
        doctest::Contains("the pair 23 needs 120.0"));
  CHECK(refused(floor) == doctest::Contains("3 contact angle(s); 2 phases need 1"));
  floor.set_both(1, wall{.contact_angle = contact_angles(three, phase{3}, phase{1}, 40)});
  CHECK(refused(floor, three, "free_energy<d2q9, 3, double>") == "");
  CHECK(std::get<wall>(floor.at(face::y_min)).contact_angle[1] == doctest::Approx(140));

  domain pipe{box{16, 16}};
  pipe.set(face::x_min, inlet{.composition = {1, 0}, .speed = 0.01}).set(face::x_max, wall{});
  CHECK(refused(pipe) == doctest::Contains("no way out"));
  pipe.set(face::x_max, outlet{}).add(cuboid{{7, -1, -1}, {8, 17, 1}});
  CHECK(refused(pipe) == doctest::Contains("no path"));
}
