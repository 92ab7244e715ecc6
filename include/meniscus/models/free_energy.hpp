#pragma once
/// `simonis2023` or `semprebon2016` improved: no slow instability, no drag from the lattice, a sharp
/// viscosity, a collision that holds at low viscosities, and no effect of the level of the pressure.

#include <meniscus/collision/deviatoric.hpp>
#include <meniscus/flow/sharp_mixing.hpp>
#include <meniscus/models/simonis2023.hpp>
#include <meniscus/transport/compensated_cahn_hilliard.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double>
using free_energy = model<L, T,
                          flow::density_based<collision::deviatoric, forcing::guo, mixing::sharp,
                                              flow::force_from_transport, flow::constant_density>,
                          transport::compensated_cahn_hilliard<collision::regularised, advection::smoothed>,
                          energy::double_well<Phases>, stencil::isotropic>;

}  // namespace meniscus::models
