#ifdef MENISCUS_WITH_HDF5
#include <sys/resource.h>

#include <csignal>
#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/lattice/lattices.hpp>
#include <meniscus/observers/drop_log.hpp>
#include <meniscus/observers/tracer_files.hpp>
#include <random>
#include <support/displacement.hpp>
#include <support/refusal.hpp>
#include <support/scratch_folder.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

constexpr cell_index small{14, 10, 6};

options on(const communicator& ranks, const cell_index& split = {}, int threads = 1) {
  return {.threads = threads, .ranks = {std::shared_ptr<void>(), &ranks}, .split = split};
}

/// A small flow after a few steps, and its checkpoint.
struct saved_flow {
  saved_flow() {
    flow.step(5);
    write_checkpoint{file, "a test"}(flow, {{"peak", {1.5, -2}}, {"none yet", {}}});
  }

  model_case model = model_cases()[0];
  any_simulation flow = displacement(model, {}, small);
  scratch_folder folder;
  std::filesystem::path file = folder / "new folder é" / "checkpoint.h5";

  doctest::String refusal_by(any_simulation other) const {
    return refusal([&] { read_checkpoint(other, file); });
  }

  bool python(const std::string& job) const {
    return std::system(fmt::format(MENISCUS_PYTHON " '" MENISCUS_TEST_DIR "/checkpoint/with_h5py.py' '{}' {}",
                                   file.string(), job)
                           .c_str()) == 0;
  }
};

/// Figures that depend on the meaning of all populations.
std::vector<double> totals_of(const flow_view& flow) {
  return {measure::volume(flow, phase{1}), measure::kinetic_energy(flow), measure::free_energy(flow),
          measure::pressure_drop(flow, 0)};
}

std::filesystem::path fixture_of(const model_case& model, int version) {
  return fmt::format(MENISCUS_TEST_DIR "/checkpoint/version_{}/{}.h5", version, model.name);
}
constexpr cell_index fixture_size{8, 6, 4};
constexpr int fixture_steps = 3;  ///< A fixture records the totals that follow this much later.

/// Of those totals with today's. Up to version 3 they come from other rules at walls, which most cells touch.
double agreement_with(int version) { return version > 3 ? 1e-6 : 0.05; }

/// The set-up of the model's fixtures, with a composition of earlier_models.hpp.
any_simulation with_earlier(const std::string& type, const model_case& model) {
  const any_simulation today = empty_displacement(model, {}, fixture_size);
  return {catalogue::load({"reference<testing::" + type + ">", "checkpoint/earlier_models.hpp"}),
          today.geometry(),
          model.fluids,
          {.gravity = -1e-6 * today.bounds().up(), .warn = nullptr}};
}

/// The composition that wrote the model's fixture of this version.
any_simulation as_in_version(int version, const model_case& model) {
  if (version == 2 && model.name == "allen_cahn") return with_earlier("always_sharpened<3>", model);
  if (version == 1 && model.name == "allen_cahn")
    return with_earlier("earlier_allen_cahn<3, testing::deviatoric_with_populations>", model);
  if (version == 1 && model.name == "free_energy") return with_earlier("earlier_free_energy<d2q9, 3>", model);
  if (version == 1 && model.name == "free_energy_3d")
    return with_earlier("earlier_free_energy<d3q19, 2>", model);
  return empty_displacement(model, {}, fixture_size);
}

/// Oil carries water along a shallow channel in SI. The step grows, inertia is added, and the box moves.
any_simulation chip_in_si(const options& settings = {}) {
  domain chip{{240e-6, 120e-6}, {.cell_size = 5e-6, .depth = 200e-6}};
  chip.set_both(1, wall{.contact_angle = {120}}).set(face::x_max, outlet{});
  chip.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.02});
  chip.add_inlet(face::x_min, sphere{{0, 60e-6}, 20e-6}, {.composition = {0, 1}, .speed = 0.03});
  any_simulation flow{load_model("allen_cahn<d2q9, 2, double>"),
                      chip,
                      {.density = {998, 900}, .tension = {2e-3}, .dynamic_viscosity = {5e-3, 0.05}},
                      settings};
  flow.fill(phase{1}, sphere{{120e-6, 20e-6}, 45e-6});
  flow.follow(phase{1});
  return flow;
}
const std::filesystem::path si_fixture = MENISCUS_TEST_DIR "/checkpoint/version_5/chip_in_si.h5";
constexpr time_span si_fixture_span{3e-3};

}  // namespace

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
    any_simulation first = chip_in_si(on(ranks, {2, 1, 1}));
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
      any_simulation flow{
          load_model("allen_cahn<d2q9, 2, double>"), box{64, 32}, {{1, 1}, {0.1, 0.1}, {0.02}}, on(ranks)};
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

TEST_CASE("a checkpoint in SI of format 5 opens") {
  any_simulation flow = chip_in_si();
  const std::vector<double> stored = read_checkpoint(flow, si_fixture).at("totals");
  CHECK(flow.time() == doctest::Approx(si_fixture_span.seconds).epsilon(1e-2).scale(0));
  CHECK(flow.units().inertia > 1);
  CHECK(flow.origin()[0] > 0);
  flow.step(fixture_steps);
  for (std::size_t k = 0; k < stored.size(); ++k)
    CHECK(totals_of(flow)[k] == doctest::Approx(stored[k]).epsilon(agreement_with(5)).scale(0));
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
      any_simulation first = displacement(model, on(ranks, {2, 1, 1}, 2), small);
      first.run(37, every(10, write_checkpoint{folder / "part.h5"}));
    });
    on_ranks(3, [&](const communicator& ranks) {
      any_simulation second = empty_displacement(model, on(ranks, {1, 3, 1}), small);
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
  CHECK(
      refusal_by(empty_displacement(model_cases().back(), {}, small)) ==
      Contains("another model: density_based(deviatoric, guo, sharp), compensated_cahn_hilliard(regularised, "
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
        write_checkpoint{file}(displacement(model, on(ranks), small));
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

TEST_CASE_FIXTURE(saved_flow, "h5py reads a checkpoint as the manual describes it") {
  CHECK(python(fmt::format("check {}", measure::mass(flow))));
  const std::vector<std::uint64_t> saved = digest(flow);
  REQUIRE(python("compress"));
  flow.step(2);
  read_checkpoint(flow, file);
  CHECK(digest(flow) == saved);
  REQUIRE(python("date_forward"));
  CHECK(refusal([&] { read_checkpoint(flow, file); }) ==
        Contains("has format version 6, and this release reads up to version 5"));
}

TEST_CASE_FIXTURE(saved_flow, "the checkpoints of versions 2 and 3 open with every bit of their state") {
  for (const int version : {2, 3})
    for (const model_case& each : model_cases()) {
      INFO(each.alias, ", version ", version);
      any_simulation old = as_in_version(version, each);
      read_checkpoint(old, fixture_of(each, version));
      write_checkpoint{file}(old);
      CHECK(python(fmt::format("holds_state_of '{}'", fixture_of(each, version).string())));
    }
}

TEST_CASE("the checkpoints of every format version open whole, and run on") {
  for (int version = 1; version <= detail::checkpoint_version; ++version)
    for (const model_case& model : model_cases()) {
      INFO(model.alias, ", version ", version);
      any_simulation flow = as_in_version(version, model);
      const std::vector<double> stored = read_checkpoint(flow, fixture_of(model, version)).at("totals");
      CHECK(flow.steps_done() == 7);
      flow.step(fixture_steps);
      const std::vector<double> totals = totals_of(flow);
      for (std::size_t i = 0; i < totals.size(); ++i)
        CHECK(totals[i] == doctest::Approx(stored.at(i)).epsilon(agreement_with(version)).scale(0));
    }
}

TEST_CASE("a checkpoint that lacks the last pressure jumps opens whole, also into a run that has them") {
  const model_case model = model_cases()[2];
  const std::filesystem::path file = fixture_of({"allen_cahn_without_jumps", model.alias, model.fluids}, 2);
  any_simulation fresh = empty_displacement(model, {}, fixture_size),
                 used = displacement(model, {}, fixture_size);
  used.step(3);
  const std::vector<double> stored = read_checkpoint(fresh, file).at("totals");
  read_checkpoint(used, file);
  CHECK(digest(used) == digest(fresh));
  fresh.step(fixture_steps);
  // The totals are those of a scheme with another surface force.
  const std::vector<double> totals = totals_of(fresh);
  for (std::size_t i = 0; i < totals.size(); ++i)
    CHECK(totals[i] == doctest::Approx(stored.at(i)).epsilon(0.05).scale(0));
}

TEST_CASE("a checkpoint with the surface force by_tensions opens under the form that it stood for") {
  const model_case model{
      "allen_cahn_by_tensions", "allen_cahn<d2q9, 2, double>", {{0.1, 1}, {0.3, 0.1}, {0.001}}};
  any_simulation flow = with_earlier("earlier_allen_cahn<2>", model);
  const std::vector<double> stored = read_checkpoint(flow, fixture_of(model, 2)).at("totals");
  flow.step(fixture_steps);
  const std::vector<double> totals = totals_of(flow);
  for (std::size_t i = 0; i < totals.size(); ++i)
    CHECK(totals[i] == doctest::Approx(stored.at(i)).epsilon(agreement_with(2)).scale(0));
}

TEST_CASE("a checkpoint of version 1 opens under an alias that has taken other policies since") {
  for (const model_case& model : model_cases()) {
    INFO(model.alias);
    std::string said;
    any_simulation old = as_in_version(1, model),
                   flow = empty_displacement(model, {.warn = [&](const std::string&text) { said += text; }},
                                             fixture_size);
    read_checkpoint(old, fixture_of(model, 1)), read_checkpoint(flow, fixture_of(model, 1));
    CHECK((said.find("successors") != said.npos) == (flow.about().policies != old.about().policies));

    const auto same = [&](const field<>& a, const field<>& b) {
      return std::ranges::equal(a.values(), b.values(),
                                [](double p, double q) { return std::abs(p - q) < 1e-13; });
    };
    const auto flux = [](const any_simulation& each) {
      field<> values = each.named("flow populations", 0);
      for (int i = 1; i < (each.about().dimensions == 2 ? 9 : 19); ++i)
        for_each_cell(each.part(), [&, f = each.named("flow populations", i)](const cell_index& cell) {
          values[cell] +=
              f[cell] * (1 + (each.about().dimensions == 2 ? d2q9::velocity[i] : d3q19::velocity[i])[0]);
        });
      return values;
    };
    CHECK(same(flux(flow), flux(old)));
    // The old fractions of the free-energy model add up to the density, and today's to 1.
    field<> total(old.part());
    for (int i = 1; i <= model.fluids.phases(); ++i)
      for_each_cell(old.part(),
                    [&, c = old.fraction(phase{i})](const cell_index& cell) { total[cell] += c[cell]; });
    for (int i = 1; i <= model.fluids.phases(); ++i) {
      field<> c = flow.fraction(phase{i});
      if (model.name.starts_with("free_energy"))
        for_each_cell(old.part(), [&](const cell_index& cell) { c[cell] *= total[cell]; });
      CHECK(same(c, old.fraction(phase{i})));
    }
    CHECK_NOTHROW(flow.step(400));
  }
  any_simulation lean(load_model("zhao2022<d2q9, 3, double>"),
                      displacement_domain(model_cases()[2].fluids, {8, 6}), model_cases()[2].fluids);
  CHECK(refusal([&] { read_checkpoint(lean, fixture_of(model_cases()[2], 1)); }) ==
        Contains("another model"));
}

// Run by hand for a new model or a new version of the format. It leaves the fixtures that exist alone.
TEST_CASE("make the missing fixtures" * doctest::skip()) {
  for (const model_case& model : model_cases()) {
    const std::filesystem::path file = fixture_of(model, detail::checkpoint_version);
    if (std::filesystem::exists(file)) continue;
    any_simulation flow = displacement(model, {}, fixture_size);
    any_simulation later = displacement(model, {}, fixture_size);
    flow.step(7), later.step(7 + fixture_steps);
    write_checkpoint{file, model.alias}(flow, {{"totals", totals_of(later)}});
  }
  if (std::filesystem::exists(si_fixture)) return;
  any_simulation flow = chip_in_si(), later = chip_in_si();
  flow.run(si_fixture_span), later.step(flow.steps_done() + fixture_steps);
  write_checkpoint{si_fixture}(flow, {{"totals", totals_of(later)}});
}
#endif
