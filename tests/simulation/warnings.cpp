// What a run warns of, and the stable range that each model states.
#include <meniscus/geometry/combinations.hpp>
#include <meniscus/setup/units.hpp>
#include <support/drops.hpp>
#include <support/refusal.hpp>
#include <support/usual.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

struct listener {
  std::string text;
  options settings() {
    return {.warn = [this](const std::string& sentence) { text += sentence + '\n'; }};
  }
  doctest::String heard() const { return text.c_str(); }
};

const std::string allen_cahn = "allen_cahn<d2q9, 2, double>", free_energy = "free_energy<d2q9, 2, double>";

}  // namespace

TEST_CASE("risky values get a warning") {
  listener user;
  any_simulation flow = start(free_energy, box{32, 24}, {{1, 1}, {0.1, 1.8e-5}, {0.01}, 2}, user.settings());
  flow.set_velocity({0.2, 0});
  for (const char* word : {"viscosity of phase 2", "interface width", "Mach 0.35"})
    CHECK(user.heard() == Contains(word));
}

TEST_CASE("a drop of water at 1 m/s is accepted for the model that holds it, and others name that model") {
  const physical_flow impact{
      .fluids = {{998, 1.2}, {1e-6, 1.5e-5}, {0.072}}, .cell_size = 2e-3 / 50, .speed = 1};
  const stable_ranges& range = load_model(allen_cahn)->about().stable_range;
  CHECK(refusal([&] { choose_units(impact); }) == Contains("cell Reynolds number"));
  CHECK_NOTHROW(choose_units({impact.fluids, impact.cell_size, 10}, range));

  const mixture fluids = choose_units(impact, range).to_lattice(impact.fluids);
  listener holds, fails;
  start(allen_cahn, box{8, 8}, fluids, holds.settings());
  start("cahn_hilliard<d2q9, 2, double>", box{8, 8}, fluids, fails.settings());
  CHECK(holds.text.empty());
  CHECK(fails.heard() == Contains("below this model's stable range"));
  CHECK(fails.heard() == Contains("allen_cahn with its own collision"));
}

TEST_CASE("a run warns once when it reaches a high Mach number") {
  listener user;
  options settings = user.settings();
  settings.gravity = {1e-4};
  any_simulation flow = start(free_energy, box{8, 8}, alike, settings);
  flow.step(1600);
  CHECK(user.text.empty());
  flow.step(1600);
  CHECK(user.heard() == Contains("reached Mach 0.35 by step 2000"));
  CHECK(std::ranges::count(user.text, '\n') == 1);
}

TEST_CASE("a run warns of a drop that it does not resolve, however that was made") {
  for (const double radius : {2.0, 8.0})
    for (const bool is_sphere : {true, false}) {
      listener user;
      any_simulation flow = start(allen_cahn, box{48, 48}, alike, user.settings());
      if (is_sphere)
        flow.fill(phase{1}, sphere{{24, 24}, radius});
      else
        flow.fill(phase{1}, cylinder{.centre = {24, 24}, .radius = radius});
      flow.step(400);
      CHECK((user.text.find("phase 1 is not resolved") != std::string::npos) == (radius < 4));
    }
}

TEST_CASE("shapes that meet leave none of the phase that was there before") {
  const mixture three = three_fluids({1, 1, 1}, 0.1, {0.01, 0.01, 0.01});
  const half_space half{{20.3, 16}, {1, 2}};
  const sphere ball{{20, 16}, 9};
  any_simulation flow = start("free_energy<d2q9, 3, double>", box{40, 32}, three);
  flow.fill(phase{1}, half);
  flow.fill(phase{2}, ~half);
  CHECK(largest_magnitude(flow.fraction(phase{3})) < 1e-8);

  flow.fill(phase{3}, everywhere);
  flow.fill(phase{1}, ball);
  flow.fill(phase{2}, ball);
  CHECK(largest_magnitude(flow.fraction(phase{1})) < 1e-8);
}

TEST_CASE("a fill of the cells round a drop gives what one of all cells would") {
  const sphere ball{{150, 50}, 7};
  any_simulation near = start(free_energy, box{300, 100}, alike),
                 all = start(free_energy, box{300, 100}, alike);
  near.fill(phase{1}, ball);
  all.fill(phase{1}, implicit_shape{[&](const point& at) { return ball.distance(at); }});
  CHECK((near.fraction(phase{1}) == all.fraction(phase{1})));
}
