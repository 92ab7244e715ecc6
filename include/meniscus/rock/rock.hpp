#pragma once
/// The curves of a scanned rock, each in one call. docs/rock.md explains them. For a two-dimensional sample,
/// name the lattice: `rock::permeability<d2q9>(sample)`.

#include <meniscus/models/allen_cahn.hpp>
#include <meniscus/models/scheme.hpp>
#include <meniscus/models/single_phase.hpp>
#include <meniscus/rock/capillary_pressure.hpp>
#include <meniscus/rock/permeability.hpp>
#include <meniscus/rock/relative_permeability.hpp>

#ifdef MENISCUS_WITH_COMMON_MODELS
#include <meniscus/models/common.hpp>
#endif

namespace meniscus::rock {

/// Darcy's permeability along the sample's axis.
template <flow_lattice L = d3q19>
result permeability(const sample& rock, const settings& chosen = {}) {
  return permeability_job::of(scheme_of<models::single_phase<L>>(), rock, chosen)->run();
}

/// The saturation of phase 1 at each of these pressures of phase 1 over phase 2, in turn.
template <flow_lattice L = d3q19>
result capillary_pressure_curve(const sample& rock, const mixture& fluids,
                                const std::vector<double>& pressures, const settings& chosen = {}) {
  return capillary_pressure_job::of(scheme_of<models::allen_cahn<L>>(), rock, fluids, pressures, chosen)
      ->run();
}

/// The relative permeabilities of both phases at each of these saturations of phase 1.
template <flow_lattice L = d3q19>
result relative_permeabilities(const sample& rock, const mixture& fluids,
                               const std::vector<double>& saturations,
                               double capillary_number = usual_capillary_number,
                               const settings& chosen = {}) {
  return relative_permeability_job::of(scheme_of<models::allen_cahn<L>>(), rock, fluids, saturations,
                                       capillary_number, chosen)
      ->run();
}

}  // namespace meniscus::rock
