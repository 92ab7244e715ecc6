#pragma once
/// What the user has stated of a run, in the user's units, and what that asks of the lattice.

#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/numerics.hpp>

namespace meniscus::detail {

struct stated_inputs {
  domain space;
  mixture fluids;
  point gravity;
  std::optional<double> reference_density;
};

/// The time of a run whose step changes now and then.
struct run_clock {
  std::int64_t step = 0;  ///< Of the last change.
  double time = 0;        ///< At that step.
  double earlier = 0;     ///< The length of the step before it.
};

/// The speed of the fastest wall, in lattice units. All ranks must call.
[[gnu::cold]] inline double fastest_wall(const grid& cells) {
  double fastest = 0;
  const bool spins = any_wall(cells.geometry, [](label, const wall& skin) { return skin.spin != point{}; });
  any_wall(cells.geometry,
           [&](label, const wall& skin) { return fastest = std::max(fastest, norm(skin.velocity)), false; });
  if (!spins) return fastest;
  for_each_cell(cells.part, [&](const cell_index& cell) {
    for (int side = 0; side < 2 * cells.dimensions() && cells.labels[cell] == fluid_label; ++side) {
      cell_index next = cell;
      next[side / 2] += is_high(face(side)) ? 1 : -1;
      if (const label beyond = cells.labels[next]; beyond != fluid_label)
        if (const wall* const skin = std::get_if<wall>(&cells.geometry.at(beyond)))
          fastest = std::max(fastest, norm(skin->velocity_at(cells.geometry.bounds().position(cell))));
    }
  });
  return maximum_over(*cells.ranks, fastest);
}

/// The speeds, the pressures, gravity and the size of the box. `cells` are in `units`. All ranks must call.
[[gnu::cold]] inline flow_drive drive_of(const stated_inputs& stated, const grid& cells,
                                         const scales& units) {
  flow_drive drive;
  drive.speed = units.velocity() * std::max(link_survey(cells).fastest_inlet(), fastest_wall(cells));
  std::vector<double> pressures;
  for (int side = 0; side < 6; ++side) {
    const surface& kind = stated.space.at(face(side));
    if (const auto* const out = std::get_if<outlet>(&kind)) pressures.push_back(out->pressure);
    if (const auto* const in = std::get_if<inlet>(&kind); in != nullptr && in->pressure)
      pressures.push_back(*in->pressure);
  }
  if (!pressures.empty()) drive.pressure = std::ranges::max(pressures) - std::ranges::min(pressures);
  drive.gravity = norm(stated.gravity);
  for (int axis = 0; axis < 3 && drive.gravity > 0; ++axis)
    drive.height += stated.space.size()[axis] * std::abs(stated.gravity[axis]) / drive.gravity;
  drive.length = std::ranges::max(stated.space.size());
  return drive;
}

}  // namespace meniscus::detail
