#pragma once
/// Completes a start with the pressure and the velocity that incompressible fluids have when they are
/// released.

#include <meniscus/setup/hydrostatic_head.hpp>
#include <meniscus/setup/starting_pressure.hpp>
#include <meniscus/simulation/rank/fields.hpp>

namespace meniscus::detail {

/// Which of these fields the user has set.
struct set_by_user {
  bool pressure, velocity, body_force;
};

/// Gives the executor what follows from its starting fractions: the hydrostatic heads of the open faces, and
/// the starting pressure and velocity unless they are `known`. All ranks must call.
[[gnu::cold]] inline void give_released_flow(const rank_inputs& run, rank_fields& state,
                                             const set_by_user& known) {
  constexpr auto at_start = rank_fields::moment::at_start;
  const grid& cells = run.cells;
  const point& gravity = run.settings.gravity;
  const model_inputs inputs = run.for_model(state.order());
  const bool is_open = std::ranges::any_of(inputs.faces, &face_condition::is_open) &&
                       state.engine().has(fields::face_head::name);
  const bool balances = run.traits.balances_pressure && !known.pressure;
  if (!balances && !(state.steps == 0 && is_open)) return;

  const field<> density = state.read<double>(fields::density::name, 0, at_start);
  const field<point> heads =
      is_open ? hydrostatic_heads(cells, inputs, density, run.traits.leave_without_pressure) : field<point>{};
  if (!heads.empty()) state.give(fields::face_head::name, heads);
  if (run.holds_gas && !known.velocity)
    if (const field<point> velocity = impulsive_flow(cells, inputs.faces, density); !velocity.empty())
      state.give(fields::starting_velocity<3>::name, velocity);
  const auto is_pressed = [](const face_condition& side) { return side.pressure.value_or(0) != 0; };
  if (!balances && (known.pressure || (heads.empty() && std::ranges::none_of(inputs.faces, is_pressed))))
    return;

  pressure_problem balance(cells, density, [&](face side, const cell_index& cell) {
    const std::optional<double> stated = inputs.faces[int(side)].pressure;
    const bool has_gravity_along_face =
        gravity[axis_of(side)] * gravity[axis_of(side)] < dot(gravity, gravity);
    return stated && !heads.empty() && has_gravity_along_face ? *stated + heads[cell][0] : stated;
  });
  for (int axis = 0; axis < cells.dimensions(); ++axis) {
    const auto add = [&](std::string_view name, bool on_links) {
      const field<> force = state.read<double>(name, axis, at_start);
      balance.add_force(
          axis, [&](const cell_index& cell) { return force[cell]; }, on_links);
    };
    if (run.traits.balances_pressure) add(fields::surface_force<3>::name, run.traits.has_force_on_links);
    if (known.body_force) add(fields::body_force<3>::name, false);
    if (gravity[axis] != 0)
      balance.add_force(axis, [&](const cell_index& cell) {
        return (density[cell] - run.settings.reference_density.value_or(0)) * gravity[axis];
      });
  }
  state.give(fields::starting_pressure::name, balance.solve());
}

}  // namespace meniscus::detail
