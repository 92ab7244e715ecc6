#pragma once
/// What `allen_cahn` stood for in version 1.0: the surface force from the chemical potential, and a smooth
/// viscosity.

#include <meniscus/models/allen_cahn.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double,
          lattice PhaseLattice = transport::phase_lattice<L>>
using allen_cahn_v1 =
    model<L, T,
          flow::velocity_based<collision::deviatoric, forcing::first_order, pressure_form::linkwise,
                               capillary::calibrated<capillary::by_tensions>, mixing::dynamic>,
          transport::allen_cahn<PhaseLattice, collision::bgk>,
          energy::double_well<Phases, energy::spreading::allowed>, stencil::isotropic>;

}  // namespace meniscus::models
