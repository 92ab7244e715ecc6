#pragma once
/// The hydrostatic pressure that a bubble follows as it rises.
///
/// A gas of lattice density ρ has the bulk modulus ρ/3, and would swell severalfold on the way up. So
/// `pressure_form::linkwise` changes its pressure by ρ_a g·u in a step, for the ambient density ρ_a, gravity
/// g and the velocity u. Each cell answers that in proportion to 1/ρ, so the core of the bubble counts most.
/// But the gas circulates, and its core rises faster than the bubble. ρ_a is scaled down by the ratio of the
/// two speeds.

#include <meniscus/core/collective.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/engine/executor.hpp>

namespace meniscus::detail {

/// The density of the fluid round the bubbles or drops: of the phase that fills most of the highest layer.
[[gnu::noinline]] inline double ambient_density(const grid& cells, const mixture& fluids,
                                                const point& gravity, const std::vector<field<>>& fractions) {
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

/// The steps between two updates of `bubble_over_core`. An update reads the fractions, the density and the
/// velocity, at the cost of a few steps, and in this time a bubble moves by only a few cells.
inline constexpr int ambient_interval = 200;

/// The speed of the light fluid along gravity, over its mean weighted by 1/ρ. All ranks must call.
[[gnu::noinline]] inline double bubble_over_core(const grid& cells, const mixture& fluids,
                                                 const point& gravity, const field<>& density,
                                                 const field<point>& velocity) {
  const auto [lightest, heaviest] = std::ranges::minmax(fluids.density);
  // Cells with a smaller share of the light fluid count as liquid. Its ripples would otherwise add up over a
  // large box.
  constexpr double least_share = 0.02;
  // In Hill's vortex the centre moves 2.5 times as fast as the bubble. A ratio well beyond that is noise, as
  // at a start.
  constexpr double least_ratio = 0.25;
  std::array<exact_sum, 4> own;
  for_each_cell(cells.part, [&, least = lightest, most = heaviest](const cell_index& cell) {
    const double light = (most - density[cell]) / (most - least);
    if (cells.labels[cell] != fluid_label || light < least_share) return;
    const double volume = cells.geometry.girth(cell[0] + 0.5), speed = dot(gravity, velocity[cell]);
    const double compliance = volume * (1 / density[cell] - 1 / most);
    own[0] += volume * light * speed, own[1] += volume * light;
    own[2] += compliance * speed, own[3] += compliance;
  });
  const auto [moved, volume, yielded, compliance] = sum_over(*cells.ranks, own);
  return moved * yielded > 0 ? std::clamp(moved * compliance / (volume * yielded), least_ratio, 1.0) : 1;
}

}  // namespace meniscus::detail
