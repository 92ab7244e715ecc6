#pragma once
/// From the fields that the user sets to the state of a rank's executor, before the first step and in
/// mid-run.

#include <meniscus/simulation/rank/drops.hpp>
#include <meniscus/simulation/rank/gas.hpp>
#include <meniscus/simulation/rank/momentum.hpp>
#include <meniscus/simulation/rank/released_flow.hpp>
#include <meniscus/simulation/rank/walls.hpp>
#include <meniscus/simulation/state_edit.hpp>

namespace meniscus::detail {

/// Setting a field only edits a pending state. The executor starts from that when it is next needed, so
/// several edits cost one start. All ranks must make the same calls in the same order.
class rank_start {
 public:
  /// The box is at rest and full of the last phase.
  rank_start(const rank_inputs& inputs, rank_fields& state, rank_walls& walls, rank_drops& drops,
             rank_gas& gas, rank_momentum& momentum)
      : inputs_(inputs),
        cells_(inputs.cells),
        state_(state),
        walls_(walls),
        drops_(drops),
        gas_(gas),
        momentum_(momentum) {
    collectively(*cells_.ranks, [&] {
      pending_ = {std::vector<field<>>(inputs.fluids.phases(), field<>(cells_.part))};
      pending_->fractions.back() = field<>(cells_.part, 1);
    });
  }

  bool has_pending() const { return pending_.has_value(); }
  /// Whether the state comes from steps, here or in the run that wrote a checkpoint.
  bool is_under_way() const { return state_.steps > 0 || is_resumed_; }

  /// The fields, after a start from what is pending.
  [[gnu::noinline]] rank_fields& running() {
    if (pending_) start();
    if (state_.steps > 0) early_fields_.clear();
    return state_;
  }

  /// The executor at `step` of an earlier run, for the caller to set all its state and given fields.
  [[gnu::cold]] executor& resume(int remainder, std::int64_t step) {
    early_fields_.clear();
    state_.forget_fractions();
    prepare_engine(remainder);
    pending_.reset(), edit_.reset(), renewed_.clear();
    state_.steps = step, is_resumed_ = true, is_balanced_ = false;
    return state_.engine();
  }

  /// The pending state, made from the present one if there is none.
  [[gnu::noinline]] starting_state& editable() {
    if (pending_) return *pending_;
    if (state_.steps > 0) drops_.note(), gas_.look();
    state_.forget_fractions();
    const bool has_flow_pressure = state_.engine().has(fields::flow_pressure::name);
    starting_state now{
        {},
        state_.read<point>(fields::velocity<3>::name),
        state_.read<double>(has_flow_pressure ? fields::flow_pressure::name : fields::pressure::name)};
    if (state_.steps == 0 && is_balanced_) now.pressure = {};
    if (!is_under_way() && inputs_.holds_gas && !has_velocity_) now.velocity = {};
    for (int place = 0; place < inputs_.fluids.phases(); ++place)
      now.fractions.push_back(
          state_.read<double>(fields::fractions<2>::name, state_.order().model_place(place)));
    for (const std::string_view name : {fields::drop_owner::name, fields::other_drops::name})
      if (drops_.exist()) now.scalars[std::string(name)] = state_.read<double>(name);
    if (state_.steps > 0) {
      for (const std::string& name : inputs_.traits.scalars) now.scalars[name] = state_.read<double>(name);
      field<> offset = state_.pressure();
      std::ranges::transform(now.pressure.values(), offset.values(), offset.values().begin(), std::minus{});
      edit_ = std::make_unique<state_edit>(state_edit{now, std::move(offset)});
    }
    return pending_.emplace(std::move(now));
  }

  /// Rescales or moves the whole state. `edit` does that to the fields, and the rest is as in `state_edit`.
  [[gnu::cold]] void rework(function_ref<void(starting_state&)> edit,
                            const std::function<void(const field_info&, std::span<field<>>)>& carry,
                            const std::function<void()>& midway) {
    if (state_.steps == 0) return edit(editable()), midway();
    running();
    edit(editable());
    edit_->carry = carry, edit_->midway = midway;
    running();
  }

  /// Multiplies each given field by the `ratio` of its unit.
  [[gnu::cold]] void rescale_given(function_ref<double(quantity)> ratio) {
    for (point& force : body_force_.values()) force *= ratio(quantity::force_density);
    for (auto& [name, values] : early_fields_)
      for (double& value : values.values()) value *= ratio(state_.info_of(name).unit);
    if (!state_.has_engine()) return;
    for (const field_info& info : state_.engine().graph().fields)
      if (info.name == fields::face_head::name)
        state_.scale(info, {ratio(quantity::pressure), 1});
      else if (info.lasts == lifetime::given && info.unit != quantity::number)
        state_.scale(info, std::vector(info.components, ratio(info.unit)));
  }

  /// `pressure` is the physical one in mid-run, and before the first step the one that the flow carries.
  void set_pressure(field<> pressure) {
    starting_state& pending = editable();
    if (edit_)
      std::ranges::transform(pressure.values(), edit_->pressure_offset.values(), pressure.values().begin(),
                             std::plus{});
    pending.pressure = std::move(pressure);
  }

  void set_scalar(const std::string& name, field<> values) {
    if (state_.steps > 0)
      editable().scalars[name] = std::move(values);
    else
      set_given("starting " + name, std::move(values));
  }

  void set_body_force(const field<point>& force) {
    has_body_force_ = true, momentum_.forget();
    if (state_.has_engine())
      state_.give(fields::body_force<3>::name, force);
    else
      body_force_ = force;
  }

  /// `force` holds the components of each cell in turn, in units of `scale`.
  void write_body_force(std::span<const double> force, double scale) {
    const std::size_t components = cells_.dimensions();
    collectively(*cells_.ranks, [&] {
      if (force.size() != components * cells_.part.cells())
        refuse("the body force has {} values; the {} cells of this rank need {} each", force.size(),
               cells_.part.cells(), components);
      if (!std::ranges::all_of(force, is_finite)) refuse("the body force holds a value that is not finite");
    });
    running().engine().set(
        fields::body_force<3>::name, [&](const cell_index& first, int axis, std::span<double> row) {
          const double* const values = &force[components * cells_.part.offset(first) + axis];
          for (std::size_t x = 0; x < row.size(); ++x) row[x] = values[components * x] / scale;
        });
    has_body_force_ = true, momentum_.forget();
  }

  /// Sets a given field. Before the first step the state starts again, so that starting stages see the field.
  [[gnu::cold]] void set_given(std::string_view name, field<> values) {
    const stage_graph& graph = inputs_.model->code().graph;
    const int known = graph.find(name);
    if (known < 0 || graph.fields[known].lasts != lifetime::given || graph.fields[known].components != 1)
      refuse("this model has no given field of one component named \"{}\"", name);
    state_.forget_fractions();  // An equation of the user's may derive them from the field.
    if (state_.has_engine()) state_.give(name, values);
    if (state_.steps > 0) return void(renewed_.emplace(name));
    editable();
    early_fields_[std::string(name)] = std::move(values);
  }

 private:
  /// A phase with a smaller fraction than this in every cell counts as absent.
  static constexpr double least_fraction = 1e-6;

  /// Makes the executor for this remainder, unless it is there, and gives it the walls and the given fields.
  [[gnu::cold]] void prepare_engine(int remainder) {
    const phase_order wanted(inputs_.fluids.phases(), remainder);
    if (state_.has_engine() && state_.order() == wanted) return;
    if (state_.has_engine() && has_body_force_) body_force_ = state_.read<point>(fields::body_force<3>::name);
    state_.make_engine(wanted);
    walls_.introduce();
    if (!body_force_.empty()) set_body_force(std::exchange(body_force_, {}));
    for (const auto& [name, values] : early_fields_) state_.give(name, values);
  }

  /// The lightest phase that is present or comes in; of equally light ones, the last.
  [[gnu::noinline]] int choose_remainder() const {
    if (inputs_.settings.remainder) return inputs_.settings.remainder->index();
    if (inputs_.traits.remainder) return *inputs_.traits.remainder;
    const std::vector<double>& density = inputs_.fluids.density;
    int lightest = -1;
    for (int place = 0; place < inputs_.fluids.phases(); ++place) {
      double most = 0;
      for (int side = 0; side < 2 * cells_.dimensions(); ++side)
        if (const auto* const in = std::get_if<inlet>(&cells_.geometry.at(face(side))))
          for (int k = 0; k < in->streams(); ++k) most = std::max(most, in->stream(k).composition[place]);
      for_each_cell(cells_.part, [&](const cell_index& cell) {
        if (inputs_.is_fluid(cell)) most = std::max(most, pending_->fractions[place][cell]);
      });
      if (maximum_over(*cells_.ranks, most) > least_fraction &&
          (lightest < 0 || density[place] <= density[lightest]))
        lightest = place;
    }
    return lightest;
  }

  void require_last_phase_alone() const {
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      if (inputs_.is_fluid(cell) && pending_->fractions.back()[cell] != 1)
        refuse(
            "this model holds only its last phase, but another has been set; fill the box with phase {}, "
            "or take a multiphase model",
            inputs_.fluids.phases());
    });
  }

  /// Sets the fluid round the launched shapes into the flow that makes room for them.
  [[gnu::cold]] void give_way(starting_state& given) const {
    field<> density = std::move(given.launched);
    for_each_cell(cells_.part, [&](const cell_index& cell) {
      density[cell] += given.density_at(cell, inputs_.fluids.density);
    });
    given.velocity =
        impulsive_flow(cells_, inputs_.for_model(state_.order()).faces, density, std::move(given.velocity));
  }

  [[gnu::cold]] void start() {
    if (inputs_.traits.has_one_fluid) collectively(*cells_.ranks, [&] { require_last_phase_alone(); });
    if (!is_under_way()) prepare_engine(choose_remainder());
    starting_state given = *std::exchange(pending_, std::nullopt);
    if (!given.launched.empty()) give_way(given);
    if (const std::unique_ptr<state_edit> edit = std::move(edit_))
      edit->apply(state_.engine(), cells_.part, std::move(given), std::exchange(renewed_, {}),
                  inputs_.traits.scalars_with_capacity,
                  [this](starting_state from) { start_from(std::move(from)); });
    else
      start_from(std::move(given));
    drops_.adopt(), gas_.adopt(), momentum_.forget();
  }

  [[gnu::cold]] void start_from(starting_state given) {
    executor& engine = state_.engine();
    engine.set(fields::starting_fractions<2>::name, [&](const cell_index& first, int component,
                                                        std::span<double> row) {
      std::copy_n(&given.fractions[state_.order().places()[component]][first], row.size(), row.begin());
    });
    if (!given.velocity.empty()) state_.give(fields::starting_velocity<3>::name, given.velocity);
    if (!given.pressure.empty()) state_.give(fields::starting_pressure::name, given.pressure);
    for (const auto& [name, values] : given.scalars) state_.give("starting " + name, values);
    has_velocity_ = !given.velocity.empty();
    const set_by_user known{
        .pressure = !given.pressure.empty(), .velocity = has_velocity_, .body_force = has_body_force_};
    is_balanced_ = inputs_.traits.balances_pressure && !known.pressure;
    given = {};  // Frees its memory for the Poisson solver.
    give_released_flow(inputs_, state_, known);
    engine.start();
    for (const std::string_view name :
         {fields::starting_fractions<2>::name, fields::starting_velocity<3>::name,
          fields::starting_pressure::name, fields::starting_owner::name, fields::starting_others::name})
      if (engine.has(name)) engine.forget(name);
  }

  const rank_inputs& inputs_;
  const grid& cells_;
  rank_fields& state_;
  rank_walls& walls_;
  rank_drops& drops_;
  rank_gas& gas_;
  rank_momentum& momentum_;

  std::optional<starting_state> pending_;  ///< What the user has set since the last step or view.
  std::unique_ptr<state_edit> edit_;       ///< Beside `pending_`, in mid-run.
  std::set<std::string> renewed_;  ///< The given fields that were set in mid-run since the last start.
  /// The given fields that were set before the first step, when the executor may still be replaced.
  std::map<std::string, field<>> early_fields_;
  field<point> body_force_;                             ///< Until there is an executor to hold it.
  bool has_velocity_ = false, has_body_force_ = false;  ///< The user has set one.
  bool is_resumed_ = false;
  /// The starting pressure is the library's, so it follows the fractions until the first step.
  bool is_balanced_ = false;
};

}  // namespace meniscus::detail
