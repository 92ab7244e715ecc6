#pragma once
/// Two or three fluids of different densities, as in Zhao and Lee (2022).

#include <meniscus/collision/collisions.hpp>
#include <meniscus/energy/double_well.hpp>
#include <meniscus/extras/unheld_gas.hpp>
#include <meniscus/flow/velocity_based.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/models/model.hpp>
#include <meniscus/stencil/isotropic.hpp>
#include <meniscus/transport/allen_cahn.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double,
          lattice PhaseLattice = transport::phase_lattice<L>>
using zhao2022 =
    model<L, T,
          flow::velocity_based<collision::bgk, forcing::he, pressure_form::nodal, capillary::continuum,
                               mixing::arithmetic>,
          transport::allen_cahn<PhaseLattice, collision::bgk, sharpening::comoving>,
          energy::double_well<Phases, energy::spreading::allowed>, stencil::isotropic, extras::unheld_gas>;

}  // namespace meniscus::models
