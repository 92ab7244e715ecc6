#pragma once
/// How a `rank_state` starts a run: it makes the executor, and gives it the fields that the user has set.

#include <meniscus/core/runtime.hpp>
#include <meniscus/setup/hydrostatic_head.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/starting_pressure.hpp>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

MENISCUS_INLINE executor& rank_state::engine_for(int remainder) {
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

[[gnu::cold]] MENISCUS_INLINE executor& rank_state::resume(int remainder, std::int64_t step) {
  given_.clear();
  forget_fractions();
  executor& engine = engine_for(remainder);
  pending.reset();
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
  return pending.emplace(std::move(now));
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
  if (steps > 0) return;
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
  executor& engine = steps == 0 && !resumed_ ? engine_for(choose_remainder()) : *engine_;
  engine.set(fields::starting_fractions<2>::name,
             [&](const cell_index& first, int component, std::span<double> row) {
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
