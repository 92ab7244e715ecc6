#pragma once
/// One fluid, phase 2, for a permeability. With the TRT collision a steady flow does not depend on the
/// viscosity.

#include <meniscus/models/simonis2023.hpp>
#include <meniscus/transport/none.hpp>

namespace meniscus::models {

template <flow_lattice L, std::floating_point T = double>
using single_phase = model<L, T,
                           flow::density_based<collision::trt, forcing::guo, mixing::arithmetic,
                                               flow::force_from_transport, flow::constant_density>,
                           transport::none, energy::double_well<2>, stencil::isotropic>;

}  // namespace meniscus::models
