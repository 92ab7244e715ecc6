#pragma once
/// `abadi2018` with each phase conserved exactly, a density that stays positive, a gas that dissolved
/// liquid makes no heavier, and no stripes in the velocity.

#include <meniscus/models/abadi2018.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 2, std::floating_point T = double>
using cahn_hilliard =
    model<L, T,
          flow::pressure_evolution<collision::bgk, mixing::step, mixing::undissolved_density,
                                   forcing::implied<forcing::he>, stripes::damped>,
          transport::directional_cahn_hilliard<conservation::exact>, energy::boyer_lapuerta<Phases>,
          stencil::mixed>;

}  // namespace meniscus::models
