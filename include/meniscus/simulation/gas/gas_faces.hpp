#pragma once
/// What the open faces mean for the bodies of gas. All ranks must call.

#include <meniscus/simulation/gas/gas_map.hpp>

namespace meniscus::detail {

/// The volume of gas that the inlets with a speed feed into each body in a step. `is_gas` is in the user's
/// order of the phases.
[[gnu::noinline]] inline std::vector<double> gas_inflows(const grid& cells, const gas_map& map, int bodies,
                                                         const std::vector<double>& is_gas) {
  body_sums<1> sums(bodies);
  bool is_fed = false;
  for (int side = 0; side < 2 * cells.dimensions(); ++side) {
    const auto* const in = std::get_if<inlet>(&cells.geometry.at(face(side)));
    if (in == nullptr || in->pressure) continue;
    std::vector<double> gas(in->streams());
    for (int k = 0; k < in->streams(); ++k)
      gas[k] = std::inner_product(is_gas.begin(), is_gas.end(), in->stream(k).composition.begin(), 0.0);
    if (std::ranges::max(gas) == 0) continue;
    is_fed = true;
    for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
      if (const int body = map.owner(cell))
        sums.add(body,
                 {gas[inlet_link(cells, face(side), cell).stream] * inflow_at(cells, face(side), cell)});
    });
  }
  if (!is_fed) return std::vector<double>(bodies);
  std::vector<double> inflows;
  for (const auto& [inflow] : sums.over(*cells.ranks)) inflows.push_back(inflow);
  return inflows;
}

/// For each body, the mean of the pressure that the faces hold where it touches them; empty if it touches no
/// face that has one. `heads` are the hydrostatic pressures along those. All are in units of `scale`.
[[gnu::cold]] inline std::vector<std::optional<double>> vent_pressures(
    const grid& cells, const bodies& found, const std::array<face_condition, 6>& faces, const field<>& heads,
    double scale) {
  body_sums<2> sums(found.count());
  const field<int> numbers = found.numbers();
  for (int side = 0; side < 6; ++side)
    if (const std::optional<double> stated = faces[side].pressure)
      for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
        if (numbers[cell] != 0) sums.add(numbers[cell], {(*stated + heads[cell]) / scale, 1});
      });
  std::vector<std::optional<double>> pressures;
  for (const auto& [total, count] : sums.over(*cells.ranks))
    pressures.push_back(count > 0 ? std::optional(total / count) : std::nullopt);
  return pressures;
}

}  // namespace meniscus::detail
