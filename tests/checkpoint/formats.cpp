// The format of a checkpoint, and the stored files of each of its versions.
#ifdef MENISCUS_WITH_HDF5
#include <meniscus/io/checkpoint_header.hpp>
#include <meniscus/io/files.hpp>
#include <meniscus/lattice/lattices.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;
using namespace meniscus::testing::checkpoints;
using doctest::Contains;

namespace {

/// Figures that depend on the meaning of all populations.
std::vector<double> totals_of(const flow_view& flow) {
  return {measure::volume(flow, phase{1}), measure::kinetic_energy(flow), measure::free_energy(flow),
          measure::pressure_drop(flow, 0)};
}

bool same(const field<>& a, const field<>& b) {
  return std::ranges::equal(a.values(), b.values(),
                            [](double p, double q) { return std::abs(p - q) < 1e-13; });
}

std::filesystem::path fixture_of(const model_case& model, int version) {
  return fmt::format(MENISCUS_TEST_DIR "/checkpoint/version_{}/{}.h5", version, model.name);
}
constexpr cell_index fixture_size{8, 6, 4};
constexpr int fixture_steps = 3;  ///< A fixture records the totals that follow this much later.

/// Of those totals with today's. Up to version 3 they come from other rules at walls, which most cells touch.
double agreement_with(int version) { return version > 3 ? 1e-6 : 0.05; }

/// The set-up of the model's fixtures, with a composition of earlier_models.hpp.
any_simulation with_earlier(const std::string& type, const model_case& model,
                            const coefficient_map& own = {}) {
  const any_simulation today = empty_displacement(model, {}, fixture_size);
  return {catalogue::load({"reference<testing::" + type + ">", "checkpoint/earlier_models.hpp"}),
          today.geometry(),
          model.fluids,
          {.gravity = -1e-6 * today.bounds().up(), .coefficients = own, .warn = nullptr}};
}

/// The composition that wrote the model's fixture of this version.
any_simulation as_in_version(int version, const model_case& model) {
  if (version == 2 && model.name == "allen_cahn") return with_earlier("always_sharpened<3>", model);
  if (version == 1 && model.name == "allen_cahn")
    return with_earlier("earlier_allen_cahn<3, testing::deviatoric_with_populations>", model);
  const coefficient_map cubic{{"wall_trace", {0}}};
  const std::string free_energy = version == 1 ? "earlier_free_energy" : "compressible_free_energy";
  if (version < 6 && model.name == "free_energy")
    return with_earlier(free_energy + "<d2q9, 3>", model, cubic);
  if (version < 6 && model.name == "free_energy_3d")
    return with_earlier(free_energy + "<d3q19, 2>", model, cubic);
  if (version < 6 && model.name == "cahn_hilliard") return with_earlier("heavy_gas", model, cubic);
  if (version < 6 && model.name == "n_phase") {
    model_case slow = model;
    slow.fluids.mobility = 0.5 / (4 * 0.015);
    return with_earlier("smooth_n_phase", slow, {{"tau_phase", {0.52}}, {"wall_trace", {0}}});
  }
  if (version == 6 && model.name == "cahn_hilliard") return with_earlier("striped_cahn_hilliard", model);
  if (version == 6 && model.name == "n_phase") return with_earlier("unbounded_n_phase", model);
  return empty_displacement(model, {}, fixture_size);
}

/// The Cahn-Hilliard model keeps its earlier density here; otherwise its populations would be rebuilt.
any_simulation with_todays_alias(const model_case& model, int version, std::string& warnings) {
  options chosen{.warn = [&](const std::string& text) { warnings += text; }};
  if (version < 6 && model.name == "cahn_hilliard") chosen.coefficients["dissolved_share"] = {0};
  return empty_displacement(model, chosen, fixture_size);
}

const std::filesystem::path si_fixture = MENISCUS_TEST_DIR "/checkpoint/version_5/chip_in_si.h5";
constexpr time_span si_fixture_span{3e-3};

}  // namespace

TEST_CASE_FIXTURE(saved_flow, "h5py reads a checkpoint as the manual describes it") {
  CHECK(python(fmt::format("check {}", measure::total(flow, flow.named("flow pressure")))));
  const std::vector<std::uint64_t> saved = digest(flow);
  REQUIRE(python("compress"));
  flow.step(2);
  read_checkpoint(flow, file);
  CHECK(digest(flow) == saved);
  REQUIRE(python("date_forward"));
  CHECK(refusal([&] { read_checkpoint(flow, file); }) ==
        Contains("has format version 8, and this release reads up to version 7"));
}

TEST_CASE_FIXTURE(saved_flow, "the checkpoints of versions 2 to 6 open with every bit of their state") {
  for (const int version : {2, 3, 4, 5, 6})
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
    any_simulation old = as_in_version(1, model), flow = with_todays_alias(model, 1, said);
    read_checkpoint(old, fixture_of(model, 1)), read_checkpoint(flow, fixture_of(model, 1));
    CHECK((said.find("successors") != said.npos) == (flow.about().policies != old.about().policies));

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

TEST_CASE("a checkpoint of versions 2 to 6 opens under today's alias with the defaults of today") {
  for (const int version : {2, 3, 4, 5, 6})
    for (const model_case& model : model_cases()) {
      INFO(model.alias, ", version ", version);
      std::string said;
      any_simulation old = as_in_version(version, model), flow = with_todays_alias(model, version, said);
      read_checkpoint(old, fixture_of(model, version)), read_checkpoint(flow, fixture_of(model, version));
      CHECK((said.find("successors") != said.npos) == (flow.about().policies != old.about().policies));
      CHECK((said.find("today's default") != said.npos) == (flow.fluids().mobility != old.fluids().mobility));
      CHECK(same(flow.fraction(phase{1}), old.fraction(phase{1})));
      for (int k = 0; k < 9; ++k)
        CHECK(same(flow.named("flow populations", k), old.named("flow populations", k)));
      CHECK_NOTHROW(flow.step(400));
    }
}

TEST_CASE("a drop whose air was heavy with dissolved liquid drifts on at its speed") {
  any_simulation flow(load_model("cahn_hilliard<d2q9, 2, double>"),
                      domain{box{40, 20}}.set_both(1, symmetry{}), {{1, 0.001}, {0.1, 0.1}, {0.01}},
                      {.threads = 1, .warn = nullptr});
  read_checkpoint(flow, MENISCUS_TEST_DIR "/checkpoint/version_5/drop_in_heavy_air.h5");
  for (const int steps : {0, 1000}) {
    flow.step(steps);
    CHECK(flow.density()[{20, 0}] == doctest::Approx(0.001).epsilon(0.01).scale(0));
    CHECK(flow.velocity()[{20, 0}][0] == doctest::Approx(0.02).epsilon(0.05).scale(0));
  }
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
