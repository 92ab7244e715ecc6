// Probes, tracers, the table of drops, and the exchange with a coupled solver.
#include <atomic>
#include <meniscus/observers/drop_log.hpp>
#include <meniscus/observers/tracer_files.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;
using std::numbers::pi;

TEST_CASE("values between cells are exact for a linear flow, up to its walls and across periodic faces") {
  domain gap{box{6, 10}};
  gap.set(face::y_min, wall{}).set(face::y_max, wall{.velocity = {0.01}});
  for (const int count : {1, 2})
    on_ranks(count, [&](const communicator& ranks) {
      any_simulation flow = start(free_energy, gap, alike, on(ranks));
      flow.set_velocity([](const point& at) { return point{0.001 * at[1]}; });
      const std::vector positions = measure::line({-3.3, 0}, {8.1, 10}, 57);
      const std::vector values = measure::values_at(flow, positions);
      for (std::size_t k = 0; k < values.size() && ranks.rank() == 0; ++k) {
        CHECK(std::abs(values[k].velocity[0] - 0.001 * positions[k][1]) < 1e-15);
        CHECK(values[k].fraction[1] == close_to(1, 1e-14));
      }
      CHECK(refusal([&] { measure::values_at(flow, point{1, 10.1}); }) == Contains("outside the box"));
    });
}

TEST_CASE("tracers in a steady vortex keep their radius, and turn at its rate") {
  constexpr double spin = 1e-3;
  const point centre{32, 32};
  domain drum{box{64, 64}};
  drum.add(~sphere{centre, 30}, {.spin = {0, 0, spin}, .pivot = centre, .interpolated = true});
  any_simulation flow = start(free_energy, drum, alike);
  flow.step(8000);
  tracers particles(measure::line(centre + point{3}, centre + point{27}, 9));
  flow.run(std::llround(3 * 2 * pi / spin), particles);
  for (int k = 0; k < 9; ++k) {
    const point arm = particles.positions()[k] - centre;
    CHECK(norm(arm) == close_to(3 + 3 * k, 0.005));
    CHECK(std::abs(std::atan2(arm[1], arm[0])) < 0.005 * 3 * 2 * pi);
  }
}

TEST_CASE("the table of drops follows a drop across a periodic face, and sees a merge and a split") {
  for (const int count : {1, 3})
    on_ranks(count, [&](const communicator& ranks) {
      any_simulation flow = start(allen_cahn, box{96, 48}, alike, on(ranks));
      flow.fill(phase{1}, sphere{{40, 24}, 8} | sphere{{84, 25}, 11});
      flow.set_velocity(point{0.02});
      measure::drop_tracker tracker;
      std::vector drops = tracker.update(flow);
      for (int look = 0; look < 4; ++look) flow.step(200), drops = tracker.update(flow);
      REQUIRE(drops.size() == 2);
      CHECK(drops[0].number == 1);
      CHECK(drops[0].parents.empty());
      CHECK(drops[0].volume == close_to(pi * 121, 0.01));
      CHECK(norm(drops[0].centre - point{4, 25}) < 0.2);
      CHECK(norm(drops[1].centre - point{56, 24}) < 0.2);
      CHECK(drops[1].velocity[0] == close_to(0.02, 0.01));

      flow.fill(phase{1}, cuboid{{4, 20}, {56, 28}});
      drops = tracker.update(flow);
      REQUIRE(drops.size() == 1);
      CHECK((drops[0].number == 3 && drops[0].has_merged && !drops[0].has_split &&
             drops[0].parents == std::vector{1, 2}));
      flow.fill(phase{2}, cuboid{{26, 0}, {38, 48}});
      drops = tracker.update(flow);
      REQUIRE(drops.size() == 2);
      CHECK((drops[1].number == 5 && drops[1].has_split && !drops[1].has_merged &&
             drops[1].parents == std::vector{3}));
    });
}

TEST_CASE("VTK and Python read the files of probes, tracers and drops") {
  const scratch_folder folder;
  any_simulation flow = start(allen_cahn, box{48, 40}, alike);
  flow.fill(phase{1}, sphere{{16, 20}, 10});
  flow.set_velocity(point{0.01});
  const scales units{.length = 1e-3, .time = 1e-2};
  tracers particles({{40, 3}, {41, 4}});
  flow.run(200, particles, every(100, write_tracers{particles, folder.path(), units}),
           every(100, probe_log{folder / "probes.csv", {{17, 20}, {42, 3}}, units}),
           every(100, drop_log{folder / "drops.csv", phase{1}, units}));
  const std::string command = fmt::format("'{}' '{}/controls/read_back.py' '{}'", MENISCUS_PYTHON,
                                          MENISCUS_TEST_DIR, folder.path().string());
  CHECK(std::system(command.c_str()) == 0);
}

TEST_CASE("a coupled solver reads several fields and writes a force, and allocates nothing") {
  const mixture fluids{{0.1, 1}, {0.1, 0.1}, {0.01}};  // The model holds these phases in the other order.
  domain tank{box{37, 29}};
  tank.add(sphere{{30, 6}, 3});
  any_simulation flow = start(allen_cahn, tank, fluids), twin = start(allen_cahn, tank, fluids);
  const std::size_t cells = flow.part().cells();
  std::vector<double> velocity(2 * cells), fractions(2 * cells), pressure(cells), force(2 * cells);
  for (any_simulation* each : {&flow, &twin}) each->fill(phase{1}, sphere{{14, 15}, 9});

  std::int64_t allocated = 0;
  for (int round = 0; round < 6; ++round) {
    const std::int64_t before = allocations;
    flow.read({{"fractions", fractions}, {"velocity", velocity}, {"pressure", pressure}});
    for (std::size_t k = 0; k < cells; ++k)
      force[2 * k + 1] = 1e-5 * fractions[2 * k] - 0.01 * velocity[2 * k + 1];
    flow.write_body_force(force);
    flow.step();
    if (round >= 2) allocated += allocations - before;

    const std::int64_t before_twin = allocations;
    const field<> c = twin.fraction(phase{1}), p = twin.pressure();
    field<point> pull = twin.velocity();
    CHECK(allocations > before_twin);
    CHECK(std::ranges::equal(p.values(), pressure));
    for_each_cell(twin.part(), [&](const cell_index& cell) {
      pull[cell] = {0, 1e-5 * c[cell] - 0.01 * pull[cell][1]};
    });
    twin.set_body_force(pull);
    twin.step();
  }
  CHECK(allocated == 0);
  CHECK(refusal([&] { flow.read({{"velocity", pressure}}); }) == Contains("need 2 each"));
  CHECK(refusal([&] { flow.read({{"speed", pressure}}); }) == Contains("no field named"));
  CHECK(refusal([&] { flow.write_body_force(pressure); }) == Contains("need 2 each"));
  CHECK(after_steps(std::move(flow), 1).distance_to(after_steps(std::move(twin), 1)) < 1e-14);
}
