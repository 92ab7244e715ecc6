#pragma once
/// Two fluids of different densities, as in Fakhari, Mitchell, Leonardi and Bolster (2017). Of the Allen-Cahn
/// models it takes the fewest operations.

#include <meniscus/collision/collisions.hpp>
#include <meniscus/energy/double_well.hpp>
#include <meniscus/extras/unheld_gas.hpp>
#include <meniscus/flow/velocity_based.hpp>
#include <meniscus/forcing/first_order.hpp>
#include <meniscus/models/model.hpp>
#include <meniscus/stencil/isotropic.hpp>
#include <meniscus/transport/allen_cahn.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double,
          lattice PhaseLattice = transport::phase_lattice<L>>
using fakhari2017 =
    model<L, T,
          flow::velocity_based<collision::deviatoric, forcing::first_order, pressure_form::local,
                               capillary::potential, mixing::dynamic>,
          transport::allen_cahn<PhaseLattice, collision::bgk>,
          energy::double_well<Phases, energy::spreading::allowed>, stencil::isotropic, extras::unheld_gas>;

}  // namespace meniscus::models
