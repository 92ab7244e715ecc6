#pragma once
/// The definitions for measure/totals.hpp.

#include <limits>
#include <meniscus/core/collective.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/cell_sums.hpp>
#include <meniscus/measure/totals.hpp>

namespace meniscus::measure {

MENISCUS_INLINE double total(const flow_view& flow, const field<>& values) {
  const double each = flow.geometry().cell_volume();
  if (flow.geometry().is_axisymmetric())
    return each * detail::sum_cells(flow, [&](const cell_index& cell) { return values[cell]; });
  return each * detail::sum_slabs<1>(flow, flow.part(),
                                     [&](const region& slab, std::array<detail::exact_sum, 1>& sum) {
                                       detail::for_each_row(slab, [&](const cell_index& first, int length) {
                                         sum[0].add({&values[first], std::size_t(length)});
                                       });
                                     })[0];
}

MENISCUS_INLINE double volume(const flow_view& flow, phase fluid) {
  flow.fluids().require(fluid);
  return measure::total(flow, flow.fraction(fluid));
}

MENISCUS_INLINE double mass(const flow_view& flow, phase fluid) {
  const double cells = volume(flow, fluid);
  return cells * flow.fluids().density[fluid.index()];
}

MENISCUS_INLINE double mass(const flow_view& flow) { return measure::total(flow, flow.density()); }

MENISCUS_INLINE double kinetic_energy(const flow_view& flow) {
  const field<> density = flow.density();
  const field<point> velocity = flow.velocity();
  return flow.geometry().cell_volume() * detail::sum_cells(flow, [&](const cell_index& cell) {
           return density[cell] * dot(velocity[cell], velocity[cell]) / 2;
         });
}

MENISCUS_INLINE double free_energy(const flow_view& flow) { return measure::total(flow, flow.free_energy()); }

MENISCUS_INLINE double max_speed(const flow_view& flow) {
  const field<point> velocity = flow.velocity();
  std::vector<double> squares(flow.threads());
  detail::for_each_slab(flow.part(), flow.threads(), [&](int number, const region& slab) {
    double largest = 0;
    detail::for_each_row(slab, [&](const cell_index& first, int length) {
      for (const point& u : std::span(&velocity[first], length)) {
        const double square = std::fma(u[0], u[0], std::fma(u[1], u[1], u[2] * u[2]));
        largest =
            detail::is_finite(square) ? std::max(largest, square) : std::numeric_limits<double>::infinity();
      }
    });
    squares[number] = largest;
  });
  return std::sqrt(detail::maximum_over(flow.ranks(), *std::max_element(squares.begin(), squares.end())));
}

MENISCUS_INLINE double porosity(const flow_view& flow) {
  return measure::total(flow, detail::fluid_mask(flow)) /
         (flow.geometry().cell_volume() * detail::volume_of(flow.geometry()));
}

MENISCUS_INLINE double saturation(const flow_view& flow, phase fluid) {
  const double pores = measure::total(flow, detail::fluid_mask(flow));
  if (pores == 0) detail::cannot_measure("there is no saturation: every cell is solid");
  return volume(flow, fluid) / pores;
}

MENISCUS_INLINE point superficial_velocity(const flow_view& flow, std::optional<phase> fluid) {
  if (fluid) flow.fluids().require(*fluid);
  const field<> share = fluid ? flow.fraction(*fluid) : field<>(flow.part(), 1);
  const field<point> velocity = flow.velocity();
  point total{};
  for (int axis = flow.geometry().is_axisymmetric() ? 1 : 0; axis < flow.bounds().dimensions(); ++axis)
    total[axis] =
        detail::sum_cells(flow, [&](const cell_index& cell) { return share[cell] * velocity[cell][axis]; });
  return total / detail::volume_of(flow.geometry());
}

MENISCUS_INLINE point flow_direction(const flow_view& flow) {
  const point mean = superficial_velocity(flow);
  if (norm(mean) <= 1e-12 * max_speed(flow))
    detail::cannot_measure("the flow has no direction: its mean velocity is zero; drive it, and step first");
  return mean / norm(mean);
}

}  // namespace meniscus::measure
