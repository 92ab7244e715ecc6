// The manual's table of flows and transports, against the graph of their stages. No kernel is compiled.
#include <doctest/doctest.h>

#include <fstream>
#include <meniscus/engine/pipeline.hpp>
#include <meniscus/meniscus.hpp>
#include <sstream>

using namespace meniscus;

namespace {

using collision::bgk;

template <class Equation, class Setting>
using set_of = decltype(Equation::template build<Setting>(
    std::declval<model_inputs&>(), std::declval<const typename Setting::energy_type&>()));

template <class First, class Second>
using both = std::type_identity<decltype(boost::hana::concat(std::declval<First>(), std::declval<Second>()))>;

using compressible = flow::compressible<bgk>;
using pressure_evolution = flow::pressure_evolution<bgk, mixing::step, mixing::linear_density>;
using second_liquid = transport::second_liquid<bgk>;

/// A cell of the table, for three fluids and the energy and the stencil that the two ask for.
template <class Flow, class Transport>
std::string verdict() {
  using energy_type =
      std::conditional_t<std::same_as<Flow, compressible> || std::same_as<Transport, second_liquid>,
                         models::entropic<d2q9>::setting_type::energy_type, energy::double_well<3>>;
  using stencil_type =
      std::conditional_t<std::same_as<Flow, pressure_evolution>, stencil::mixed, stencil::isotropic>;
  using first = set_of<Flow, setting<d2q9, energy_type, stencil_type>>;
  using second = set_of<Transport, setting<d2q9, energy_type, stencil_type>>;
  const detail::stage_graph graph =
      detail::graph_of(2, both<decltype(first::stepping), decltype(second::stepping)>{},
                       both<decltype(first::starting), decltype(second::starting)>{},
                       both<decltype(first::linking), decltype(second::linking)>{});
  const detail::plan_fault fault = detail::survey(graph).second;
  const auto [why, field] = detail::find_misfit(graph, fault);
  if (why == detail::misfit::none) return fault == detail::plan_fault::none ? "**yes**" : "another fault";
  return fmt::format("{} {}", why == detail::misfit::unwritten ? "no" : "twice", graph.fields[field].name);
}

template <class Transport>
std::string row() {
  return fmt::format(
      "| `{}` | {} | {} | {} | {} | {} |\n", Transport::name,
      verdict<flow::density_based<bgk, forcing::guo>, Transport>(),
      verdict<flow::velocity_based<bgk, forcing::guo, pressure_form::local, capillary::potential>,
              Transport>(),
      verdict<pressure_evolution, Transport>(), verdict<flow::momentum_based<bgk>, Transport>(),
      verdict<compressible, Transport>());
}

}  // namespace

TEST_CASE("the manual's table of flows and transports is true") {
  const std::string table =
      "| Transport | `density_based` | `velocity_based` | `pressure_evolution` | `momentum_based` | "
      "`compressible` |\n"
      "|---|---|---|---|---|---|\n" +
      row<transport::cahn_hilliard<bgk>>() + row<transport::compensated_cahn_hilliard<bgk>>() +
      row<transport::allen_cahn<d2q9, bgk>>() + row<transport::frozen>() +
      row<transport::directional_cahn_hilliard<conservation::exact>>() + row<transport::degenerate<bgk>>() +
      row<second_liquid>();
  std::ostringstream page;
  page << std::ifstream(MENISCUS_TEST_DIR "/../docs/extending.md").rdbuf();
  INFO("the table should read\n", table);
  CHECK(page.str().find(table) != std::string::npos);
}

TEST_CASE("a default forcing or collision is not named, and one that replaces it is") {
  using ternary = models::cahn_hilliard<d2q9>;
  CHECK(ternary::policies() ==
        "pressure_evolution(bgk, step, undissolved_density, damped_stripes), "
        "directional_cahn_hilliard(exact), boyer_lapuerta, "
        "mixed");
  CHECK(ternary::with<collision::trt>::with<forcing::guo>::policies() ==
        "pressure_evolution(trt, step, undissolved_density, guo, damped_stripes), "
        "directional_cahn_hilliard(exact), "
        "boyer_lapuerta, mixed");
  CHECK(ternary::with<transport::directional_cahn_hilliard<conservation::exact, collision::trt>>::policies()
            .find("directional_cahn_hilliard(exact, trt)") != std::string::npos);
  CHECK(models::yuan2022<d2q9>::policies().starts_with("momentum_based(bgk, linear_density, by_mass), "));
  CHECK(models::yuan2022<d2q9>::with<forcing::he>::policies().starts_with(
      "momentum_based(bgk, linear_density, by_mass, he), "));
  CHECK(models::entropic<d2q9>::policies().starts_with("compressible(entropic, arithmetic), "));
}

static_assert(forcing::for_any_equilibrium<forcing::exact_difference> &&
              !forcing::for_any_equilibrium<forcing::guo> && !forcing::for_any_equilibrium<forcing::he> &&
              !forcing::for_any_equilibrium<forcing::first_order>);
