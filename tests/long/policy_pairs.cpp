// Rows of a covering array: every pair of choices of two kinds meets in one of them.
#include <meniscus/forcing/exact_difference.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/models/free_energy.hpp>
#include <meniscus/models/scheme.hpp>
#include <meniscus/stencil/axis_central.hpp>
#include <meniscus/testing/physics_contract.hpp>
#include <support/model_contract.hpp>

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
