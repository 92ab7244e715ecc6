#pragma once
/// The members of `any_simulation` that set its fields.

#include <meniscus/core/noise.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/setup/packed_drops.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/simulation/free_surface.hpp>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

inline constexpr double unbounded = std::numeric_limits<double>::max();

/// Refuses values outside the range, and numbers that are not finite, in fluid cells.
template <std::semiregular Value>
[[gnu::noinline]] field<Value> sample(const rank_inputs& run, std::string_view what,
                                      const cell_source<Value>& source, double low = -unbounded,
                                      double high = unbounded, std::optional<region> some = std::nullopt) {
  const region& part = run.cells.part;
  const box& size = run.cells.geometry.bounds();
  field<Value> result;
  collectively(*run.cells.ranks, [&] {
    result = field<Value>(some.value_or(part));
    if (source.covers && overlap(*source.covers, part) != part)
      refuse("the array for {} does not cover the box of {} cells, or this rank's part of it", what,
             size.name());
    for_each_cell(result.part(), [&](const cell_index& cell) {
      if (!run.is_fluid(cell)) return;
      result[cell] = source.at(cell);
      const point numbers{result[cell]};
      for (const double number : numbers)
        if (!is_finite(number) || number < low || number > high)
          refuse("{} is {} in cell {}; it must be {}", what, number, size.name_of(cell),
                 high < unbounded ? fmt::format("{} to {}", low, high) : "a finite number");
      if (size.dimensions() == 2 && numbers[2] != 0)
        refuse("{} has a z component in cell {}, but the box has two dimensions", what, size.name_of(cell));
    });
  });
  return result;
}

inline double largest_norm(const field<point>& vectors) {
  double largest = 0;
  for (const point& each : vectors.values()) largest = std::max(largest, norm(each));
  return largest;
}

/// The cells within `margin` of a block whose corners are given in cells.
inline region cells_round(const cuboid& block, const domain& where, double margin) {
  const box& bounds = where.bounds();
  region found = bounds.whole();
  for (int axis = 0; axis < bounds.dimensions(); ++axis) {
    const double low = block.low[axis] - margin, high = block.high[axis] + margin + 1,
                 size = bounds.size(axis);
    const bool has_ends = block.low[axis] < block.high[axis],
               wraps = where.is_periodic(axis) && (low < 0 || high > size);
    if (has_ends && !wraps)
      found.begin[axis] = int(std::clamp(low, 0.0, size)), found.end[axis] = int(std::clamp(high, 0.0, size));
  }
  return found;
}

}  // namespace meniscus::detail

namespace meniscus {

MENISCUS_INLINE void any_simulation::fill_within(phase fluid,
                                                 detail::function_ref<double(const point&)> stated,
                                                 const std::optional<cuboid>& extent, bool is_ball,
                                                 const std::optional<point>& velocity) {
  const detail::rank_inputs& run = state_->inputs;
  const double width = fluids().interface_width, dx = geometry().cell_size();
  const auto distance = [&, corner = origin()](const point& at) {
    return std::clamp(stated(corner + dx * at) / dx, -detail::far_away, detail::far_away);
  };
  if (velocity) detail::require_finite("the velocity of a shape", *velocity);
  if (velocity && bounds().dimensions() == 2 && (*velocity)[2] != 0)
    detail::refuse("the velocity of a shape has a z component, but the box has two dimensions");
  constexpr double reach =
      10;  // So many interface widths from the surface, the profile is zero to the last bit.
  const region near = overlap(
      part(),
      extent ? detail::cells_round({in_cells(extent->low), in_cells(extent->high)}, geometry(), reach * width)
             : bounds().whole());
  field<> share = detail::sample<double>(
      run, "the distance to the shape",
      {[&, &size = bounds()](const cell_index& cell) { return distance(size.position(cell)); }},
      -detail::unbounded, detail::unbounded, near);
  detail::collectively(ranks(), [&] { detail::free_surface(run.cells, distance, width).mend(share); });
  for_each_cell(near, [&](const cell_index& cell) {
    share[cell] = run.is_fluid(cell) ? 0.5 - 0.5 * std::tanh(2 * share[cell] / width) : 0;
  });
  // The normals of the shape, in the cells that its interface reaches. With them `cover` keeps a third phase
  // out of the seam between two shapes, so two fluids need none.
  constexpr double least_mixing = 1e-9;
  std::vector<std::pair<cell_index, point>> normals;
  detail::collectively(ranks(), [&] {
    for_each_cell(fluids().phases() > 2 ? near : region{}, [&](const cell_index& cell) {
      if (share[cell] * (1 - share[cell]) > least_mixing)
        normals.emplace_back(cell, detail::normal_of(distance, bounds(), cell));
    });
  });
  if (is_ball && extent->high[0] - extent->low[0] < 2 * width * dx)
    state_->inputs.warn_of_small_drop(fluid, steps_done());
  state_->pace.disturb(norm(velocity.value_or(point{})));
  const point speed = velocity.value_or(point{}) / units().velocity();
  if (velocity) state_->inputs.check_fastest("the speed of a shape", norm(speed), run.settings.warn);
  detail::starting_state& start = state_->start.editable();
  if (velocity) {
    // A rank whose part misses the shape must have the same fields.
    start.launch(part().begin, 0, speed, run.fluids.density);
    for_each_cell(
        near, [&](const cell_index& cell) { start.launch(cell, share[cell], speed, run.fluids.density); });
  }
  std::optional<detail::drop_edit> layers = state_->drops.edit(start, fluid, true);
  for_each_cell(near, [&, next = normals.begin()](const cell_index& cell) mutable {
    if (layers) return layers->cover(cell, share[cell]);
    start.cover(fluid.index(), cell, share[cell],
                next != normals.end() && next->first == cell ? next++->second : point{});
  });
}

MENISCUS_INLINE int any_simulation::fill(phase fluid, const packing& drops) {
  fluids().require(fluid);
  packing in_cells = drops;
  in_cells.radius /= geometry().cell_size();
  const double width = fluids().interface_width;
  const detail::packed_drops packed(in_cells, state_->inputs.cells.geometry, width);
  state_->pace.disturb();
  detail::starting_state& start = state_->start.editable();
  for (int k = 0; k < packed.count(); ++k) {
    std::optional<detail::drop_edit> layers = state_->drops.edit(start, fluid, true);
    constexpr double reach = 4;  // In interface widths. A profile falls to 1e-7 there.
    packed.for_each_cell_of(k, part(), reach * width, [&](const cell_index& cell, double distance) {
      const double share = 1 / (1 + std::exp(4 * distance / width));
      layers ? layers->cover(cell, share) : start.cover(fluid.index(), cell, share);
    });
  }
  return packed.count();
}

MENISCUS_INLINE void any_simulation::set_fraction_from(phase fluid,
                                                       const detail::cell_source<double>& source) {
  fluids().require(fluid);
  const field<> values = detail::sample<double>(
      state_->inputs, fmt::format("the fraction of phase {}", fluid.number), source, -0.5, 1.5);
  state_->pace.disturb();
  detail::starting_state& start = state_->start.editable();
  std::optional<detail::drop_edit> layers = state_->drops.edit(start, fluid, false);
  for_each_cell(part(), [&](const cell_index& cell) {
    layers ? layers->set(cell, values[cell]) : start.set(fluid.index(), cell, values[cell]);
  });
}

MENISCUS_INLINE void any_simulation::add_noise(phase fluid, double amplitude, std::uint64_t seed) {
  fluids().require(fluid);
  if (!(amplitude >= 0 && amplitude <= 0.5))
    detail::refuse("the amplitude of the noise is {}; it must be 0 to 0.5", amplitude);
  detail::starting_state& start = state_->start.editable();
  for_each_cell(part(), [&](const cell_index& cell) {
    const double noise = detail::noise_at(seed, fluid.number, bounds().whole().offset(cell));
    start.set(fluid.index(), cell, start.fractions[fluid.index()][cell] + amplitude * noise);
  });
}

MENISCUS_INLINE void any_simulation::saturate(phase drop, phase around, double radius) {
  fluids().require(drop);
  fluids().require(around);
  if (drop == around) detail::refuse("a drop of phase {} needs another phase round it", drop.number);
  if (!(radius >= geometry().cell_size() * fluids().interface_width / 2))
    detail::refuse("the radius to saturate for is {}; it must be at least half the interface width", radius);
  const std::vector<double>& solubility = state_->inputs.traits.solubility;
  if (solubility.empty()) return;
  const double shift = solubility[pair_index(drop.index(), around.index(), fluids().phases())] *
                       (geometry().is_axisymmetric() ? 2 : bounds().vertical()) /
                       (radius / geometry().cell_size());
  std::vector<field<>>& c = state_->start.editable().fractions;
  for_each_cell(part(), [&](const cell_index& cell) {
    const double moved = shift * (c[drop.index()][cell] + c[around.index()][cell]);
    c[drop.index()][cell] += moved;
    c[around.index()][cell] -= moved;
  });
}

MENISCUS_INLINE void any_simulation::set_velocity_from(const detail::cell_source<point>& source) {
  field<point> values = detail::sample<point>(state_->inputs, "the velocity", source);
  state_->pace.disturb(detail::largest_norm(values));
  values = detail::times(1 / units().velocity(), std::move(values));
  state_->inputs.check_fastest("the largest starting speed", detail::largest_norm(values),
                               state_->inputs.settings.warn);
  detail::starting_state& start = state_->start.editable();
  start.velocity = std::move(values), start.launched = {};
}

MENISCUS_INLINE void any_simulation::set_pressure_from(const detail::cell_source<double>& source) {
  field<> values = detail::sample<double>(state_->inputs, "the pressure", source);
  state_->pace.disturb();
  state_->start.set_pressure(detail::times(1 / units().pressure(), std::move(values)));
}

MENISCUS_INLINE void detail::add_pressure(any_simulation& flow, field<> amounts) {
  rank_state& state = state_of(flow);
  state.running();
  state.gas.add_pressure(amounts);
}

MENISCUS_INLINE void any_simulation::set_body_force_from(const detail::cell_source<point>& source) {
  field<point> values = detail::sample<point>(state_->inputs, "the body force", source);
  state_->pace.expect_force(detail::largest_norm(values));
  state_->start.set_body_force(detail::times(1 / units().of(quantity::force_density), std::move(values)));
}

MENISCUS_INLINE void any_simulation::set_named_from(std::string_view name,
                                                    const detail::cell_source<double>& source) {
  state_->start.set_given(name, detail::times(1 / state_->inputs.scale_of(name),
                                              detail::sample<double>(state_->inputs, name, source)));
}

MENISCUS_INLINE void any_simulation::require_scalar(std::string_view name) const {
  if (std::ranges::count(state_->inputs.traits.scalars, name) == 0)
    detail::refuse("the model has no scalar \"{}\"; add it with with_extra", name);
}

MENISCUS_INLINE void any_simulation::set_scalar_from(std::string_view name,
                                                     const detail::cell_source<double>& source) {
  require_scalar(name);
  state_->start.set_scalar(
      std::string(name),
      detail::times(1 / state_->inputs.scale_of(name), detail::sample<double>(state_->inputs, name, source)));
}

MENISCUS_INLINE void any_simulation::write_body_force(std::span<const double> force) {
  if (geometry().is_in_si()) {
    double largest = 0;
    for (const double value : force)
      largest = detail::is_finite(value) ? std::max(largest, std::abs(value)) : largest;
    state_->pace.expect_force(largest);
  }
  state_->start.write_body_force(force, units().of(quantity::force_density));
}

}  // namespace meniscus
