#pragma once
/// Two liquids and their vapour, as in Wöhrwag, Semprebon, Mazloomi Moqaddam, Karlin and Kusumaatmaja (2018);
/// or one liquid. `with<eos::peng_robinson>` and `with<eos::van_der_waals>` change the equation of state.

#include <meniscus/collision/collisions.hpp>
#include <meniscus/eos/carnahan_starling.hpp>
#include <meniscus/eos/peng_robinson.hpp>
#include <meniscus/eos/van_der_waals.hpp>
#include <meniscus/flow/compressible.hpp>
#include <meniscus/models/model.hpp>
#include <meniscus/transport/second_liquid.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using woehrwag2018 =
    model<L, T, flow::compressible<collision::entropic>, transport::second_liquid<collision::bgk>,
          energy::liquid_vapour<Phases, eos::carnahan_starling, force_weight::published>, stencil::isotropic>;

}  // namespace meniscus::models
