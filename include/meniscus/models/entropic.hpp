#pragma once
/// `woehrwag2018` with the force weight at which the vapour has the density of Maxwell's construction.

#include <meniscus/models/woehrwag2018.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using entropic =
    model<L, T, flow::compressible<collision::entropic>, transport::second_liquid<collision::bgk>,
          energy::liquid_vapour<Phases, eos::carnahan_starling, force_weight::maxwell>, stencil::isotropic>;

}  // namespace meniscus::models
