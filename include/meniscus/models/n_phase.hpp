#pragma once
/// `yuan2022` with the diffusive flux in the first moment. That solves the paper's own equation, and allows a
/// mobility high enough for interfaces to keep their tension.

#include <meniscus/models/yuan2022.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using n_phase = model<L, T, flow::momentum_based<collision::bgk>,
                      transport::degenerate<collision::bgk, flux_form::first_moment>,
                      energy::pairwise_wells<Phases>, stencil::isotropic>;

}  // namespace meniscus::models
