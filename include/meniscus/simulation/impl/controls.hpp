#pragma once
/// How a `rank_state` steps, and changes its conditions on the way.

#include <cctype>
#include <meniscus/core/runtime.hpp>
#include <meniscus/setup/ambient_density.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/run_checks.hpp>
#include <meniscus/setup/wetting_walls.hpp>
#include <meniscus/simulation/condition_changes.hpp>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

MENISCUS_INLINE void rank_state::advance(std::int64_t count) {
  executor& engine = running();
  forget_fractions();
  for (const std::int64_t last = steps + count; steps < last;) {
    const bool pins = walls_ && walls_->has_hysteresis();
    const bool has_bubbles = exceeds(mixture_extremes(fluids).density_ratio, 10);
    std::int64_t next = last;
    if (has_bubbles) next = std::min(next, (steps / ambient_interval + 1) * ambient_interval);
    if (course_) next = std::min(next, (steps / course_interval_ + 1) * course_interval_);
    if (pins) next = std::min(next, (steps / wetting_walls::interval + 1) * wetting_walls::interval);
    engine.step(next - steps);
    steps = next;
    if (pins && steps % wetting_walls::interval == 0) walls_->follow_contact_lines(engine, *order_);
    if (has_bubbles && steps % ambient_interval == 0) follow_bubbles();
    if (course_ && steps % course_interval_ == 0) enforce(course_at(stated_conditions, steps));
  }
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::set_conditions(const conditions& stated) {
  enforce(course_at(stated, steps));
  stated_conditions = stated;
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::set_course(time_course course, std::int64_t interval) {
  if (interval < 1) refuse("the interval of a time course is {}; it must be 1 or more", interval);
  std::swap(course_, course), std::swap(course_interval_, interval);
  try {
    enforce(course_at(stated_conditions, steps));
  } catch (...) {
    course_ = course, course_interval_ = interval;
    throw;
  }
}

MENISCUS_INLINE void rank_state::enforce_course_at(std::int64_t step) {
  if (course_) enforce(course_at(stated_conditions, step));
}

MENISCUS_INLINE conditions rank_state::course_at(conditions stated, std::int64_t step) const {
  if (course_) collectively(*cells.ranks, [&] { course_(stated, double(step - step % course_interval_)); });
  return stated;
}

MENISCUS_INLINE void rank_state::enforce(const conditions& next) {
  const condition_changes changes(in_force, next);
  if (!changes.any()) return;
  try {
    adopt(next, changes);
  } catch (const error&) {
    adopt(in_force, condition_changes(next, in_force));
    throw;
  }
  const bool had_gravity = in_force.gravity != point{};
  in_force = next;
  if (!engine_) return;
  forget_fractions();
  if (steps == 0 && !resumed_) editable();  // The start follows the conditions.

  if (changes.fluids || changes.gravity || changes.faces || changes.speeds) {
    model_inputs inputs = inputs_for(*order_, [](const std::string&) {});
    model->retune(*engine_, inputs);
  }
  if (changes.speeds || changes.links) engine_->survey_links(changes.links);
  if (changes.angles) give_walls();
  if (changes.gravity && (steps > 0 || resumed_)) follow_gravity(had_gravity);
}

MENISCUS_INLINE void rank_state::adopt(const conditions& next, const condition_changes& changes) {
  domain& geometry = cells.geometry;
  for (int side = 0; side < 2 * cells.dimensions(); ++side) geometry.set(face(side), next.faces[side]);
  for (int which = 1; which <= geometry.solids(); ++which) geometry.set(label(which), next.solids[which - 1]);
  settings.gravity = next.gravity;
  stated_.tension = next.tension, stated_.viscosity = next.viscosity;

  // A time course would repeat a warning in each step, with other numbers in it.
  const warning_handler warn = [this](const std::string& text) {
    std::string words = text;
    std::erase_if(words, [](unsigned char letter) { return std::isalpha(letter) == 0 || letter == 'e'; });
    if (warned_.insert(words).second) settings.warn(text);
  };
  collectively(*cells.ranks, [&] {
    require_gravity(settings.gravity, geometry);
    stated_.validate();
    changes.motions ? geometry.validate() : geometry.validate_surfaces();
    complete_inputs(warn);
    if (changes.fluids) warn_of_risky_fluids(fluids, stable_range(), traits, warn);
    if (changes.speeds) check_wall_speeds(geometry, stable_range(), warn);
  });
  if (changes.speeds) survey_links(warn);
  if (changes.angles) survey_walls();
}

}  // namespace meniscus::detail
