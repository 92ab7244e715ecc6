#pragma once
/// What a simulation says of itself when it is printed.

#include <chrono>
#include <meniscus/simulation/rank_state.hpp>

namespace meniscus::detail {

/// Of the round drop that has this many cells. Those of an axisymmetric one are a half disc.
inline double diameter_of(double count, const domain& geometry) {
  return geometry.bounds().dimensions() == 3
             ? std::cbrt(6 * count / std::numbers::pi)
             : std::sqrt((geometry.is_axisymmetric() ? 8 : 4) * count / std::numbers::pi);
}

/// The groups of the phases that are present, which have so many `cells`.
[[gnu::cold]] inline std::string groups_of(const rank_inputs& run, const std::vector<std::int64_t>& cells) {
  const flow_history& seen = run.history;
  const mixture& fluids = run.asked.fluids;
  const double speed = std::max(run.drive.speed, seen.mean_speed), density = seen.heaviest;
  double length = run.drive.width, viscosity = 0;
  for (int i = 0; i < fluids.phases(); ++i) {
    if (cells[i] == 0) continue;
    viscosity = std::max(viscosity, fluids.density[i] * fluids.viscosity[i]);
    length = std::min(length, run.units().length * diameter_of(double(cells[i]), run.cells.geometry));
  }
  const double tension = seen.tension > 0 ? seen.tension : std::ranges::max(fluids.tension);
  std::string text = fmt::format("groups: Re {:.3g}", density * speed * length / viscosity);
  if (!run.traits.has_one_fluid)
    text += fmt::format(", Ca {:.3g}, We {:.3g}, Oh {:.3g}, Bo {:.3g}", viscosity * speed / tension,
                        density * speed * speed * length / tension,
                        viscosity / std::sqrt(density * tension * length),
                        (std::ranges::max(fluids.density) - std::ranges::min(fluids.density)) *
                            run.drive.gravity * length * length / tension);
  return text + fmt::format(
                    "\n  for a speed of {:.3g} m/s, a length of {:.3g} m, a density of {:.4g} kg/m^3 and a "
                    "viscosity of {:.3g} Pa s\n",
                    speed, length, density, viscosity);
}

/// For a run that has taken no step yet. A step costs about twice as much as a look at the velocity.
[[gnu::cold]] inline double guess_step_cost(const rank_fields& state) {
  double least = std::numeric_limits<double>::max();
  for (int trial = 0; trial < 3; ++trial) {
    const auto began = std::chrono::steady_clock::now();
    state.view(fields::velocity<3>::name, [](const cell_index&, int, std::span<const double>) {});
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
  }
  return 2 * least;
}

/// `step_cost` is in seconds of this machine, and empty before the first step. All ranks must call.
[[gnu::cold]] inline std::string summary_of(rank_state& state, std::optional<double> step_cost) {
  const rank_inputs& run = state.inputs;
  const std::string box =
      fmt::format("{} cells on {}", run.cells.geometry.bounds().name(), run.model->about().lattice);
  if (!run.is_in_si()) return fmt::format("{}, in lattice units, at step {}", box, state.fields.steps);
  if (state.fields.steps == 0) state.pace.look();
  const step_chooser chooser = run.chooser();
  const scales &now = run.units(), settled = chooser.best(std::numeric_limits<float>::max()).units;
  std::string text = fmt::format("{}, of {:.3g} m each, at {:.4g} s and step {}\n", box, now.length,
                                 state.pace.time(), state.fields.steps);
  text += fmt::format("time step: {:.3g} s, limited by {}\n", now.time, chooser.longest(now.inertia).cause);
  if (run.fluids.mobility) text += fmt::format("mobility: {:.2g} in lattice units\n", *run.fluids.mobility);
  const bool grows = settled.inertia > now.inertia && settled.time > step_chooser::least_gain * now.time;
  text += now.inertia > 1 ? fmt::format("added inertia: {:.3g} times the true one", now.inertia)
                          : "added inertia: none";
  if (grows)
    text += fmt::format(
        "; once the start has died away {:.3g} times the true one, for a step of {:.3g} s that is limited by "
        "{}",
        settled.inertia, settled.time, chooser.longest(settled.inertia).cause);
  const double steps = 1 / (grows ? settled.time : now.time);
  return fmt::format("{}\n{}cost: a second of flow takes {:.2g} steps, and {} {:.2g} s on this machine", text,
                     groups_of(run, flow_extremes(run, state.running()).cells), steps,
                     step_cost ? "about" : "at a guess",
                     steps * (step_cost ? *step_cost : guess_step_cost(state.running())));
}

}  // namespace meniscus::detail
