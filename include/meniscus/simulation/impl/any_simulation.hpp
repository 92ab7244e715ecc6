#pragma once
/// The definitions for simulation/any_simulation.hpp.

#include <meniscus/core/noise.hpp>
#include <meniscus/core/row_loops.hpp>
#include <meniscus/core/runtime.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/simulation/divergence.hpp>
#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/rank_state.hpp>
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

}  // namespace meniscus::detail

namespace meniscus {

MENISCUS_INLINE any_simulation::any_simulation(std::shared_ptr<const scheme> model, const domain& geometry,
                                               const mixture& fluids, const options& settings)
    : state_(std::make_unique<detail::rank_state>(std::move(model), geometry, fluids, settings)) {}

MENISCUS_INLINE void any_simulation::fill_within(const region& reach, phase fluid,
                                                 detail::function_ref<double(const point&)> distance,
                                                 std::optional<double> radius) {
  const double width = fluids().interface_width;
  const region near = overlap(part(), reach);
  const box& size = bounds();
  const auto profile = [&](const cell_index& cell) {
    return 0.5 - 0.5 * std::tanh(2 * distance(size.position(cell)) / width);
  };
  const field<> share = detail::sample<double>(state_->inputs, "the distance to the shape", {profile},
                                               -detail::unbounded, detail::unbounded, near);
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
  if (radius && *radius < width) state_->inputs.warn_of_small_drop(fluid, steps_done());
  detail::starting_state& start = state_->start.editable();
  for_each_cell(near, [&, next = normals.begin()](const cell_index& cell) mutable {
    start.cover(fluid.index(), cell, share[cell],
                next != normals.end() && next->first == cell ? next++->second : point{});
  });
}

MENISCUS_INLINE void any_simulation::set_fraction_from(phase fluid,
                                                       const detail::cell_source<double>& source) {
  fluids().require(fluid);
  const field<> values = detail::sample<double>(
      state_->inputs, fmt::format("the fraction of phase {}", fluid.number), source, -0.5, 1.5);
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
  if (!(radius >= fluids().interface_width / 2))
    detail::refuse("the radius to saturate for is {}; it must be at least half the interface width", radius);
  const std::vector<double>& solubility = state_->inputs.traits.solubility;
  if (solubility.empty()) return;
  const double shift = solubility[pair_index(drop.index(), around.index(), fluids().phases())] *
                       (geometry().is_axisymmetric() ? 2 : bounds().vertical()) / radius;
  std::vector<field<>>& c = state_->start.editable().fractions;
  for_each_cell(part(), [&](const cell_index& cell) {
    const double moved = shift * (c[drop.index()][cell] + c[around.index()][cell]);
    c[drop.index()][cell] += moved;
    c[around.index()][cell] -= moved;
  });
}

MENISCUS_INLINE void any_simulation::set_velocity_from(const detail::cell_source<point>& source) {
  field<point> values = detail::sample<point>(state_->inputs, "the velocity", source);
  double fastest = 0;
  for (const point& u : values.values()) fastest = std::max(fastest, norm(u));
  state_->inputs.check_fastest("the largest starting speed", fastest, state_->inputs.settings.warn);
  state_->start.editable().velocity = std::move(values);
}

MENISCUS_INLINE void any_simulation::set_pressure_from(const detail::cell_source<double>& source) {
  state_->start.set_pressure(detail::sample<double>(state_->inputs, "the pressure", source));
}

MENISCUS_INLINE void any_simulation::set_body_force_from(const detail::cell_source<point>& source) {
  state_->start.set_body_force(detail::sample<point>(state_->inputs, "the body force", source));
}

MENISCUS_INLINE void any_simulation::set_named_from(std::string_view name,
                                                    const detail::cell_source<double>& source) {
  state_->start.set_given(name, detail::sample<double>(state_->inputs, name, source));
}

MENISCUS_INLINE void any_simulation::require_scalar(std::string_view name) const {
  if (std::ranges::count(state_->inputs.traits.scalars, name) == 0)
    detail::refuse("the model has no scalar \"{}\"; add it with with_extra", name);
}

MENISCUS_INLINE void any_simulation::set_scalar_from(std::string_view name,
                                                     const detail::cell_source<double>& source) {
  require_scalar(name);
  state_->start.set_scalar(std::string(name), detail::sample<double>(state_->inputs, name, source));
}

MENISCUS_INLINE std::vector<std::string> any_simulation::scalar_names() const {
  return state_->inputs.traits.scalars;
}

MENISCUS_INLINE field<> any_simulation::scalar(std::string_view name) const {
  require_scalar(name);
  return named(name);
}

MENISCUS_INLINE void any_simulation::write_body_force(std::span<const double> force) {
  state_->start.write_body_force(force);
}

MENISCUS_INLINE void any_simulation::read(std::span<const field_buffer> buffers) const {
  state_->running().read_into(buffers);
}

MENISCUS_INLINE const conditions& any_simulation::present_conditions() const {
  return state_->control.in_force();
}

MENISCUS_INLINE void any_simulation::change(const std::function<void(conditions&)>& edit) {
  conditions next = state_->control.stated();
  detail::collectively(ranks(), [&] { edit(next); });
  state_->control.set_conditions(next);
}

MENISCUS_INLINE void any_simulation::control(time_course course, std::int64_t interval) {
  state_->control.set_course(std::move(course), interval);
}

MENISCUS_INLINE void any_simulation::step(std::int64_t count) {
  if (count < 0) detail::refuse("the number of steps is {}; it must be zero or positive", count);
  state_->running();
  while (count > 0) {
    const std::int64_t chunk = std::min(count, check_interval - state_->fields.steps % check_interval);
    const auto began = std::chrono::steady_clock::now();
    state_->advance(chunk);
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    timed_steps_ += chunk, count -= chunk;
    if (state_->fields.steps % check_interval == 0) check();
  }
}

MENISCUS_INLINE void any_simulation::loop(std::int64_t count, bool knows_end,
                                          std::initializer_list<detail::any_observer> observers) {
  if (count < 0 || count > until_steady{}.most_steps)
    detail::refuse("the number of steps is {}; it must be 0 to {}", count, until_steady{}.most_steps);
  const std::int64_t first = steps_done(), last = first + count;
  run_progress progress{first, knows_end ? std::optional(last) : std::nullopt};
  for (const detail::any_observer& each : observers) each.due = first;
  while (true) {
    progress.ends = steps_done() == last;
    // Two passes, so that the observers before one that ends the run see its last step too.
    for (int pass = 0; pass < 2; ++pass)
      for (const detail::any_observer& each : observers) {
        if (each.due != steps_done() && !(progress.ends && each.due > steps_done())) continue;
        if (each.reads_fields) check_for_observer();
        const bool goes_on = each.observe(each.object, *this, progress);
        progress.ends = detail::maximum_over(ranks(), goes_on ? 0 : 1) > 0 || progress.ends;
        each.due = -1;
      }
    if (progress.ends) return check();
    std::int64_t next = last;
    for (const detail::any_observer& each : observers) {
      each.due = each.next_due(each.object, steps_done());
      next = std::min(next, each.due);
    }
    step(next - steps_done());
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
  return detail::wall_force(state_->inputs, state_->running(), which);
}

MENISCUS_INLINE const coefficient_map& any_simulation::coefficients() const { return state_->inputs.used; }

MENISCUS_INLINE const scheme::facts& any_simulation::about() const { return state_->inputs.model->about(); }

MENISCUS_INLINE int any_simulation::threads() const { return state_->inputs.cells.threads; }

MENISCUS_INLINE field<> any_simulation::named(std::string_view name, int component) const {
  return state_->running().named(name, component);
}

MENISCUS_INLINE const domain& any_simulation::geometry() const { return state_->inputs.cells.geometry; }

MENISCUS_INLINE const mixture& any_simulation::fluids() const { return state_->inputs.fluids; }

MENISCUS_INLINE std::int64_t any_simulation::steps_done() const { return state_->fields.steps; }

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

MENISCUS_INLINE field<> any_simulation::pressure() const { return state_->running().pressure(); }

MENISCUS_INLINE field<point> any_simulation::velocity() const {
  return state_->running().read<point>(fields::velocity<3>::name);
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
