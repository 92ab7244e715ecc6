#pragma once
/// Sums and extremes over all cells.

#include <meniscus/measure/results.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// The integral of a field over the cells of all ranks. In an axisymmetric run each is a ring, and in a plane
/// it has the `domain::thickness`.
double total(const flow_view& flow, const field<>& values);

/// The integral of the phase's fraction. This is what the models conserve.
double volume(const flow_view& flow, phase fluid);

/// The volume of the phase times its stated density.
double mass(const flow_view& flow, phase fluid);

/// The sum of the density field.
double mass(const flow_view& flow);

/// The sum of density u^2 / 2.
double kinetic_energy(const flow_view& flow);

double free_energy(const flow_view& flow);

/// Infinite if any velocity is not finite.
double max_speed(const flow_view& flow);

/// The share of the cells that are fluid.
double porosity(const flow_view& flow);

/// The share of the fluid cells that the phase fills.
double saturation(const flow_view& flow, phase fluid);

/// Darcy's velocity: the mean over the whole box, solids included. With a phase, the part that it carries.
point superficial_velocity(const flow_view& flow, std::optional<phase> fluid = std::nullopt);

/// The unit vector along the mean velocity.
point flow_direction(const flow_view& flow);

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/totals.hpp>
#endif
