#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/pressure.hpp>
#include <meniscus/setup/units.hpp>
#include <support/model_contract.hpp>
#include <support/refusal.hpp>
#include <support/usual.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

any_simulation flow_of(const mixture& fluids = alike, options settings = {},
                       const domain& geometry = box{32, 24}) {
  if (settings.threads == 0) settings.threads = 1;
  return {load_model("free_energy<d2q9, 2, double>"), geometry, fluids, settings};
}

any_simulation drop() {
  any_simulation flow = flow_of();
  flow.fill(phase{1}, sphere{{16, 12}, 7});
  return flow;
}

snapshot state(const flow_view& flow) {
  snapshot result;
  result.take(flow);
  return result;
}

}  // namespace

TEST_CASE("a stage of radius 2 sees the mirror image in a wall one cell thick, in both executors") {
  const auto fused = catalogue::load({"testing::widened", "simulation/wide_stage.hpp"});
  const auto plain = catalogue::load({"reference<testing::widened>", "simulation/wide_stage.hpp"});
  CHECK(fused->about().halo == 4);

  domain slit{box{12, 3}};
  slit.add(cuboid{{6, -1, -1}, {7, 4, 1}});
  any_simulation ramp(fused, slit, alike);
  ramp.set_body_force([](const point& at) { return point{0, 0.001 * std::floor(at[0])}; });
  const field<> seen = ramp.named("far", 1);
  for (const auto& [x, image] : {std::pair{3, 5}, {4, 5}, {5, 4}, {7, 9}, {11, 1}})
    CHECK(std::abs(seen[{x, 1}] - 0.001 * image) < 1e-15);

  for (unsigned seed = 0; seed < 30; ++seed) {
    const domain geometry = awkward_domain(2, alike, seed, false);
    any_simulation first = random_flow(fused, geometry, alike, seed, {.threads = 3}),
                   second = random_flow(plain, geometry, alike, seed);
    first.step(3), second.step(3);
    for (int component = 0; component < 4; ++component) {
      const field<> a = first.named("far", component), b = second.named("far", component);
      CHECK(std::ranges::equal(a.values(), b.values(),
                               [](double p, double q) { return std::abs(p - q) < 1e-12; }));
    }
  }
}

TEST_CASE("single precision follows double precision, and conserves each phase") {
  any_simulation single(load_model("free_energy<d2q9, 2, float>"), box{32, 24}, alike, {.threads = 1}),
      twice = drop();
  single.fill(phase{1}, sphere{{16, 12}, 7});
  const double volume = measure::volume(single, phase{1});
  single.step(2000), twice.step(2000);
  CHECK(state(single).distance_to(state(twice)) < 1e-4);
  single.set_velocity(point{1e-3});
  single.step(100'000);
  CHECK(std::abs(measure::volume(single, phase{1}) / volume - 1) < 1e-6);
}

TEST_CASE("looking at a run does not change it") {
  any_simulation watched = drop();
  watched.run(23, every(1, [](const flow_view& flow) { state(flow); }));
  CHECK(state(watched).distance_to(after_steps(drop(), 23)) == 0);
}

TEST_CASE("observers see the first step, their multiples and the last, and can end a run") {
  any_simulation flow = drop();
  flow.step(3);
  std::vector<std::int64_t> seen;
  auto note = every(10, [&] { seen.push_back(flow.steps_done()); });
  flow.run(22, note);
  CHECK(seen == std::vector<std::int64_t>{3, 10, 20, 25});
  seen.clear();
  flow.run(100, note, every(7, [&] { return flow.steps_done() < 40; }));
  CHECK(seen == std::vector<std::int64_t>{25, 30, 40, 42});
}

TEST_CASE("a run until steady ends when a shear wave has decayed as far as theory says") {
  any_simulation flow = flow_of();
  const double k = 2 * std::numbers::pi / 32, rate = 0.1 * k * k;
  flow.set_velocity([&](const point& at) { return point{0, 0.01 * std::sin(k * at[0])}; });
  CHECK_FALSE(flow.run(until_steady{1e-9, 500, 20}));
  CHECK(flow.run(until_steady{.tolerance = 1e-9, .interval = 20}));
  CHECK(std::abs(double(flow.steps_done()) - std::log(0.01 * rate / 1e-9) / rate) < 60);
}

TEST_CASE("a field that is set in mid-run replaces just that field") {
  any_simulation flow = drop();
  flow.step(101);
  const field<> fraction = flow.fraction(phase{1}), pressure = flow.pressure();
  flow.set_velocity({0.01, 0});
  const field<> new_fraction = flow.fraction(phase{1}), new_pressure = flow.pressure();
  const field<point> velocity = flow.velocity();
  for_each_cell(flow.part(), [&](const cell_index& cell) {
    CHECK(std::abs(new_fraction[cell] - fraction[cell]) + std::abs(new_pressure[cell] - pressure[cell]) +
              norm(velocity[cell] - point{0.01}) <
          1e-14);
  });
  flow.step(400);
  CHECK(flow.steps_done() == 501);
  CHECK((measure::centre_of_mass(flow)[0] - 16) / 400 == doctest::Approx(0.01).epsilon(0.05).scale(0));
}

TEST_CASE("a body force adds its momentum, whenever it is set") {
  any_simulation flow = flow_of({.density = {2, 2}, .viscosity = {0.1, 0.1}, .tension = {0.01}});
  flow.set_body_force({2e-6, 0});
  flow.step(10);
  flow.set_body_force({0, 0});
  flow.step(5);
  CHECK(std::abs(measure::superficial_velocity(flow)[0] - 9.5e-6) <
        1e-18);  // Half of the first step's is in the start.
}

TEST_CASE("bad input is refused by name, and changes nothing") {
  CHECK(refusal([] { flow_of({{1, 1}, {0.1, 0}, {0.01}}); }) == Contains("viscosity of phase 2"));
  CHECK(refusal([] { flow_of({{1, 0.5}, {0.1, 0.1}, {0.01}}); }) == Contains("one density"));
  CHECK(refusal([] {
          flow_of({{1, 1, 1}, {0.1, 0.1, 0.1}, {0.01, 0.01, 0.01}});
        }) == Contains("compiled for 2"));
  CHECK(refusal([] { flow_of(alike, {}, box{4, 4, 4}); }) == Contains("2 dimensions"));
  CHECK(refusal([] { flow_of(alike, {}, box{1'000'000, 1'000'000}); }) == Contains("GiB"));
  CHECK(refusal([] {
          flow_of(alike, {.coefficients = {{"kapa", {1}}}});
        }) == Contains("it has gamma, kappa, tau_phase"));
  CHECK(refusal([] { flow_of(alike, {.gravity = {0, 0, -1e-6}}); }) == Contains("y points up"));
  CHECK(refusal([] { flow_of(alike, {.threads = -1}); }) == Contains("threads"));
  // For κ = 0.04 and α = 1 the linear bound is Γ = 5.92.
  CHECK(refusal([] {
          flow_of(alike, {.coefficients = {{"kappa", {0.04, 0.04}}, {"gamma", {5.93}}}});
        }) == Contains("stability limit"));
  CHECK(refusal([] {
          flow_of(alike, {.coefficients = {{"kappa", {0.04, 0.04}}, {"gamma", {5.91}}}});
        }) == "");

  any_simulation flow = drop();
  CHECK(refusal([&] { flow.fill(phase{3}, everywhere); }) == Contains("no phase 3"));
  CHECK(refusal([&] {
          flow.set_fraction(phase{1}, [](const point& at) { return at[1] > 7 ? NAN : 0.5; });
        }) == Contains("cell (0, 7)"));
  CHECK(refusal([&] { flow.set_pressure(field<>(box{3, 3}.whole())); }) == Contains("does not cover"));
  CHECK(refusal([&] { flow.set_velocity({0.6, 0}); }) == Contains("speed of sound"));
  CHECK(refusal([&] { flow.named("heat"); }) == Contains("no field"));
  CHECK(refusal([&] { flow.step(-1); }) == Contains("steps"));
  CHECK(state(flow).distance_to(state(drop())) == 0);
}

TEST_CASE("a drop that is set in SI units has Laplace's pressure in pascals") {
  const unit_converter units{
      scales_for({.cell_size = 1e-6, .density = 1000, .viscosity = 1e-6, .relaxation_time = 0.8})};
  const mixture fluids = units.to_lattice(mixture{{1000, 1000}, {1e-6, 1e-6}, {0.001}});
  for (const int d : {2, 3}) {
    domain corner = d == 2 ? box{36, 36} : box{36, 36, 36};
    for (int axis = 0; axis < d; ++axis) corner.set_both(axis, symmetry{});
    any_simulation flow(load_model(d == 2 ? "free_energy<d2q9, 2, double>" : "free_energy<d3q19, 2, double>"),
                        corner, fluids, {.threads = 1});
    flow.fill(phase{1}, sphere{{}, 20});
    flow.saturate(phase{1}, phase{2}, 20);
    flow.step(1500);
    CHECK(std::abs(units.to_si(quantity::pressure, measure::pressure_jump(flow)) / (50 * (d - 1)) - 1) <
          0.03);
  }
}
