// Heat and solutes, and the flows that they drive.
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/vtk.hpp>
#include <support/scratch_folder.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

double temperature_at(const flow_view& flow, const point& at) {
  return measure::interpolate(flow, flow.scalar("temperature"), std::array{at})[0];
}

}  // namespace

TEST_CASE("two layers conduct in series, between a set flux and a set value") {
  domain slab{box{48, 1}};
  slab.set(face::x_min, wall{.fluxes = {{"temperature", 0.002}}}).set(face::x_max, held_at(300));
  any_simulation flow = begin(heated, slab, alike,
                              {.coefficients = {{"temperature.diffusivity", {0.1, 0.2}},
                                                {"temperature.capacity", {4, 0.5}},
                                                {"temperature.reference", {300}}}});
  flow.fill(phase{1}, half_space{{24}, {1}});
  flow.set_scalar("temperature", 300.0);
  flow.step(200000);
  CHECK(temperature_at(flow, {36, 0.5}) - 300 == close_to(0.002 * 12 / 0.1, 0.002));
  CHECK(temperature_at(flow, {4, 0.5}) - 300 == close_to(0.002 * (24 / 0.1 + 20 / 0.4), 0.005));
}

TEST_CASE("a solute leaves a moving drop until it has its partition coefficient, and none is lost") {
  any_simulation flow =
      begin(heated, box{48, 48}, alike, {.coefficients = {{"temperature.partition", {1, 3}}}});
  flow.fill(phase{1}, sphere{{24, 24}, 13});
  flow.set_velocity(point{48.0 / 8000});
  flow.set_scalar("temperature", flow.fraction(phase{1}));
  const double amount = measure::total(flow, flow.named("temperature amount"));
  flow.step(8000);
  CHECK(temperature_at(flow, {1, 1}) == close_to(3 * temperature_at(flow, {24, 24}), 0.01));
  CHECK(measure::total(flow, flow.named("temperature amount")) == close_to(amount, 1e-12));
}

TEST_CASE(
    "a uniform potential stays uniform round a rising bubble, at any capacity, partition and reference") {
  const mixture air_in_water{{0.001, 1}, {0.1, 0.02}, {0.005}};
  for (const auto& [capacity, partition] : {std::pair{1.0, 1.0}, {3500.0, 1.0}, {1.0, 0.03}, {0.01, 50.0}})
    for (const bool is_round : {false, true}) {
      domain tank =
          mirrored(box{24, 56}).set(face::y_max, outlet{}).set(face::x_max, held_at(300 * partition));
      tank.set(face::y_min, inlet{.composition = {0, 1}, .speed = 0.002});
      if (is_round) tank.make_axisymmetric();
      any_simulation flow = begin(is_round ? heated_round : heated, tank, air_in_water,
                                  {.gravity = {0, -4e-5},
                                   .coefficients = {{"temperature.capacity", {1, capacity}},
                                                    {"temperature.partition", {1, partition}}}});
      const auto value_at_300 = [&, k = partition] {
        field<> values = flow.fraction(phase{1});
        for (double& c : values.values()) c = 300 * std::lerp(k, 1.0, std::clamp(c, 0.0, 1.0));
        return values;
      };
      flow.fill(phase{1}, sphere{{0, 18}, 10});
      flow.set_scalar("temperature", value_at_300());
      flow.step(800);
      field<> error = flow.scalar("temperature");
      std::ranges::transform(error.values(), value_at_300().values(), error.values().begin(),
                             [](double found, double right) { return found / right - 1; });
      CHECK(largest_magnitude(error) < 1e-4);
    }
}

TEST_CASE("a hot bubble cools in water without leaving the range of its temperatures, and no heat is lost") {
  any_simulation flow = begin(
      heated, mirrored(box{28, 72}).set_both(1, wall{}), {{0.001, 1}, {0.1, 0.02}, {0.005}},
      {.gravity = {0, -4e-5},
       .coefficients = {{"temperature.capacity", {1, 3500}}, {"temperature.diffusivity", {0.15, 0.001}}}});
  flow.fill(phase{1}, sphere{{0, 18}, 12});
  flow.set_scalar("temperature", [](const point& at) {
    return 325 - 25 * std::tanh(norm(at - point{0, 18}) / 2 - 4);
  });
  const double heat = measure::total(flow, flow.named("temperature amount"));
  for (int look = 0; look < 10; ++look) {
    flow.step(150);
    const field<> temperature = flow.scalar("temperature");
    CHECK(std::ranges::min(temperature.values()) > 299.5);
    CHECK(std::ranges::max(temperature.values()) < 350);
  }
  CHECK(largest_magnitude(flow.scalar("temperature")) < 325);
  CHECK(measure::total(flow, flow.named("temperature amount")) == close_to(heat, 1e-12));
}

TEST_CASE("a wall heats a phase as theory says, whatever the capacity and the partition of either phase") {
  for (const double ratio : {3500.0, 0.03})
    for (const std::string property : {"temperature.capacity", "temperature.partition"}) {
      any_simulation flow =
          begin(heated, domain{box{64, 1}}.set(face::x_min, held_at(1)).set(face::x_max, wall{}), alike,
                {.coefficients = {{property, {1, ratio}}, {"temperature.diffusivity", {0.05, 0.05}}}});
      flow.step(2000);
      CHECK(measure::total(flow, flow.scalar("temperature")) ==
            close_to(2 * std::sqrt(0.05 * 2000 / std::numbers::pi), 0.01));
    }
}

TEST_CASE("a scalar that is set in each step diffuses at its own rate") {
  constexpr double k = 2 * std::numbers::pi / 48;
  for (const double diffusivity : {0.02, 0.5}) {
    any_simulation flow = begin(heated, box{48, 1}, alike,
                                {.coefficients = {{"temperature.diffusivity", {diffusivity, diffusivity}}}});
    flow.set_scalar("temperature", [&](const point& at) { return std::sin(k * at[0]); });
    const double first = largest_magnitude(flow.scalar("temperature"));
    flow.run(300, every(1, [&] { flow.set_scalar("temperature", flow.scalar("temperature")); }));
    CHECK(std::log(first / largest_magnitude(flow.scalar("temperature"))) ==
          close_to(k * k * diffusivity * 300, 0.03));
  }
}

TEST_CASE("checkpoints with a gas and a scalar open with their fields, and go on") {
  for (const int version : {2, 3}) {
    INFO("version ", version);
    domain channel = mirrored(box{40, 14}).set(face::y_max, held_at(310)).set(face::x_max, outlet{0.002});
    channel.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.01, .values = {{"temperature", 300}}});
    any_simulation flow =
        begin(heated, channel, {{0.001, 1}, {0.1, 0.1}, {0.005}},
              {.gravity = {-1e-6},
               .coefficients = {{"temperature.capacity", {1, 4}}, {"temperature.reference", {300}}},
               .warn = nullptr});
    // The file's records hold the fields that the run which wrote it has shown.
    const checkpoint_records shown = read_checkpoint(
        flow, fmt::format(MENISCUS_TEST_DIR "/checkpoint/version_{}/gas_and_scalar.h5", version));
    const auto distance = [&](const field<>& values, const char* name) {
      field<> difference = values;
      std::ranges::transform(values.values(), shown.at(name), difference.values().begin(), std::minus{});
      return largest_magnitude(difference);
    };
    CHECK(distance(flow.fraction(phase{1}), "fraction") < 1e-12);
    CHECK(distance(flow.scalar("temperature"), "temperature") < 1e-10);
    CHECK(distance(flow.pressure(), "pressure") < 0.01 * 0.005 / 8);  // Of Laplace's pressure.
    const double volume = measure::drop_volumes(flow)[0];
    flow.step(20);
    CHECK(distance(flow.scalar("temperature"), "temperature 20 steps later") < 0.01 * (310 - 300));
    flow.step(300);
    CHECK(measure::drop_volumes(flow)[0] == close_to(volume, 0.03));
  }
}

TEST_CASE("an inlet brings its temperature in, an outlet lets it out, and a hot solid adds its flux") {
  domain channel{box{60, 16}};
  channel.set_both(1, symmetry{}).set(face::x_max, outlet{});
  channel.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.01, .values = {{"temperature", 2}}});
  channel.add(cuboid{{10, 6}, {14, 10}}, {.fluxes = {{"temperature", 0.01}}});
  any_simulation flow = begin(heated, channel, alike);
  flow.step(25000);
  CHECK(temperature_at(flow, {55, 8}) == close_to(2 + 0.01 * 16 / (0.01 * 16), 0.005));
}

TEST_CASE("between a hot and a cold wall, buoyancy and a viscosity that varies give the profiles of theory") {
  constexpr double gap = 32;
  domain slot{box{int(gap), 4}};
  slot.set(face::x_min, held_at(0.5)).set(face::x_max, held_at(-0.5));
  any_simulation flow = begin(heated, slot, alike,
                              {.gravity = {0, -1e-4},
                               .reference_density = 1,
                               .coefficients = {{"temperature.expansion", {0.1, 0.1}}}});
  flow.step(10000);
  CHECK(measure::values_at(flow, point{7.5, 2}).velocity[1] ==
        close_to(1e-5 / (12 * 0.1 * gap) * 7.5 * (gap - 7.5) * (gap - 15), 0.02));

  slot.set(face::x_max, wall{.velocity = {0, 0.01}, .values = {{"temperature", -0.5}}});
  flow = begin(heated, slot, alike, {.coefficients = {{"temperature.viscosity_slope", {-2, -2}}}});
  flow.step(20000);
  CHECK(measure::values_at(flow, point{gap / 2, 2}).velocity[1] ==
        close_to(0.01 * (1 - std::exp(-1)) / (1 - std::exp(-2)), 0.005));
}

TEST_CASE(
    "a scalar has the same bits on ranks and through a checkpoint, outlasts an edit, and goes into VTK "
    "files") {
  const scratch_folder folder;
  const auto warm = [](options settings) {
    domain channel{box{40, 24}};
    channel.set(face::y_min, held_at(1))
        .set(face::y_max, wall{.fluxes = {{"temperature", -0.001}}})
        .set(face::x_max, outlet{});
    channel.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.004, .values = {{"temperature", 0.5}}});
    channel.add(sphere{{30, 9}, 3}, held_at(-1));
    settings.coefficients = {{"temperature.tension_slope", {-0.2}}, {"temperature.capacity", {2, 1}}};
    any_simulation flow = begin(heated, channel, alike, settings);
    flow.fill(phase{1}, sphere{{15, 10}, 8});
    flow.set_scalar("temperature", [](const point& at) { return at[0] / 40; });
    return flow;
  };
  const snapshot expected = after_steps(warm({}), 60);
  on_ranks(3, [&](const communicator& ranks) {
    any_simulation flow = warm({.ranks = {std::shared_ptr<void>(), &ranks}});
    flow.step(31);
    write_checkpoint{folder / "state.h5"}(flow);
  });
  any_simulation flow = warm({});
  read_checkpoint(flow, folder / "state.h5");
  flow.step(29);
  snapshot resumed;
  resumed.take(flow);
  CHECK(resumed.distance_to(expected) == 0);

  const double before = temperature_at(flow, {5, 5});
  flow.set_velocity(point{});
  CHECK(temperature_at(flow, {5, 5}) == close_to(before, 1e-12));
  flow.set_scalar("temperature", 7.0);
  CHECK(temperature_at(flow, {15, 18}) == close_to(7, 1e-12));
  write_vtk{folder.path()}(flow);
  CHECK(detail::content_of(folder / "fields_00000060.vti").find("Name=\"temperature\"") != std::string::npos);
}

TEST_CASE("scalars that make no sense are refused") {
  domain slab{box{4, 8}};
  slab.set_both(1, held_at(1));
  CHECK(refusal([&] { start("allen_cahn<d2q9, 2, double>", slab, alike); }) == Contains("no such scalar"));
  CHECK(refusal([&] { begin(heated, slab, alike).set_scalar("salt", 1.0); }) ==
        Contains("no scalar \"salt\""));
  CHECK(refusal([&] {
          begin(heated, slab, alike, {.coefficients = {{"temperature.capacity", {1, 0}}}});
        }) == Contains("temperature.capacity is 0"));
  slab.set(face::y_min, wall{.values = {{"temperature", 1}}, .fluxes = {{"temperature", 1}}});
  CHECK(refusal([&] { begin(heated, slab, alike); }) == Contains("both the value and the flux"));
}
