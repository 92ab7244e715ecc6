#pragma once
/// What `free_energy` stood for in version 1.0: the published schemes with just the smoothed velocity.

#include <meniscus/models/free_energy.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double>
using free_energy_v1 = model<L, T, flow::density_based<collision::bgk, forcing::guo>,
                             transport::cahn_hilliard<collision::bgk, advection::smoothed>,
                             energy::double_well<Phases>, stencil::isotropic>;

}  // namespace meniscus::models
