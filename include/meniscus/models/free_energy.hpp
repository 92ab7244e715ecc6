#pragma once
/// `simonis2023` or `semprebon2016` with the smoothed velocity, which cures their slow instability.

#include <meniscus/models/simonis2023.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double>
using free_energy = model<L, T, flow::density_based<collision::bgk, forcing::guo>,
                          transport::cahn_hilliard<collision::bgk, advection::smoothed>,
                          energy::double_well<Phases>, stencil::isotropic>;

}  // namespace meniscus::models
