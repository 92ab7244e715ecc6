#pragma once
/// Any number of fluids at moderate density ratios, as in Yuan, Shi, Zhan and Chai (2022).

#include <meniscus/collision/collisions.hpp>
#include <meniscus/energy/pairwise_wells.hpp>
#include <meniscus/extras/unheld_gas.hpp>
#include <meniscus/flow/momentum_based.hpp>
#include <meniscus/flow/sharp_mixing.hpp>
#include <meniscus/models/model.hpp>
#include <meniscus/stencil/isotropic.hpp>
#include <meniscus/transport/degenerate.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using yuan2022 =
    model<L, T, flow::momentum_based<collision::bgk, mixing::linear_density>,
          transport::degenerate<collision::bgk, flux_form::second_moment, fraction_gradient::plain>,
          energy::pairwise_wells<Phases>, stencil::isotropic, extras::unheld_gas>;

}  // namespace meniscus::models
