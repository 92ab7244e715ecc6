#pragma once
/// The force on a wall, from the momentum that populations exchange with it (Ladd 1994), and the pull of
/// the contact lines on it.

#include <meniscus/simulation/line_pull.hpp>
#include <mutex>

namespace meniscus::detail {

inline point wall_force(const rank_inputs& run, const rank_fields& state, label which) {
  const grid& cells = run.cells;
  const bool is_face = which >= label_of(face::x_min);
  if (which == fluid_label || (!is_face && which > cells.geometry.solids()))
    refuse("there is no solid {}; the domain has {}", int{which}, cells.geometry.solids());
  if (!std::holds_alternative<wall>(cells.geometry.at(which)))
    refuse("the face {} is no wall, so no force acts on it", name_of(face(which - label_of(face::x_min))));

  executor& engine = state.engine();
  const field_info& lattice = engine.graph().fields[engine.graph().find(fields::flow_populations)];
  const field<> density = state.read<double>(fields::density::name), pressure = state.pressure();
  // The pressure of each cell that its populations do not carry to the wall.
  field<> unseen = pressure;
  if (engine.has(fields::flow_pressure::name)) {
    const field<> sums = state.read<double>(fields::flow_populations);
    for_each_cell(cells.part, [&](const cell_index& cell) {
      unseen[cell] -= run.traits.momentum_scale(density[cell]) * sums[cell] / 3;
    });
  } else if (!run.traits.leave_without_pressure) {
    const field<> carried = state.read<double>(fields::pressure::name);
    for_each_cell(cells.part, [&](const cell_index& cell) { unseen[cell] -= carried[cell]; });
  }

  const line_pull lines(run, state);
  // Populations leave with half of such a force. It stands for a pressure of the lattice, which no wall
  // feels.
  field<point> cancelling;
  if (!run.traits.cancelling_force.empty()) cancelling = state.read<point>(run.traits.cancelling_force);
  field<point> reaction;  // A cell shares it out among its links into walls.
  if (engine.has(fields::wall_reaction<3>::name))
    reaction = state.read<point>(fields::wall_reaction<3>::name);
  const auto wall_weight = [&](const cell_index& cell) {
    double total = 0;
    for (int i = 1; i < lattice.directions; ++i)
      if (const label beyond = cells.labels[cell - lattice.velocity[i]];
          beyond != fluid_label && std::holds_alternative<wall>(cells.geometry.at(beyond)))
        total += lattice.weight[i];
    return total;
  };

  std::array<exact_sum, 3> own;
  std::mutex guard;
  engine.view_links(
      fields::flow_populations, which, [&](const cell_index& cell, int i, double amount, bool is_gain) {
        const double momentum = run.traits.momentum_scale(density[cell]) * amount;
        const double push = is_gain ? momentum : 2 * momentum + 6 * lattice.weight[i] * unseen[cell];
        const point link = generate<3>([&](int axis) { return double(lattice.velocity[i][axis]); });
        point force = -push * link;
        if (!is_gain) force += lines.on_link(cell, which, 6 * lattice.weight[i] * link);
        if (!is_gain && !cancelling.empty())
          force -= 6 * lattice.weight[i] * density[cell] *
                   dot(cancelling[cell] - run.settings.gravity / 2, link) * link;
        force *= cells.geometry.girth(cell[0] + 0.5 - 0.5 * link[0]);
        if (!is_gain && !reaction.empty())
          force -= cells.geometry.girth(cell[0] + 0.5) * density[cell] * lattice.weight[i] /
                   wall_weight(cell) * reaction[cell];
        const std::lock_guard lock(guard);
        for (int axis = 0; axis < 3; ++axis) own[axis] += force[axis];
      });
  const auto [x, y, z] = sum_over(*cells.ranks, own);
  return {cells.geometry.is_axisymmetric() ? 0 : x, y, z};
}

}  // namespace meniscus::detail
