#pragma once
/// What `n_phase` stood for in version 1.0: the same with a smooth viscosity.

#include <meniscus/models/n_phase.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using n_phase_v1 = typename n_phase<L, Phases, T>::template with<mixing::by_mass>;

}  // namespace meniscus::models
