// Models with other policies than their own, and policies that do not belong together.
#include <meniscus/testing/physics_contract.hpp>
#include <support/model_contract.hpp>
#include <support/refusal.hpp>

using namespace meniscus;
using namespace meniscus::testing;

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
