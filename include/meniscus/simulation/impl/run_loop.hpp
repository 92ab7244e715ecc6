#pragma once
/// The members of `any_simulation` that take steps, check the flow and call the observers.

#include <chrono>
#include <meniscus/core/runtime.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/simulation/divergence.hpp>
#include <meniscus/simulation/rank_state.hpp>
#include <meniscus/simulation/thin_films.hpp>

namespace meniscus {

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

}  // namespace meniscus
