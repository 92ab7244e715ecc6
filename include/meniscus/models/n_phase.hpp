#pragma once
/// `yuan2022` with these corrections:
/// - The diffusive flux is in the first moment. That solves the paper's own equation, and allows a mobility
///   at which interfaces keep their tension.
/// - Gradients are compensated, so that a density jump can move.
/// - The density is graded, and the viscosity changes sharply.
/// - An interface rests on a wall or an outlet.
/// - The phases' even moments are damped and deep undershoots cost energy, so that mixed regions are stable.

#include <meniscus/collision/trt.hpp>
#include <meniscus/energy/bounded_wells.hpp>
#include <meniscus/models/yuan2022.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using n_phase = model<L, T,
                      flow::momentum_based<collision::bgk, mixing::graded_density, mixing::sharp,
                                           forcing::implied<forcing::guo>, faces::matched>,
                      transport::degenerate<collision::damped_bgk, flux_form::first_moment,
                                            fraction_gradient::compensated, faces::matched>,
                      energy::bounded_wells<Phases>, stencil::isotropic>;

}  // namespace meniscus::models
