#include <custom_policy/smagorinsky.hpp>
#include <custom_policy/stiff_well.hpp>
#include <meniscus/collision/collisions.hpp>
#include <meniscus/energy/bounded_wells.hpp>
#include <meniscus/energy/boyer_lapuerta.hpp>
#include <meniscus/energy/double_well.hpp>
#include <meniscus/energy/steep_well.hpp>
#include <meniscus/eos/carnahan_starling.hpp>
#include <meniscus/eos/peng_robinson.hpp>
#include <meniscus/eos/van_der_waals.hpp>
#include <meniscus/flow/sharp_mixing.hpp>
#include <meniscus/forcing/exact_difference.hpp>
#include <meniscus/forcing/first_order.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/stencil/axis_central.hpp>
#include <meniscus/testing/policy_contracts.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

template <lattice L>
void check_lattice() {
  INFO(std::string(L::name));
  const auto moment = [](std::initializer_list<int> axes) {
    double total = 0;
    for (int i = 0; i < L::size; ++i) {
      double term = L::weight[i];
      for (const int axis : axes) term *= L::velocity[i][axis];
      total += term;
    }
    return total;
  };
  const double cs2 = L::sound_speed_squared;
  CHECK(moment({}) == doctest::Approx(1).epsilon(1e-15));
  for (int i = 0; i < L::size; ++i) CHECK(L::velocity[opposite(i)] == -L::velocity[i]);
  for (int i = 1; i <= 2 * L::dimensions; ++i) CHECK(dot(L::velocity[i], L::velocity[i]) == 1);
  for (int a = 0; a < L::dimensions; ++a)
    for (int b = 0; b < L::dimensions; ++b) {
      CHECK(std::abs(moment({a, b}) - (a == b ? cs2 : 0)) < 1e-15);
      if (flow_lattice<L>) CHECK(std::abs(moment({a, a, b, b}) - (a == b ? 3 : 1) * cs2 * cs2) < 1e-15);
    }
}

}  // namespace

TEST_CASE("each lattice has the moments of a Maxwellian") {
  check_lattice<d2q5>(), check_lattice<d2q9>(), check_lattice<d3q7>();
  check_lattice<d3q15>(), check_lattice<d3q19>(), check_lattice<d3q27>();
}

TEST_CASE_TEMPLATE("each stencil is exact for a quadratic", S, stencil::isotropic, stencil::axis_central,
                   stencil::central, stencil::mixed) {
  check_stencil<S, d2q9>(), check_stencil<S, d3q15>(), check_stencil<S, d3q19>(), check_stencil<S, d3q27>();
}

TEST_CASE("the isotropic Laplacian of a wave does not depend on its direction, to fourth order") {
  const auto laplacian = [](double angle) {
    return stencil::isotropic::laplacian<d2q9>(sampled{
        [=](const point& p) { return std::cos(0.1 * (p[0] * std::cos(angle) + p[1] * std::sin(angle))); }});
  };
  CHECK(std::abs(laplacian(0) - laplacian(0.7)) < 1e-8);
}

TEST_CASE_TEMPLATE("each collision holds the contract", C, collision::bgk, collision::trt,
                   collision::damped_bgk, collision::mrt, collision::regularised, collision::deviatoric,
                   collision::entropic, custom::smagorinsky) {
  check_collision<C, d2q9>();
  check_collision<C, d3q19>();
}

TEST_CASE_TEMPLATE("each forcing scheme holds the contract", F, forcing::guo, forcing::exact_difference,
                   forcing::he, forcing::first_order) {
  check_forcing<F, d2q9>();
  check_forcing<F, d3q27>();
}

TEST_CASE("each free energy holds the contract") {
  check_energy<energy::double_well<2>>({0.02});
  check_energy<energy::double_well<3>>({0.02, 0.015, 0.027});
  check_energy<energy::steep_well<2>>({0.02});
  check_energy<energy::steep_well<6>>({0.003});
  check_energy<energy::boyer_lapuerta<2>>({0.02});
  check_energy<energy::boyer_lapuerta<3>>({0.02, 0.015, 0.027});
  check_energy<energy::pairwise_wells<4>>({0.02, 0.015, 0.027, 0.018, 0.022, 0.02});
  check_energy<energy::bounded_wells<3>>({0.02, 0.015, 0.027});
  check_energy<custom::stiff_well>({0.02});
}

TEST_CASE_TEMPLATE("each mixing rule holds the contract", M, mixing::arithmetic, mixing::harmonic,
                   mixing::dynamic, mixing::step, mixing::by_mass, mixing::sharp) {
  check_mixing<M, 2>();
  check_mixing<M, 3>();
}

TEST_CASE_TEMPLATE("each sharpening term holds the contract", S, sharpening::at_rest, sharpening::comoving,
                   sharpening::near_interfaces) {
  check_sharpening<S, d2q9>();
  check_sharpening<S, d3q7>();
}

TEST_CASE_TEMPLATE("each flux form holds the contract", F, flux_form::first_moment, flux_form::second_moment,
                   flux_form::relaxation_matrix, flux_form::at_rest) {
  check_flux_form<F, d2q9>();
  check_flux_form<F, d3q19>();
}

TEST_CASE_TEMPLATE("each equation of state holds the contract", E, eos::carnahan_starling, eos::peng_robinson,
                   eos::van_der_waals) {
  check_eos<E>();
}
