// The control of the gas has the same bits on any threads and ranks, and through a checkpoint.
#ifdef MENISCUS_WITH_HDF5
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/files.hpp>
#include <support/air_and_water.hpp>
#include <support/scratch_folder.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// Two bubbles merge across a periodic face and a third bursts, as a fourth passes a post. If the box
/// `is_open`, air also enters through the floor.
any_simulation busy_tank(bool is_open, options chosen) {
  domain tank{box{112, 80}};
  if (is_open) {
    tank.set(face::y_min, inlet{.composition = {1, 0}, .speed = 0.01}).set(face::y_max, outlet{0.001});
    tank.add(sphere{{60, 42}, 3}, wall{{60}});
  } else {
    chosen.reference_density = 0.7;
  }
  chosen.gravity = {0, -5e-5}, chosen.threads = std::max(chosen.threads, 1), chosen.warn = nullptr;
  any_simulation flow(load_model(planar), tank, air_in_water, chosen);
  for (const sphere& bubble : {sphere{{11.5, 30}, 10}, {{101.5, 32}, 9}, {{40, 54}, 9}, {{56, 26}, 10}})
    flow.fill(air, bubble);
  flow.fill(air, cuboid{{-99, 66}, {999, is_open ? 999.0 : 78.0}});
  return flow;
}

}  // namespace

TEST_CASE("bodies of gas merge and are fed alike on any threads and ranks, and through a restart") {
  for (const bool is_open : {true, false}) {
    const scratch_folder folder;
    any_simulation whole = busy_tank(is_open, {});
    const int at_first = measure::drop_count(whole, air);
    whole.step(830);
    CHECK(measure::drop_count(whole, air) < at_first);
    write_checkpoint{folder / "whole.h5"}(whole);

    const auto run_on = [&](const cell_index& split, int threads, std::int64_t last) {
      on_ranks(split[0] * split[1], [&](const communicator& ranks) {
        any_simulation flow = busy_tank(
            is_open, {.threads = threads, .ranks = {std::shared_ptr<void>(), &ranks}, .split = split});
        if (last > 23) read_checkpoint(flow, folder / "part.h5");
        flow.step(last - flow.steps_done());
        write_checkpoint{folder / "part.h5"}(flow);
      });
    };
    run_on({1, 3, 1}, 1, 23), run_on({2, 2, 1}, 1, 417), run_on({1, 1, 1}, 2, 830);
    CHECK((detail::content_of(folder / "part.h5") == detail::content_of(folder / "whole.h5")));
  }
}

TEST_CASE("bubbles in three dimensions are held alike on ranks, and with three fluids by both executors") {
  const auto bubbles = [](const std::shared_ptr<const scheme>& model, const mixture& fluids, options chosen) {
    const box bounds = model->about().dimensions == 3 ? box{36, 22, 20} : box{36, 22};
    chosen.gravity = {0, -1e-4}, chosen.warn = nullptr;
    any_simulation flow(model, domain{bounds}.set(face::y_min, wall{}).set(face::y_max, outlet{}), fluids,
                        chosen);
    flow.fill(air, sphere{bounds.centre() - point{12, 1}, 7}),
        flow.fill(air, sphere{bounds.centre() + point{5}, 8});
    flow.step(32);
    return flow;
  };
  const std::shared_ptr<const scheme> deep = load_model("allen_cahn<d3q19, 2, double>");
  snapshot alone, shared;
  alone.take(bubbles(deep, air_in_water, {.threads = 2}));
  on_ranks(4, [&](const communicator& ranks) {
    shared.take(bubbles(deep, air_in_water,
                        {.threads = 1, .ranks = {std::shared_ptr<void>(), &ranks}, .split = {2, 1, 2}}));
  });
  CHECK(shared.distance_to(alone) == 0);

  const std::string ternary = "allen_cahn<d2q9, 3, double>";
  const mixture three = three_fluids({0.0012, 0.8, 1}, 0.1, {0.01, 0.008, 0.005});
  CHECK(after_steps(bubbles(load_model(ternary), three, {}), 0)
            .distance_to(after_steps(bubbles(load_model(ternary, true), three, {}), 0)) < 1e-12);
}
#endif
