#pragma once
/// The definitions for measure/drops.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/phase_region.hpp>

namespace meniscus::detail {

/// A drop's size in the dimensions in which it has a shape: a cylinder through the box counts as a disc.
struct drop_size {
  int dimensions;
  double volume, boundary;

  drop_size(const flow_view& flow, const field<>& share, phase fluid)
      : dimensions(flow.bounds().dimensions()) {
    const phase_region body(flow, share, fluid);
    const region_moments whole(body, dual_grid(flow));
    if (whole.surface == 0) cannot_measure("phase {} is no drop: it has no interface", fluid.number);
    double length = 1;
    for (int axis = 0; axis < flow.bounds().dimensions(); ++axis) {
      if (dimensions == 3 && !body.is_shaped(axis)) {
        length = flow.bounds().size(axis);
        dimensions = 2;
      } else {
        body.require_ends(axis);
      }
    }
    if (flow.geometry().is_axisymmetric()) dimensions = 3;
    volume = whole.volume / length;
    boundary = (whole.surface + whole.wetted) / length;
  }

  double radius() const {
    return dimensions == 2 ? std::sqrt(volume / std::numbers::pi)
                           : std::cbrt(0.75 * volume / std::numbers::pi);
  }
};

/// Of the drops of a flow in which they do not merge, largest first.
inline std::vector<double> separate_volumes(const flow_view& flow) {
  separate_drops_view seen = flow.separate_drops();
  bodies drops = drops_of(flow, seen.fraction);
  std::vector<double> volumes;
  for (const int number : join_by_owner(drops, seen.owners, flow.ranks()))
    volumes.push_back(seen.volumes[number]);
  std::ranges::sort(volumes, std::greater{});
  return volumes;
}

/// Calls `visit` with each vertex that this rank has of the region's surface.
template <std::invocable<const point&> Visit>
void for_each_vertex(const phase_region& body, const dual_grid& grid, Visit&& visit) {
  for_each_inside(grid, body.share(), [&](const dual_cube& cube, const cube_content& inside) {
    for (const facet& piece : inside.facets)
      for (int i = 0; i < grid.dimensions; ++i) visit(body.position(cube, piece[i]));
  });
}

/// The angle of the principal axis of a flat region, from its second moments about `centre`.
inline double principal_angle(const phase_region& body, const dual_grid& grid, const point& centre) {
  const int right = grid.axes[0], up = grid.axes[1];
  std::array<exact_sum, 2> own;
  for_each_inside(grid, body.share(), [&](const dual_cube& cube, const cube_content& inside) {
    const point r = body.position(cube, inside.centroid) - centre;
    own[0] += inside.share * cube.volume() * 2 * r[right] * r[up];
    own[1] += inside.share * cube.volume() * (r[right] * r[right] - r[up] * r[up]);
  });
  const auto [mixed, excess] = sum_over(body.flow().ranks(), own);
  return in_degrees(std::atan2(body.along(right).mirror || body.along(up).mirror ? 0 : mixed, excess) / 2);
}

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE int drop_count(const flow_view& flow, phase fluid) {
  if (flow.separate_phase() == fluid) return int(detail::separate_volumes(flow).size());
  return detail::drops_of(flow, detail::fraction_of(flow, fluid)).count();
}

MENISCUS_INLINE int drop_count(const flow_view& flow, phase fluid, const std::vector<face>& mirrors) {
  const detail::bodies drops = detail::drops_of(flow, detail::drop_fraction(flow, fluid));
  std::vector<int> copies(drops.count(), 1);
  for (const face side : mirrors)
    if (!flow.geometry().is<symmetry>(side))
      detail::refuse("the face {} is given as a mirror, but is no symmetry face", name_of(side));
  for (int axis = 0; axis < flow.bounds().dimensions(); ++axis) {
    if (std::none_of(mirrors.begin(), mirrors.end(), [&](face side) { return axis_of(side) == axis; }))
      continue;
    if (axis == 0 && flow.geometry().is_axisymmetric()) continue;  // A ring is one with its image.
    // A drop that touches a mirror is one with its image.
    for (int drop = 1; drop <= drops.count(); ++drop)
      if (std::ranges::none_of(mirrors,
                               [&](face side) { return axis_of(side) == axis && drops.touches(drop, side); }))
        copies[drop - 1] *= 2;
  }
  return std::accumulate(copies.begin(), copies.end(), 0);
}

MENISCUS_INLINE std::vector<double> drop_volumes(const flow_view& flow, phase fluid) {
  if (flow.separate_phase() == fluid) return detail::separate_volumes(flow);
  const field<> share = detail::fraction_of(flow, fluid);
  const detail::bodies drops = detail::drops_of(flow, share);
  const field<> id = detail::numbers_with_halo(flow, drops);
  // Whole numbers add up in any order, and take less room than an exact sum for each of many drops.
  constexpr double quantum = 0x1p-24;
  std::vector<std::int64_t> quanta(drops.count());
  const detail::dual_grid grid(flow);
  const auto share_out = [&](const detail::dual_cube& cube, const detail::cube_content& inside) {
    std::array<int, 8> owners{};
    int count = 0;
    for (int i = 0; i < cube.corners(); ++i)
      if (const auto owner = static_cast<int>(id[cube.low() + grid.corner[i]])) owners[count++] = owner;
    for (int i = 0; i < count; ++i)
      quanta[owners[i] - 1] += std::llround(cube.volume(inside.share, inside.centroid) / count / quantum);
  };
  detail::for_each_inside(grid, flow.with_halo(share), share_out);
  std::vector<double> volumes;
  for (const std::int64_t total : detail::counts_over(flow.ranks(), quanta))
    volumes.push_back(static_cast<double>(total) * quantum * flow.geometry().cell_volume());
  std::sort(volumes.rbegin(), volumes.rend());
  return volumes;
}

MENISCUS_INLINE bool percolates(const flow_view& flow, phase fluid, int axis) {
  detail::require_axis(flow.bounds(), axis);
  const std::vector spans = detail::drops_of(flow, detail::drop_fraction(flow, fluid)).spans;
  return std::any_of(spans.begin(), spans.end(), [&](const vec<bool, 3>& along) { return along[axis]; });
}

MENISCUS_INLINE double drop_radius(const flow_view& flow, phase fluid) {
  return flow.geometry().cell_size() *
         detail::drop_size(flow, detail::largest_drop(flow, detail::drop_fraction(flow, fluid)), fluid)
             .radius();
}

MENISCUS_INLINE double circularity(const flow_view& flow, phase fluid) {
  const detail::drop_size size(flow, detail::drop_fraction(flow, fluid), fluid);
  return size.dimensions * size.volume / size.radius() / size.boundary;
}

MENISCUS_INLINE double sphericity(const flow_view& flow, phase fluid) { return circularity(flow, fluid); }

MENISCUS_INLINE point centre_of_mass(const flow_view& flow, phase fluid) {
  const detail::phase_region body(flow, detail::drop_fraction(flow, fluid), fluid);
  return flow.position_at(
      detail::folded(flow.geometry(), detail::region_moments(body, detail::dual_grid(flow)).centre));
}

MENISCUS_INLINE point drop_velocity(const flow_view& flow, phase fluid) {
  const detail::phase_region body(flow, detail::drop_fraction(flow, fluid), fluid);
  body.require_cells();
  const field<point> velocity = flow.velocity();
  const int dimensions = flow.bounds().dimensions();
  std::array<field<>, 3> components;
  for (int axis = 0; axis < dimensions; ++axis) {
    field<> values(flow.part());
    for_each_cell(values.part(), [&](const cell_index& cell) { values[cell] = velocity[cell][axis]; });
    components[axis] = flow.with_halo(values);
  }
  const auto add = [&](std::array<detail::exact_sum, 4>& own, const detail::dual_cube& cube,
                       const detail::cube_content& inside) {
    const double size = cube.volume(inside.share, inside.centroid);
    own[3] += size;
    for (int axis = 0; axis < dimensions; ++axis)
      if (!body.along(axis).mirror) own[axis] += size * cube.at(components[axis], inside.centroid);
  };
  const std::array<double, 4> sums = detail::sum_inside<4>(flow, detail::dual_grid(flow), body.share(), add);
  return point{flow.geometry().is_axisymmetric() ? 0 : sums[0], sums[1], sums[2]} / sums[3];
}

MENISCUS_INLINE double rise_velocity(const flow_view& flow, phase fluid) {
  return drop_velocity(flow, fluid)[flow.bounds().vertical()];
}

MENISCUS_INLINE point extent(const flow_view& flow, phase fluid) {
  const detail::phase_region body(flow, detail::largest_drop(flow, detail::drop_fraction(flow, fluid)),
                                  fluid);
  body.require_cells();
  constexpr double none = std::numeric_limits<double>::lowest();
  point high{none, none, none}, minus_low = high, result{};
  const auto include = [&](const point& at) {
    for (int axis = 0; axis < 3; ++axis) {
      high[axis] = std::max(high[axis], at[axis]);
      minus_low[axis] = std::max(minus_low[axis], -at[axis]);
    }
  };
  const detail::dual_grid grid(flow);
  detail::for_each_vertex(body, grid, include);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const detail::axis_layout& layout = body.along(axis);
    const int n = flow.bounds().size(axis);
    const double top = detail::maximum_over(flow.ranks(), high[axis]);
    const double bottom = -detail::maximum_over(flow.ranks(), minus_low[axis]);
    result[axis] = (layout.touches_high ? n : top) - (layout.touches_low ? 0 : bottom);
    if (layout.mirror) result[axis] *= 2;
    if (layout.endless) result[axis] = n;
    if (!(result[axis] > 0)) detail::cannot_measure("phase {} is no drop: it has no interface", fluid.number);
  }
  return flow.geometry().cell_size() * result;
}

MENISCUS_INLINE drop_shape deformation(const flow_view& flow, phase fluid, std::optional<int> across) {
  const detail::phase_region body(flow, detail::largest_drop(flow, detail::drop_fraction(flow, fluid)),
                                  fluid);
  std::optional<plane> section;
  if (flow.bounds().dimensions() == 3) {
    const int axis = across.value_or(1);
    detail::require_axis(flow.bounds(), axis);
    const point middle = detail::region_moments(body, detail::dual_grid(flow)).centre;
    section = plane{axis, detail::folded(flow.geometry(), middle)[axis]};
  } else if (across) {
    detail::refuse("a box of {} has no sections; leave out the axis", flow.bounds().name());
  }
  const detail::dual_grid grid(flow, section);
  for (int along = 0; along < 2; ++along) body.require_ends(grid.axes[along]);
  const detail::region_moments whole(body, grid);
  if (whole.surface == 0) detail::cannot_measure("phase {} is no drop: it has no interface", fluid.number);
  double longest = 0, shortest = std::numeric_limits<double>::max();
  detail::for_each_vertex(body, grid, [&](const point& at) {
    const point r = at - whole.centre;
    const double distance = std::hypot(r[grid.axes[0]], r[grid.axes[1]]);
    longest = std::max(longest, distance);
    shortest = std::min(shortest, distance);
  });
  longest = detail::maximum_over(flow.ranks(), longest);
  shortest = -detail::maximum_over(flow.ranks(), -shortest);
  const double dx = flow.geometry().cell_size();
  return {(longest - shortest) / (longest + shortest), detail::principal_angle(body, grid, whole.centre),
          dx * longest, dx * shortest, flow.position_at(detail::folded(flow.geometry(), whole.centre))};
}

}  // namespace meniscus::measure
