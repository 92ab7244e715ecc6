// Axisymmetric runs against theory, and against a run in three dimensions.
#include <support/drops.hpp>
#include <support/refusal.hpp>
#include <support/usual.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;
using std::numbers::pi;

namespace {

const std::string allen_cahn = "allen_cahn<d2q9_rz, 2, double>",
                  free_energy = "free_energy<d2q9_rz, 2, double>";
const mixture water_in_air{{1, 0.001}, {0.01, 0.15}, {0.005}};

domain revolved(int radius, int height) { return mirrored(box{radius, height}).make_axisymmetric(); }

}  // namespace

TEST_CASE("a drop on the axis has Laplace's jump of 2 sigma / R, and keeps its volume") {
  for (const auto& [alias, fluids, width] :
       {std::tuple{allen_cahn, alike, 4.0}, {allen_cahn, water_in_air, 4.0}, {free_energy, alike, 7.0}}) {
    const std::string name = alias;
    mixture own = fluids;
    INFO(name, " at the density ratio ", 1 / own.density[1]);
    own.interface_width = width;
    any_simulation flow = start(alias, revolved(int(13 * width), int(13 * width)), own);
    flow.fill(phase{1}, sphere{{}, 7 * width});
    flow.saturate(phase{1}, phase{2}, 7 * width);
    const double volume = measure::volume(flow, phase{1});
    flow.step(8000);
    CHECK(measure::pressure_jump(flow) == close_to(2 * fluids.tension[0] / measure::drop_radius(flow), 0.01));
    CHECK(measure::drop_radius(flow) == close_to(7 * width, 0.02));
    CHECK(measure::sphericity(flow) == close_to(1, 0.002));
    CHECK(measure::volume(flow, phase{1}) == close_to(volume, 1e-12));
  }
}

TEST_CASE("a spherical cap takes its contact angle") {
  for (const std::string& alias : {allen_cahn, free_energy})
    for (const double angle : {60.0, 120.0}) {
      INFO(alias);
      any_simulation flow =
          start(alias, revolved(48, 48).set(face::y_min, wall{.contact_angle = {angle}}), alike);
      flow.fill(phase{1}, sphere{{}, 26});
      flow.saturate(phase{1}, phase{2}, angle < 90 ? 38 : 22);
      flow.step(15000);
      CHECK(std::abs(measure::contact_angle(flow, phase{1}, face::y_min) - angle) < 2);
    }
}

TEST_CASE("a drop oscillates at Lamb's frequency") {
  constexpr double radius = 32;
  const mixture fluids{{1, 0.001}, {0.005, 0.05}, {0.02}};
  any_simulation flow = start(allen_cahn, revolved(56, 56), fluids);
  flow.fill(phase{1}, implicit_shape{[](const point& at) {
              return norm(at) - radius * (1 + 0.01 * (3 * at[1] * at[1] / dot(at, at) - 1));
            }});
  std::vector<double> round_at;
  for (double before = 1; round_at.size() < 3 && flow.steps_done() < 9000;) {
    flow.step(50);
    const point size = measure::extent(flow);
    const double now = size[1] - size[0];
    if (now * before < 0) round_at.push_back(double(flow.steps_done()) - 50 * now / (now - before));
    before = now;
  }
  CHECK(2 * pi / (round_at.at(2) - round_at.at(0)) ==
        close_to(std::sqrt(24 * 0.02 / (3.002 * std::pow(radius, 3))), 0.02));
}

TEST_CASE(
    "a drop creeps along a tube at the speed of Hadamard and Rybczynski, with Haberman and Sayre's walls") {
  constexpr double radius = 18, tube = 60, viscosity = 0.3, gravity = 5e-5, ratio = radius / tube;
  domain pipe = revolved(int(tube), 220);
  pipe.set(face::x_max, wall{}).set_both(1, wall{});
  any_simulation flow = start(allen_cahn, pipe, {{0.9, 1}, {viscosity / 0.9, viscosity}, {0.01}},
                              {.gravity = {0, -gravity}, .reference_density = 1});
  flow.fill(phase{1}, sphere{{0, 105}, radius});
  flow.step(5000);
  const double height = measure::centre_of_mass(flow)[1];
  flow.step(3000);
  const double unbounded = 4.0 / 15 * 0.1 * gravity * radius * radius / viscosity;
  const double walls =
      1 - 0.7017 * 2.5 * ratio + 2.0865 / 2 * std::pow(ratio, 3) - 0.5689 / 2 * std::pow(ratio, 5);
  CHECK((measure::centre_of_mass(flow)[1] - height) / 3000 == close_to(unbounded * walls, 0.03));
}

TEST_CASE("a pipe has the flow of Hagen and Poiseuille at any viscosity") {
  for (const std::string& alias : {allen_cahn, free_energy})
    for (const double viscosity : {0.02, 0.15}) {
      INFO(alias, " at the viscosity ", viscosity);
      constexpr double radius = 20, rate = 2;
      domain pipe = revolved(int(radius), 80);
      pipe.set(face::x_max, wall{}).set(face::y_max, outlet{});
      pipe.set(face::y_min, inlet{.composition = {0, 1}, .flow_rate = rate, .profile = [](const point& at) {
                                    return radius * radius - at[0] * at[0];
                                  }});
      any_simulation flow = start(alias, pipe, {{1, 1}, {viscosity, viscosity}, {0.001}});
      flow.step(int(400 / viscosity) + 4000);
      const double slope = 8 * viscosity * rate / (pi * std::pow(radius, 4));
      CHECK(measure::flux(flow, {1, 40}) == close_to(rate, 0.005));
      CHECK(measure::values_at(flow, point{0, 40}).velocity[1] ==
            close_to(2 * rate / (pi * radius * radius), 0.01));
      CHECK(measure::mean_pressure(flow, {1, 20}) - measure::mean_pressure(flow, {1, 60}) ==
            close_to(40 * slope, 0.02));
    }
}

TEST_CASE("the wall of an endless pipe bears the weight of the fluid") {
  domain pipe{box{12, 4}};
  pipe.make_axisymmetric().set(face::x_max, wall{});
  any_simulation flow = start(allen_cahn, pipe, alike, {.gravity = {0, 1e-6}});
  flow.step(4000);
  CHECK(flow.force_on(face::x_max)[1] == close_to(1e-6 * pi * 144 * 4, 0.001));
}

TEST_CASE("water that is pumped into air gains its volume, through the floor and from the side") {
  for (const face side : {face::y_min, face::x_max}) {
    domain pipe = revolved(30, 60);
    pipe.set(face::x_max, wall{}).set(face::y_min, wall{}).set(face::y_max, outlet{});
    pipe.set(side, inlet{.composition = {1, 0}, .flow_rate = 8});
    pipe.add(cuboid{{20, 30}, {40, 70}});
    any_simulation flow = start(allen_cahn, pipe, water_in_air);
    flow.step(1500);
    CHECK(measure::volume(flow, phase{1}) == close_to(8 * 1500, 0.01));
  }
}

TEST_CASE("a bubble rises as in three dimensions") {
  const auto rise = [](const std::string& alias, domain tank) {
    const point up = tank.bounds().up();
    tank.set_both(tank.bounds().vertical(), wall{});
    any_simulation flow = start(alias, tank, {{0.1, 1}, {0.02, 0.02}, {0.005}}, {.gravity = -5e-5 * up});
    flow.fill(phase{1}, sphere{24 * up, 12});
    flow.step(900);
    return dot(measure::centre_of_mass(flow), up) - 24;
  };
  // A tube of radius 36 has the cross-section of a square of 64.
  CHECK(rise(allen_cahn, revolved(36, 72)) ==
        close_to(rise("allen_cahn<d3q19, 2, double>", mirrored(box{32, 32, 72})), 0.02));
}

TEST_CASE(
    "three phases keep their volumes beside walls, and give the same bits in each executor and on ranks") {
  const mixture fluids = three_fluids({1, 0.5, 0.1}, 0.1, {0.01, 0.008, 0.009});
  domain tank = revolved(23, 27);
  wall sliding = wetting_wall(fluids, 0.5);
  sliding.velocity[1] = 0.01;
  tank.set(face::x_max, sliding).set(face::y_min, wetting_wall(fluids, -0.3));
  tank.add(sphere{{0, 20}, 3.3}, {.interpolated = true});
  const auto stirred = [&](bool plain, options settings) {
    settings.gravity = {0, -1e-5};
    any_simulation flow(load_model("allen_cahn<d2q9_rz, 3, double>", plain), tank, fluids, settings);
    flow.fill(phase{2}, half_space{{0, 12}, {0, 1}});
    flow.fill(phase{1}, sphere{{0, 9}, 8});
    return flow;
  };
  any_simulation flow = stirred(false, {.threads = 1});
  const double first = measure::volume(flow, phase{1}), second = measure::volume(flow, phase{2});
  flow.step(500);
  CHECK(measure::volume(flow, phase{1}) == close_to(first, 1e-12));
  CHECK(measure::volume(flow, phase{2}) == close_to(second, 1e-12));

  const snapshot alone = after_steps(stirred(false, {.threads = 2}), 9);
  CHECK(alone.distance_to(after_steps(stirred(true, {}), 9)) < 1e-10);
  snapshot shared;
  on_ranks(4, [&](const communicator& ranks) {
    any_simulation own =
        stirred(false, {.threads = 1, .ranks = {std::shared_ptr<void>(), &ranks}, .split = {2, 2, 1}});
    own.step(9);
    shared.take(own);
  });
  CHECK(shared.distance_to(alone) == 0);
}

TEST_CASE("what has no axisymmetric meaning is refused") {
  CHECK(refusal([] { start(allen_cahn, box{8, 8}, alike); }) == Contains("make_axisymmetric"));
  CHECK(refusal([] { start("allen_cahn<d2q9, 2, double>", revolved(8, 8), alike); }) == Contains("d2q9_rz"));
  CHECK(refusal([] { start(allen_cahn, revolved(8, 8), alike, {.gravity = {1e-6}}); }) ==
        Contains("along the axis"));
  CHECK(refusal([] { revolved(8, 8).set(face::x_min, wall{}).validate(); }) == Contains("is the axis"));
  CHECK(refusal([] { revolved(8, 8).set(face::y_min, wall{.velocity = {0.01}}).validate(); }) ==
        Contains("only slide"));
  CHECK(refusal([] { domain{box{8, 8, 8}}.make_axisymmetric(); }) == Contains("two sizes"));
  CHECK(refusal([] { load_model("n_phase<d2q9_rz, 2>", true); }) == Contains("no axisymmetric form"));
}
