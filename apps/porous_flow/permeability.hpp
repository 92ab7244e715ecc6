#pragma once
/// Darcy's permeability of one fluid under a pressure drop, and relative permeabilities under a body force.

#include "rock.hpp"

namespace rock {

/// With TRT a steady flow depends on the magic number alone, and at 1/8 the flux through a slit of any width
/// is exact. BGK has that magic number at just this viscosity.
inline const double usual_viscosity = std::sqrt(2) / 12;

/// Gives the sample. One that no path leads through is refused or, if it `may_be_blocked`, gets no run.
inline sample absolute_permeability(apps::app& setup, bool may_be_blocked = false) {
  mixture fluids = setup.fluids(2, {.viscosity = {usual_viscosity, usual_viscosity}});
  setup.prefer_collision("trt", {{"trt_magic", {0.125}}});
  sample rock = sample_of(setup, {{.contact_angle = contact_angles(fluids, phase{1}, phase{2}, 90)}}, {});
  if (may_be_blocked && !rock.leads_through) return rock;
  // In tight pores the pressure is the slowest to settle, and it diffuses faster through a thinner fluid.
  if (!setup.has("viscosity") && setup.model().name() == "single-phase" && rock.porosity < 0.3 &&
      rock.geometry.bounds().dimensions() == 3)
    fluids.viscosity.assign(2, 0.03);
  // A thin fluid is driven more gently, so that the Reynolds number stays low.
  const double slowness = std::max(1.0, usual_viscosity / fluids.viscosity[1]);
  const double drop = setup.positive("pressure", 1e-4 * fluids.density[1] / (slowness * slowness));
  // Unlike an outlet, an inlet lets the fluid flow as if the sample went on in its mirror image.
  rock.geometry.set(rock.entrance(), inlet{.composition = pure(fluids, phase{2}), .pressure = drop});
  rock.geometry.set(rock.exit(), inlet{.composition = pure(fluids, phase{2}), .pressure = 0});

  any_simulation flow = setup.simulate(rock.geometry, fluids);
  flow.fill(phase{2}, everywhere);
  flow.set_pressure([&](const point& at) { return drop * (1 - at[rock.axis] / rock.length()); });

  double last = 0, last_change = 0;
  const auto permeability = [&] {
    return measure::permeability(flow, rock.axis, {.force = drop / rock.length()});
  };
  const auto settled = [&] {
    // Changes fall off geometrically, so their ratio tells how much is still to come.
    const double before = std::exchange(last, permeability()), change = std::abs(last - before);
    const double ratio = std::min(change / (std::exchange(last_change, change) + 1e-300), 0.99);
    return before != 0 && change < 5e-4 * (1 - ratio) * last;
  };
  setup.run(flow,
            {.steps = 100'000 * slowness,
             .when = settled,
             .interval = fluids.viscosity[1] < 0.05 && rock.porosity < 0.3 ? 400 : 1000},
            [&](apps::figures& found) {
              found = rock.isolated;
              found.insert(found.begin(), {"porosity", measure::porosity(flow)});
              found.insert(found.begin() + 1,
                           {"permeability", permeability(), std::nullopt, quantity::permeability});
              if (const auto edge = setup.parameters().find("cell-size-of-scan");
                  edge != setup.parameters().end() && !setup.units())
                found.push_back(
                    {"permeability_in_m2", permeability() * std::pow(std::get<double>(edge->second), 2)});
            });
  return rock;
}

/// One run for each axis of the sample, in the folders x, y and z.
inline void permeability_on_all_axes(apps::app& setup) {
  std::vector<std::unique_ptr<apps::app>> runs;
  apps::figures found;
  apps::table all{{"axis", "permeability"}};
  for (int axis = 0, axes = 2; axis < axes && apps::stopping_signal() == 0; ++axis) {
    const std::string name(1, "xyz"[axis]);
    std::unique_ptr<apps::app> own = setup.branch("axis", name);
    const sample rock = absolute_permeability(*own, true);
    axes = rock.geometry.bounds().dimensions();
    const std::optional<double> permeability = rock.leads_through ? own->outcome().found[1].measured : 0;
    if (rock.leads_through && runs.empty()) found.insert(found.begin(), own->outcome().found[0]);
    if (rock.leads_through) runs.push_back(std::move(own));
    found.push_back({"permeability_" + name, permeability});
    all.rows.push_back({axis + 1.0, permeability.value_or(0)});
  }
  if (runs.empty()) detail::refuse("no path leads through the fluid along any axis; check the solid labels");
  setup.summarise(runs, found);
  detail::on_first_rank(*apps::ranks(), [&] { all.write(setup.folder() / "permeability", {1}); });
}

/// The first stage has phase 2 alone, and gives the flux to which the others are relative.
inline void relative_permeability(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {usual_viscosity, usual_viscosity}});
  const std::vector<double> saturations = setup.numbers("relative-permeability", {});
  for (const double saturation : saturations)
    if (saturation < 0 || saturation > 1)
      detail::refuse("a saturation of relative-permeability is {}; each must be 0 to 1", saturation);
  const sample rock =
      sample_of(setup, wetting_skins(setup, fluids), {.is_periodic = true, .fills_isolated = true});
  const double force = setup.positive("force", 1e-3 * fluids.tension[0]);
  if (const std::optional<double> stored = begun_with(setup, "force");
      stored && std::abs(*stored / force - 1) > 1e-12)
    detail::refuse(
        "the force is {}, but the job has begun with {}; a curve is for one force, so give that, or start "
        "anew",
        force, *stored);
  stages job(setup, "relative_permeability", {"saturation", "kr_1", "kr_2", "capillary_number"}, {1, 2},
             saturations.size() + 1);

  any_simulation flow = setup.simulate(rock.geometry, fluids);
  flow.fill(phase{2}, everywhere);
  flow.set_body_force(generate<3>([&](int axis) { return axis == rock.axis ? force : 0; }));

  double absolute = 0;
  setup.keep("permeability", &absolute);
  const auto permeability = [&](phase fluid) {
    return measure::permeability(flow, rock.axis, {.force = force, .fluid = fluid});
  };
  setup.each(stages::interval, [&] {
    const bool is_first = job.present() == 0;
    if (is_first) absolute = std::max(permeability(phase{2}), 1e-300);
    const double first = permeability(phase{1}) / absolute, second = permeability(phase{2}) / absolute;
    if (!job.is_over(flow, is_first ? std::vector{std::log(absolute)} : std::vector{first, second})) return;
    const double capillary = (first + second) * absolute * force / flow.fluids().tension[0];
    job.finish(flow, rock,
               is_first ? std::vector<double>{}
                        : std::vector{rock.saturation(flow, phase{1}), first, second, capillary});
    if (job.are_done()) return;
    flow.set_fraction(phase{1}, measure::widest_pores(flow, saturations[job.present() - 1]));
    flow.set_velocity(point{});
  });
  setup.run(flow, job.ending(), [&](apps::figures& found) {
    found = job.progress(flow, rock);
    found.push_back({"permeability", absolute, std::nullopt, quantity::permeability});
  });
  job.write(flow);
}

}  // namespace rock
