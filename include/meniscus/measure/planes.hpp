#pragma once
/// What passes through planes and what presses on them, and the permeability that follows.

#include <meniscus/core/plane.hpp>
#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// The volume that crosses the plane in a unit of time, counted along its axis. With a phase, the part that
/// the velocity carries of it.
double flux(const flow_view& flow, const plane& cut, std::optional<phase> fluid = std::nullopt);

/// The mean over the fluid cells of the plane.
double mean_pressure(const flow_view& flow, const plane& cut);

/// The mean pressure on the low face across `axis` less that on the high face.
double pressure_drop(const flow_view& flow, int axis);

struct darcy_options {
  /// What drives the flow along the axis, as a force for each volume: density times gravity, less the
  /// gradient of pressure. By default, the pressure drop over the length of the box.
  std::optional<double> force = std::nullopt;
  /// Asks for the effective permeability to this phase. By default one phase must fill the pores.
  std::optional<phase> fluid = std::nullopt;
};

/// Darcy's permeability of the whole box along `axis`: dynamic viscosity times superficial
/// velocity over the driving force.
double permeability(const flow_view& flow, int axis, const darcy_options& options = {});

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/planes.hpp>
#endif
