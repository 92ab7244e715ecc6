#pragma once
/// Two fluids of one density, as in Simonis, Nguyen, Avis, Dörfler and Krause (2023).

#include <meniscus/collision/collisions.hpp>
#include <meniscus/energy/double_well.hpp>
#include <meniscus/energy/steep_well.hpp>
#include <meniscus/flow/density_based.hpp>
#include <meniscus/forcing/guo.hpp>
#include <meniscus/models/model.hpp>
#include <meniscus/stencil/isotropic.hpp>
#include <meniscus/transport/cahn_hilliard.hpp>

namespace meniscus::models {

template <flow_lattice L, std::floating_point T = double>
using simonis2023 =
    model<L, T, flow::density_based<collision::bgk, forcing::guo>, transport::cahn_hilliard<collision::bgk>,
          energy::double_well<2>, stencil::isotropic>;

}  // namespace meniscus::models
