// Inlets and outlets with real fluids, gravity and rough walls.
#include <meniscus/measure/measure.hpp>
#include <support/drops.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

struct row {
  std::string alias;
  double gas;  ///< The density of the gas. At 0.1, `n_phase` misses these bounds; its page gives the figures.
};

const std::vector<row> models{{"free_energy<d2q9, 2, double>", 1},
                              {"allen_cahn<d2q9, 2, double>", 0.001},
                              {"cahn_hilliard<d2q9, 2, double>", 0.001},
                              {"n_phase<d2q9, 2, double>", 1}};

mixture water_and_air(const row& model) { return {{1, model.gas}, {0.01, 0.15}, {0.005}}; }

}  // namespace

TEST_CASE("water enters air, air enters water, and each gains the volume that the inlet delivers") {
  for (const row& model : models)
    for (const int entering : {1, 2}) {
      INFO(model.alias, ", phase ", entering);
      domain channel{box{80, 20}};
      channel.set(face::y_min, symmetry{}).set(face::y_max, wall{}).set(face::x_max, outlet{0.003});
      channel.set(face::x_min, inlet{.composition = {2.0 - entering, entering - 1.0}, .speed = 0.01});
      any_simulation flow = start(model.alias, channel, water_and_air(model), {.warn = nullptr});
      flow.fill(phase{3 - entering}, everywhere);
      flow.step(5000);
      CHECK(measure::volume(flow, phase{entering}) == doctest::Approx(1000).epsilon(0.01).scale(0));
      CHECK(measure::mean_pressure(flow, {0, 80}) == doctest::Approx(0.003).epsilon(0.01).scale(0));
    }
}

TEST_CASE("an absent phase stays absent at a rough wetting outlet") {
  for (const row& model : models)
    for (const int present : {1, 2}) {
      INFO(model.alias, ", phase ", present);
      const wall skin{.contact_angle = {present == 2 ? 30.0 : 150.0}};
      domain channel{box{40, 20}};
      channel.set_both(1, skin).set(face::x_max, outlet{});
      channel.set(face::x_min, inlet{.composition = {2.0 - present, present - 1.0}, .speed = 0.001});
      for (const double y : {0.5, 19.5}) channel.add(sphere{{38.5, y}, 0.4}, skin);
      any_simulation flow = start(model.alias, channel, {{1, 1}, {0.1, 0.1}, {0.01}});
      flow.fill(phase{present}, everywhere);
      flow.step(10'000);
      CHECK(largest_magnitude(flow.fraction(phase{3 - present})) < 1e-6);
      CHECK(measure::max_speed(flow) < 0.002);
    }
}

TEST_CASE("a wetting front along teeth sends no specks ahead") {
  for (const row& model : models)
    for (const int pitch : {2, 4}) {
      INFO(model.alias, ", teeth every ", pitch);
      const wall skin{.contact_angle = {10}};
      domain channel{box{100, 10}};
      channel.set(face::y_min, skin).set(face::y_max, symmetry{}).set(face::x_max, outlet{});
      channel.set(face::x_min, inlet{.composition = {1, 0}, .speed = 2e-4});
      channel.add(implicit_shape{[=](const point& at) {
                    return at[0] > 4 && at[1] < 1 && int(at[0]) % pitch == 98 % pitch ? -0.5 : 0.5;
                  }},
                  {.contact_angle = {10}, .interpolated = false});
      any_simulation flow = start(model.alias, channel, {{1, 1}, {0.1, 0.1}, {0.01}}, {.warn = nullptr});
      flow.fill(phase{1}, half_space{{10}, {1}});
      flow.step(25'000);
      double ahead = 0;
      for_each_cell(flow.part(), [&, c = flow.fraction(phase{1})](const cell_index& cell) {
        if (cell[0] > 50) ahead = std::max(ahead, c[cell]);
      });
      CHECK(ahead < 0.01);
    }
}

TEST_CASE("the level of the pressure has no effect") {
  std::vector<std::string> aliases{"single_phase<d2q9, double>"};
  for (const row& model : models) aliases.push_back(model.alias);
  for (const std::string& alias : aliases) {
    INFO(alias);
    const auto drag = [&](double level) {
      domain channel{box{48, 20}};
      channel.set_both(1, wall{}).set(face::x_max, outlet{level});
      channel.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.01});
      const label post = channel.add(sphere{{16, 10}, 4});
      any_simulation flow = start(alias, channel, {{1, 1}, {0.1, 0.1}, {0.001}});
      flow.step(1000);
      return flow.force_on(post)[0];
    };
    const double usual = drag(0);
    for (const double level : {-0.4, 0.1, 1.0})
      CHECK(drag(level) == doctest::Approx(usual).epsilon(1e-6).scale(0));
  }
}

TEST_CASE("an upright open face holds a layered tank still") {
  std::vector<row> tanks = models;
  tanks.push_back({"n_phase<d2q9, 2, double>", 0.1});
  for (const row& model : tanks)
    for (const surface& side : {surface{outlet{}}, surface{inlet{.composition = {1, 0}, .pressure = 0}}}) {
      const bool is_layered = std::holds_alternative<outlet>(side);
      INFO(model.alias, ", layered: ", is_layered);
      domain tank{box{32, 40}};
      tank.set_both(1, wall{}).set(face::x_min, wall{}).set(face::x_max, side);
      any_simulation flow =
          start(model.alias, tank, water_and_air(model), {.gravity = {0, -1e-5}, .warn = nullptr});
      flow.fill(phase{1}, half_space{{0, is_layered ? 20.0 : 200.0}, {0, 1}});
      const double volume = measure::volume(flow, phase{1});
      flow.step(8000);
      // Water that ran out freely would reach √(2 g h) = 0.02.
      CHECK(measure::max_speed(flow) < (is_layered ? 4e-4 : 1e-6));
      CHECK(std::abs(measure::volume(flow, phase{1}) / volume - 1) < 0.002);
    }
}

TEST_CASE("between two pressures, a slit has its permeability at any length and pressure") {
  for (const row& model : models)
    for (const auto& each : {std::pair{3, 1e-7}, {10, 1e-6}, {10, 1e-4}}) {
      const int length = each.first;
      const double drop = each.second;
      INFO(model.alias, ", length ", length, ", pressure ", drop);
      domain slit{box{length, 30}};
      slit.set_both(1, wall{});
      slit.set(face::x_min, inlet{.composition = {0, 1}, .pressure = drop})
          .set(face::x_max, inlet{.composition = {0, 1}, .pressure = 0});
      any_simulation flow = start(model.alias, slit, {{1, 1}, {0.1, 0.1}, {0.01}});
      flow.step(8000);
      CHECK(measure::permeability(flow, 0, {.force = drop / length}) ==
            doctest::Approx(75).epsilon(0.005).scale(0));
    }
}

TEST_CASE("what has dissolved of a phase does not count as its flow") {
  domain channel{box{64, 16}};
  channel.set_both(1, wall{.contact_angle = {150}});

  any_simulation flow = start(models[0].alias, channel, {{1, 1}, {0.1, 0.1}, {0.01}}, {.gravity = {1e-6}});
  flow.set_fraction(phase{1}, 0.02);
  flow.step(2000);
  CHECK(measure::permeability(flow, 0, {.force = 1e-6, .fluid = phase{1}}) == 0);
  CHECK(measure::permeability(flow, 0, {.force = 1e-6, .fluid = phase{2}}) ==
        doctest::Approx(256.0 / 12).epsilon(0.01));
}
