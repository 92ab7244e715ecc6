#include <meniscus/energy/pairwise_wells.hpp>
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/lens.hpp>
#include <meniscus/measure/pressure.hpp>
#include <meniscus/measure/wetting.hpp>
#include <support/model_contract.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

constexpr const char *corrected = "n_phase<d2q9, 3, double>", *published = "yuan2022<d2q9, 3, double>";

any_simulation start(const char* alias, const domain& geometry, const mixture& fluids,
                     options settings = {}) {
  settings.threads = 1;
  return {load_model(alias), geometry, fluids, settings};
}

/// The second fluid is there to be left out.
mixture pair_with(double drop_density, double outer_density, double viscosity = 0.1) {
  return {.density = {drop_density, 2, outer_density},
          .viscosity = {viscosity, viscosity, viscosity},
          .tension = {0.01, 0.01, 0.01}};
}

domain mirrored(const box& bounds) {
  domain geometry = bounds;
  for (int axis = 0; axis < bounds.dimensions(); ++axis) geometry.set_both(axis, symmetry{});
  return geometry;
}

double largest_gap(const field<>& a, const field<>& b) {
  double most = 0;
  for_each_cell(a.part(),
                [&](const cell_index& cell) { most = std::max(most, std::abs(a[cell] - b[cell])); });
  return most;
}

double relative_error(double value, double expected) { return std::abs(value / expected - 1); }

}  // namespace

TEST_CASE("a drop and a bubble obey Laplace's law with the default settings") {
  for (const mixture& fluids : {pair_with(1, 1), pair_with(100, 1), pair_with(1, 100)}) {
    any_simulation flow = start(corrected, mirrored({28, 28}), fluids);
    flow.fill(phase{1}, sphere{{}, 14});
    flow.step(20'000);
    CHECK(relative_error(measure::pressure_jump(flow, phase{1}, phase{3}),
                         0.01 / measure::drop_radius(flow)) < 0.02);
    CHECK(measure::max_speed(flow) * 0.1 / 0.01 < 1e-3);  // The capillary number in the lighter fluid.
  }
  any_simulation ball = start("n_phase<d3q19, 2, double>", mirrored({20, 20, 20}),
                              {.density = {4, 1}, .viscosity = {0.2, 0.2}, .tension = {0.01}});
  ball.fill(phase{1}, sphere{{}, 11});
  ball.step(2000);
  CHECK(relative_error(measure::pressure_jump(ball), 0.02 / measure::drop_radius(ball)) < 0.05);
}

TEST_CASE("the published scheme holds a drop, at a tension that fades") {
  mixture fluids = pair_with(20, 1);
  fluids.interface_width = 3;
  any_simulation flow = start(published, mirrored({32, 32}), fluids);
  CHECK(*flow.fluids().mobility == doctest::Approx(0.05));
  flow.fill(phase{1}, sphere{{}, 20});
  flow.step(60'000);
  // A separate scalar program of the same scheme gives 0.57.
  CHECK(std::abs(measure::pressure_jump(flow, phase{1}, phase{3}) * measure::drop_radius(flow) / 0.01 -
                 0.57) < 0.02);
}

TEST_CASE("with its fractions in the rest population, the published scheme keeps the tension of a drop" *
          doctest::test_suite("long")) {
  mixture fluids = pair_with(20, 1);
  fluids.interface_width = 3;
  any_simulation flow =
      start("yuan2022<d2q9, 3, double>::with<flux_form::at_rest>", mirrored({32, 32}), fluids);
  flow.fill(phase{1}, sphere{{}, 20});
  flow.step(60'000);
  CHECK(relative_error(measure::pressure_jump(flow, phase{1}, phase{3}), 0.01 / measure::drop_radius(flow)) <
        0.05);
}

TEST_CASE("under the relaxation matrix, a ripple of one phase makes all phases diffuse as the equation says" *
          doctest::test_suite("long")) {
  // The wave is long, since the lattice adds a term in its fourth derivative.
  constexpr int length = 256, steps = 64'000;
  constexpr double k = 2 * std::numbers::pi / length, ripple = 1e-3, mobility = 0.5, width = 4;

  const vec<double, 3> mean{0.5, 0.3, 0.2}, change{ripple, 0, -ripple};
  const mixture fluids{{1, 1, 1}, {0.1, 0.1, 0.1}, {0.01, 0.012, 0.015}, width, mobility};
  any_simulation flow = start("yuan2022<d2q9, 3, double>::with<flux_form::relaxation_matrix>", box{length, 1},
                              fluids, {.coefficients = {{"tau_phase", {0.5 + 1e-9}}}});
  const auto first = [&](const point& at) { return mean[0] + ripple * std::cos(k * at[0]); };
  flow.set_fraction(phase{2}, [&](const point& at) { return mean[1] / (1 - first(at)); });
  flow.set_fraction(phase{1}, first);  // It takes its room from the others in proportion.
  flow.step(steps);

  // The linearised equation, for the amplitudes of the ripple.
  model_inputs inputs{fluids};
  const energy::pairwise_wells<3> wells(inputs);
  vec<double, 3> expected = change;
  for (int step = 0; step < steps; ++step) {
    const auto mu = 0.5 * (wells.slope(mean + expected) - wells.slope(mean - expected)) +
                    k * k * wells.stiffness(expected);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        expected[i] -= k * k * mobility * std::pow(mean[i] * mean[j], 2) * (mu[i] - mu[j]);
  }
  for (const int i : {0, 1}) {
    const field<> c = flow.fraction(phase{i + 1});
    double amplitude = 0;
    for (int x = 0; x < length; ++x) amplitude += 2 * c[{x, 0}] * std::cos(k * (x + 0.5)) / length;
    CHECK(relative_error(amplitude - change[i], expected[i] - change[i]) < 0.05);
  }
}

TEST_CASE("a heavy drop that moves with its surroundings comes round unchanged") {
  domain geometry = box{64, 24};
  geometry.set_both(1, symmetry{});
  for (const double ratio : {1.0, 4.0, 50.0}) {
    any_simulation flow = start(corrected, geometry, pair_with(ratio, 1));
    flow.fill(phase{1}, sphere{{32, 0}, 14});
    flow.set_velocity(point{0.02});
    flow.step(3200);
    CHECK(norm(measure::centre_of_mass(flow) - point{32, 0}) < 0.2);
    CHECK(measure::circularity(flow) > 0.999);
  }
}

TEST_CASE("an absent phase stays exactly zero, and leaves the run as it is without it" *
          doctest::test_suite("long")) {
  domain tank = box{40, 32};
  const mixture three{.density = {5, 1, 10}, .viscosity = {0.05, 0.2, 0.1}, .tension = {0.01, 0.012, 0.009}};
  // The absent phase is the lightest and the most viscous, and has the place 2.
  const mixture four{.density = {5, 0.5, 1, 10},
                     .viscosity = {0.05, 0.5, 0.2, 0.1},
                     .tension = {0.011, 0.01, 0.012, 0.008, 0.007, 0.009}};
  tank.set(face::y_min, wall{.velocity = {0.01}}).set(face::y_max, wall{});
  const auto run = [&](const char* alias, const mixture& fluids, phase upper) {
    any_simulation flow = start(alias, tank, fluids, {.gravity = {0, -1e-5}});
    flow.fill(upper, half_space{{0, 16}, {0, -1}});
    flow.fill(phase{1}, sphere{{20, 16}, 9});
    flow.step(2000);
    return flow;
  };
  const any_simulation without = run(corrected, three, phase{2}),
                       with = run("n_phase<d2q9, 4, double>", four, phase{3});
  CHECK(largest_gap(with.fraction(phase{2}), field<>(with.part())) == 0);
  CHECK(largest_gap(with.fraction(phase{1}), without.fraction(phase{1})) < 1e-12);
  CHECK(largest_gap(with.fraction(phase{4}), without.fraction(phase{3})) < 1e-12);
  CHECK(largest_gap(with.pressure(), without.pressure()) < 1e-12);
}

TEST_CASE("a mixture of unlike densities separates") {
  for (const double ratio : {3.0, 10.0, 100.0}) {
    any_simulation flow = start(corrected, box{32, 32}, pair_with(ratio, 1));
    flow.set_fraction(phase{1}, [](const point& /*at*/) { return 0.5; });
    flow.add_noise(phase{1}, 0.02, 1);
    flow.step(3000);
    const field<> c = flow.fraction(phase{1});
    CHECK(std::ranges::min(c.values()) < 0.05);
    CHECK(std::ranges::max(c.values()) > 0.95);
  }
}

TEST_CASE("a lens takes Neumann's angles") {
  domain tank = box{44, 60};
  tank.set_both(0, symmetry{}).set_both(1, wall{});
  any_simulation flow = start(
      corrected, tank, {.density = {2, 1, 1.5}, .viscosity = {0.1, 0.1, 0.1}, .tension = {0.03, 0.04, 0.03}});
  flow.fill(phase{2}, half_space{{0, 28}, {0, -1}});
  flow.fill(phase{1}, sphere{{0, 28}, 18});
  flow.step(10'000);
  const measure::lens_shape lens = measure::lens(flow);
  CHECK(std::abs(lens.upper_angle - 83.62) < 3);
  CHECK(std::abs(lens.lower_angle - 48.19) < 3);
}

TEST_CASE("a drop meets a wall at its contact angle") {
  for (const double angle : {30.0, 60.0, 120.0, 150.0}) {
    domain tank = mirrored({48, 28});
    tank.set(face::y_min, wall{.contact_angle = {angle, angle, 90}});
    mixture fluids = pair_with(3, 1);
    fluids.tension = {0.03, 0.03, 0.03};
    any_simulation flow = start(corrected, tank, fluids);
    flow.fill(phase{1}, sphere{{}, 16});
    flow.step(25'000);
    CHECK(std::abs(measure::contact_angle(flow, phase{1}, face::y_min) - angle) < 3);
    CHECK(measure::volume(flow, phase{2}) == 0);
  }
}

TEST_CASE("two layers in shear carry the stress of their viscosities, under both rules for a wall") {
  for (const bool extrapolated : {false, true}) {
    domain gap = box{64, 1};
    gap.set(face::x_min, wall{.extrapolated = extrapolated});
    gap.set(face::x_max, wall{.velocity = {0, 0.01}, .extrapolated = extrapolated});
    any_simulation flow = start(
        corrected, gap, {.density = {4, 1, 1}, .viscosity = {0.05, 0.1, 0.1}, .tension = {0.01, 0.01, 0.01}});
    flow.fill(phase{1}, half_space{{32}, {1}});
    const double volume = measure::volume(flow, phase{1});
    flow.step(80'000);
    const double stress = 0.01 / (32 / 0.2 + 32 / 0.1);
    const field<point> u = flow.velocity();
    CHECK(relative_error(u[{0, 0}][1], 0.5 * stress / 0.2) < 0.005);
    CHECK(relative_error(0.01 - u[{63, 0}][1], 0.5 * stress / 0.1) < 0.005);
    CHECK(relative_error(measure::volume(flow, phase{1}), volume) < 1e-12);
  }
}

TEST_CASE("layers at rest carry their weight") {
  domain tank = box{1, 64};
  tank.set_both(1, wall{});
  any_simulation flow =
      start(corrected, tank, pair_with(10, 1), {.gravity = {0, -1e-5}, .reference_density = 1});
  flow.fill(phase{1}, half_space{{0, 32}, {0, 1}});
  flow.step(40'000);
  const field<> pressure = flow.pressure();
  CHECK(relative_error(pressure[{0, 0}] - pressure[{0, 63}], 9 * 31.5e-5) < 0.005);
}

TEST_CASE("a heavy drop leaves through an outlet") {
  domain channel = box{64, 20};
  channel.set(face::y_min, symmetry{}).set(face::y_max, wall{});
  channel.set(face::x_min, inlet{.composition = {0, 0, 1}, .speed = 0.01}).set(face::x_max, outlet{});
  any_simulation flow = start(corrected, channel, pair_with(10, 1));
  flow.fill(phase{1}, sphere{{32, 0}, 10});
  flow.set_velocity(point{0.01});
  const double volume = measure::volume(flow, phase{1});
  double fastest = 0;
  flow.run(8000, every(100, [&] { fastest = std::max(fastest, measure::max_speed(flow)); }));
  CHECK(fastest < 0.03);
  CHECK(std::abs(measure::volume(flow, phase{1})) < 1e-3 * volume);
}
