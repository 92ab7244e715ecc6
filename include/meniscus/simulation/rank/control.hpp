#pragma once
/// Changes the `conditions` of a run on one rank: once, or again and again by a time course.

#include <cctype>
#include <meniscus/simulation/condition_changes.hpp>
#include <meniscus/simulation/rank/hydrostatics.hpp>
#include <meniscus/simulation/rank/pace.hpp>

namespace meniscus::detail {

/// A change that is refused leaves everything as it was. All ranks must make the same calls in the same
/// order.
class rank_control {
 public:
  [[gnu::cold]] rank_control(rank_inputs& inputs, rank_fields& state, rank_walls& walls, rank_gas& gas,
                             rank_start& start, rank_pace& pace)
      : inputs_(inputs),
        state_(state),
        walls_(walls),
        gas_(gas),
        start_(start),
        pace_(pace),
        stated_(conditions_of(inputs)),
        in_force_(stated_) {}

  /// As the user has set them.
  const conditions& stated() const { return stated_; }
  /// With the changes of the time course.
  const conditions& in_force() const { return in_force_; }

  [[gnu::cold]] void set_conditions(const conditions& stated) {
    enforce(course_at(stated, state_.steps));
    stated_ = stated;
    pace_.disturb();
  }

  [[gnu::cold]] void set_course(time_course course, std::optional<double> stated_interval) {
    double interval = stated_interval.value_or(0);
    if (stated_interval && !(is_finite(interval) && (inputs_.is_in_si() ? interval > 0 : interval >= 1)))
      refuse("the interval of a time course is {}; it must be {}", interval,
             inputs_.is_in_si() ? "positive" : "1 or more");
    std::swap(course_, course), std::swap(interval_, interval);
    try {
      enforce(course_at(stated_, state_.steps));
    } catch (...) {
      course_ = course, interval_ = interval;
      throw;
    }
    followed_time_ = course_time(state_.steps);
    if (inputs_.is_in_si()) inputs_.measure_drive(!course_);
    pace_.disturb();
  }

  bool has_course() const { return static_cast<bool>(course_); }
  /// The steps until the time course may change the conditions next.
  double steps_to_change() const {
    return std::max(std::floor((followed_time_ + interval_ - pace_.time()) / inputs_.units().time), 1.0);
  }

  /// Puts in force what the time course gives for the present step, unless that has been done. An exception
  /// in the course leaves it undone, so call this also before a step, an observer or a checkpoint.
  void catch_up() {
    if (course_ && course_time(state_.steps) != followed_time_) take_course(state_.steps, step_is::free);
  }
  /// The same for the `step` of a checkpoint, whose numerics suit those conditions.
  void restore_course(std::int64_t step) { take_course(step, step_is::kept); }

 private:
  /// Whether the time step may be changed to suit new conditions.
  enum class step_is { kept, free };

  [[gnu::cold]] void take_course(std::int64_t step, step_is length) {
    if (!course_) return;
    enforce(course_at(stated_, step), length);
    followed_time_ = course_time(step);
  }

  [[gnu::cold]] static conditions conditions_of(const rank_inputs& inputs) {
    const domain& geometry = inputs.asked.space;
    conditions result{
        {}, {}, inputs.asked.gravity, inputs.asked.fluids.tension, inputs.asked.fluids.viscosity};
    for (int side = 0; side < 6; ++side) result.faces[side] = geometry.at(face(side));
    for (int which = 1; which <= geometry.solids(); ++which)
      result.solids.push_back(std::get<wall>(geometry.at(label(which))));
    return result;
  }

  /// The last multiple of the interval.
  double course_time(std::int64_t step) const {
    const double time = inputs_.time_at(step);
    return interval_ > 0 ? interval_ * std::floor(time / interval_) : time;
  }

  [[gnu::cold]] conditions course_at(conditions stated, std::int64_t step) const {
    if (course_) collectively(*inputs_.cells.ranks, [&] { course_(stated, course_time(step)); });
    return stated;
  }

  [[gnu::cold]] void enforce(const conditions& next, step_is step = step_is::free) {
    const condition_changes changes(in_force_, next);
    if (!changes.any()) return;
    const numerics before = inputs_.numbers;
    const auto go_back = [&] {
      inputs_.numbers = before;
      change_inputs(in_force_, condition_changes(next, in_force_));
    };
    std::array face_pressures = gas_.face_pressures();
    try {
      change_inputs(next, changes, step);
    } catch (const error&) {
      go_back();
      throw;
    }
    if (const numerics wanted = inputs_.numbers; wanted != before) {
      go_back();  // The state takes the new step under its own conditions.
      pace_.adopt(wanted);
      face_pressures = gas_.face_pressures();
      change_inputs(next, changes);
    }
    in_force_ = next;
    if (!state_.has_engine()) return;
    state_.forget_fractions();
    if (!start_.is_under_way()) start_.editable();  // The start follows the conditions.

    if (changes.fluids || changes.gravity || changes.faces || changes.speeds || inputs_.asked.space.depth())
      state_.engine().retune(inputs_.stages(state_.order()));
    if (changes.speeds || changes.links) state_.engine().survey_links(changes.links);
    if (changes.angles || changes.links || (changes.fluids && walls_.has_dynamic_angles())) walls_.give();
    if (!start_.is_under_way()) return;
    if (changes.gravity) renew_face_heads(inputs_, state_, start_);
    if (changes.faces && inputs_.holds_gas) start_.running(), gas_.follow_faces(face_pressures);
  }

  /// The part of `enforce` that checks, and leaves the executor alone.
  [[gnu::cold]] void change_inputs(const conditions& next, const condition_changes& changes,
                                   step_is step = step_is::kept) {
    stated_inputs& asked = inputs_.asked;
    for (int side = 0; side < 2 * inputs_.cells.dimensions(); ++side)
      asked.space.set(face(side), next.faces[side]);
    for (int which = 1; which <= asked.space.solids(); ++which)
      asked.space.set(label(which), next.solids[which - 1]);
    asked.gravity = next.gravity;
    asked.fluids.tension = next.tension, asked.fluids.viscosity = next.viscosity;
    collectively(*inputs_.cells.ranks, [&] {
      require_gravity(asked.gravity, asked.space);
      asked.fluids.validate();
      changes.motions ? asked.space.validate() : asked.space.validate_surfaces();
      inputs_.convert();
    });
    if (inputs_.is_in_si()) {
      inputs_.measure_drive(!course_);
      inputs_.take(step == step_is::free ? inputs_.chooser().revised(inputs_.numbers, pace_.time())
                                         : inputs_.numbers);
    }

    const warning_handler warn = [this](const std::string& text) { warn_once(text); };
    collectively(*inputs_.cells.ranks, [&] {
      inputs_.complete(warn);
      if (changes.fluids)
        warn_of_risky_fluids(inputs_.fluids, inputs_.model->about().stable_range, inputs_.traits, warn);
      if (changes.speeds) check_wall_speeds(inputs_.cells.geometry, inputs_.stable_range(), warn);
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
  rank_pace& pace_;
  conditions stated_, in_force_;
  time_course course_;
  double interval_ = 0;       ///< Of the time course; zero for every step.
  double followed_time_ = 0;  ///< For which the conditions in force were made.
};

}  // namespace meniscus::detail
