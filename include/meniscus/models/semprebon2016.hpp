#pragma once
/// Three fluids of one density, as in Semprebon, Krüger and Kusumaatmaja (2016).

#include <meniscus/models/simonis2023.hpp>

namespace meniscus::models {

template <flow_lattice L, std::floating_point T = double>
using semprebon2016 =
    model<L, T, flow::density_based<collision::bgk, forcing::guo>, transport::cahn_hilliard<collision::bgk>,
          energy::double_well<3>, stencil::isotropic>;

}  // namespace meniscus::models
