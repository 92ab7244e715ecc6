#ifdef MENISCUS_WITH_HDF5
#include <sys/resource.h>

#include <csignal>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/observers/drop_log.hpp>
#include <meniscus/observers/tracer_files.hpp>
#include <random>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using namespace meniscus::testing::checkpoints;
using doctest::Contains;

TEST_CASE("a run in SI keeps its bits through a restart on other ranks") {
  const scratch_folder folder;
  any_simulation whole = chip_in_si();
  whole.step(2'537);
  const scales at_restart = whole.units();
  whole.step(4'000);
  CHECK(whole.units().inertia > at_restart.inertia);
  CHECK(whole.origin()[0] > 0);
  const std::vector<std::uint64_t> expected = digest(whole);
  on_ranks(2, [&](const communicator& ranks) {
    any_simulation first = chip_in_si(run_on(ranks, {2, 1, 1}));
    first.step(2'537);
    write_checkpoint{folder / "part.h5"}(first);
  });
  any_simulation second = chip_in_si({.threads = 2});
  read_checkpoint(second, folder / "part.h5");
  CHECK(second.units() == at_restart);
  second.step(4'000);
  CHECK(digest(second) == expected);
  CHECK(second.time() == whole.time());
  CHECK(second.origin() == whole.origin());
}

TEST_CASE("logs and tracers are those of one run, however that is cut into calls, restarts and ranks") {
  const scratch_folder folder;
  const auto run_to = [&](const std::vector<std::int64_t>& ends, const std::filesystem::path& out,
                          int count) {
    on_ranks(count, [&](const communicator& ranks) {
      any_simulation flow{load_model("allen_cahn<d2q9, 2, double>"),
                          box{64, 32},
                          {{1, 1}, {0.1, 0.1}, {0.02}},
                          run_on(ranks)};
      flow.fill(phase{1}, sphere{{21.2, 16}, 9} | sphere{{42, 16}, 9});
      if (std::filesystem::exists(out / "state.h5")) read_checkpoint(flow, out / "state.h5");
      tracers dust({{30, 25}, {5, 5}});
      const drop_log drops{out / "drops.csv"};
      for (const std::int64_t end : ends)
        flow.run(end - flow.steps_done(), dust, every(50, drops),
                 every(70, probe_log{out / "probes.csv", {{32, 16}}}));
      write_checkpoint{out / "state.h5"}(flow);
    });
  };
  run_to({600}, folder / "whole", 1);
  std::mt19937 random(1);
  std::int64_t step = 0;
  for (int round = 0; step < 600; ++round) {
    std::vector<std::int64_t> ends(3);
    for (std::int64_t& end : ends)
      end = step = std::min<std::int64_t>(step + 10 * std::int64_t(random() % 7) + round % 2, 600);
    run_to(ends, folder / "cut", 1 + round % 3);
  }
  CHECK(detail::content_of(folder / "whole/drops.csv").find(",1,0,1,2\n") !=
        std::string::npos);  // They merge.
  for (const char* const name : {"drops.csv", "probes.csv", "state.h5"})
    CHECK_MESSAGE((detail::content_of(folder / "cut" / name) == detail::content_of(folder / "whole" / name)),
                  name);
}

TEST_CASE("100 steps equal 37, a restart on other ranks, and 63 more") {
  for (const model_case& model : model_cases()) {
    INFO(model.alias);
    const scratch_folder folder;
    any_simulation whole = displacement(model, {}, small);
    whole.step(100);
    write_checkpoint{folder / "whole.h5"}(whole);
    const std::vector<std::uint64_t> expected = digest(whole);

    on_ranks(2, [&](const communicator& ranks) {
      any_simulation first = displacement(model, run_on(ranks, {2, 1, 1}, 2), small);
      first.run(37, every(10, write_checkpoint{folder / "part.h5"}));
    });
    on_ranks(3, [&](const communicator& ranks) {
      any_simulation second = empty_displacement(model, run_on(ranks, {1, 3, 1}), small);
      read_checkpoint(second, folder / "part.h5");
      CHECK(second.steps_done() == 37);
      second.step(63);
      CHECK(digest(second) == expected);
      write_checkpoint{folder / "part.h5"}(second);
    });
    // The two files were written at different parities of the streaming.
    CHECK((detail::content_of(folder / "part.h5") == detail::content_of(folder / "whole.h5")));
  }
}

TEST_CASE_FIXTURE(saved_flow, "a checkpoint replaces all that a running simulation has") {
  CHECK(read_checkpoint(flow, file) == checkpoint_records{{"peak", {1.5, -2}}, {"none yet", {}}});
  flow.set_body_force(point{});
  write_checkpoint{file}(flow);
  any_simulation other = displacement(model, {}, small);
  other.step(3);
  other.fill(phase{2}, sphere{{3, 3}, 2});
  read_checkpoint(other, file);
  flow.step(4), other.step(4);
  CHECK(digest(other) == digest(flow));
}

TEST_CASE_FIXTURE(saved_flow, "a checkpoint keeps the remainder, also at step 0") {
  any_simulation first = displacement(model, {.remainder = phase{1}}, small),
                 second = empty_displacement(model, {}, small);
  write_checkpoint{file}(first);
  read_checkpoint(second, file);
  for (any_simulation* each : {&first, &second}) each->add_noise(phase{2}, 0.01), each->step(4);
  CHECK(digest(second) == digest(first));
  CHECK(refusal_by(empty_displacement(model, {.remainder = phase{2}}, small)) ==
        Contains("has phase 1 as its remainder"));
}

TEST_CASE_FIXTURE(saved_flow, "the checkpoint of another problem is refused by name") {
  for (const model_case& other : model_cases())
    if (other.name != model.name)
      CHECK(refusal_by(empty_displacement(other, {}, small)) == Contains("(a test) has "));
  CHECK(refusal_by(empty_displacement(model_cases().back(), {}, small)) ==
        Contains("another model: density_based(deviatoric, guo, sharp, constant_density), "
                 "compensated_cahn_hilliard(regularised, "
                 "smoothed), double_well, isotropic, but"));
  CHECK(refusal_by(empty_displacement(model, {}, {10, 14})) ==
        Contains("the size 14 x 10, but this run has 10 x 14"));

  const auto in = [&](const domain& geometry) {
    return any_simulation(load_model(model.alias), geometry, model.fluids);
  };
  CHECK(refusal_by(in(domain(flow.geometry()).set(face::y_max, wall{}))) ==
        Contains("the faces inlet, outlet, wall, symmetry"));
  domain blocked = flow.geometry();
  blocked.add(sphere{{2.5, 7.5}, 0.4});
  CHECK(refusal_by(in(blocked)) == Contains("cell (2, 7) is fluid there, but solid 2 in this run"));
  CHECK(refusal_by(in(domain(flow.geometry()).set(face::x_max, outlet{0.001}))) ==
        Contains("x_max pressure was 0 and is now 0.001"));
  CHECK_THROWS_WITH_AS(read_checkpoint(flow, folder / "none.h5"), Contains("none.h5"), file_error);
  CHECK_THROWS_AS(read_checkpoint(flow, folder.path()), file_error);
}

TEST_CASE_FIXTURE(saved_flow, "other parameters are refused, or used with a warning") {
  model.fluids.viscosity[1] = 0.15;
  std::string warning;
  any_simulation other =
      empty_displacement(model, {.warn = [&](const std::string& text) { warning = text; }}, small);
  const Contains change("viscosity was 0.3 0.1 0.2 and is now 0.3 0.15 0.2");
  CHECK(refusal([&] { read_checkpoint(other, file); }) == change);
  CHECK(other.steps_done() == 0);
  read_checkpoint(other, file, {.allow_changes = true});
  CHECK(doctest::String(warning.c_str()) == change);
  CHECK(digest(other) == digest(flow));
  flow.step(), other.step();
  CHECK(digest(other) != digest(flow));
}

TEST_CASE("a coefficient that another build has found is no change, but another input is") {
  const auto changes = [](double tension, double weight) {
    detail::checkpoint_header stored, run;
    stored.parameters["tension"] = {0.04}, run.parameters["tension"] = {tension};
    stored.coefficients["force_weight"] = {-0.29171569743500186}, run.coefficients["force_weight"] = {weight};
    run.iterated = {"force_weight"};
    return stored.changes_in(run).size();
  };
  CHECK(changes(0.04, -0.2917156974359829) == 0);
  CHECK(changes(0.04, -0.291716) == 0);
  CHECK(changes(0.04, -0.292) == 1);
  CHECK(changes(0.0400001, -0.2917156974359829) == 1);
}

TEST_CASE_FIXTURE(saved_flow, "a file that is cut off or damaged is refused, and changes nothing") {
  const std::string whole = detail::content_of(file);
  const std::vector<std::uint64_t> saved = digest(flow);
  any_simulation other = displacement(model, {}, small);
  const std::vector<std::uint64_t> before = digest(other);
  const auto refusal_of = [&](std::string_view content) {
    detail::replace_file(file, {content});
    return refusal([&] { read_checkpoint(other, file); });
  };
  for (const std::size_t length : {0UL, 5UL, 47UL, 48UL, 1000UL, whole.size() / 2, whole.size() - 1})
    CHECK(refusal_of(whole.substr(0, length)) == Contains("checkpoint.h5\" is cut off"));
  CHECK(refusal_of("step,time\n") == Contains("is not an HDF5 file"));
  std::string damaged = whole;
  damaged[whole.size() / 2] ^= 1;
  CHECK(refusal_of(damaged) == Contains("does not match its checksum"));
  CHECK(digest(other) == before);

  // A flipped bit is refused, unless it lies in a gap that nothing reads.
  int refused = 0, tried = 0;
  for (std::size_t at = 0; at < whole.size(); at += at < 6000 ? 11 : 211, ++tried) {
    damaged = whole;
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << at % 8));
    INFO("byte ", at);
    if (refusal_of(damaged).size() > 0)
      ++refused;
    else
      CHECK(digest(other) == saved);
  }
  CHECK(refused > tried / 2);
}

TEST_CASE_FIXTURE(saved_flow, "a full disk or a divergence leaves the last checkpoint whole") {
  const std::string whole = detail::content_of(file);
  const auto on_signal = std::signal(SIGXFSZ, SIG_IGN);
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  for (const rlim_t room : {0UL, 1000UL, whole.size() - 100}) {
    const rlimit tight{room, usual.rlim_max};
    std::atomic<int> failures = 0;
    setrlimit(RLIMIT_FSIZE, &tight);
    on_ranks(2, [&](const communicator& ranks) {
      try {
        write_checkpoint{file}(displacement(model, run_on(ranks), small));
      } catch (const file_error&) {
        ++failures;
      }
    });
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(failures == 2);
  }
  std::signal(SIGXFSZ, on_signal);

  flow.set_body_force(point{1e3});
  flow.step(3);
  CHECK_THROWS_AS(write_checkpoint{file}(flow), divergence_error);
  CHECK((detail::content_of(file) == whole));
  CHECK(!std::filesystem::exists(file.string() + ".part"));
}

#endif
