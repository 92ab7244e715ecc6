#pragma once
/// Where the population that arrives along a link comes from, if walls or faces are in its way.

#include <meniscus/engine/executor.hpp>

namespace meniscus::detail {

/// The cell that a population has left, and the direction in which it did so.
struct link_source {
  cell_index cell, velocity;
  bool is_reflected = false;  ///< By an inlet.
};

/// For the population of `velocity` that arrives in the fluid cell `cell`. Coordinates are those of the box,
/// and are not folded back across periodic faces. With `mirrors_at_inlets`, an inlet that has a pressure
/// reflects like a symmetry face.
inline link_source source_of(const grid& cells, const cell_index& cell, const cell_index& velocity,
                             bool mirrors_at_inlets) {
  const link_source bounced{cell, -velocity};
  link_source found{cell - velocity, velocity};
  const label beyond = cells.labels[found.cell];
  if (beyond != fluid_label) {
    const auto* const in = std::get_if<inlet>(&cells.geometry.at(beyond));
    if (!mirrors_at_inlets || in == nullptr || !in->pressure) return bounced;
    found.is_reflected = true;
  }
  for (int axis = 0; axis < cells.dimensions(); ++axis) {
    const int i = found.cell[axis];
    if ((i >= 0 && i < cells.geometry.bounds().size(axis)) || cells.geometry.is_periodic(axis)) continue;
    const face side = face_of(axis, i >= 0);
    if (label_of(side) != beyond && !cells.geometry.is<symmetry>(side)) return bounced;
    found.cell[axis] = cell[axis], found.velocity[axis] = -velocity[axis];
  }
  return found;
}

/// The direction of `velocity` among those of some populations.
inline int direction_of(const field_info& info, const cell_index& velocity) {
  return static_cast<int>(std::find(info.velocity, info.velocity + info.directions, velocity) -
                          info.velocity);
}

/// The link along which a population of `direction` comes back to a fluid cell, if a link stage must mend it.
/// `cell` may be a periodic image.
inline std::optional<cut_link> cut_link_of(const grid& cells, const field_info& info, const cell_index& cell,
                                           int direction) {
  const cell_index velocity = info.velocity[direction];
  const label beyond = cells.labels[cell - velocity];
  if (beyond == fluid_label) return std::nullopt;
  const cell_index inside =
      generate<3>([&](int axis) { return cells.geometry.fold(axis, cell[axis]).coordinate; });
  std::optional<cut_link> cut = cells.survey(inside, velocity, beyond);
  if (!cut) return cut;
  cut->direction = direction;
  cut->is_reflected = source_of(cells, cell, velocity, info.mirrors_at_inlets).is_reflected;
  cut->area = cells.geometry.girth(inside[0] + 0.5 - 0.5 * velocity[0]);
  cut->volume = cells.geometry.girth(inside[0] + 0.5);
  return cut;
}

/// All such links of a cell.
inline std::vector<cut_link> cut_links_of(const grid& cells, const field_info& info, const cell_index& cell) {
  std::vector<cut_link> links;
  for (int i = 1; i < info.directions && cells.survey; ++i)
    if (const std::optional<cut_link> cut = cut_link_of(cells, info, cell, i)) links.push_back(*cut);
  return links;
}

}  // namespace meniscus::detail
