// Rows of a covering array: every pair of choices of two kinds meets in one of them.
#include <meniscus/forcing/exact_difference.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/models/free_energy.hpp>
#include <meniscus/models/scheme.hpp>
#include <meniscus/stencil/axis_central.hpp>
#include <meniscus/testing/physics_contract.hpp>
#include <support/model_contract.hpp>
#include <support/refusal.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

template <class Collision, class Forcing, class Energy, class Stencil, class Advection, class Mixing,
          class L = d2q9>
void check_row() {
  INFO(std::string(Collision::name), ", ", std::string(Forcing::name));
  check_physics(
      scheme_of<reference<model<L, double, flow::density_based<Collision, Forcing, Mixing>,
                                transport::cahn_hilliard<Collision, Advection>, Energy, Stencil>>>());
}

}  // namespace

TEST_CASE("each pair of policies of the free-energy model runs correctly") {
  using namespace collision;
  using forcing::guo, forcing::he, advection::instant, advection::smoothed, mixing::arithmetic,
      mixing::harmonic;
  using difference = forcing::exact_difference;
  using two = energy::double_well<2>;
  using three = energy::double_well<3>;
  using steep = energy::steep_well<4>;
  using round = stencil::isotropic;
  using axes = stencil::axis_central;
  check_row<bgk, guo, two, round, instant, arithmetic>();
  check_row<bgk, difference, three, axes, smoothed, arithmetic>();
  check_row<bgk, he, steep, round, smoothed, harmonic, d3q19>();
  check_row<trt, guo, three, round, smoothed, harmonic, d3q19>();
  check_row<trt, difference, steep, axes, instant, harmonic>();
  check_row<trt, he, two, axes, instant, arithmetic>();
  check_row<mrt, guo, steep, axes, smoothed, arithmetic>();
  check_row<mrt, difference, two, round, instant, arithmetic, d3q19>();
  check_row<mrt, he, three, axes, instant, harmonic>();
  check_row<regularised, guo, two, axes, smoothed, harmonic, d3q19>();
  check_row<regularised, difference, three, round, instant, arithmetic>();
  check_row<regularised, he, steep, round, instant, harmonic>();
}

TEST_CASE("the other models run correctly with other policies") {
  const auto load = [](const std::string& type) {
    return catalogue::load({"reference<models::" + type + ">"});
  };
  for (const char* const type :
       {"allen_cahn<d2q9>::with<collision::trt>::with<forcing::guo>::with<capillary::stress>::with<mixing::"
        "harmonic>",
        "zhao2022<d3q19, 2, double, "
        "d3q7>::with<collision::mrt>::with<capillary::potential>::with<stencil::axis_central>",
        "cahn_hilliard<d2q9>::with<collision::mrt>::with<mixing::arithmetic>::with<mixing::clipped_density>",
        "n_phase<d2q9, "
        "2>::with<collision::regularised>::with<flux_form::second_moment>::with<mixing::dynamic>"}) {
    INFO(std::string(type));
    check_physics(load(type));
  }
  check_flow(load("entropic<d2q9, 2>::with<collision::trt>::with<eos::peng_robinson>"),
             {{1, 0.05}, {0.12, 0.05}, {0.04}});
}

TEST_CASE("the flows that are published with one forcing run correctly with another") {
  for (const char* const alias :
       {"abadi2018<d2q9, 2>::with<forcing::guo>", "yuan2022<d2q9, 2>::with<forcing::he>"}) {
    INFO(std::string(alias));
    check_physics(catalogue::load({"reference<models::" + std::string(alias) + ">"}));
  }
}

TEST_CASE("the directional transport gives the same with collision::bgk as with its fused BGK") {
  const mixture fluids{{1, 0.2}, {0.1, 0.05}, {0.004}};
  const auto state = [&](const std::string& alias) {
    return after_steps(random_flow(load_model(alias, true), awkward_domain(2, fluids, 5, true, 8), fluids, 5),
                       7);
  };
  CHECK(state("cahn_hilliard<d2q9>::with<transport::directional_cahn_hilliard<conservation::exact, "
              "collision::bgk>>")
            .distance_to(state("cahn_hilliard<d2q9>")) < 1e-13);
}

TEST_CASE(
    "the recommended Allen-Cahn policies, and the potential force with a smooth viscosity, run correctly") {
  check_physics(load_model("allen_cahn<d2q9, 2, double>", true));
  check_physics(
      catalogue::load({"reference<testing::earlier_allen_cahn<2>>", "checkpoint/earlier_models.hpp"}));
}

TEST_CASE("policies that do not belong together fail to compile with one sentence") {
  const auto failure = [](const std::string& type) {
    return refusal([&] { catalogue::load({"reference<" + type + ">"}); });
  };
  CHECK(failure("models::free_energy<d2q9, 4>") == doctest::Contains("two or three fluids"));
  CHECK(failure("models::entropic<d3q19>") == doctest::Contains("use the lattice d2q9 or d3q27"));
  CHECK(failure("models::cahn_hilliard<d2q9>::with<stencil::isotropic>") ==
        doctest::Contains("use stencil::mixed or stencil::central"));
  CHECK(failure("models::allen_cahn<d2q9, 2, double, d3q7>") == doctest::Contains("differ in dimension"));
  CHECK(failure("models::n_phase<d2q9>::with<capillary::stress>") ==
        doctest::Contains("no policy of that kind"));
  CHECK(failure("models::entropic<d2q9>::with<forcing::guo>") ==
        doctest::Contains("use forcing::exact_difference"));
  CHECK(failure("model<d2q9, double, flow::momentum_based<collision::bgk>, "
                "transport::cahn_hilliard<collision::bgk>, "
                "energy::pairwise_wells<2>, stencil::isotropic>") ==
        doctest::Contains("no stage writes the field `surface force`"));
}
