#pragma once
/// The definitions for measure/planes.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/cell_sums.hpp>
#include <meniscus/measure/planes.hpp>

namespace meniscus::detail {

/// Two layers of cells, and the weights that interpolate between them at a plane. In the half cell next to an
/// open face they extrapolate.
struct layer_pair {
  std::array<int, 2> layer{};
  std::array<double, 2> weight{};
  /// Whether the layer stands for its own image behind a wall or a symmetry face.
  std::array<bool, 2> reflected{};

  layer_pair(const flow_view& flow, const plane& stated) {
    const domain& where = flow.geometry();
    const plane cut = in_cells(flow, stated);
    const int n = where.bounds().size(cut.axis);
    const auto is_open = [&](bool high) {
      return where.is<inlet>(face_of(cut.axis, high)) || where.is<outlet>(face_of(cut.axis, high));
    };
    int low = static_cast<int>(std::floor(cut.position - 0.5));
    if (low < 0 && n > 1 && is_open(false)) ++low;
    if (low == n - 1 && n > 1 && is_open(true)) --low;
    weight = {low + 1.5 - cut.position, cut.position - 0.5 - low};
    for (int i = 0; i < 2; ++i) {
      layer[i] = where.fold(cut.axis, low + i).coordinate;
      reflected[i] = layer[i] != low + i && !where.is_periodic(cut.axis) && !is_open(low + i > 0);
    }
  }
};

template <std::invocable<const cell_index&> Term>
double sum_layer(const flow_view& flow, int axis, int layer, Term&& term) {
  region cells = flow.bounds().whole();
  cells.begin[axis] = layer;
  cells.end[axis] = layer + 1;
  exact_sum total;
  for_each_cell(overlap(cells, flow.part()),
                [&](const cell_index& cell) { total += flow.geometry().girth(cell[0] + 0.5) * term(cell); });
  return sum_over(flow.ranks(), total);
}

/// The phase that fills the pores.
inline phase only_phase(const flow_view& flow) {
  for (int number = 1; number <= flow.fluids().phases(); ++number)
    if (measure::saturation(flow, phase{number}) > 0.99) return phase{number};
  cannot_measure("no one phase fills the pores; name a phase to get its effective permeability");
}

/// The superficial velocity of the fluid on the phase's side of its surface c = ½. Weights of c itself would
/// count what is dissolved in another phase, and the tails of the profile, which reach into a faster fluid.
inline double darcy_speed(const flow_view& flow, int axis, phase fluid) {
  flow.fluids().require(fluid);
  const field<> c = flow.fraction(fluid);
  const field<point> velocity = flow.velocity();
  const double width =
      flow.fluids().interface_width;  // Near c = ½, the distance from the surface is W (c - ½).
  return sum_cells(flow,
                   [&](const cell_index& cell) {
                     return std::clamp(0.5 + width * (c[cell] - 0.5), 0.0, 1.0) * velocity[cell][axis];
                   }) /
         volume_of(flow.geometry());
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE double flux(const flow_view& flow, const plane& cut, std::optional<phase> fluid) {
  const detail::layer_pair pair(flow, cut);
  if (fluid) flow.fluids().require(*fluid);
  const field<> share = fluid ? flow.fraction(*fluid) : field<>(flow.part(), 1);
  const field<point> velocity = flow.velocity();
  const auto carried = [&](const cell_index& cell) { return share[cell] * velocity[cell][cut.axis]; };
  double total = 0;
  for (int i = 0; i < 2; ++i)
    total += (pair.reflected[i] ? -1 : 1) * pair.weight[i] *
             detail::sum_layer(flow, cut.axis, pair.layer[i], carried);
  return flow.geometry().cell_area() * total;
}

MENISCUS_INLINE double mean_pressure(const flow_view& flow, const plane& cut) {
  const detail::layer_pair pair(flow, cut);
  const field<> pressure = flow.pressure(), fluid = detail::fluid_mask(flow);
  double total = 0, weight = 0;
  for (int i = 0; i < 2; ++i) {
    const auto sum_of = [&](const field<>& values) {
      return detail::sum_layer(flow, cut.axis, pair.layer[i],
                               [&](const cell_index& cell) { return values[cell]; });
    };
    const double cells = sum_of(fluid);
    if (cells == 0) continue;
    total += pair.weight[i] * sum_of(pressure) / cells;
    weight += pair.weight[i];
  }
  if (weight < 0.5)
    detail::cannot_measure("the plane {} = {} lies wholly in solid; move it", "xyz"[cut.axis], cut.position);
  return total / weight;
}

MENISCUS_INLINE double pressure_drop(const flow_view& flow, int axis) {
  detail::require_axis(flow.bounds(), axis);
  if (flow.geometry().is_periodic(axis))
    detail::cannot_measure("{} is periodic and has no pressure drop; for a permeability give the body force",
                           "xyz"[axis]);
  const double start = flow.origin()[axis], low = mean_pressure(flow, {axis, start});
  return low - mean_pressure(flow, {axis, start + flow.geometry().size()[axis]});
}

MENISCUS_INLINE double permeability(const flow_view& flow, int axis, const darcy_options& options) {
  detail::require_axis(flow.bounds(), axis);
  const double force =
      options.force ? *options.force : pressure_drop(flow, axis) / flow.geometry().size()[axis];
  if (force == 0 || !detail::is_finite(force))
    detail::cannot_measure(
        "the driving force along {} is {}; a permeability needs one that is finite and not zero", "xyz"[axis],
        force);
  const double speed =
      options.fluid ? detail::darcy_speed(flow, axis, *options.fluid) : superficial_velocity(flow)[axis];
  const int index = (options.fluid ? *options.fluid : detail::only_phase(flow)).index();
  return flow.fluids().density[index] * flow.fluids().viscosity[index] * speed / force;
}

}  // namespace meniscus::measure
