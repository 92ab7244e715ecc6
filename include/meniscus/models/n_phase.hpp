#pragma once
/// `yuan2022` with five corrections. The diffusive flux is in the first moment, which solves the paper's own
/// equation and allows a mobility at which interfaces keep their tension. Gradients are compensated, so that
/// a density jump can move. The density has a floor, and the viscosity changes sharply. An interface rests on
/// a wall or an outlet.

#include <meniscus/models/yuan2022.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using n_phase = model<L, T,
                      flow::momentum_based<collision::bgk, mixing::floored_density, mixing::sharp,
                                           forcing::implied<forcing::guo>, faces::matched>,
                      transport::degenerate<collision::bgk, flux_form::first_moment,
                                            fraction_gradient::compensated, faces::matched>,
                      energy::pairwise_wells<Phases>, stencil::isotropic>;

}  // namespace meniscus::models
