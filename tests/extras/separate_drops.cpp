// Drops that do not merge. tests/python/test_emulsions.py holds them to theory.
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/files.hpp>
#include <support/scratch_folder.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

std::string kept_apart(const std::string& alias) { return with_extras(alias, {"separate_drops<1>"}); }
const std::string apart_in_plane = kept_apart("allen_cahn<d2q9, 2, double>");
const mixture heavy_drops{{1.2, 1}, {0.1, 0.1}, {0.02}}, light_drops{{0.8, 1}, {0.1, 0.1}, {0.02}},
    air_bubbles{{0.00125, 1}, {0.1, 0.1}, {0.005}};

/// A crowd between an inlet and an outlet, round a post. One drop is cut in two, and some films break.
any_simulation crowded_duct(const std::shared_ptr<const scheme>& model, const mixture& fluids,
                            options chosen) {
  const bool is_deep = model->about().dimensions == 3;
  domain duct{is_deep ? box{48, 30, 26} : box{90, 56}};
  duct.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.02}).set(face::x_max, outlet{});
  duct.add(sphere{{30, 3}, 5}, wall{{150}});
  chosen.warn = nullptr;
  any_simulation flow(model, duct, fluids, chosen);
  flow.fill(phase{1}, packing{is_deep ? 0.5 : 0.75, 9, 0.2, 3});
  flow.fill(phase{2}, cuboid{{20, -99, -99}, {24, 30, 99}});
  flow.merge_drops_after([](const film& each) { return each.drops[0] % 3 == 0 ? 150 : 1e9; });
  return flow;
}

double largest_change(const std::vector<double>& before, const std::vector<double>& after) {
  REQUIRE(before.size() == after.size());
  double most = 0;
  for (std::size_t k = 0; k < before.size(); ++k) most = std::max(most, std::abs(after[k] / before[k] - 1));
  return most;
}

}  // namespace

#ifdef MENISCUS_WITH_HDF5
TEST_CASE("separate drops have the same bits on any threads and ranks, and through a restart") {
  for (const mixture& fluids : {heavy_drops, light_drops, air_bubbles}) {
    const scratch_folder folder;
    any_simulation whole = crowded_duct(load(apart_in_plane), fluids, {.threads = 1});
    const int at_first = measure::drop_count(whole);
    whole.step(530);
    CHECK(measure::drop_count(whole) < at_first);
    write_checkpoint{folder / "whole.h5"}(whole);

    const auto run_on = [&](const cell_index& split, int threads, std::int64_t last) {
      on_ranks(split[0] * split[1], [&](const communicator& ranks) {
        any_simulation flow =
            crowded_duct(load(apart_in_plane), fluids,
                         {.threads = threads, .ranks = {std::shared_ptr<void>(), &ranks}, .split = split});
        if (last > 123) read_checkpoint(flow, folder / "part.h5");
        flow.step(last - flow.steps_done());
        write_checkpoint{folder / "part.h5"}(flow);
        if (last < 530) return;
        const std::vector<double> volumes = measure::drop_volumes(flow);
        if (ranks.rank() == 0) CHECK(volumes == measure::drop_volumes(whole));
      });
    };
    run_on({1, 2, 1}, 1, 123), run_on({3, 2, 1}, 1, 417), run_on({1, 1, 1}, 2, 530);
    CHECK((detail::content_of(folder / "part.h5") == detail::content_of(folder / "whole.h5")));
  }
}

TEST_CASE("a stored emulsion opens, with its numbers and the ages of its films") {
  const std::filesystem::path file = MENISCUS_TEST_DIR "/checkpoint/version_5/separate_drops.h5";
  const auto row = [] {
    any_simulation flow = begin(apart_in_plane, box{36, 20}, heavy_drops);
    for (const double x : {9.0, 27.0}) flow.fill(phase{1}, sphere{{x, 10}, 8.5});
    return flow;
  };
  any_simulation fresh = row(), stored = row();
  fresh.step(250);
  read_checkpoint(stored, file);
  fresh.step(100), stored.step(100);
  CHECK(stored.separate_drops().films.at(0).drops == std::array{1, 2});
  CHECK(stored.separate_drops().films.at(0).age == 350);
  CHECK(largest_change(measure::drop_volumes(fresh), measure::drop_volumes(stored)) < 1e-3);
}
#endif

TEST_CASE("both executors agree on separate drops" * doctest::test_suite("long")) {
  for (const mixture& fluids : {heavy_drops, air_bubbles})
    CHECK(after_steps(crowded_duct(load(apart_in_plane), fluids, {}), 210)
              .distance_to(after_steps(crowded_duct(load("reference<" + apart_in_plane + ">"), fluids, {}),
                                       210)) < 1e-10);
}

TEST_CASE("separate drops in three dimensions have the same bits on ranks" * doctest::test_suite("long")) {
  const std::shared_ptr<const scheme> model = load(kept_apart("allen_cahn<d3q19, 2, double>"));
  for (const mixture& fluids : {heavy_drops, air_bubbles}) {
    const snapshot alone = after_steps(crowded_duct(model, fluids, {.threads = 2}), 230);
    snapshot shared;
    on_ranks(4, [&](const communicator& ranks) {
      any_simulation flow = crowded_duct(
          model, fluids, {.threads = 1, .ranks = {std::shared_ptr<void>(), &ranks}, .split = {2, 1, 2}});
      flow.step(230), shared.take(flow);
    });
    CHECK(shared.distance_to(alone) == 0);
  }
}

TEST_CASE("drops on an axis are pressed together, and keep their volumes" * doctest::test_suite("long")) {
  for (const double density : {1.5, 0.5}) {
    domain tube{box{20, 90}};
    tube.make_axisymmetric().set(face::x_max, wall{{180}}).set_both(1, wall{{180}});
    any_simulation flow = begin(kept_apart("allen_cahn<d2q9_rz, 2, double>"), tube,
                                {{density, 1}, {0.1, 0.1}, {0.02}}, {.gravity = {0, 6e-5 / (1 - density)}});
    for (const double radius : {11.0, 12.0, 13.0})
      flow.fill(phase{1}, sphere{{0, 27 * radius - 283}, radius});
    const std::vector<double> first = measure::drop_volumes(flow);
    flow.step(12'000);
    CHECK(flow.separate_drops().films.size() == 2);
    CHECK(largest_change(first, measure::drop_volumes(flow)) < 0.01);
  }
}

TEST_CASE("a crowd in single precision, with a surfactant, keeps its drops and returns to its coverage" *
          doctest::test_suite("long")) {
  for (const mixture& fluids : {heavy_drops, light_drops}) {
    domain cell{box{96, 96}};
    cell.set(face::y_min, wall{.contact_angle = {180}, .velocity = {-0.02}})
        .set(face::y_max, wall{.contact_angle = {180}, .velocity = {0.02}});
    any_simulation flow = begin(
        with_extras("allen_cahn<d2q9, 2, float>", {"separate_drops<>", "soluble_surfactant<>"}), cell, fluids,
        {.coefficients = {{"surfactant.adsorption", {0.02}}, {"surfactant.desorption", {0.002}}}});
    flow.fill(phase{1}, packing{0.7, 13, 0.1, 5});
    flow.set_scalar("dissolved surfactant", 0.1),
        flow.set_scalar("surfactant", 0.5);  // They are in equilibrium.
    const auto amount = [&] {
      return measure::total(flow, flow.named("surfactant amount", 0)) +
             measure::total(flow, flow.named("surfactant amount", 1));
    };
    const std::vector<double> first = measure::drop_volumes(flow);
    const double before = amount();
    flow.step(8000);
    CHECK(largest_change(first, measure::drop_volumes(flow)) < 0.02);
    flow.change(
        [](conditions& now) { now.wall_at(face::y_min).velocity = now.wall_at(face::y_max).velocity = {}; });
    flow.step(6000);
    CHECK(amount() == close_to(before, 1e-4));
    const field<> own = flow.separate_drops().fraction, coverage = flow.scalar("surfactant");
    double least = 1, most = 0;
    for_each_cell(flow.part(), [&](const cell_index& at) {
      if (std::abs(own[at] - 0.5) < 0.2)
        least = std::min(least, coverage[at]), most = std::max(most, coverage[at]);
    });
    CHECK(least == close_to(0.5, 0.1));
    CHECK(most == close_to(0.5, 0.1));
  }
}
