#pragma once
/// One rank's share of a simulation: its cells, its executor, and the way in and out of that.

#include <meniscus/core/collective.hpp>
#include <meniscus/models/any_scheme.hpp>
#include <meniscus/setup/phase_order.hpp>
#include <meniscus/simulation/conditions.hpp>
#include <meniscus/simulation/field_buffer.hpp>
#include <meniscus/simulation/options.hpp>
#include <meniscus/simulation/starting_state.hpp>
#include <set>

namespace meniscus::detail {

struct condition_changes;
class state_edit;
class wetting_walls;

/// All ranks must make the same calls in the same order.
class rank_state {
 public:
  rank_state(std::shared_ptr<const scheme> compiled, const domain& geometry, const mixture& stated,
             options chosen);
  rank_state(const rank_state&) = delete;
  rank_state& operator=(const rank_state&) = delete;
  ~rank_state();

  std::shared_ptr<const scheme> model;
  options settings;
  mixture fluids;  ///< With the mobility and the tensions that the model has settled on.
  grid cells;
  model_traits traits;   ///< In the user's order.
  coefficient_map used;  ///< The model's native coefficients.
  /// Those of `used` that were found by iteration.
  std::set<std::string> iterated;
  std::int64_t steps = 0;
  /// What the user has set since the last step or view.
  std::optional<starting_state> pending;

  conditions stated_conditions;  ///< As the user has set them.
  conditions in_force;           ///< With the changes of the time course.

  void advance(std::int64_t count);
  void set_conditions(const conditions& stated);
  void set_course(time_course course, std::int64_t interval);
  /// Puts in force what the time course gives for `step`.
  void enforce_course_at(std::int64_t step);
  /// The state of pinned contact lines, for a checkpoint; empty without hysteresis.
  std::vector<double> contact_lines() const;
  void restore_contact_lines(const std::vector<double>& stored);

  bool is_fluid(const cell_index& cell) const { return cells.labels[cell] == fluid_label; }

  field<label> labels() const;

  /// The executor, started from what is pending.
  executor& running() {
    if (pending) start();
    if (steps > 0) given_.clear();
    return *engine_;
  }

  /// Valid once the executor is `running`.
  const phase_order& order() const { return *order_; }

  /// The executor for this remainder, with its walls and its body force but maybe with no state.
  executor& engine_for(int remainder);

  /// The executor at `step` of an earlier run, for the caller to set all its state and given fields.
  executor& resume(int remainder, std::int64_t step);

  /// Refuses or warns of the largest of the ranks' speeds.
  void check_fastest(std::string_view what, double speed) const;

  const lattice_limits& stable_range() const { return model->about().stable_range(fluids); }

  /// Gives only the first warning of each `kind`. All ranks must call.
  void warn_once(const std::string& kind, const std::string& text);

  void warn_of_small_drop(int number);

  /// The pending state, made from the present one if there is none.
  starting_state& editable();

  /// `pressure` is the physical one in mid-run, and before the first step the one that the flow carries.
  void set_pressure(field<> pressure);
  void set_body_force(const field<point>& force);
  /// `force` holds the components of each cell in turn.
  void write_body_force(std::span<const double> force);
  void read_into(std::span<const field_buffer> buffers);

  /// Before the first step the state starts again, so that starting stages see the field.
  void set_given(std::string_view name, field<> values);

  /// One component of a field, or all of a vector. Solid cells hold zero.
  template <class Value>
  field<Value> read(executor& engine, std::string_view name, int wanted = 0,
                    bool before_start = false) const {
    field<Value> result(cells.part);
    (engine.*(before_start ? &executor::preview : &executor::view))(
        name, [&](const cell_index& first, int component, std::span<const double> values) {
          const label* const labels = &cells.labels[first];
          Value* const row = &result[first];
          if constexpr (std::same_as<Value, point>) {
            for (std::size_t x = 0; x < values.size(); ++x)
              row[x][component] = labels[x] == fluid_label ? values[x] : 0;
          } else if (component == wanted) {
            copy_fluid(labels, values, row);
          }
        });
    return result;
  }

  /// The fraction of one phase. One sweep reads those of all phases, and they are kept until the state
  /// changes, because nearly every measurement and writer asks for them.
  const field<>& fraction(phase fluid);
  /// Like `executor::view`, but fractions that are kept are shown without a sweep.
  void view(std::string_view name, const row_reader& read);
  /// Call before the state of the executor changes.
  void forget_fractions() { fractions_.clear(); }

  /// One population, counted over all sets, rebuilt from the values that are stored.
  field<> population(std::string_view name, int component);

  /// The physical pressure. Where the engine shifts the pressure of the open faces, it is shifted back.
  field<> pressure();

  /// Sets a field of one number or one vector a cell.
  template <class Value>
  void give(std::string_view name, const field<Value>& values) {
    engine_->set(name, [&](const cell_index& first, [[maybe_unused]] int component, std::span<double> row) {
      for (std::size_t x = 0; x < row.size(); ++x)
        if constexpr (std::same_as<Value, point>)
          row[x] = (&values[first])[x][component];
        else
          row[x] = (&values[first])[x];
    });
  }

 private:
  /// Copies a row, with zero in its solid cells.
  static void copy_fluid(const label* labels, std::span<const double> values, double* row) {
    for (std::size_t x = 0; x < values.size(); ++x) {
      const double value = values[x];  // Loaded whatever the label, so that the loop needs no branch.
      row[x] = labels[x] == fluid_label ? value : 0;
    }
  }

  static options checked(options chosen, const domain& geometry);

  static grid share_of(const domain& geometry, const options& chosen);

  /// Moves the cuts between the ranks, so that each has about as many fluid cells.
  void balance_ranks();
  model_inputs inputs_for(const phase_order& order, const warning_handler& warn) const;

  void complete_inputs(const warning_handler& warn);
  void survey_geometry();
  void survey_links(const warning_handler& warn);
  void survey_walls();
  void give_walls();

  conditions course_at(conditions stated, std::int64_t step) const;
  /// A refusal changes nothing.
  void enforce(const conditions& next);
  /// The part of `enforce` that checks, and leaves the executor alone.
  void adopt(const conditions& next, const condition_changes& changes);
  /// Renews `fields::ambient_density`.
  void follow_bubbles();
  /// Renews the given fields that follow from gravity.
  void follow_gravity(bool had_gravity);
  /// By how much `pressure` lowers the model's own.
  double pressure_shift(const std::function<double(const cell_index&)>& pressure);

  /// The lightest phase that is present or comes in; of equally light ones, the last.
  int choose_remainder() const;

  void start();
  void start_from(starting_state fields);
  /// Gives the engine what follows from the starting fractions: the heads of the open faces, and the pressure
  /// and the velocity of incompressible fluids where the user has set none.
  void complete_start(bool needs_pressure, bool needs_velocity);

  mixture stated_;
  std::set<std::string> warned_;
  std::unique_ptr<executor> engine_;
  std::optional<phase_order> order_;
  std::unique_ptr<wetting_walls> walls_;  ///< Held only while its angles may change.
  std::unique_ptr<state_edit> edit_;      ///< Beside `pending`, in mid-run.
  std::set<std::string> renewed_;         ///< The given fields that were set in mid-run since the last start.
  time_course course_;
  std::int64_t course_interval_ = 1;
  std::vector<field<>> fractions_;  ///< Of the present state, in the model's order; or empty.
  field<point> body_force_;         ///< Until there is an executor to hold it.
  bool has_velocity_ = false;       ///< The user has set one.
  bool has_body_force_ = false, resumed_ = false;
  bool is_balanced_ =
      false;  ///< The starting pressure is ours, so it follows the fractions until the first step.
  std::map<std::string, field<>>
      given_;  ///< Set before the first step, when the executor may still be replaced.
};

}  // namespace meniscus::detail

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/simulation/impl/controls.hpp>
#include <meniscus/simulation/impl/field_reading.hpp>
#include <meniscus/simulation/impl/input_checks.hpp>
#include <meniscus/simulation/impl/run_start.hpp>
#endif
