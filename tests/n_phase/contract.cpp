#include <meniscus/energy/bounded_wells.hpp>
#include <support/model_contract.hpp>
#include <support/refusal.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using doctest::Contains;

namespace {

const mixture three{.density = {4, 1, 2}, .viscosity = {0.3, 0.1, 0.2}, .tension = {0.01, 0.012, 0.015}};

/// What building the energy of these tensions warns of.
template <int Phases>
doctest::String warnings_for(const std::vector<double>& tension) {
  std::string all;
  model_inputs inputs{.fluids = {std::vector(Phases, 1.0), std::vector(Phases, 0.1), tension},
                      .warn = [&](const std::string& text) { all += text; }};
  const energy::pairwise_wells<Phases> built(inputs);
  return all.c_str();
}

}  // namespace

TEST_CASE("the N-phase model holds the contract of a model") {
  const mixture two{.density = {1, 5}, .viscosity = {0.3, 0.1}, .tension = {0.01}};
  for (const auto& [alias, fluids] : {std::pair{"n_phase<d2q9, 3, double>", three},
                                      {"yuan2022<d2q9, 3, double>", three},
                                      {"n_phase<d3q19, 2, double>", two}}) {
    const std::string name = alias;
    INFO(name);
    check_same_bits(load_model(alias), fluids);
    check_conserves_phases(load_model(alias), fluids, 1e-14);
  }
  check_matches_reference(load_model("n_phase<d2q9, 3, double>"),
                          load_model("n_phase<d2q9, 3, double>", true), three);
}

TEST_CASE("the energy of a flat interface is the tension of its pair, and its slope is its derivative") {
  model_inputs inputs{.fluids = {.density = {1, 1, 1, 1, 1},
                                 .viscosity = {0.1, 0.1, 0.1, 0.1, 0.1},
                                 .tension = {1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9},
                                 .interface_width = 5}};
  const energy::bounded_wells<5> wells(inputs);
  for (int i = 0; i < 5; ++i)
    for (int j = i + 1; j < 5; ++j) {
      double total = 0;
      for (int k = -400; k <= 400; ++k) {
        vec<double, 5> c{}, slope{};
        c[i] = (1 + std::tanh(0.04 * k)) / 2, c[j] = 1 - c[i];
        slope[i] = 0.8 * c[i] * c[j], slope[j] = -slope[i];
        total += 0.1 * (wells.bulk(c) + dot(slope, wells.stiffness(slope)) / 2);
      }
      CHECK(total == doctest::Approx(inputs.fluids.tension_between(i, j)).epsilon(1e-10));
    }
  const vec<double, 5> c{-0.1, 0.5, 0.15, 0.05, 0.4};
  for (int i = 0; i < 5; ++i) {
    vec<double, 5> step{};
    step[i] = 1e-6;
    CHECK(wells.slope(c)[i] ==
          doctest::Approx((wells.bulk(c + step) - wells.bulk(c - step)) / 2e-6).epsilon(1e-7));
  }
}

TEST_CASE("tensions on the edge of admissible draw a warning, and those beyond it are refused") {
  CHECK(warnings_for<4>({0.01, 0.01, 0.01, 0.001, 0.01, 0.01}) == "");
  CHECK(warnings_for<4>({0.01, 0.01, 0.01, 0.03, 0.01, 0.01}) == Contains("on the edge"));
  CHECK(warnings_for<3>({0.01, 0.01, 0.025}) ==
        Contains("phase 1 spreads completely between phases 2 and 3"));
  CHECK(refusal([] {
          warnings_for<4>({0.01, 0.01, 0.01, 0.031, 0.01, 0.01});
        }) == Contains("between phases 2 and 3 is 0.031, and may be 0.03 at most"));
  // The square roots of three tensions must make a triangle.
  CHECK(refusal([] { warnings_for<3>({0.1, 0.01, 0.04}); }) == Contains("may be 0.09 at most"));
}

TEST_CASE("the N-phase model refuses what it cannot reach") {
  const auto build = [](const char* alias, const mixture& fluids, const options& settings = {},
                        const domain& geometry = box{8, 8}) {
    return refusal([&] { any_simulation(load_model(alias), geometry, fluids, settings); });
  };
  const char *corrected = "n_phase<d2q9, 3, double>", *published = "yuan2022<d2q9, 3, double>";
  mixture fluids = three;
  fluids.density[0] = 50;
  CHECK(build(corrected, fluids) == "");
  CHECK(build(published, fluids) == Contains("ratio is 50, beyond the 30"));
  fluids.density[0] = 1000;
  CHECK(build(corrected, fluids) == Contains("Allen-Cahn"));
  fluids = three, fluids.mobility = 1;
  CHECK(build(corrected, fluids) == "");
  CHECK(build(published, fluids) == Contains("past the stability limit"));
  fluids.mobility = 100;
  CHECK(build(corrected, fluids) == Contains("past the stability limit"));
  CHECK(build(corrected, three, {.coefficients = {{"tau_phase", {0.5}}}}) == Contains("tau_phase is 0.5"));

  domain geometry = box{8, 8};
  geometry.set_both(1, wall{.extrapolated = true});
  CHECK(build(corrected, three, {}, geometry) == "");
  fluids = three, fluids.density = {1, 1, 1};
  CHECK(build("free_energy<d2q9, 3, double>", fluids, {}, geometry) == Contains("only bounces back"));
  geometry.add(sphere{{4, 4}, 2}, {.extrapolated = true});
  CHECK(build(corrected, three, {}, geometry) == Contains("only a face can be"));
}
