#pragma once
/// Changes the `conditions` of a run on one rank: once, or again and again by a time course.

#include <cctype>
#include <meniscus/simulation/condition_changes.hpp>
#include <meniscus/simulation/rank/hydrostatics.hpp>

namespace meniscus::detail {

/// A change that is refused leaves everything as it was. All ranks must make the same calls in the same
/// order.
class rank_control {
 public:
  [[gnu::cold]] rank_control(rank_inputs& inputs, rank_fields& state, rank_walls& walls, rank_gas& gas,
                             rank_start& start)
      : inputs_(inputs),
        state_(state),
        walls_(walls),
        gas_(gas),
        start_(start),
        stated_(conditions_of(inputs)),
        in_force_(stated_) {}

  /// As the user has set them.
  const conditions& stated() const { return stated_; }
  /// With the changes of the time course.
  const conditions& in_force() const { return in_force_; }

  [[gnu::cold]] void set_conditions(const conditions& stated) {
    enforce(course_at(stated, state_.steps));
    stated_ = stated;
  }

  [[gnu::cold]] void set_course(time_course course, std::int64_t interval) {
    if (interval < 1) refuse("the interval of a time course is {}; it must be 1 or more", interval);
    std::swap(course_, course), std::swap(interval_, interval);
    try {
      enforce(course_at(stated_, state_.steps));
    } catch (...) {
      course_ = course, interval_ = interval;
      throw;
    }
  }

  bool has_course() const { return static_cast<bool>(course_); }
  /// The steps between two changes by the time course.
  std::int64_t interval() const { return interval_; }

  /// Puts in force what the time course gives for `step`.
  [[gnu::cold]] void follow_course(std::int64_t step) {
    if (course_) enforce(course_at(stated_, step));
  }

 private:
  [[gnu::cold]] static conditions conditions_of(const rank_inputs& inputs) {
    const domain& geometry = inputs.cells.geometry;
    conditions result{{}, {}, inputs.settings.gravity, inputs.stated.tension, inputs.stated.viscosity};
    for (int side = 0; side < 6; ++side) result.faces[side] = geometry.at(face(side));
    for (int which = 1; which <= geometry.solids(); ++which)
      result.solids.push_back(std::get<wall>(geometry.at(label(which))));
    return result;
  }

  [[gnu::cold]] conditions course_at(conditions stated, std::int64_t step) const {
    if (course_)
      collectively(*inputs_.cells.ranks, [&] { course_(stated, double(step - step % interval_)); });
    return stated;
  }

  [[gnu::cold]] void enforce(const conditions& next) {
    const condition_changes changes(in_force_, next);
    if (!changes.any()) return;
    const std::array face_pressures = gas_.face_pressures();
    try {
      change_inputs(next, changes);
    } catch (const error&) {
      change_inputs(in_force_, condition_changes(next, in_force_));
      throw;
    }
    in_force_ = next;
    if (!state_.has_engine()) return;
    state_.forget_fractions();
    if (!start_.is_under_way()) start_.editable();  // The start follows the conditions.

    if (changes.fluids || changes.gravity || changes.faces || changes.speeds)
      state_.engine().retune(inputs_.stages(state_.order()));
    if (changes.speeds || changes.links) state_.engine().survey_links(changes.links);
    if (changes.angles || changes.links || (changes.fluids && walls_.has_dynamic_angles())) walls_.give();
    if (!start_.is_under_way()) return;
    if (changes.gravity) renew_face_heads(inputs_, state_, start_);
    if (changes.faces && inputs_.holds_gas) start_.running(), gas_.follow_faces(face_pressures);
  }

  /// The part of `enforce` that checks, and leaves the executor alone.
  [[gnu::cold]] void change_inputs(const conditions& next, const condition_changes& changes) {
    domain& geometry = inputs_.cells.geometry;
    for (int side = 0; side < 2 * inputs_.cells.dimensions(); ++side)
      geometry.set(face(side), next.faces[side]);
    for (int which = 1; which <= geometry.solids(); ++which)
      geometry.set(label(which), next.solids[which - 1]);
    inputs_.settings.gravity = next.gravity;
    inputs_.stated.tension = next.tension, inputs_.stated.viscosity = next.viscosity;

    const warning_handler warn = [this](const std::string& text) { warn_once(text); };
    collectively(*inputs_.cells.ranks, [&] {
      require_gravity(inputs_.settings.gravity, geometry);
      inputs_.stated.validate();
      changes.motions ? geometry.validate() : geometry.validate_surfaces();
      inputs_.complete(warn);
      if (changes.fluids) warn_of_risky_fluids(inputs_.fluids, inputs_.stable_range(), inputs_.traits, warn);
      if (changes.speeds) check_wall_speeds(geometry, inputs_.stable_range(), warn);
    });
    if (changes.speeds) inputs_.survey_links(warn);
    if (changes.angles || (changes.fluids && walls_.has_dynamic_angles())) walls_.take_angles();
  }

  /// A time course would repeat a warning in each step, with other numbers in it. So warnings are compared by
  /// their letters, without the e of an exponent.
  [[gnu::cold]] void warn_once(const std::string& text) {
    std::string letters = text;
    std::erase_if(letters, [](unsigned char letter) { return std::isalpha(letter) == 0 || letter == 'e'; });
    if (inputs_.is_first_warning(letters)) inputs_.settings.warn(text);
  }

  rank_inputs& inputs_;
  rank_fields& state_;
  rank_walls& walls_;
  rank_gas& gas_;
  rank_start& start_;
  conditions stated_, in_force_;
  time_course course_;
  std::int64_t interval_ = 1;
};

}  // namespace meniscus::detail
