#pragma once
/// Maxwell's construction: the densities ρ_l and ρ_v of a liquid and its vapour in equilibrium,
///
///     p(ρ_l) = p(ρ_v),    Ψ'(ρ_l) = Ψ'(ρ_v).
///
/// p is the pressure, and Ψ the free energy density of the equation of state.

#include <meniscus/core/error.hpp>
#include <meniscus/core/roots.hpp>
#include <meniscus/eos/eos.hpp>

namespace meniscus::eos {

/// In the units of the equation of state.
struct coexistence {
  double vapour, liquid;  ///< Densities.
  double pressure, potential;
};

/// The reduced temperatures that `maxwell` takes. At the lower one the density ratio is above 10^6.
inline constexpr double coldest = 0.15, warmest = 0.999;

/// Ψ', the chemical potential.
template <policy Eos, value V>
V potential(const Eos& fluid, const V& density) {
  return (fluid.free_energy(density) + fluid.pressure(density)) / density;
}

/// Both densities stay outside the spinodals, which keeps the search off the solution where they are equal.
template <policy Eos>
coexistence maxwell(double reduced_temperature) {
  using detail::bisect;
  if (!(reduced_temperature >= coldest && reduced_temperature <= warmest))
    detail::refuse(
        "temperature is {} of the critical one; it must be {} to {}: from the critical temperature up, "
        "liquid "
        "and vapour are one fluid. For fluids of one density use the free-energy model",
        reduced_temperature, coldest, warmest);
  const Eos fluid(reduced_temperature);
  const auto rises = [&](double rho) { return fluid.pressure(rho * (1 + 1e-7)) > fluid.pressure(rho); };
  const double last_vapour = bisect(Eos::critical_density, 0, rises),
               first_liquid = bisect(Eos::critical_density, Eos::densest, rises);
  const auto liquid_beside = [&](double vapour) {
    return bisect(first_liquid, Eos::densest,
                  [&, p = fluid.pressure(vapour)](double rho) { return fluid.pressure(rho) > p; });
  };
  const double vapour = std::exp(bisect(-100, std::log(last_vapour), [&](double logarithm) {
    const double rho = std::exp(logarithm);
    return potential(fluid, rho) > potential(fluid, liquid_beside(rho));
  }));
  return {vapour, liquid_beside(vapour), fluid.pressure(vapour), potential(fluid, vapour)};
}

/// The reduced temperature at which the liquid is `ratio` times as dense as its vapour, or the nearest that
/// `maxwell` takes.
template <policy Eos>
double temperature_for(double ratio) {
  return detail::bisect(
      coldest, warmest,
      [&](double temperature) {
        const coexistence both = maxwell<Eos>(temperature);
        return both.liquid < ratio * both.vapour;
      },
      32);
}

}  // namespace meniscus::eos
