// Boxes that are large enough to be cut into strips and columns.
#include <meniscus/engine/parallel/threads.hpp>
#include <support/model_contract.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// Periodic; between mirrors; or with an inlet that reflects, an outlet, and balls across the edges of tiles.
domain faced(const box& bounds, const mixture& fluids, int kind) {
  domain geometry{bounds};
  for (int axis = 0; axis < bounds.dimensions() && kind == 1; ++axis) geometry.set_both(axis, symmetry{});
  if (kind < 2) return geometry;
  geometry.set(bounds.bottom(), inlet{.composition = {0.5, 0.5}, .pressure = 1e-5})
      .set(bounds.top(), outlet{});
  for (const double share : {0.0, 1.0 / 3, 0.5}) {
    const point centre{share * bounds.size(0), share * bounds.size(1), bounds.centre()[2]};
    geometry.add(sphere{centre, 2.2}, share == 0 ? wetting_wall(fluids, 0.3) : wall{.interpolated = true});
  }
  return geometry;
}

}  // namespace

TEST_CASE("a box of many tiles matches the reference, with the same bits on any threads and ranks") {
  const mixture two{{1, 0.05}, {0.2, 0.1}, {1e-3}};
  for (const auto& [name, size] : {std::pair{"allen_cahn<d3q19, 2, double>", box{453, 67, 3}},
                                   {"allen_cahn<d2q9, 2, double>", box{1031, 13}}})
    for (int kind = 0; kind < 3; ++kind) {
      const std::string alias = name;
      INFO(alias, ", faces ", kind);
      const domain geometry = faced(size, two, kind);
      const snapshot alone = after_steps(random_flow(load_model(alias), geometry, two, 1, {.threads = 1}), 3);
      CHECK(alone.distance_to(after_steps(random_flow(load_model(alias, true), geometry, two, 1), 3)) <
            1e-12);
      for (const int threads : {3, 6})
        CHECK(alone.distance_to(after_steps(
                  random_flow(load_model(alias), geometry, two, 1, {.threads = threads}), 3)) == 0);
      for (const cell_index& split : {cell_index{2, 1, 1}, {1, 2, 1}}) {
        snapshot shared;
        on_ranks(2, [&](const communicator& ranks) {
          any_simulation flow =
              random_flow(load_model(alias), geometry, two, 1,
                          {.threads = 1, .ranks = {std::shared_ptr<void>(), &ranks}, .split = split});
          flow.step(3);
          shared.take(flow);
        });
        CHECK(shared.distance_to(alone) == 0);
      }
    }
}

TEST_CASE("the sweep matches the reference with other collisions, forcings and stencils") {
  const mixture two{{1, 1}, {0.2, 0.1}, {1e-3}};
  for (const std::string type :
       {"free_energy<d2q9>::with<collision::regularised>::with<forcing::he>::with<stencil::axis_central>",
        "fakhari2017<d2q9, 2, double, "
        "d2q5>::with<collision::trt>::with<forcing::guo>::with<transport::frozen>"}) {
    INFO(type);
    const auto fused = catalogue::load({"models::" + type}),
               plain = catalogue::load({"reference<models::" + type + ">"});
    check_matches_reference(fused, plain, two, 12);
    CHECK(after_steps(random_flow(fused, box{1100, 9}, two, 1, {.threads = 2}), 3)
              .distance_to(after_steps(random_flow(plain, box{1100, 9}, two, 1), 3)) < 1e-12);
  }
}

TEST_CASE("a cell stores only the moments that its collisions read") {
  CHECK(load_model("allen_cahn<d3q19, 2, double>")->about().stored ==
        9 + 4 + 2);  // With the pressure and its jump.
  CHECK(load_model("zhao2022<d2q9, 3, double>")->about().stored == 27);
}

TEST_CASE("an exception on any thread ends the work of all, and reaches the caller") {
  for (const int failing : {0, 2}) {
    std::atomic<int> rounds = 0;
    const auto work = [&](detail::team& threads) {
      for (int round = 0; round < 10 && threads.is_well(); ++round)
        threads.share_out([&](int share) {
          rounds = std::max<int>(rounds, round);
          if (share == failing && round == 3) throw file_error("full");
        });
    };
    CHECK_THROWS_AS(detail::in_team(3, work), file_error);
    CHECK(rounds == 3);
  }
}

TEST_CASE("the fractions that are kept for the fluid cells are those of a sweep, in rows of several tiles") {
  const mixture two{{1, 0.5}, {0.2, 0.1}, {1e-3}};
  for (const int kind : {0, 2}) {
    any_simulation flow(load_model("allen_cahn<d2q9, 2, double>"), faced(box{1031, 13}, two, kind), two,
                        {.threads = 2});
    flow.set_fraction(phase{1}, [](const point& at) { return 0.5 + 0.4 * std::sin(0.1 * at[0] + at[1]); });
    flow.step(2);
    for (const int place : {0, 1}) CHECK(flow.fraction(phase{place + 1}) == flow.named("fractions", place));
  }
}
