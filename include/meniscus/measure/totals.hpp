#pragma once
/// Sums and extremes over all cells.

#include <limits>
#include <meniscus/core/collective.hpp>
#include <meniscus/measure/results.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus {
namespace detail {

/// The sum of `term` over the cells of all ranks.
template <std::invocable<const cell_index&> Term>
double sum_cells(const flow_view& flow, Term&& term) {
  exact_sum total;
  for_each_cell(flow.part(), [&](const cell_index& cell) { total += term(cell); });
  return sum_over(flow.ranks(), total);
}

/// 1 in fluid cells and 0 in solid ones.
inline field<> fluid_mask(const flow_view& flow) {
  const field<label> solid = flow.solid();
  field<> mask(flow.part());
  for_each_cell(mask.part(),
                [&](const cell_index& cell) { mask[cell] = solid[cell] == fluid_label ? 1 : 0; });
  return mask;
}

}  // namespace detail

namespace measure {

/// The sum of a field over the cells of all ranks.
inline double total(const flow_view& flow, const field<>& values) {
  return detail::sum_cells(flow, [&](const cell_index& cell) { return values[cell]; });
}

/// The sum of the phase's fraction, in cells. This is what the models conserve.
inline double volume(const flow_view& flow, phase fluid) {
  flow.fluids().require(fluid);
  return measure::total(flow, flow.fraction(fluid));
}

/// The volume of the phase times its stated density.
inline double mass(const flow_view& flow, phase fluid) {
  const double cells = volume(flow, fluid);
  return cells * flow.fluids().density[fluid.index()];
}

/// The sum of the density field.
inline double mass(const flow_view& flow) { return measure::total(flow, flow.density()); }

/// The sum of density u^2 / 2.
inline double kinetic_energy(const flow_view& flow) {
  const field<> density = flow.density();
  const field<point> velocity = flow.velocity();
  return detail::sum_cells(
      flow, [&](const cell_index& cell) { return density[cell] * dot(velocity[cell], velocity[cell]) / 2; });
}

inline double free_energy(const flow_view& flow) { return measure::total(flow, flow.free_energy()); }

/// Infinite if any velocity is not finite.
inline double max_speed(const flow_view& flow) {
  const field<point> velocity = flow.velocity();
  double largest = 0;
  for (const point& u : velocity.values()) {
    const double square = std::fma(u[0], u[0], std::fma(u[1], u[1], u[2] * u[2]));
    largest = detail::is_finite(square) ? std::max(largest, square) : std::numeric_limits<double>::infinity();
  }
  return std::sqrt(detail::maximum_over(flow.ranks(), largest));
}

/// The share of the cells that are fluid.
inline double porosity(const flow_view& flow) {
  return measure::total(flow, detail::fluid_mask(flow)) / static_cast<double>(flow.bounds().cells());
}

/// The share of the fluid cells that the phase fills.
inline double saturation(const flow_view& flow, phase fluid) {
  const double pores = measure::total(flow, detail::fluid_mask(flow));
  if (pores == 0) detail::cannot_measure("there is no saturation: every cell is solid");
  return volume(flow, fluid) / pores;
}

/// Darcy's velocity: the mean over the whole box, solids included. With a phase, the part that it carries.
inline point superficial_velocity(const flow_view& flow, std::optional<phase> fluid = std::nullopt) {
  if (fluid) flow.fluids().require(*fluid);
  const field<> share = fluid ? flow.fraction(*fluid) : field<>(flow.part(), 1);
  const field<point> velocity = flow.velocity();
  point total{};
  for (int axis = 0; axis < flow.bounds().dimensions(); ++axis)
    total[axis] =
        detail::sum_cells(flow, [&](const cell_index& cell) { return share[cell] * velocity[cell][axis]; });
  return total / static_cast<double>(flow.bounds().cells());
}

/// The unit vector along the mean velocity.
inline point flow_direction(const flow_view& flow) {
  const point mean = superficial_velocity(flow);
  if (norm(mean) <= 1e-12 * max_speed(flow))
    detail::cannot_measure("the flow has no direction: its mean velocity is zero; drive it, and step first");
  return mean / norm(mean);
}

}  // namespace measure
}  // namespace meniscus
