#include <support/model_contract.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("the free-energy model holds the contract of a model") {
  const mixture two{.density = {1, 1}, .viscosity = {0.3, 0.1}, .tension = {0.01}};
  const mixture three{.density = {2, 2, 2}, .viscosity = {0.3, 0.1, 0.2}, .tension = {0.01, 0.012, 0.015}};
  const auto check = [](const std::string& alias, const mixture& fluids) {
    INFO(alias);
    check_matches_reference(load_model(alias), load_model(alias, true), fluids);
    check_same_bits(load_model(alias), fluids);
    check_conserves_phases(load_model(alias), fluids, 1e-14);
  };
  check("free_energy<d2q9, 3, double>", three);
  check("free_energy<d3q19, 2, double>", two);
}
