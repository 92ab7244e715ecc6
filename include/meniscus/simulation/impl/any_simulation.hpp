#pragma once
/// The definitions for simulation/any_simulation.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/simulation/field_halo.hpp>
#include <meniscus/simulation/impl/run_loop.hpp>
#include <meniscus/simulation/impl/setters.hpp>
#include <meniscus/simulation/summary.hpp>
#include <meniscus/simulation/wall_force.hpp>

namespace meniscus {

MENISCUS_INLINE any_simulation::any_simulation(std::shared_ptr<const scheme> model, const domain& geometry,
                                               const mixture& fluids, const options& settings)
    : state_(std::make_unique<detail::rank_state>(std::move(model), geometry, fluids, settings)) {}

MENISCUS_INLINE void any_simulation::follow(phase fluid, std::optional<int> axis) {
  state_->frame.follow(fluid, axis);
}

MENISCUS_INLINE std::vector<std::string> any_simulation::scalar_names() const {
  return state_->inputs.traits.scalars;
}

MENISCUS_INLINE field<> any_simulation::scalar(std::string_view name) const {
  require_scalar(name);
  return named(name);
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

MENISCUS_INLINE bool any_simulation::has_field(std::string_view name) const {
  return state_->inputs.model->code().graph.find(name) >= 0;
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

MENISCUS_INLINE std::optional<phase> any_simulation::separate_phase() const {
  const std::optional<int> place = state_->inputs.traits.separate_phase;
  return place ? std::optional(phase{*place + 1}) : std::nullopt;
}

MENISCUS_INLINE separate_drops_view any_simulation::separate_drops() const {
  if (!state_->drops.exist()) detail::refuse(detail::no_separate_drops);
  return state_->running(), state_->drops.view();
}

MENISCUS_INLINE void any_simulation::merge_drops_after(double time) {
  if (!(time >= 0)) detail::refuse("the time after which drops merge is {}; it must be at least 0", time);
  merge_drops_after([time](const film& /*any*/) { return time; });
}

MENISCUS_INLINE void any_simulation::merge_drops_after(film_lifetime lifetime) {
  if (!state_->drops.exist()) detail::refuse(detail::no_separate_drops);
  state_->drops.lifetime = std::move(lifetime);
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
  return detail::with_halo(state_->inputs.cells, values);
}

MENISCUS_INLINE void any_simulation::share_mask(field<std::uint8_t>& mask) const {
  detail::fill_field_halo(state_->inputs.cells, mask);
}

MENISCUS_DEFAULTED any_simulation::any_simulation(any_simulation&& other) noexcept = default;
MENISCUS_DEFAULTED any_simulation& any_simulation::operator=(any_simulation&& other) noexcept = default;
MENISCUS_DEFAULTED any_simulation::~any_simulation() = default;

}  // namespace meniscus
