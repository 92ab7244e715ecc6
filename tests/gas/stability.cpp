// Sound, specks and jets, and what the user is told if a run diverges all the same.
#include <sstream>
#include <support/air_and_water.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("no trial of air and liquid inside the stable range diverges") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    INFO("seed ", seed);
    CHECK_NOTHROW(run_trial_with_air(seed));
  }
}

TEST_CASE("beside a gas, sound decays as with a further bulk viscosity of 1/12") {
  constexpr double k = 2 * std::numbers::pi / 32;
  const auto decay_rate = [&](double lighter) {
    any_simulation flow = start(planar, box{32, 1}, {{lighter, 1}, {0.01, 0.01}, {0.001}});
    flow.set_velocity([&](const point& at) { return point{1e-4 * std::sin(k * at[0])}; });
    const auto energy = [&] {
      field<> values = flow.pressure();
      for (double& value : values.values()) value *= 1.5 * value;
      return measure::total(flow, values) + measure::kinetic_energy(flow);
    };
    const double first = energy();
    flow.step(1000);
    return std::log(first / energy()) / 1000;
  };
  CHECK(decay_rate(0.001) - decay_rate(1) == close_to(k * k / 12, 0.05));
}

TEST_CASE("the sound of its launch leaves no speck of air in a drop") {
  any_simulation flow =
      start(revolved, vessel({60, 130}).make_axisymmetric(), {{0.0012, 1}, {0.015, 0.001}, {0.004}});
  flow.fill(air, everywhere), flow.fill(water, sphere{{0, 85}, 36});
  launch(flow, water, {0, -0.02});
  for (int look = 0; look < 4; ++look) {
    flow.step(400);
    const int centre = int(measure::centre_of_mass(flow, water)[1]);
    const field<> c = flow.fraction(air);
    for (int y = centre - 24; y < centre + 24; ++y) CHECK(c[{0, y}] < 0.01);
  }
}

TEST_CASE("no speck of air forms or stays on the axis of an outlet") {
  for (const double speed : {0.0013, 0.01}) {  // At the higher speed the bubble leaves.
    domain tube =
        mirrored({24, 64}).make_axisymmetric().set(face::x_max, wall{{180}}).set(face::y_max, outlet{});
    tube.set(face::y_min, inlet{.composition = {0, 1}, .speed = speed});
    any_simulation flow = start(revolved, tube, {{0.0012, 1}, {0.15, 0.2}, {0.03}}, {.warn = nullptr});
    flow.fill(air, sphere{{0, 22}, 8});
    flow.step(6000);
    const field<> c = flow.fraction(air);
    CHECK(c[{0, 63}] - c[{8, 63}] < 1e-3);
    CHECK(c[{0, 63}] < 0.01);
    CHECK(norm(flow.velocity()[{0, 63}]) < 2.2 * speed);
  }
}

TEST_CASE("a divergence names the cell where it began, and a limit only if the run has broken it") {
  const auto message = [](const std::string& alias, const mixture& fluids, const point& centre) {
    any_simulation flow(load_model(alias), box{96, 80}, fluids, {.threads = 2, .warn = nullptr});
    flow.set_body_force([&](const point& at) { return point{norm(at - centre) < 2 ? 3.0 : 0.0}; });
    try {
      flow.step(400);
    } catch (const divergence_error& failure) {
      return std::string(failure.what());
    }
    return std::string();
  };
  for (const std::string& alias : {planar, std::string("free_energy<d2q9, 2, double>")})
    for (const point& centre : {point{70, 22}, point{15, 61}}) {
      const std::string said = message(alias, alike, centre);
      INFO(said);
      point named{};
      REQUIRE(said.find("cell (") != said.npos);
      std::istringstream numbers(said.substr(said.find("cell (") + 6));
      (numbers >> named[0]).ignore() >> named[1];
      CHECK(norm(named - centre) < 10);
      CHECK(said.find("a force or a pressure") != said.npos);
      CHECK(said.find("viscosity") == said.npos);
    }
  CHECK(message(planar, {{1, 1}, {1e-5, 0.1}, {0.01}}, {70, 22}).find("the least viscosity is 1e-05") !=
        std::string::npos);
}
