#pragma once
/// The definitions for simulation/any_simulation.hpp.

#include <meniscus/core/noise.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/simulation/divergence.hpp>
#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/free_surface.hpp>
#include <meniscus/simulation/summary.hpp>
#include <meniscus/simulation/thin_films.hpp>
#include <meniscus/simulation/wall_force.hpp>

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

template <std::semiregular Value>
field<Value> times(double factor, field<Value> values) {
  if (factor != 1)
    for (Value& value : values.values()) value *= factor;
  return values;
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

MENISCUS_INLINE any_simulation::any_simulation(std::shared_ptr<const scheme> model, const domain& geometry,
                                               const mixture& fluids, const options& settings)
    : state_(std::make_unique<detail::rank_state>(std::move(model), geometry, fluids, settings)) {}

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
  for_each_cell(near, [&, next = normals.begin()](const cell_index& cell) mutable {
    start.cover(fluid.index(), cell, share[cell],
                next != normals.end() && next->first == cell ? next++->second : point{});
  });
}

MENISCUS_INLINE void any_simulation::follow(phase fluid, std::optional<int> axis) {
  state_->frame.follow(fluid, axis);
}

MENISCUS_INLINE void any_simulation::set_fraction_from(phase fluid,
                                                       const detail::cell_source<double>& source) {
  fluids().require(fluid);
  const field<> values = detail::sample<double>(
      state_->inputs, fmt::format("the fraction of phase {}", fluid.number), source, -0.5, 1.5);
  state_->pace.disturb();
  detail::starting_state& start = state_->start.editable();
  for_each_cell(part(), [&](const cell_index& cell) { start.set(fluid.index(), cell, values[cell]); });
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

MENISCUS_INLINE std::vector<std::string> any_simulation::scalar_names() const {
  return state_->inputs.traits.scalars;
}

MENISCUS_INLINE field<> any_simulation::scalar(std::string_view name) const {
  require_scalar(name);
  return named(name);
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

MENISCUS_INLINE void any_simulation::read(std::span<const field_buffer> buffers) const {
  state_->running().read_into(buffers);
  for (const auto& [name, values] : buffers)
    if (const double scale = state_->inputs.scale_of(name); scale != 1)
      for (double& value : values) value *= scale;
}

MENISCUS_INLINE const conditions& any_simulation::present_conditions() const {
  return state_->control.in_force();
}

MENISCUS_INLINE void any_simulation::change(const std::function<void(conditions&)>& edit) {
  conditions next = state_->control.stated();
  detail::collectively(ranks(), [&] { edit(next); });
  state_->control.set_conditions(next);
}

MENISCUS_INLINE void any_simulation::control(time_course course, std::optional<double> interval) {
  state_->control.set_course(std::move(course), interval);
}

MENISCUS_INLINE void any_simulation::step(std::int64_t count) {
  if (count < 0) detail::refuse("the number of steps is {}; it must be zero or positive", count);
  advance({.step = steps_done() + std::min(count, until_steady{}.most_steps)});
}

MENISCUS_INLINE std::int64_t any_simulation::whole_steps(double count) const {
  if (!(std::abs(count) < 0x1p62) || (geometry().is_in_si() && count != std::floor(count)))
    detail::refuse("the number of steps is {}; give a whole number, or in SI the time as {{.seconds = ...}}",
                   count);
  return static_cast<std::int64_t>(count);
}

MENISCUS_INLINE void any_simulation::advance(const detail::run_mark& end) {
  state_->control.catch_up();
  state_->running();
  while (steps_done() < end.step && state_->steps_until(end.time) > 0) {
    const std::int64_t first = steps_done();
    const auto began = std::chrono::steady_clock::now();
    state_->advance(std::min(end.step - first, check_interval - first % check_interval), end.time);
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    timed_steps_ += steps_done() - first;
    if (steps_done() % check_interval != 0) continue;
    if (!geometry().is_in_si()) {
      check();
    } else {
      check_for_observer();
      detail::warn_of_thin_films(state_->inputs, state_->running(), state_->frame.corner());
    }
  }
}

MENISCUS_INLINE double detail::time_covered(const any_simulation& flow) {
  return state_of(flow).pace.time_covered();
}

MENISCUS_INLINE bool any_simulation::is_passing(const detail::any_observer& observer,
                                                std::int64_t first) const {
  if (!observer.counts_time || !observer.due) return false;
  const double due = steps_done() > first
                         ? observer.due->time
                         : observer.next_due(observer.object, first, detail::time_covered(*this)).time;
  return state_->steps_until(due) > 0;
}

MENISCUS_INLINE void any_simulation::loop(std::int64_t count, std::optional<double> seconds,
                                          std::initializer_list<detail::any_observer> observers) {
  constexpr std::int64_t endless = until_steady{}.most_steps;
  if (count < 0 || count > endless)
    detail::refuse("the number of steps is {}; it must be 0 to {}", count, endless);
  if (seconds && !geometry().is_in_si())
    detail::refuse(
        "the run is to take {} seconds, but the domain has no cell size; give it one, or give steps",
        *seconds);
  if (seconds) detail::require_not_negative("the time of a run", *seconds);
  const std::int64_t first = steps_done();
  state_->control.catch_up();
  if (first == 0) state_->pace.look();  // The first step is settled before any time is counted in steps.
  detail::run_mark end{first + count};
  if (seconds) end.time = state_->pace.goal_after(*seconds);
  const auto is_reached = [&](const detail::run_mark& mark) {
    return steps_done() >= mark.step || state_->steps_until(mark.time) == 0;
  };
  run_progress progress{first, std::nullopt};
  for (const detail::any_observer& each : observers) each.due = detail::run_mark{first};
  while (true) {
    progress.ends = is_reached(end);
    if (seconds && is_reached({.time = end.time})) state_->pace.note_goal(end.time);
    if (count < endless) progress.last = end.step;
    if (seconds)
      progress.last = steps_done() +
                      std::int64_t(std::min(state_->steps_until(end.time), double(end.step - steps_done())));
    // Two passes, so that the observers before one that ends the run see its last step too.
    for (int pass = 0; pass < 2; ++pass)
      for (const detail::any_observer& each : observers) {
        if (!each.due || !(progress.ends || is_reached(*each.due))) continue;
        if (each.reads_fields) check_for_observer();
        const detail::look_scope look(detail::notes_of(*this), is_passing(each, first));
        const bool goes_on = each.observe(each.object, *this, progress);
        progress.ends = detail::maximum_over(ranks(), goes_on ? 0 : 1) > 0 || progress.ends;
        each.due.reset();
      }
    if (progress.ends) return check();
    detail::run_mark next = end;
    for (const detail::any_observer& each : observers) {
      // Half a step on, so that a time for which this step has stood is not due again.
      const detail::run_mark asked = each.next_due(each.object, steps_done(), time() + units().time / 2);
      each.due = detail::run_mark{asked.step, std::min(asked.time, each.due.value_or(asked).time)};
      next = {std::min(next.step, each.due->step), std::min(next.time, each.due->time)};
    }
    advance(is_reached(next) ? detail::run_mark{steps_done() + 1} : next);
  }
}

MENISCUS_INLINE void any_simulation::check() {
  if (checked_ == state_->fields.steps && !state_->start.has_pending()) return;
  detail::require_physical(state_->inputs, state_->running());
  checked_ = state_->fields.steps;
}

MENISCUS_INLINE void any_simulation::check_for_observer() {
  if (checked_ != steps_done() || state_->start.has_pending()) {
    state_->running().keep_fractions();
    checked_ = -1;
  }
  check();
}

MENISCUS_INLINE point any_simulation::force_on(label which) const {
  return units().pressure() * geometry().cell_area() *
         detail::wall_force(state_->inputs, state_->running(), which);
}

MENISCUS_INLINE const coefficient_map& any_simulation::coefficients() const { return state_->inputs.used; }

MENISCUS_INLINE const scheme::facts& any_simulation::about() const { return state_->inputs.model->about(); }

MENISCUS_INLINE int any_simulation::threads() const { return state_->inputs.cells.threads; }

MENISCUS_INLINE field<> any_simulation::named(std::string_view name, int component) const {
  return detail::times(state_->inputs.scale_of(name), state_->running().named(name, component));
}

MENISCUS_INLINE const domain& any_simulation::geometry() const { return state_->inputs.asked.space; }

MENISCUS_INLINE const mixture& any_simulation::fluids() const { return state_->inputs.shown; }

MENISCUS_INLINE std::int64_t any_simulation::steps_done() const { return state_->fields.steps; }

MENISCUS_INLINE double any_simulation::time() const { return state_->pace.time(); }

MENISCUS_INLINE scales any_simulation::units() const { return state_->inputs.units(); }

MENISCUS_INLINE point any_simulation::origin() const {
  return geometry().cell_size() * state_->frame.corner();
}

MENISCUS_INLINE std::string any_simulation::text() const {
  return detail::summary_of(*state_,
                            timed_steps_ > 0 ? std::optional(seconds_ / double(timed_steps_)) : std::nullopt);
}

MENISCUS_INLINE precision any_simulation::stored_precision() const {
  return about().value_bytes == 4 ? precision::float32 : precision::float64;
}

MENISCUS_INLINE const communicator& any_simulation::ranks() const { return *state_->inputs.cells.ranks; }

MENISCUS_INLINE region any_simulation::part() const { return state_->inputs.cells.part; }

MENISCUS_INLINE field<> any_simulation::fraction(phase fluid) const {
  fluids().require(fluid);
  return state_->running().fraction(fluid);
}

MENISCUS_INLINE field<> any_simulation::density() const { return named(fields::density::name); }

MENISCUS_INLINE field<> any_simulation::pressure() const {
  return detail::times(units().pressure(), state_->running().pressure());
}

MENISCUS_INLINE field<point> any_simulation::velocity() const {
  return detail::times(units().velocity(), state_->running().read<point>(fields::velocity<3>::name));
}

MENISCUS_INLINE field<> any_simulation::free_energy() const { return named(fields::free_energy::name); }

MENISCUS_INLINE field<label> any_simulation::solid() const { return state_->inputs.labels(); }

MENISCUS_INLINE field<> any_simulation::with_halo(const field<>& values) const {
  field<> result(part().grown(1, bounds().dimensions()));
  detail::for_each_row(part(), threads(), [&](const cell_index& first, int length) {
    std::copy_n(&values[first], length, &result[first]);
  });
  detail::fill_field_halo(state_->inputs.cells, result);
  return result;
}

MENISCUS_INLINE void any_simulation::share_mask(field<std::uint8_t>& mask) const {
  detail::fill_field_halo(state_->inputs.cells, mask);
}

MENISCUS_DEFAULTED any_simulation::any_simulation(any_simulation&& other) noexcept = default;
MENISCUS_DEFAULTED any_simulation& any_simulation::operator=(any_simulation&& other) noexcept = default;
MENISCUS_DEFAULTED any_simulation::~any_simulation() = default;

}  // namespace meniscus
