// The kernels against the scalar executor in one plain program, which `.ci/run targets` builds for other
// processors.
#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <meniscus/meniscus.hpp>
#include <support/model_contract.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

template <class Model>
void check_kernel(const mixture& fluids) {
  INFO(Model::policies());
  check_matches_reference(scheme_of<Model>(), scheme_of<reference<Model>>(), fluids, 8);
  check_same_bits(scheme_of<Model>(), fluids, 2);
}

}  // namespace

TEST_CASE("each model's kernel holds the contract on this target") {
  const std::vector<double> viscosity{0.2, 0.1};
  check_kernel<models::free_energy<d3q19>>({{1, 1}, viscosity, {0.01}});
  check_kernel<models::allen_cahn<d2q9>>({{1, 0.1}, viscosity, {1e-3}});
  check_kernel<models::cahn_hilliard<d2q9>>({{1, 0.1}, viscosity, {1e-3}});
  check_kernel<models::n_phase<d2q9, 2>>({{1, 5}, viscosity, {0.01}});
  check_kernel<models::entropic<d2q9, 2>>({{1, 0.1}, viscosity, {0.03}});
}

TEST_CASE("single precision holds the contract on this target") {
  const mixture fluids{{1, 1}, {0.2, 0.1}, {0.01}};
  check_same_bits(scheme_of<models::free_energy<d2q9, 2, float>>(), fluids, 2);
  check_conserves_phases(scheme_of<models::free_energy<d2q9, 2, float>>(), fluids, 1e-6);
}
