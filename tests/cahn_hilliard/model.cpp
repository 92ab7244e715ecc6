#include <meniscus/models/cahn_hilliard.hpp>
#include <support/drops.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

const std::string corrected = "cahn_hilliard<d2q9, 3, double>";

/// A quartic of the distance along x, and a parabola along y.
struct polynomial {
  double fourth;
  double at(double x, double y) const { return 2 + 3 * x - x * x + fourth * std::pow(x, 4) + y * (5 + y); }
  double centre() const { return at(0, 0); }
  template <int X, int Y, int Z>
  double operator()(offset<X, Y, Z> /*step*/) const {
    return at(X, Y);
  }
  template <int X, int Y, int Z>
  double second(offset<X, Y, Z> /*step*/) const {
    return at(2 * X, 2 * Y);
  }
};

}  // namespace

TEST_CASE_TEMPLATE("directional differences are exact for a parabola", S, stencil::central, stencil::mixed) {
  const auto [even, odd] = S::along(polynomial{0}, offset<1, -1, 0>{});
  CHECK(even == doctest::Approx(0));
  CHECK(odd == doctest::Approx(3 - 5));
  CHECK(norm(S::template gradient<d2q9>(polynomial{0}) - vec<double, 2>{3, 5}) < 1e-14);
}

TEST_CASE("a mixed difference is that of the link, between two central half steps") {
  const polynomial a{0.7};
  const auto [even, odd] = stencil::mixed::along(a, offset<1, 0, 0>{});
  const double here = (a.at(1, 0) - a.at(-1, 0)) / 2, there = (a.at(2, 0) - a.at(0, 0)) / 2;
  CHECK(even + odd - here / 2 + there / 2 == doctest::Approx(a.at(1, 0) - a.at(0, 0)));
}

TEST_CASE("the Boyer-Lapuerta energy has its slope, and each pair its tension") {
  model_inputs inputs{.fluids = three_fluids({1, 1, 1}, 0.1, {1, 2.5, 1.2}),
                      .native = coefficients({{"psi", {3}}})};
  const energy::boyer_lapuerta<3> energy(inputs);
  const vec<double, 3> c{0.7, -0.1, 0.35};
  for (int i = 0; i < 3; ++i) {
    vec<double, 3> step{};
    step[i] = 1e-6;
    CHECK(energy.slope(c)[i] == doctest::Approx((energy.bulk(c + step) - energy.bulk(c - step)) / 2e-6));
    const int j = (i + 1) % 3;
    double tension = 0;
    for (int k = -400; k < 400; ++k) {
      const double share = 0.5 + 0.5 * std::tanh(0.05 * k / 2);
      vec<double, 3> at{}, slope{};
      at[i] = share, at[j] = 1 - share, slope[i] = share * (1 - share), slope[j] = -slope[i];
      tension += 0.05 * (energy.bulk(at) + dot(slope, energy.stiffness(slope)) / 2);
    }
    CHECK(tension == doctest::Approx(inputs.fluids.tension_between(i, j)));
  }
}

TEST_CASE("the step rule takes the viscosity of the largest fraction") {
  const mixing::step::rule<3> viscosity(mixture{{1, 1, 1}, {0.1, 0.2, 0.3}, {1, 1, 1}});
  CHECK(viscosity(vec<double, 3>{0.52, 0.51, -0.03}) == 0.1);
  CHECK(viscosity(vec<double, 3>{0.3, 0.4, 0.3}) == 0.2);
  CHECK(viscosity(vec<double, 3>{-0.01, 0, 1.01}) == 0.3);
}

TEST_CASE("the Cahn-Hilliard model holds the contract of a model") {
  const mixture three{
      .density = {1, 0.3, 0.1}, .viscosity = {0.2, 0.1, 0.15}, .tension = {1e-3, 1.2e-3, 1.5e-3}};
  check_matches_reference(load_model(corrected), load_model(corrected, true), three);
  check_same_bits(load_model(corrected), three, 3);
  check_conserves_phases(load_model(corrected), three, 1e-14, 3);
}

TEST_CASE("the Cahn-Hilliard model refuses what it cannot run") {
  const auto with = [](const mixture& fluids, const coefficient_map& native = {}) {
    return [=] { start(corrected, box{8, 8}, fluids, {.coefficients = native}); };
  };
  mixture fluids = three_fluids({1, 1, 1}, 0.1, {1e-3, 1e-3, 1e-3});
  CHECK_THROWS_WITH(with(three_fluids({1, 1, 1}, 0.1, {1e-3, 4e-3, 1e-3}))(),
                    doctest::Contains("phases 1 and 3"));
  CHECK_THROWS_WITH(with(fluids, {{"psi", {-1}}})(), doctest::Contains("psi is -1"));
  CHECK_THROWS_WITH(with(fluids, {{"density_floor", {1}}})(), doctest::Contains("density_floor is 1"));
  fluids.mobility = 0.054;
  CHECK_THROWS_WITH(with(fluids)(), doctest::Contains("stability limit 0.053"));
}

TEST_CASE("the currents round a drop fall to round-off, and an absent phase stays absent") {
  for (const int absent : {1, 2, 3}) {
    any_simulation flow =
        start(corrected, box{29, 29}, three_fluids({1, 0.5, 0.1}, 1.0 / 6, {1e-3, 1.5e-3, 2e-3}));
    flow.fill(phase{absent == 3 ? 2 : 3}, everywhere);
    flow.fill(phase{absent == 1 ? 2 : 1}, sphere{{14.5, 14.5}, 9});
    flow.step(absent == 2 ? 20'000 : 2000);
    CHECK(largest_magnitude(flow.fraction(phase{absent})) < 1e-13);
    if (absent == 2) CHECK(measure::max_speed(flow) < 1e-13);
  }
}

TEST_CASE("stripes in the velocity die, and the momentum stays") {
  any_simulation flow = start(corrected, box{16, 1}, three_fluids({1, 1, 1}, 0.01, {1e-3, 1e-3, 1e-3}));
  flow.set_velocity([](const point& at) { return point{0.01 + 1e-3 * std::sin(std::numbers::pi * at[0])}; });
  flow.step(300);
  for (const field<point> u = flow.velocity(); const point& each : u.values())
    CHECK(std::abs(each[0] - 0.01) < 1e-6);
}

TEST_CASE("no stripes grow in the film between two drops that bounce") {
  any_simulation flow = start(corrected, domain{box{128, 48}}.set_both(1, symmetry{}),
                              {{1, 1, 0.01}, {0.005, 0.005, 0.03}, {0.005, 0.002, 0.002}});
  flow.fill(phase{1}, sphere{{38, 0}, 20}), flow.fill(phase{2}, sphere{{90, 0}, 20});
  flow.set_velocity([](const point& at) {
    const double radius = norm(point{std::abs(at[0] - 64) - 26, at[1]});
    return point{std::copysign(0.01 - 0.01 * std::tanh((radius - 22) / 2), 64 - at[0])};
  });
  flow.step(1000);
  double fastest = 0;
  flow.run(1500, every(50, [&] { fastest = std::max(fastest, std::abs(flow.velocity()[{63, 0}][0])); }));
  CHECK(fastest < 0.002);  // The middle of the film is a stagnation point.
}

TEST_CASE("tensions near the edge of admissible run at the default mobility") {
  any_simulation flow =
      start(corrected, mirrored({24, 24}), three_fluids({1, 0.5, 0.1}, 0.05, {1e-3, 3.8e-3, 1e-3}));
  flow.fill(phase{2}, half_space{.origin = {0, 8}, .normal = {0, 1}});
  flow.fill(phase{1}, sphere{{0, 8}, 10});
  const double before = measure::free_energy(flow);
  flow.step(3000);
  CHECK(measure::free_energy(flow) < before);
}

TEST_CASE("Laplace's law holds for a drop and a bubble at a density ratio of 1000") {
  for (const auto& [inner, outer] : {std::pair{phase{1}, phase{3}}, {phase{3}, phase{1}}}) {
    any_simulation flow =
        start(corrected, mirrored({32, 32}), three_fluids({1, 1, 0.001}, 1.0 / 6, {1e-4, 1e-4, 1e-4}));
    flow.fill(outer, everywhere);
    flow.fill(inner, sphere{{}, 18});
    flow.step(6000);
    CHECK(measure::pressure_jump(flow, inner, outer) * measure::drop_radius(flow, inner) ==
          doctest::Approx(1e-4).epsilon(0.015).scale(0));
  }
}

TEST_CASE("a drop oscillates with Lamb's period") {
  const mixture three = three_fluids({1, 1, 0.01}, 0.01, std::vector(3, 4e-3));
  CHECK(std::abs(period_over_lambs(start(corrected, mirrored({40, 40}), three), 20) - 1) < 0.06);
}

TEST_CASE("a heavy lens spreads into a film between a liquid and a gas") {
  domain tank = mirrored({24, 40});
  any_simulation flow =
      start(corrected, tank, {{1, 0.05, 0.001}, {1.0 / 60, 1.0 / 6, 1.0 / 6}, {1e-4, 1e-4, 3e-4}});
  flow.fill(phase{2}, half_space{.origin = {0, 20}, .normal = {0, 1}});
  flow.fill(phase{1}, sphere{{0, 20}, 12});
  flow.step(6000);
  CHECK(measure::interface_area(flow, phase{2}, phase{3}) == 0);
  CHECK(measure::percolates(flow, phase{1}, 0));
}

TEST_CASE("a channel of two layers under gravity rests, and driven along it has Poiseuille's flux") {
  domain channel{box{1, 32}};
  channel.set_both(1, wall{});
  const mixture fluids = three_fluids({1, 0.5, 0.1}, 0.1, {1e-3, 1e-3, 1e-3});
  any_simulation layers = start(corrected, channel, fluids, {.gravity = {0, -1e-6}});
  layers.fill(phase{1}, half_space{.origin = {0, 16}, .normal = {0, 1}});
  layers.step(20'000);
  const field<> pressure = layers.pressure();
  CHECK(pressure[{0, 3}] - pressure[{0, 28}] == doctest::Approx(1.1e-6 * 12.5).epsilon(0.01).scale(0));

  any_simulation driven = start(corrected, channel, fluids);
  driven.set_body_force(point{1e-7});
  driven.step(10'000);
  CHECK(measure::superficial_velocity(driven)[0] ==
        doctest::Approx(1e-7 * 32 * 32 / (12 * 0.01)).epsilon(0.01).scale(0));
}

TEST_CASE("an inlet pushes a drop out through an outlet") {
  domain channel{box{64, 32}};
  channel.set_both(1, wall{}).set(face::x_min, inlet{.composition = {0, 0, 1}, .speed = 0.01});
  channel.set(face::x_max, outlet{});
  any_simulation flow = start(corrected, channel, three_fluids({1, 1, 0.5}, 0.1, {1e-3, 1e-3, 1e-3}));
  flow.fill(phase{1}, sphere{{32, 16}, 9});
  const double volume = measure::volume(flow, phase{1});
  flow.run(7000, every(200, [&] { CHECK(measure::max_speed(flow) < 0.03); }));
  CHECK(std::abs(measure::volume(flow, phase{1})) < 0.02 * volume);
  CHECK(measure::flux(flow, {.axis = 0, .position = 32}) == doctest::Approx(0.32).epsilon(0.01).scale(0));
}
