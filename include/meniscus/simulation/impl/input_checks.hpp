#pragma once
/// How a `rank_state` is made: it checks the inputs, completes them, and surveys the geometry.

#include <meniscus/core/runtime.hpp>
#include <meniscus/engine/threads.hpp>
#include <meniscus/geometry/checks.hpp>
#include <meniscus/setup/link_survey.hpp>
#include <meniscus/setup/run_checks.hpp>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

[[gnu::cold]] MENISCUS_INLINE rank_state::rank_state(std::shared_ptr<const scheme> compiled,
                                                     const domain& geometry, const mixture& stated,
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

[[gnu::cold]] MENISCUS_INLINE options rank_state::checked(options chosen, const box& bounds) {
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

[[gnu::cold]] MENISCUS_INLINE grid rank_state::share_of(const domain& geometry, const options& chosen) {
  const partition blocks(geometry.bounds(), chosen.ranks->size(), chosen.split);
  return {geometry, chosen.ranks, blocks, blocks.part(chosen.ranks->rank()), chosen.threads};
}

MENISCUS_INLINE model_inputs rank_state::inputs_for(const phase_order& order,
                                                    const warning_handler& warn) const {
  return {.fluids = order.of(stated_),
          .native = coefficients(settings.coefficients, order.places()),
          .gravity = settings.gravity,
          .reference_density = settings.reference_density,
          .faces = face_conditions(cells.geometry, order),
          .wets = check_contact_angles(cells.geometry, fluids),
          .warn = warn};
}

[[gnu::cold]] MENISCUS_INLINE void rank_state::complete_inputs() {
  model_inputs inputs = inputs_for({stated_.phases(), stated_.phases() - 1}, settings.warn);
  model->check(inputs);
  inputs.native.refuse_unused();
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
  const link_survey survey(cells);
  check_fastest("the speed at an inlet", survey.fastest_inlet());
  cells.survey = survey;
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
