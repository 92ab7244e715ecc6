#pragma once
/// The pressure along an upright open face.
///
/// Such a face stands for a reservoir that holds the layers of fluid that lie against the face at the start.
/// Its stated pressure holds in its highest fluid cell, and grows downwards with the weight of those layers.

#include <meniscus/setup/link_survey.hpp>

namespace meniscus::detail {

/// The mean of `density` over each line of a face across `axis`; zero where all its cells are solid.
inline std::vector<double> layer_densities(const grid& cells, face side, int axis, const field<>& density) {
  std::vector<std::array<exact_sum, 2>> own(cells.geometry.bounds().size(axis));
  for_each_cell_at(cells, side, [&](const cell_index& cell) {
    own[cell[axis]][0] += density[cell], own[cell[axis]][1] += 1.0;
  });
  std::vector<double> means;
  for (const auto& line : own) {
    const auto [mass, count] = sum_over(*cells.ranks, line);
    means.push_back(count > 0 ? mass / count : 0);
  }
  return means;
}

/// Whether gravity acts along a face that has a pressure, in a direction that is not periodic.
inline bool has_head(const std::array<face_condition, 6>& faces, const point& gravity, int side, int axis) {
  return faces[side].pressure && axis != side / 2 && gravity[axis] != 0 && !faces[2 * axis].is_periodic;
}

/// The `fields::face_head` in the first two components; empty if no face has one. With `harmonic`, the
/// density of a link is the harmonic mean of its ends. All ranks must call.
[[gnu::noinline]] inline field<point> hydrostatic_heads(const grid& cells, const model_inputs& inputs,
                                                        const field<>& density, bool harmonic) {
  field<point> heads;
  const double reference = inputs.reference_density.value_or(0);
  for (int side = 0; side < 2 * cells.dimensions(); ++side)
    for (int axis = 0, axes = 0; axis < cells.dimensions(); ++axis) {
      if (!has_head(inputs.faces, inputs.gravity, side, axis)) continue;
      if (heads.empty()) heads = field<point>(cells.part);
      const std::vector<double> layers = layer_densities(cells, face(side), axis, density);
      std::vector<double> head(layers.size());
      double above = 0, pressure = 0;
      for (std::size_t depth = 0; depth < layers.size(); ++depth) {
        const std::size_t i = inputs.gravity[axis] < 0 ? layers.size() - 1 - depth : depth;
        const double here = layers[i] > 0 ? layers[i] : above;
        if (above > 0)
          pressure += ((harmonic ? 2 * here * above / (here + above) : (here + above) / 2) - reference) *
                      std::abs(inputs.gravity[axis]);
        head[i] = pressure, above = here;
      }
      for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
        heads[cell] = {(axes > 0 ? heads[cell][0] : 0) + head[cell[axis]], layers[cell[axis]] - reference};
      });
      ++axes;
    }
  return heads;
}

}  // namespace meniscus::detail
