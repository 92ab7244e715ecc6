#pragma once
/// The compositions that wrote some of the fixtures, and that no alias stands for. CHANGELOG.md gives them to
/// users.

#include <meniscus/models/models.hpp>

namespace meniscus::testing {

template <flow_lattice L, int Phases>
using earlier_free_energy = model<L, double, flow::density_based<collision::bgk, forcing::guo>,
                                  transport::cahn_hilliard<collision::bgk, advection::smoothed>,
                                  energy::double_well<Phases>, stencil::isotropic>;

/// An interpolated wall reads the populations from before the collision. In format version 1 those still had
/// their high moments, which changes the result at the order of the wall's own error.
struct deviatoric_with_populations : collision::deviatoric {
  template <template <class> class Rate>
  static constexpr stored reads = stored::populations;
};

template <int Phases, class Collision = collision::deviatoric>
using earlier_allen_cahn =
    model<d2q9, double,
          flow::velocity_based<Collision, forcing::first_order, pressure_form::linkwise,
                               capillary::calibrated<capillary::potential>, mixing::dynamic>,
          transport::allen_cahn<transport::phase_lattice<d2q9>, collision::bgk>,
          energy::double_well<Phases, energy::spreading::allowed>, stencil::isotropic>;

template <int Phases>
using always_sharpened = typename models::allen_cahn<d2q9, Phases>::template with<sharpening::at_rest>;

template <flow_lattice L, int Phases>
using compressible_free_energy =
    typename models::free_energy<L, Phases>::template with<flow::varying_density>;
using striped_cahn_hilliard = models::cahn_hilliard<d2q9, 3>::with<stripes::kept>;
using heavy_gas = striped_cahn_hilliard::with<mixing::graded_density>;
using unbounded_n_phase =
    models::n_phase<d2q9,
                    3>::with<collision::bgk>::with<mixing::floored_density>::with<energy::pairwise_wells<3>>;
using smooth_n_phase = unbounded_n_phase::with<mixing::by_mass>::with<faces::plain>;

}  // namespace meniscus::testing
