#pragma once
/// How gas and scalars go on from a checkpoint of format version 2 or 1. All ranks must call.

#include <meniscus/core/row_loops.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// The `rank_inputs::pressure_level` of a run with gas. Such a file holds a pressure whose level has drifted
/// from that of the open faces.
[[gnu::cold]] inline double pressure_level_at_faces(const rank_inputs& run, const rank_fields& state) {
  const field<> pressure = state.read<double>(fields::pressure::name),
                head = state.read<double>(fields::face_head::name);
  const std::array<face_condition, 6> faces = face_conditions(run.cells.geometry, state.order());
  std::array<exact_sum, 2> own;
  for (int side = 0; side < 6; ++side)
    if (const std::optional<double> stated = faces[side].pressure)
      for_each_cell_at(run.cells, face(side), [&](const cell_index& cell) {
        own[0] += *stated + head[cell] - pressure[cell], own[1] += 1.0;
      });
  const auto [missing, count] = sum_over(*run.cells.ranks, own);
  return missing / std::max(count, 1.0);
}

/// Completes the populations of an `extras::scalar`. Such a file lacks their second set, the capacity. That
/// is taken from the phases, and moves with the flow.
[[gnu::cold]] inline void add_capacity_to_scalar(const rank_inputs& run, const rank_fields& state,
                                                 const std::string& scalar) {
  const std::string name = scalar + " populations";
  const int d = run.cells.dimensions();
  field<> capacity = state.read<double>(scalar + " root of the capacity");
  for (double& value : capacity.values()) value *= value;
  // A set holds its sum, and then its flux.
  std::vector<double> pattern(2 * d + 2);
  pattern[d + 1] = 1;
  state.engine().add(name, pattern, capacity);
  const field<point> velocity = state.read<point>(fields::velocity<3>::name);  // It may depend on the scalar.
  for (int axis = 0; axis < d; ++axis) {
    field<> flux = capacity, on_rings(run.cells.part);
    for_each_cell(run.cells.part, [&](const cell_index& cell) {
      flux[cell] *= velocity[cell][axis];
      on_rings[cell] = flux[cell] / (2 * cell[0] + 1);
    });
    // In an axisymmetric run, the amount in a cell is its sum less that share of its radial flux.
    if (axis == 0 && run.cells.geometry.is_axisymmetric()) state.engine().add(name, pattern, on_rings);
    std::swap(pattern[d + 1 + axis], pattern[d + 2 + axis]);
    state.engine().add(name, pattern, flux);
  }
}

}  // namespace meniscus::detail
