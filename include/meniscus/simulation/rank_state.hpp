#pragma once
/// One rank's share of a simulation: its cells, its executor, and the way in and out of that.

#include <meniscus/core/collective.hpp>
#include <meniscus/engine/threads.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/setup/hydrostatic_head.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/run_checks.hpp>
#include <meniscus/setup/starting_pressure.hpp>
#include <meniscus/simulation/options.hpp>
#include <meniscus/simulation/starting_state.hpp>
#include <set>

namespace meniscus::detail {

/// All ranks must make the same calls in the same order.
class rank_state {
 public:
  rank_state(std::shared_ptr<const scheme> compiled, const domain& geometry, const mixture& stated,
             options chosen)
      : model(std::move(compiled)),
        settings(checked(std::move(chosen), geometry.bounds())),
        fluids(stated),
        cells(share_of(geometry, settings)),
        stated_(stated) {
    if (!model) refuse("the scheme is empty; make one with scheme_of<Model>()");
    stated.validate();
    geometry.validate();
    require_match(model->about(), geometry.bounds(), stated);
    if (settings.remainder) stated.require(*settings.remainder);
    collectively(*cells.ranks, [&] {  // A warning handler may throw, and only the first rank has one.
      complete_inputs();
      warn_of_risky_fluids(fluids, stable_range(), traits, settings.warn);
      check_wall_speeds(geometry, stable_range(), settings.warn);
    });
    require_memory(model->about(), geometry.bounds(), cells.part, *cells.ranks);
    collectively(*cells.ranks, [&] {
      cells.labels = geometry.labels(cells.part.grown(model->about().halo + 1, cells.dimensions()));
      pending = {std::vector<field<>>(fluids.phases(), field<>(cells.part))};
      pending->fractions.back() = field<>(cells.part, 1);
    });
    survey_geometry();
  }
  rank_state(const rank_state&) = delete;
  rank_state& operator=(const rank_state&) = delete;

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

  bool is_fluid(const cell_index& cell) const { return cells.labels[cell] == fluid_label; }

  field<label> labels() const {
    field<label> own(cells.part);
    for_each_cell(cells.part, [&](const cell_index& cell) { own[cell] = cells.labels[cell]; });
    return own;
  }

  /// The executor, started from what is pending.
  executor& running() {
    if (pending) start();
    if (steps > 0) given_.clear();
    return *engine_;
  }

  /// Valid once the executor is `running`.
  const phase_order& order() const { return *order_; }

  /// The executor for this remainder, with its walls and its body force but maybe with no state.
  executor& engine_for(int remainder) {
    const phase_order wanted(fluids.phases(), remainder);
    if (order_ == wanted) return *engine_;
    if (engine_ && has_body_force_) body_force_ = read<point>(*engine_, fields::body_force<3>::name);
    engine_.reset(), order_.reset();
    model_inputs inputs = inputs_for(wanted, [](const std::string&) {});
    collectively(*cells.ranks, [&] { engine_ = model->make(inputs, cells); });
    order_ = wanted;
    if (inputs.wets) wall_survey(cells, fluids, wanted).give_to(*engine_);
    if (!body_force_.empty()) set_body_force(std::exchange(body_force_, {}));
    for (const auto& [name, values] : given_) give(name, values);
    return *engine_;
  }

  /// The executor at `step` of an earlier run, for the caller to set all its state and given fields.
  executor& resume(int remainder, std::int64_t step) {
    given_.clear();
    executor& engine = engine_for(remainder);
    pending.reset();
    steps = step, resumed_ = true, is_balanced_ = false;
    return engine;
  }

  /// Refuses or warns of the largest of the ranks' speeds.
  void check_fastest(std::string_view what, double speed) const {
    const double fastest = maximum_over(*cells.ranks, speed);
    collectively(*cells.ranks, [&] { check_speed(what, fastest, stable_range(), settings.warn); });
  }

  const lattice_limits& stable_range() const { return model->about().stable_range(fluids); }

  /// Gives only the first warning of each `kind`. All ranks must call.
  void warn_once(const std::string& kind, const std::string& text) {
    if (warned_.insert(kind).second) collectively(*cells.ranks, [&] { settings.warn(text); });
  }

  void warn_of_small_drop(int number) {
    warn_once(fmt::format("drop {}", number),
              fmt::format("a drop of phase {} is not resolved at step {}: its radius is below the interface "
                          "width, {}, so its "
                          "pressure and its speed are wrong; use more cells",
                          number, steps, fluids.interface_width));
  }

  /// The pending state, made from the present one if there is none.
  starting_state& editable() {
    if (pending) return *pending;
    starting_state now{
        {},
        read<point>(*engine_, fields::velocity<3>::name),
        read<double>(*engine_, engine_->has(fields::flow_pressure::name) ? fields::flow_pressure::name
                                                                         : fields::pressure::name)};
    if (steps == 0 && is_balanced_) now.pressure = {};
    if (steps == 0 && !resumed_ && !has_velocity_) now.velocity = {};
    for (int place = 0; place < fluids.phases(); ++place)
      now.fractions.push_back(read<double>(*engine_, fields::fractions<2>::name, order_->model_place(place)));
    return pending.emplace(std::move(now));
  }

  void set_body_force(const field<point>& force) {
    has_body_force_ = true;
    if (engine_)
      give(fields::body_force<3>::name, force);
    else
      body_force_ = force;
  }

  /// Before the first step the state starts again, so that starting stages see the field.
  void set_given(std::string_view name, field<> values) {
    const stage_graph& graph = model->graph();
    const int known = graph.find(name);
    if (known < 0 || graph.fields[known].lasts != lifetime::given || graph.fields[known].components != 1)
      refuse("this model has no given field of one component named \"{}\"", name);
    if (engine_) give(name, values);
    if (steps > 0) return;
    editable();
    given_[std::string(name)] = std::move(values);
  }

  /// One component of a field, or all of a vector. Solid cells hold zero.
  template <class Value>
  field<Value> read(executor& engine, std::string_view name, int wanted = 0,
                    bool before_start = false) const {
    field<Value> result(cells.part);
    (engine.*(before_start ? &executor::preview : &executor::view))(
        name, [&](const cell_index& first, int component, std::span<const double> values) {
          const label* const labels = &cells.labels[first];
          Value* const row = &result[first];
          for (std::size_t x = 0; x < values.size(); ++x) {
            if constexpr (std::same_as<Value, point>)
              row[x][component] = labels[x] == fluid_label ? values[x] : 0;
            else if (component == wanted)
              row[x] = labels[x] == fluid_label ? values[x] : 0;
          }
        });
    return result;
  }

  /// One population, counted over all sets, rebuilt from the values that are stored.
  field<> population(std::string_view name, int component) {
    const field_info& info = model->graph().fields[model->graph().find(name)];
    const int size = info.values / info.sets(), first = component / info.directions * size;
    field<> result(cells.part);
    std::vector<double> unit(size), populations(info.directions);
    for (int k = 0; k < size; unit[k++] = 0) {
      unit[k] = 1;
      info.unpack(unit.data(), populations.data());
      const double share = populations[component % info.directions];
      if (share == 0) continue;
      const field<> values = read<double>(running(), name, first + k);
      for_each_cell(cells.part, [&](const cell_index& cell) { result[cell] += share * values[cell]; });
    }
    return result;
  }

  /// The physical pressure. Where the engine shifts the pressure of the open faces, it is shifted back.
  field<> pressure() {
    field<> values = read<double>(running(), fields::pressure::name);
    if (!cells.holds_volume) return values;
    const field<> head = read<double>(*engine_, fields::face_head::name);
    const std::array<face_condition, 6> faces = face_conditions(cells.geometry, *order_);
    std::array<exact_sum, 2> own;
    for (int side = 0; side < 6; ++side)
      if (const std::optional<double> stated = faces[side].pressure)
        for_each_cell_at(cells, face(side), [&](const cell_index& cell) {
          own[0] += values[cell] - head[cell] - *stated, own[1] += 1.0;
        });
    const auto [excess, count] = sum_over(*cells.ranks, own);
    for_each_cell(cells.part, [&, shift = excess / std::max(count, 1.0)](const cell_index& cell) {
      if (is_fluid(cell)) values[cell] -= shift;
    });
    return values;
  }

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
  static options checked(options chosen, const box& bounds) {
    constexpr int most_threads = 1024;
    if (chosen.threads < 0 || chosen.threads > most_threads)
      refuse("threads is {}; it must be 1 to {}, or 0 to leave it to OpenMP", chosen.threads, most_threads);
    if (chosen.threads == 0) chosen.threads = default_threads();
    for (const double component : chosen.gravity) require_finite("gravity", component);
    if (bounds.dimensions() == 2 && chosen.gravity[2] != 0)
      refuse("gravity has a z component of {}, but in two dimensions y points up", chosen.gravity[2]);
    if (chosen.reference_density) require_not_negative("reference density", *chosen.reference_density);
    if (!chosen.ranks) chosen.ranks = std::make_shared<const communicator>();
    if (!chosen.warn || chosen.ranks->rank() > 0) chosen.warn = [](const std::string&) {};
    return chosen;
  }

  static grid share_of(const domain& geometry, const options& chosen) {
    const partition blocks(geometry.bounds(), chosen.ranks->size(), chosen.split);
    return {geometry, chosen.ranks, blocks, blocks.part(chosen.ranks->rank()), chosen.threads};
  }

  model_inputs inputs_for(const phase_order& order, const warning_handler& warn) const {
    return {.fluids = order.of(stated_),
            .native = coefficients(settings.coefficients, order.places()),
            .gravity = settings.gravity,
            .reference_density = settings.reference_density,
            .faces = face_conditions(cells.geometry, order),
            .wets = check_contact_angles(cells.geometry, fluids),
            .warn = warn};
  }

  void complete_inputs() {
    model_inputs inputs = inputs_for({stated_.phases(), stated_.phases() - 1}, settings.warn);
    model->check(inputs);
    inputs.native.refuse_unused();
    iterated = inputs.native.iterated();
    fluids = inputs.fluids, traits = inputs.traits, used = inputs.native.used();
    const auto [lightest, heaviest] = std::ranges::minmax(fluids.density);
    cells.holds_volume = traits.balances_pressure && heaviest > 10 * lightest &&
                         std::ranges::any_of(inputs.faces, [](const face_condition& side) {
                           return side.pressure.has_value();
                         });
  }

  void survey_geometry() {
    const field<label> own = labels();
    if (cells.geometry.solids() > 0) {
      require_fluid(cells.geometry, own, *cells.ranks);
      // It has done its talking before it can throw.
      collectively(*cells.ranks,
                   [&] { warn_of_unseen_solids(cells.geometry, own, *cells.ranks, settings.warn); });
    }
    require_way_out(cells.geometry, own, *cells.ranks);
    const link_survey survey(cells);
    check_fastest("the speed at an inlet", survey.fastest_inlet());
    cells.survey = survey;
  }

  /// The lightest phase that is present or comes in; of equally light ones, the last.
  int choose_remainder() const {
    if (settings.remainder) return settings.remainder->index();
    if (traits.remainder) return *traits.remainder;
    int lightest = -1;
    for (int place = 0; place < fluids.phases(); ++place) {
      double most = 0;
      for (int side = 0; side < 2 * cells.dimensions(); ++side)
        if (const auto* const in = std::get_if<inlet>(&cells.geometry.at(face(side))))
          most = std::max(most, in->composition[place]);
      for_each_cell(cells.part, [&](const cell_index& cell) {
        if (is_fluid(cell)) most = std::max(most, pending->fractions[place][cell]);
      });
      if (maximum_over(*cells.ranks, most) > 1e-6 &&
          (lightest < 0 || fluids.density[place] <= fluids.density[lightest]))
        lightest = place;
    }
    return lightest;
  }

  void start() {
    executor& engine = steps == 0 && !resumed_ ? engine_for(choose_remainder()) : *engine_;
    engine.set(fields::starting_fractions<2>::name, [&](const cell_index& first, int component,
                                                        std::span<double> row) {
      std::copy_n(&pending->fractions[order_->places()[component]][first], row.size(), row.begin());
    });
    if (!pending->velocity.empty()) give(fields::starting_velocity<3>::name, pending->velocity);
    if (!pending->pressure.empty()) give(fields::starting_pressure::name, pending->pressure);
    if (steps == 0 && settings.gravity != point{} && engine.has(fields::ambient_density::name))
      give(fields::ambient_density::name,
           field<>(cells.part, ambient_density(cells, fluids, settings.gravity, pending->fractions)));
    const bool needs_pressure = pending->pressure.empty(), needs_velocity = pending->velocity.empty();
    has_velocity_ = !needs_velocity;
    pending.reset();
    complete_start(needs_pressure, needs_velocity);
    engine.start();
    for (const std::string_view name : {fields::starting_fractions<2>::name,
                                        fields::starting_velocity<3>::name, fields::starting_pressure::name})
      if (engine.has(name)) engine.forget(name);
  }

  /// Gives the engine what follows from the starting fractions: the heads of the open faces, and the pressure
  /// and the velocity of incompressible fluids where the user has set none.
  void complete_start(bool needs_pressure, bool needs_velocity) {
    const model_inputs inputs = inputs_for(*order_, nullptr);
    const bool is_first = steps == 0 && !resumed_;
    const bool is_open =
        std::ranges::any_of(inputs.faces, &face_condition::is_open) && engine_->has(fields::face_head::name);
    is_balanced_ = traits.balances_pressure && needs_pressure;
    if (!is_balanced_ && !(is_first && is_open)) return;
    const field<> density = read<double>(*engine_, fields::density::name, 0, true);
    const field<point> heads =
        is_open ? hydrostatic_heads(cells, inputs, density, traits.leave_without_pressure) : field<point>{};
    if (!heads.empty()) give(fields::face_head::name, heads);
    if (cells.holds_volume && needs_velocity)
      if (const field<point> velocity = impulsive_flow(cells, inputs.faces, density); !velocity.empty())
        give(fields::starting_velocity<3>::name, velocity);
    is_balanced_ = is_balanced_ || (needs_pressure && !heads.empty());
    if (!is_balanced_) return;

    pressure_problem balance(cells, density, [&](face side, const cell_index& cell) {
      const std::optional<double> stated = inputs.faces[int(side)].pressure;
      return stated && !heads.empty() &&
                     settings.gravity[axis_of(side)] * settings.gravity[axis_of(side)] <
                         dot(settings.gravity, settings.gravity)
                 ? *stated + heads[cell][0]
                 : stated;
    });
    for (int axis = 0; axis < cells.dimensions(); ++axis) {
      const auto add = [&](std::string_view name, bool on_links) {
        const field<> force = read<double>(*engine_, name, axis, true);
        balance.add_force(
            axis, [&](const cell_index& cell) { return force[cell]; }, on_links);
      };
      if (traits.balances_pressure) add(fields::surface_force<3>::name, traits.has_force_on_links);
      if (has_body_force_) add(fields::body_force<3>::name, false);
      if (const double gravity = settings.gravity[axis]; gravity != 0)
        balance.add_force(axis, [&](const cell_index& cell) {
          return (density[cell] - settings.reference_density.value_or(0)) * gravity;
        });
    }
    give(fields::starting_pressure::name, balance.solve());
  }

  mixture stated_;
  std::set<std::string> warned_;
  std::unique_ptr<executor> engine_;
  std::optional<phase_order> order_;
  field<point> body_force_;    ///< Until there is an executor to hold it.
  bool has_velocity_ = false;  ///< The user has set one.
  bool has_body_force_ = false, resumed_ = false;
  bool is_balanced_ =
      false;  ///< The starting pressure is ours, so it follows the fractions until the first step.
  std::map<std::string, field<>>
      given_;  ///< Set before the first step, when the executor may still be replaced.
};

}  // namespace meniscus::detail
