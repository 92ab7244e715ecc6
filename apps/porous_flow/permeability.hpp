#pragma once
/// Darcy's permeability of one fluid under a pressure drop, and relative permeabilities under a body force.

#include <meniscus/rock/permeability.hpp>
#include <meniscus/rock/relative_permeability.hpp>

#include "../support/signals.hpp"
#include "stages.hpp"

namespace porous {

/// Gives the dimensions of the sample, and whether a path leads through. Without one it is refused or, if it
/// `may_be_blocked`, gets no run.
inline std::pair<int, bool> absolute_permeability(apps::app& setup, bool may_be_blocked = false) {
  mixture fluids = setup.fluids(2, {.viscosity = {rock::exact_viscosity, rock::exact_viscosity}});
  setup.prefer_collision("trt", {{"trt_magic", {rock::exact_magic}}});
  const loaded_sample loaded =
      sample_of(setup, {{.contact_angle = contact_angles(fluids, phase{1}, phase{2}, 90)}}, {});
  const int dimensions = loaded.ready.geometry.bounds().dimensions();
  if (may_be_blocked && loaded.ready.isolated.through == 0) return {dimensions, false};
  if (!setup.has("viscosity") && setup.model().name() == "single-phase")
    fluids.viscosity.assign(2, rock::permeability_job::viscosity_for(loaded.ready));

  const auto slowness =
      std::int64_t(std::clamp(std::ceil(rock::exact_viscosity / fluids.viscosity[1]), 1.0, 1e6));
  rock::permeability_job work(loaded.ready, {fluids},
                              setup.positive("pressure", rock::permeability_job::drop_for(fluids)),
                              flows_of(setup), stage_settings(setup, {.stage_steps = 100'000 * slowness}));
  attach(setup, work);
  setup.run(
      work.flow(),
      {.steps = work.most_steps(), .when = [&] { return work.is_done(); }, .interval = rock::job::interval},
      [&](apps::figures& found) {
        found = figures_of(work.sample());
        found.insert(found.begin(), {"porosity", measure::porosity(work.flow())});
        const double permeability = work.present();
        found.insert(found.begin() + 1, {"permeability", permeability, std::nullopt, quantity::permeability});
        if (loaded.cell_size && !setup.units())
          found.push_back({"permeability_in_m2", permeability * *loaded.cell_size * *loaded.cell_size});
      });
  return {dimensions, true};
}

/// One run for each axis of the sample, in the folders x, y and z.
inline void permeability_on_all_axes(apps::app& setup) {
  std::vector<std::unique_ptr<apps::app>> runs;
  apps::figures found;
  apps::table all{{"axis", "permeability"}};
  for (int axis = 0, axes = 2; axis < axes && apps::stopping_signal() == 0; ++axis) {
    const std::string name(1, "xyz"[axis]);
    std::unique_ptr<apps::app> own = setup.branch("axis", name);
    const auto [dimensions, leads_through] = absolute_permeability(*own, true);
    axes = dimensions;
    const std::optional<double> permeability = leads_through ? own->outcome().found[1].measured : 0;
    if (leads_through && runs.empty()) found.insert(found.begin(), own->outcome().found[0]);
    if (leads_through) runs.push_back(std::move(own));
    found.push_back({"permeability_" + name, permeability});
    all.rows.push_back({axis + 1.0, permeability.value_or(0)});
  }
  if (runs.empty()) detail::refuse("no path leads through the fluid along any axis; check the solid labels");
  setup.summarise(runs, found);
  detail::on_first_rank(*apps::ranks(), [&] { all.write(setup.folder() / "permeability", {1}); });
}

/// A job keeps the drive that it has begun with, since a curve is for one.
inline rock::drive drive_of(apps::app& setup) {
  const std::optional<double> force = begun_with(setup, "force"),
                              number = begun_with(setup, "capillary-number");
  rock::drive driven;
  if (setup.has("force") || (force && !setup.has("capillary-number")))
    driven.force = setup.positive("force", force.value_or(0));
  else
    driven.capillary_number = setup.positive("capillary-number", driven.capillary_number);
  if (driven.force && is_in_si(setup))
    detail::refuse("--force is a lattice value; in SI give --capillary-number");
  const std::optional<double> same_kind = driven.force ? force : number;
  if ((force || number) &&
      !(std::abs(same_kind.value_or(0) / driven.force.value_or(driven.capillary_number) - 1) < 1e-12))
    detail::refuse("the job has begun with the {} {}; a curve is for one drive, so give that, or start anew",
                   force ? "force" : "capillary number", force ? *force : *number);
  return driven;
}

/// The lattice fluids that settle soonest, as far as the options leave them open.
inline apps::suggestion fastest_fluids(apps::app& setup, const rock::drive& driven) {
  if (driven.force || !is_allen_cahn(setup) || setup.has("density"))
    return {.viscosity = {rock::exact_viscosity, rock::exact_viscosity}};
  const double viscosity = rock::fastest_viscosity(setup.positive("tension", rock::fastest_tension));
  const std::vector<double> viscosities = setup.numbers("viscosity", {viscosity, viscosity});
  return {.viscosity = viscosities,
          .tension = {rock::creeping_tension(viscosities, driven.capillary_number)}};
}

inline void relative_permeability(apps::app& setup) {
  const rock::drive driven = drive_of(setup);
  const mixture fluids = fluids_of(setup, fastest_fluids(setup, driven));
  const loaded_sample loaded =
      sample_of(setup, wetting_skins(setup, fluids), rock::relative_permeability_job::periodic_layout);
  const stage_table table{setup, "relative_permeability", {1, 2}};
  rock::relative_permeability_job work(
      loaded.ready,
      shown(setup, rock::numerics_in_flow(fluids, loaded.size_in_si(setup), driven.capillary_number)),
      setup.numbers("relative-permeability", {}), driven, flows_of(setup), table.settings());
  table.run(work, [&](apps::figures& found) {
    const double absolute = work.stages_done() > 0 ? *work.found().permeability / work.units().permeability()
                                                   : work.present(phase{2});
    found.push_back({"permeability", absolute, std::nullopt, quantity::permeability});
    for (const int number : {1, 2}) {
      const std::string name = fmt::format("kr_{}", number);
      found.push_back(
          {name, work.is_done() ? work.found()[name].back() : work.present(phase{number}) / absolute});
    }
  });
}

}  // namespace porous
