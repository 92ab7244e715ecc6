#pragma once
/// The pressure of incompressible fluids that are released from rest: ∇·((F - ∇P) / ρ) = 0. It holds the jump
/// of each drop, the weight of each layer and the added mass of each bubble, so that a start sends out no
/// sound.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/setup/poisson_solver.hpp>

namespace meniscus::detail {

/// `density` and `force` cover the rank's part. Unless a face sets the pressure, its mean weighted by 1/ρ is
/// zero, so it is near zero in a light fluid. All ranks must call.
inline field<> balanced_pressure(const grid& cells, const std::array<face_condition, 6>& faces,
                                 const field<>& density, const field<point>& force) {
  poisson_grid finest(cells, 0);
  const auto for_each_fluid_cell = [&](const auto& visit) {
    for_each_cell(cells.part, [&](const cell_index& cell) {
      if (cells.labels[cell] == fluid_label) visit(cell);
    });
  };
  field<> volume = finest.zeros(), source = volume, pull = volume;
  for_each_fluid_cell([&](const cell_index& cell) { volume[cell] = 1 / density[cell]; });
  finest.share(volume);
  for (int axis = 0; axis < cells.dimensions(); ++axis) {
    for_each_fluid_cell([&](const cell_index& cell) { pull[cell] = volume[cell] * force[cell][axis]; });
    finest.share(pull);
    for_each_fluid_cell([&](const cell_index& cell) {
      for (const int side : {-1, 1}) {
        cell_index next = cell;
        next[axis] += side;
        const std::optional<double>& held = faces[2 * axis + (side + 1) / 2].pressure;
        if (held && cells.labels[next] == label_of(face_of(axis, side > 0))) {
          finest.anchor[cell] += 2 * volume[cell];
          source[cell] += 2 * volume[cell] * *held - side * pull[cell];
        } else if (volume[next] > 0 && finest.size[axis] > 1) {
          source[cell] -= side * (pull[cell] + pull[next]) / 2;
          if (side > 0) finest.link[axis][cell] = (volume[cell] + volume[next]) / 2;
        }
      }
    });
    std::fill(pull.values().begin(), pull.values().end(), 0);
  }
  const field<> solution = poisson_solver(cells, std::move(finest)).solve(std::move(source));

  std::array<exact_sum, 2> own;
  for_each_fluid_cell(
      [&](const cell_index& cell) { own[0] += volume[cell] * solution[cell], own[1] += volume[cell]; });
  const auto [weighted, weight] = sum_over(*cells.ranks, own);
  const bool is_set =
      std::any_of(faces.begin(), faces.end(), [](const auto& side) { return side.pressure.has_value(); });
  const double level = is_set ? 0 : weighted / weight;
  field<> pressure(cells.part);
  for_each_fluid_cell([&](const cell_index& cell) { pressure[cell] = solution[cell] - level; });
  return pressure;
}

/// The density of the fluid round the bubbles or drops: of the phase that fills most of the highest layer.
inline double ambient_density(const grid& cells, const mixture& fluids, const point& gravity,
                              const std::vector<field<>>& fractions) {
  int axis = 0;
  for (int a = 1; a < cells.dimensions(); ++a)
    if (!cells.geometry.is_periodic(a) &&
        (cells.geometry.is_periodic(axis) || std::abs(gravity[a]) > std::abs(gravity[axis])))
      axis = a;
  const auto height = [&](const cell_index& cell) { return gravity[axis] < 0 ? cell[axis] : -cell[axis]; };
  int highest = -box::longest_side;
  for_each_cell(cells.part, [&](const cell_index& cell) {
    if (cells.labels[cell] == fluid_label) highest = std::max(highest, height(cell));
  });
  highest = static_cast<int>(maximum_over(*cells.ranks, highest));
  std::vector<exact_sum> own(fractions.size());
  for_each_cell(cells.part, [&](const cell_index& cell) {
    if (height(cell) != highest || cells.labels[cell] != fluid_label) return;
    for (std::size_t i = 0; i < own.size(); ++i) own[i] += fractions[i][cell];
  });
  std::vector<double> volumes;
  for (const exact_sum& volume : own) volumes.push_back(sum_over(*cells.ranks, volume));
  return fluids.density[std::max_element(volumes.begin(), volumes.end()) - volumes.begin()];
}

}  // namespace meniscus::detail
