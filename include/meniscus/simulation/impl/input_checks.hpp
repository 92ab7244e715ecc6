#pragma once
/// How a `rank_state` is made: it checks the inputs, completes them, and surveys the geometry.

#include <meniscus/core/runtime.hpp>
#include <meniscus/engine/parallel/threads.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/run_checks.hpp>
#include <meniscus/setup/wetting_walls.hpp>
#include <meniscus/simulation/rank_state.hpp>
#include <meniscus/simulation/state_edit.hpp>

namespace meniscus::detail {

[[gnu::cold]] MENISCUS_INLINE rank_state::rank_state(std::shared_ptr<const scheme> compiled,
                                                     const domain& geometry, const mixture& stated,
                                                     options chosen)
    : model(std::move(compiled)),
      settings(checked(std::move(chosen), geometry)),
      fluids(stated),
      cells(share_of(geometry, settings)),
      stated_(stated) {
  if (!model) refuse("the scheme is empty; make one with scheme_of<Model>()");
  stated.validate();
  geometry.validate();
  require_match(model->about(), geometry, stated);
  if (settings.remainder) stated.require(*settings.remainder);
  collectively(*cells.ranks, [&] {  // A warning handler may throw, and only the first rank has one.
    complete_inputs(settings.warn);
    warn_of_risky_fluids(fluids, stable_range(), traits, settings.warn);
    check_wall_speeds(geometry, stable_range(), settings.warn);
  });
  require_memory(model->about(), geometry.bounds(), cells.part, *cells.ranks, geometry.solids() > 0 ? 0 : 1);
  if (geometry.solids() > 0 && cells.ranks->size() > 1) balance_ranks();
  collectively(*cells.ranks, [&] {
    cells.labels = geometry.labels(cells.part.grown(model->about().halo + 1, cells.dimensions()));
  });
  const std::span<const label> all = cells.labels.values();
  if (geometry.solids() > 0)
    require_memory(model->about(), geometry.bounds(), cells.part, *cells.ranks,
                   double(std::ranges::count(all, fluid_label)) / double(all.size()));
  collectively(*cells.ranks, [&] {
    pending = {std::vector<field<>>(fluids.phases(), field<>(cells.part))};
    pending->fractions.back() = field<>(cells.part, 1);
  });
  survey_geometry();

  in_force = {{}, {}, settings.gravity, stated.tension, stated.viscosity};
  for (int side = 0; side < 6; ++side) in_force.faces[side] = geometry.at(face(side));
  for (int which = 1; which <= geometry.solids(); ++which)
    in_force.solids.push_back(std::get<wall>(geometry.at(label(which))));
  stated_conditions = in_force;
}

MENISCUS_DEFAULTED rank_state::~rank_state() = default;

[[gnu::cold]] MENISCUS_INLINE options rank_state::checked(options chosen, const domain& geometry) {
  constexpr int most_threads = 1024;
  if (chosen.threads < 0 || chosen.threads > most_threads)
    refuse("threads is {}; it must be 1 to {}, or 0 to leave it to OpenMP", chosen.threads, most_threads);
  if (chosen.threads == 0) chosen.threads = default_threads();
  require_gravity(chosen.gravity, geometry);
  if (chosen.reference_density) require_not_negative("reference density", *chosen.reference_density);
  if (!chosen.ranks) chosen.ranks = std::make_shared<const communicator>();
  if (!chosen.warn || chosen.ranks->rank() > 0) chosen.warn = [](const std::string&) {};
  return chosen;
}

[[gnu::cold]] MENISCUS_INLINE grid rank_state::share_of(const domain& geometry, const options& chosen) {
  const partition blocks(geometry.bounds(), chosen.ranks->size(), chosen.split);
  return {geometry, chosen.ranks, blocks, blocks.part(chosen.ranks->rank()), chosen.threads};
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::balance_ranks() {
  field<label> own;
  collectively(*cells.ranks, [&] { own = cells.geometry.labels(cells.part); });
  for (int axis = 0; axis < cells.dimensions(); ++axis) {
    std::vector<std::int64_t> counts(cells.geometry.bounds().size(axis));
    std::ranges::copy(fluid_in_layers(own, cells.part, axis), counts.begin() + cells.part.begin[axis]);
    cells.blocks.balance(axis, counts_over(*cells.ranks, counts));
  }
  cells.part = cells.blocks.part(cells.ranks->rank());
}

MENISCUS_INLINE model_inputs rank_state::inputs_for(const phase_order& order,
                                                    const warning_handler& warn) const {
  return {.fluids = order.of(stated_),
          .native = coefficients(settings.coefficients, order.places()),
          .gravity = settings.gravity,
          .reference_density = settings.reference_density,
          .faces = face_conditions(cells.geometry, order),
          .wets = check_contact_angles(cells.geometry, fluids),
          .warn = warn,
          .scalars = conditions_of_scalars(cells.geometry)};
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::complete_inputs(const warning_handler& warn) {
  fluids.tension = stated_.tension;  // The contact angles are checked against these.
  model_inputs inputs = inputs_for({stated_.phases(), stated_.phases() - 1}, warn);
  model->check(inputs);
  inputs.native.refuse_unused();
  for (const auto& [name, where] : inputs.scalars)
    if (std::ranges::count(inputs.traits.scalars, name) == 0)
      refuse("a wall or an inlet sets \"{}\", but the model has no such scalar; add it with with_extra",
             name);
  iterated = inputs.native.iterated();
  fluids = inputs.fluids, traits = inputs.traits, used = inputs.native.used();
  const auto [lightest, heaviest] = std::ranges::minmax(fluids.density);
  cells.holds_volume =
      traits.balances_pressure && heaviest > 10 * lightest &&
      std::ranges::any_of(inputs.faces, [](const face_condition& side) { return side.pressure.has_value(); });
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::survey_geometry() {
  const field<label> own = labels();
  if (cells.geometry.solids() > 0) {
    require_fluid(cells.geometry, own, *cells.ranks);
    // It has done its talking before it can throw.
    collectively(*cells.ranks,
                 [&] { warn_of_unseen_solids(cells.geometry, own, *cells.ranks, settings.warn); });
  }
  require_way_out(cells.geometry, own, *cells.ranks);
  survey_links(settings.warn);
  if (has_varying_angles(cells.geometry)) survey_walls();
}

MENISCUS_INLINE void rank_state::survey_links(const warning_handler& warn) {
  link_survey survey(cells);
  const double fastest = maximum_over(*cells.ranks, survey.fastest_inlet());
  collectively(*cells.ranks, [&] { check_speed("the speed at an inlet", fastest, stable_range(), warn); });
  cells.survey = std::move(survey);
}

MENISCUS_INLINE void rank_state::survey_walls() {
  if (!walls_) walls_ = std::make_unique<wetting_walls>(cells);
  walls_->take_angles(fluids);
}

MENISCUS_INLINE void rank_state::check_fastest(std::string_view what, double speed) const {
  const double fastest = maximum_over(*cells.ranks, speed);
  collectively(*cells.ranks, [&] { check_speed(what, fastest, stable_range(), settings.warn); });
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::warn_once(const std::string& kind, const std::string& text) {
  if (warned_.insert(kind).second) collectively(*cells.ranks, [&] { settings.warn(text); });
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::warn_of_small_drop(int number) {
  warn_once(fmt::format("drop {}", number),
            fmt::format("a drop of phase {} is not resolved at step {}: its radius is below the interface "
                        "width, {}, so its "
                        "pressure and its speed are wrong; use more cells",
                        number, steps, fluids.interface_width));
}

}  // namespace meniscus::detail
