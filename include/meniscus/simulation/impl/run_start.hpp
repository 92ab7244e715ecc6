#pragma once
/// How a `rank_state` starts a run: it makes the executor, and gives it the fields that the user has set.

#include <meniscus/core/runtime.hpp>
#include <meniscus/setup/ambient_density.hpp>
#include <meniscus/setup/hydrostatic_head.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/starting_pressure.hpp>
#include <meniscus/setup/wetting_walls.hpp>
#include <meniscus/simulation/rank_state.hpp>
#include <meniscus/simulation/state_edit.hpp>

namespace meniscus::detail {

MENISCUS_INLINE executor& rank_state::engine_for(int remainder) {
  const phase_order wanted(fluids.phases(), remainder);
  if (order_ == wanted) return *engine_;
  if (engine_ && has_body_force_) body_force_ = read<point>(*engine_, fields::body_force<3>::name);
  engine_.reset(), order_.reset();
  model_inputs inputs = inputs_for(wanted, [](const std::string&) {});
  collectively(*cells.ranks, [&] { engine_ = model->make(inputs, cells); });
  order_ = wanted;
  if (cells.geometry.is_axisymmetric())
    engine_->set(fields::inverse_radius::name,
                 [](const cell_index& first, int /*component*/, std::span<double> row) {
                   for (int x = 0; x < std::ssize(row); ++x) row[x] = 1 / (first[0] + x + 0.5);
                 });
  give_walls();
  if (!body_force_.empty()) set_body_force(std::exchange(body_force_, {}));
  for (const auto& [name, values] : given_) give(name, values);
  return *engine_;
}

MENISCUS_INLINE void rank_state::give_walls() {
  if (!check_contact_angles(cells.geometry, fluids)) {
    for (const std::string_view name : {fields::wall_normal<3>::name, fields::wall_affinity<2>::name})
      if (engine_->has(name)) engine_->forget(name);
    return;
  }
  const bool is_held = walls_ != nullptr;
  if (!is_held) survey_walls();
  walls_->give_normals(*engine_);
  walls_->give_angles(*engine_, *order_);
  if (!is_held) walls_.reset();
}

MENISCUS_INLINE std::vector<double> rank_state::contact_lines() const {
  return walls_ && walls_->has_hysteresis() ? walls_->record() : std::vector<double>{};
}

MENISCUS_INLINE void rank_state::restore_contact_lines(const std::vector<double>& stored) {
  if (!walls_ || !walls_->has_hysteresis()) return;
  walls_->restore(stored);
  give_walls();
}

[[gnu::cold]] MENISCUS_INLINE executor& rank_state::resume(int remainder, std::int64_t step) {
  given_.clear();
  forget_fractions();
  executor& engine = engine_for(remainder);
  pending.reset(), edit_.reset(), renewed_.clear();
  steps = step, resumed_ = true, is_balanced_ = false;
  return engine;
}

MENISCUS_INLINE starting_state& rank_state::editable() {
  if (pending) return *pending;
  forget_fractions();
  starting_state now{
      {},
      read<point>(*engine_, fields::velocity<3>::name),
      read<double>(*engine_, engine_->has(fields::flow_pressure::name) ? fields::flow_pressure::name
                                                                       : fields::pressure::name)};
  if (steps == 0 && is_balanced_) now.pressure = {};
  if (steps == 0 && cells.holds_volume && !resumed_ && !has_velocity_) now.velocity = {};
  for (int place = 0; place < fluids.phases(); ++place)
    now.fractions.push_back(read<double>(*engine_, fields::fractions<2>::name, order_->model_place(place)));
  if (steps > 0) {
    field<> offset = pressure();
    for_each_cell(cells.part,
                  [&](const cell_index& cell) { offset[cell] = now.pressure[cell] - offset[cell]; });
    edit_ = std::make_unique<state_edit>(state_edit{now, std::move(offset)});
  }
  return pending.emplace(std::move(now));
}

MENISCUS_INLINE void rank_state::set_pressure(field<> pressure) {
  starting_state& fields = editable();
  if (edit_)
    for_each_cell(cells.part,
                  [&](const cell_index& cell) { pressure[cell] += edit_->pressure_offset[cell]; });
  fields.pressure = std::move(pressure);
}

MENISCUS_INLINE void rank_state::write_body_force(std::span<const double> force) {
  const std::size_t components = cells.dimensions();
  collectively(*cells.ranks, [&] {
    if (force.size() != components * cells.part.cells())
      refuse("the body force has {} values; the {} cells of this rank need {} each", force.size(),
             cells.part.cells(), components);
    if (!std::ranges::all_of(force, is_finite)) refuse("the body force holds a value that is not finite");
  });
  const auto write = [&](const cell_index& first, int axis, std::span<double> row) {
    const double* const values = &force[components * cells.part.offset(first) + axis];
    for (std::size_t x = 0; x < row.size(); ++x) row[x] = values[components * x];
  };
  running().set(fields::body_force<3>::name, std::ref(write));
  has_body_force_ = true;
}

MENISCUS_INLINE void rank_state::set_body_force(const field<point>& force) {
  has_body_force_ = true;
  if (engine_)
    give(fields::body_force<3>::name, force);
  else
    body_force_ = force;
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::set_given(std::string_view name, field<> values) {
  const stage_graph& graph = model->graph();
  const int known = graph.find(name);
  if (known < 0 || graph.fields[known].lasts != lifetime::given || graph.fields[known].components != 1)
    refuse("this model has no given field of one component named \"{}\"", name);
  forget_fractions();  // An equation of the user's may derive them from the field.
  if (engine_) give(name, values);
  if (steps > 0) return void(renewed_.emplace(name));
  editable();
  given_[std::string(name)] = std::move(values);
}

MENISCUS_INLINE int rank_state::choose_remainder() const {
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

MENISCUS_INLINE void rank_state::start() {
  if (traits.has_one_fluid)
    collectively(*cells.ranks, [&] {
      for_each_cell(cells.part, [&](const cell_index& cell) {
        if (is_fluid(cell) && pending->fractions.back()[cell] != 1)
          refuse(
              "this model holds only its last phase, but another has been set; fill the box with phase {}, "
              "or take a multiphase model",
              fluids.phases());
      });
    });
  if (steps == 0 && !resumed_) engine_for(choose_remainder());
  starting_state fields = *std::exchange(pending, std::nullopt);
  if (const std::unique_ptr<state_edit> edit = std::move(edit_))
    edit->apply(*engine_, cells.part, std::move(fields), std::exchange(renewed_, {}),
                [this](starting_state from) { start_from(std::move(from)); });
  else
    start_from(std::move(fields));
}

MENISCUS_INLINE void rank_state::follow_bubbles() {
  if (settings.gravity == point{} || !engine_->has(fields::ambient_density::name)) return;
  std::vector<field<>> all(fluids.phases());
  for (int place = 0; place < fluids.phases(); ++place) all[place] = fraction(phase{place + 1});
  forget_fractions();
  double ambient = ambient_density(cells, fluids, settings.gravity, all);
  if (ambient > 10 * std::ranges::min(fluids.density))
    ambient *=
        bubble_over_core(cells, fluids, settings.gravity, read<double>(*engine_, fields::density::name),
                         read<point>(*engine_, fields::velocity<3>::name));
  give(fields::ambient_density::name, field<>(cells.part, ambient));
}

MENISCUS_INLINE void rank_state::follow_gravity(bool had_gravity) {
  if (!had_gravity) follow_bubbles();
  const model_inputs inputs = inputs_for(*order_, nullptr);
  if (std::ranges::none_of(inputs.faces, &face_condition::is_open) || !engine_->has(fields::face_head::name))
    return;
  const field<point> heads = hydrostatic_heads(cells, inputs, read<double>(running(), fields::density::name),
                                               traits.leave_without_pressure);
  heads.empty() ? engine_->forget(fields::face_head::name) : give(fields::face_head::name, heads);
}

MENISCUS_INLINE void rank_state::start_from(starting_state fields) {
  executor& engine = *engine_;
  engine.set(fields::starting_fractions<2>::name,
             [&](const cell_index& first, int component, std::span<double> row) {
               std::copy_n(&fields.fractions[order_->places()[component]][first], row.size(), row.begin());
             });
  if (!fields.velocity.empty()) give(fields::starting_velocity<3>::name, fields.velocity);
  if (!fields.pressure.empty()) give(fields::starting_pressure::name, fields.pressure);
  if (steps == 0 && settings.gravity != point{} && engine.has(fields::ambient_density::name))
    give(fields::ambient_density::name,
         field<>(cells.part, ambient_density(cells, fluids, settings.gravity, fields.fractions)));
  const bool needs_pressure = fields.pressure.empty(), needs_velocity = fields.velocity.empty();
  has_velocity_ = !needs_velocity;
  fields = {};
  complete_start(needs_pressure, needs_velocity);
  engine.start();
  for (const std::string_view name : {fields::starting_fractions<2>::name, fields::starting_velocity<3>::name,
                                      fields::starting_pressure::name})
    if (engine.has(name)) engine.forget(name);
}

MENISCUS_INLINE void rank_state::complete_start(bool needs_pressure, bool needs_velocity) {
  const model_inputs inputs = inputs_for(*order_, nullptr);

  const bool is_open =
      std::ranges::any_of(inputs.faces, &face_condition::is_open) && engine_->has(fields::face_head::name);
  is_balanced_ = traits.balances_pressure && needs_pressure;
  if (!is_balanced_ && !(steps == 0 && is_open)) return;
  const field<> density = read<double>(*engine_, fields::density::name, 0, true);
  const field<point> heads =
      is_open ? hydrostatic_heads(cells, inputs, density, traits.leave_without_pressure) : field<point>{};
  if (!heads.empty()) give(fields::face_head::name, heads);
  if (cells.holds_volume && needs_velocity)
    if (const field<point> velocity = impulsive_flow(cells, inputs.faces, density); !velocity.empty())
      give(fields::starting_velocity<3>::name, velocity);
  if (!is_balanced_ && (!needs_pressure || heads.empty())) return;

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

}  // namespace meniscus::detail
