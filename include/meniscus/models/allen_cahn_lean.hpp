#pragma once
/// `fakhari2017` with a regularised collision for the phase field too, so that a cell stores only moments,
/// and with a sharpening that makes no specks. It is the fastest model.

#include <meniscus/models/fakhari2017.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double,
          lattice PhaseLattice = transport::phase_lattice<L>>
using allen_cahn_lean =
    model<L, T,
          flow::velocity_based<collision::deviatoric, forcing::first_order, pressure_form::local,
                               capillary::potential, mixing::dynamic>,
          transport::allen_cahn<PhaseLattice, collision::regularised, sharpening::near_interfaces>,
          energy::double_well<Phases, energy::spreading::allowed>, stencil::isotropic>;

}  // namespace meniscus::models
