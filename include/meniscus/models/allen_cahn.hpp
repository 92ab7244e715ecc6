#pragma once
/// `zhao2022` with its cures: the level of the pressure has no effect, a bubble keeps its volume as it rises,
/// the tension is accurate, and three phases propel themselves only if one spreads.

#include <meniscus/flow/linkwise_pressure.hpp>
#include <meniscus/models/fakhari2017.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double,
          lattice PhaseLattice = transport::phase_lattice<L>>
using allen_cahn =
    model<L, T,
          flow::velocity_based<collision::deviatoric, forcing::first_order, pressure_form::linkwise,
                               capillary::calibrated<capillary::by_tensions>, mixing::dynamic>,
          transport::allen_cahn<PhaseLattice, collision::bgk>,
          energy::double_well<Phases, energy::spreading::allowed>, stencil::isotropic>;

}  // namespace meniscus::models
