#pragma once
/// `zhao2022` with four improvements: a constant added to the pressure has no effect, a bubble keeps its
/// volume as it rises, interfaces move freely at any tension, and the viscosity changes sharply across them.
/// It takes any number of fluids.

#include <meniscus/energy/pairwise_wells.hpp>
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
          transport::allen_cahn<PhaseLattice, collision::regularised, sharpening::near_interfaces>,
          std::conditional_t<Phases <= 3, energy::double_well<Phases, energy::spreading::allowed>,
                             energy::pairwise_wells<Phases>>,
          stencil::isotropic>;

}  // namespace meniscus::models
