#pragma once
/// `zhao2022` with four improvements: a constant added to the pressure has no effect, a bubble keeps its
/// volume as it rises, interfaces move freely at any tension, and the viscosity changes sharply across them.

#include <meniscus/flow/linkwise_pressure.hpp>
#include <meniscus/flow/sharp_mixing.hpp>
#include <meniscus/models/fakhari2017.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double,
          lattice PhaseLattice = transport::phase_lattice<L>>
using allen_cahn =
    model<L, T,
          flow::velocity_based<collision::deviatoric, forcing::first_order, pressure_form::linkwise,
                               capillary::calibrated<capillary::curvature>, mixing::sharp>,
          transport::allen_cahn<PhaseLattice, collision::regularised>,
          energy::double_well<Phases, energy::spreading::allowed>, stencil::isotropic>;

}  // namespace meniscus::models
