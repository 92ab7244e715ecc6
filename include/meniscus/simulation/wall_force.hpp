#pragma once
/// The force on a wall, from the momentum that populations exchange with it (Ladd 1994).

#include <meniscus/simulation/rank_state.hpp>
#include <mutex>

namespace meniscus::detail {

/// Every flow names its populations thus.
inline constexpr std::string_view flow_populations = "flow populations";

inline point wall_force(rank_state& state, label which) {
  const grid& cells = state.cells;
  const bool is_face = which >= label_of(face::x_min);
  if (which == fluid_label || (!is_face && which > cells.geometry.solids()))
    refuse("there is no solid {}; the domain has {}", int{which}, cells.geometry.solids());
  if (!std::holds_alternative<wall>(cells.geometry.at(which)))
    refuse("the face {} is no wall, so no force acts on it", name_of(face(which - label_of(face::x_min))));

  executor& engine = state.running();
  const auto gains = engine.gains(flow_populations);
  const field_info& lattice = engine.graph().fields[engine.graph().find(flow_populations)];
  const field<> density = state.read<double>(engine, fields::density::name),
                pressure = state.read<double>(engine, fields::pressure::name);
  // Where the free energy holds a part of the pressure, the populations carry only a third of their sum.
  const bool partial = engine.has(fields::flow_pressure::name);
  field<> sums(cells.part);
  if (partial)
    engine.view(flow_populations, [&](const cell_index& first, int /*i*/, std::span<const double> values) {
      std::transform(values.begin(), values.end(), &sums[first], &sums[first], std::plus{});
    });

  std::array<exact_sum, 3> own;
  std::mutex guard;
  engine.view(flow_populations, [&](const cell_index& first, int i, std::span<const double> returned) {
    for (cell_index cell = first; cell[0] < cells.part.end[0]; ++cell[0]) {
      if (cells.labels[cell - lattice.velocity[i]] != which || !state.is_fluid(cell)) continue;
      const auto gain = gains.find({cells.part.offset(cell), i});
      const double both = 2 * returned[cell[0] - first[0]] - (gain == gains.end() ? 0 : gain->second);
      const double scale = state.traits.momentum_scale(density[cell]);
      const double push =
          scale * both + (partial || state.traits.leave_without_pressure
                              ? 6 * lattice.weight[i] * (pressure[cell] - scale * sums[cell] / 3)
                              : 0);
      const std::lock_guard lock(guard);
      for (int axis = 0; axis < 3; ++axis) own[axis] += -push * lattice.velocity[i][axis];
    }
  });
  const auto [x, y, z] = sum_over(*cells.ranks, own);
  return {x, y, z};
}

}  // namespace meniscus::detail
