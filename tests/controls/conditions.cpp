// Conditions and fields that change in mid-run.
#include <complex>
#include <meniscus/io/checkpoint.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;
using std::numbers::pi;

namespace {

any_simulation busy_channel(const std::string& alias, options settings = {}) {
  domain channel{box{48, 24}};
  channel.set(face::y_min, with_hysteresis(100, 70)).set(face::y_max, wall{});
  channel.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.002}).set(face::x_max, outlet{});
  channel.add(sphere{{36, 14}, 3.4}, {.pivot = {36, 14}});
  settings.warn = nullptr;
  any_simulation flow = start(alias, channel, alike, settings);
  flow.fill(phase{1}, sphere{{16, 0}, 10});
  return flow;
}

void change_everything(conditions& now, double time) {
  const double wave = std::sin(time / 9);
  now.inlet_at(face::x_min).speed = 0.002 + 0.001 * wave;
  now.inlet_at(face::x_min).composition = {0.01 * wave * wave, 1 - 0.01 * wave * wave};
  now.outlet_at(face::x_max).pressure = 1e-5 * wave;
  now.wall_at(face::y_max).velocity[0] = time < 11 ? 0 : 0.01 * wave;
  now.wall_at(face::y_min).contact_angle = {85 + 20 * wave};
  now.wall_at(label{1}).spin[2] = 1e-3 * wave;
  now.gravity[1] = time < 6 ? 0 : -1e-6 * std::floor(time / 6);
  now.tension[0] = 0.01 + 0.002 * wave;
  now.viscosity[0] = 0.1 + 0.05 * wave;
}

}  // namespace

TEST_CASE("a pulsed channel has Womersley's profile") {
  constexpr double half = 20, period = 4000, viscosity = 0.03, push = 1e-5, omega = 2 * pi / period;
  for (const bool by_pressure : {false, true}) {
    domain slit{box{8, 2 * int(half)}};
    slit.set_both(1, wall{});
    if (by_pressure) slit.set_both(0, inlet{.composition = {0, 1}, .pressure = 0});
    any_simulation flow = start(free_energy, slit, {{1, 1}, {viscosity, viscosity}, {0.001}});
    flow.control([&](conditions& now, double time) {
      if (by_pressure)
        now.inlet_at(face::x_min).pressure = 8 * push * std::sin(omega * time);
      else
        now.gravity[0] = push * std::sin(omega * time);
    });
    flow.step(32000);
    const std::complex<double> i(0, 1), k = std::sqrt(i * omega / viscosity);
    double error = 0;
    for (int look = 0; look < 8; ++look, flow.step(500))
      for (const point& at : measure::line({4, 0.5}, {4, 2 * half - 0.5}, 14)) {
        const std::complex<double> u =
            push / (i * omega) * (1.0 - std::cosh(k * (at[1] - half)) / std::cosh(k * half));
        const double theory = std::imag(u * std::exp(i * omega * double(flow.steps_done())));
        error = std::max(error, std::abs(measure::values_at(flow, at).velocity[0] - theory));
      }
    CHECK(error < 0.01 * push / omega);
  }
}

TEST_CASE("a time course gives the same bits on ranks, through a restart, and in the plain executor") {
  for (const std::string& alias : {allen_cahn, free_energy}) {
    INFO(alias);
    const scratch_folder folder;
    any_simulation whole = busy_channel(alias);
    whole.control(change_everything);
    whole.step(23);
    write_checkpoint{folder / "state.h5"}(whole);
    const snapshot expected = after_steps(std::move(whole), 19);
    CHECK(expected.distance_to(after_steps(busy_channel(alias), 42)) > 1e-3);

    snapshot shared;
    on_ranks(3, [&](const communicator& ranks) {
      any_simulation flow = busy_channel(alias, on(ranks));
      flow.control(change_everything);
      flow.step(42);
      shared.take(flow);
    });
    CHECK(shared.distance_to(expected) == 0);

    any_simulation resumed = busy_channel(alias);
    CHECK(refusal([&] { read_checkpoint(resumed, folder / "state.h5"); }) == Contains("other parameters"));
    resumed.control(change_everything);
    CHECK(read_checkpoint(resumed, folder / "state.h5").empty());
    CHECK(after_steps(std::move(resumed), 19).distance_to(expected) == 0);
  }
  const any_simulation pattern = busy_channel(allen_cahn);
  std::vector<snapshot> both;
  for (const bool plain : {false, true}) {
    any_simulation flow(load_model(allen_cahn, plain), pattern.geometry(), alike, {.warn = nullptr});
    flow.set_fraction(phase{1}, 0.4);
    flow.add_noise(phase{1}, 0.03);
    flow.control(change_everything);
    both.push_back(after_steps(std::move(flow), 14));
  }
  CHECK(both[0].distance_to(both[1]) < 1e-9);
}

TEST_CASE("a change of conditions equals a restart with those conditions") {
  for (const std::string& alias : {allen_cahn, free_energy, std::string("cahn_hilliard<d2q9, 2, double>"),
                                   std::string("n_phase<d2q9, 2, double>")}) {
    INFO(alias);
    const scratch_folder folder;
    domain tank{box{32, 24}};
    tank.set_both(1, wall{});
    any_simulation flow = start(alias, tank, alike);
    flow.fill(phase{1}, sphere{{16, 0}, 10});
    flow.step(20);
    write_checkpoint{folder / "state.h5"}(flow);
    const wall skin{.contact_angle = {70}, .velocity = {0.01}};
    flow.change([&](conditions& now) {
      now.wall_at(face::y_min) = skin, now.tension = {0.007}, now.viscosity = {0.2, 0.1};
    });
    CHECK(flow.fluids().tension[0] == 0.007);

    any_simulation anew =
        start(alias, tank.set(face::y_min, skin), {{1, 1}, {0.2, 0.1}, {0.007}}, {.warn = nullptr});
    read_checkpoint(anew, folder / "state.h5", {.allow_changes = true});
    CHECK(after_steps(std::move(flow), 20).distance_to(after_steps(std::move(anew), 20)) == 0);
  }
}

TEST_CASE("a change that is refused changes nothing") {
  any_simulation flow = busy_channel(allen_cahn);
  flow.step(10);
  const auto refused = [&](const std::function<void(conditions&)>& edit) {
    return refusal([&] { flow.change(edit); });
  };
  CHECK(refused([](conditions& now) { now.gravity[0] = 1e-5, now.viscosity[1] = -1; }) ==
        Contains("viscosity of phase 2"));
  CHECK(refused([](conditions& now) { now.tension.clear(); }) == Contains("tension has 0"));
  CHECK(refused([](conditions& now) { now.faces[3] = symmetry{}; }) == Contains("another kind"));
  CHECK(refused([](conditions& now) { now.inlet_at(face::x_max); }) == Contains("x_max is no inlet"));
  CHECK(refused([](conditions& now) { now.inlet_at(face::x_min).speed = 0.7; }) ==
        Contains("speed of sound"));
  CHECK(refused([](conditions& now) { now.inlet_at(face::x_min).composition = {1}; }) ==
        Contains("1 value(s)"));
  CHECK(refused([](conditions& now) { now.wall_at(label{1}).velocity[0] = 0.01; }) ==
        Contains("across its own surface"));
  CHECK(refused([](conditions& now) {
          now.wall_at(face::y_max).contact_angle_at = [](const point&) { return 200; };
        }) == Contains("is 200"));
  CHECK(refusal([&] { flow.control([](conditions& now, double) { now.tension[0] = 0; }); }) ==
        Contains("tension"));
  CHECK(after_steps(std::move(flow), 10).distance_to(after_steps(busy_channel(allen_cahn), 20)) == 0);
}

TEST_CASE("setting a field to its own values changes nothing") {
  for (const auto& [alias, fluids] : {std::pair{allen_cahn, mixture{{1, 0.01}, {0.1, 0.1}, {0.002}}},
                                      {free_energy, alike},
                                      {"cahn_hilliard<d2q9, 2, double>", alike},
                                      {"n_phase<d2q9, 2, double>", alike},
                                      {"entropic<d2q9, 2, double>", mixture{{1, 0.1}, {0.1, 0.1}, {0.02}}}}) {
    const std::string name = alias;
    INFO(name);
    const auto sheared = [&, own = fluids] {
      domain gap{box{48, 40}};
      gap.set(face::y_min, wall{.velocity = {-0.02}}).set(face::y_max, wall{.velocity = {0.02}});
      any_simulation flow = start(name, gap, own, {.warn = nullptr});
      flow.fill(phase{1}, sphere{{24, 20}, 11});
      return flow;
    };
    any_simulation flow = sheared();
    for (int round = 0; round < 30; ++round) {
      flow.step(10);
      if (round % 3 == 0) flow.set_velocity(flow.velocity());
      if (round % 3 == 1) flow.set_pressure(flow.pressure());
      if (round % 3 == 2) flow.set_fraction(phase{1}, flow.fraction(phase{1}));
    }
    CHECK(after_steps(std::move(flow), 1).distance_to(after_steps(sheared(), 301)) < 1e-11);
  }
}

TEST_CASE("a field that is set in mid-run has the values given, and the others keep theirs") {
  for (const std::string& alias : {allen_cahn, free_energy}) {
    any_simulation flow = busy_channel(alias);
    flow.step(100);
    const field<> fraction = flow.fraction(phase{1}), pressure = flow.pressure();
    field<point> velocity = flow.velocity();
    for (point& u : velocity.values()) u *= 1.5;
    flow.set_velocity(velocity);
    const field<> new_fraction = flow.fraction(phase{1}), new_pressure = flow.pressure();
    const field<point> new_velocity = flow.velocity();
    double error = 0;
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      error = std::max({error, norm(new_velocity[cell] - velocity[cell]),
                        std::abs(new_fraction[cell] - fraction[cell]),
                        std::abs(new_pressure[cell] - pressure[cell])});
    });
    CHECK(error < 1e-13);
  }
}

TEST_CASE("an inlet delivers its flow rate whatever becomes of what its profile refers to") {
  double scale = 1;
  domain channel{box{40, 16}};
  channel.set_both(1, wall{}).set(face::x_max, outlet{});
  channel.set(face::x_min, inlet{.composition = {1, 0}, .flow_rate = 0.1, .profile = [&](const point& at) {
                                   return scale * at[1] * (16 - at[1]);
                                 }});
  any_simulation flow = start(allen_cahn, channel, alike, {.warn = nullptr});
  scale = 2;
  flow.step(500);
  CHECK(measure::volume(flow, phase{1}) == close_to(50, 1e-6));
  flow.change([](conditions& now) { now.inlet_at(face::x_min).flow_rate = 0.2; });
  flow.step(500);
  CHECK(measure::volume(flow, phase{1}) == close_to(150, 1e-6));
}
