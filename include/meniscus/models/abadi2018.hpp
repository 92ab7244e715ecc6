#pragma once
/// Two or three fluids at high density ratios, as in Abadi, Fakhari and Rahimian (2018), with the misprint in
/// their bulk energy mended.

#include <meniscus/collision/collisions.hpp>
#include <meniscus/energy/boyer_lapuerta.hpp>
#include <meniscus/extras/unheld_gas.hpp>
#include <meniscus/flow/pressure_evolution.hpp>
#include <meniscus/models/model.hpp>
#include <meniscus/transport/directional_cahn_hilliard.hpp>

namespace meniscus::models {

template <flow_lattice L, int Phases = 3, std::floating_point T = double>
using abadi2018 = model<L, T, flow::pressure_evolution<collision::bgk, mixing::step, mixing::linear_density>,
                        transport::directional_cahn_hilliard<conservation::approximate>,
                        energy::boyer_lapuerta<Phases>, stencil::mixed, extras::unheld_gas>;

}  // namespace meniscus::models
