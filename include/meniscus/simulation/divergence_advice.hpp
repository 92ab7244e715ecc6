#pragma once
/// What to change after a run has diverged.

#include <meniscus/simulation/rank/inputs.hpp>

namespace meniscus::detail {

/// The open face that lies within two interface widths of a cell, if there is one.
inline std::optional<face> open_face_near(const rank_inputs& run, const cell_index& cell) {
  const domain& geometry = run.cells.geometry;
  for (int side = 0; side < 2 * run.cells.dimensions(); ++side) {
    const int axis = side / 2;
    const int distance = is_high(face(side)) ? geometry.bounds().size(axis) - 1 - cell[axis] : cell[axis];
    if (distance < 2 * run.fluids.interface_width &&
        (geometry.is<inlet>(face(side)) || geometry.is<outlet>(face(side))))
      return face(side);
  }
  return std::nullopt;
}

/// For a divergence that began in `cell`. It names the first limit that the run has broken, since a change to
/// anything else would not help.
[[gnu::cold]] inline std::string advice_on_divergence(const rank_inputs& run, const cell_index& cell) {
  const lattice_limits& range = run.stable_range();
  const mixture_extremes fluids(run.fluids);
  const auto beyond = [](std::string_view what, double value, double limit, std::string_view remedy) {
    return fmt::format("{} is {:.3g}, and this model's stable range ends at {}; {}", what, value, limit,
                       remedy);
  };
  constexpr std::string_view shorter = "take a shorter time step";
  constexpr std::string_view thicker = "use more cells, or a higher viscosity";
  if (const auto& store = run.traits.stores_pressure; store && store->is_over_density && has_gas(run.fluids))
    return "this model holds a gas only while the pressure in it is near zero; take the model allen_cahn";
  if (exceeds(run.fastest_seen, range.max_speed))
    return beyond("the largest speed before that", run.fastest_seen, range.max_speed, shorter);
  if (exceeds(range.min_viscosity, fluids.least_viscosity))
    return beyond("the least viscosity", fluids.least_viscosity, range.min_viscosity, thicker);
  if (exceeds(fluids.most_viscosity, range.max_viscosity))
    return beyond("the largest viscosity", fluids.most_viscosity, range.max_viscosity, shorter);
  if (exceeds(fluids.most_tension, range.max_tension))
    return beyond("a tension over density", fluids.most_tension, range.max_tension, shorter);
  if (exceeds(fluids.most_capillary_speed, range.max_capillary_speed))
    return beyond("a tension over dynamic viscosity", fluids.most_capillary_speed, range.max_capillary_speed,
                  shorter);
  const std::string unless_driven = fmt::format(
      "if a force or a pressure drives the flow beyond the speed {}, {}", range.max_speed, shorter);
  if (const std::optional<face> side = open_face_near(run, cell))
    return fmt::format("that is at the open face {}; move the face away from interfaces and eddies or, {}",
                       name_of(*side), unless_driven);
  return fmt::format("the fluids are inside the stable range; {}, and otherwise use more cells",
                     unless_driven);
}

}  // namespace meniscus::detail
