#pragma once
/// One fluid pushes another out of the sample: until it breaks through, by steps of pressure, or in turns.

#include "permeability.hpp"

namespace rock {

/// Phase 2 fills the sample, and `first` the reservoir before it, or else a layer at its entrance. The
/// pressure falls evenly by `drop`.
inline any_simulation invaded(apps::app& setup, const sample& rock, const mixture& fluids, phase first,
                              double drop) {
  any_simulation flow = setup.simulate(rock.geometry, fluids);
  flow.fill(phase{2}, everywhere);
  const point along = generate<3>([&](int axis) { return axis == rock.axis ? 1.0 : 0.0; });
  if (first != phase{2} && rock.reservoirs >= fluids.interface_width)
    flow.fill(first, half_space{double(rock.reservoirs) * along, along});
  else if (first != phase{2})
    flow.set_fraction(first, [&](const point& at) {
      return 0.5 - 0.5 * std::tanh(2 * at[rock.axis] / fluids.interface_width - 3);
    });
  flow.set_pressure([&](const point& at) { return drop * (1 - at[rock.axis] / rock.length()); });
  return flow;
}

inline void drainage(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {usual_viscosity, usual_viscosity}});
  sample rock =
      sample_of(setup, wetting_skins(setup, fluids), {.reservoirs = usual_reservoirs(setup, fluids)});
  const double drop = setup.positive("pressure", fluids.tension[0]);
  rock.geometry.set(rock.entrance(), inlet{.composition = pure(fluids, phase{1}), .pressure = drop})
      .set(rock.exit(), outlet{});
  any_simulation flow = invaded(setup, rock, fluids, phase{1}, drop);

  const auto through = [&] { return measure::percolates(flow, phase{1}, rock.axis); };
  setup.run(flow, {.steps = 200'000, .when = through}, [&](apps::figures& found) {
    found = {{"porosity", measure::porosity(flow)},
             {"saturation", rock.saturation(flow, phase{1})},
             {"breakthrough", through() ? 1 : 0}};
    found.insert(found.end(), rock.isolated.begin(), rock.isolated.end());
    found.push_back({"capillary_pressure", measure::capillary_pressure(flow, phase{1}, phase{2}),
                     std::nullopt, quantity::pressure});
  });
}

/// Phase 1 stands before the sample and phase 2 behind it. Pressures that rise drain it, and those that fall
/// let it imbibe.
inline void capillary_pressure_curve(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {usual_viscosity, usual_viscosity}});
  const std::vector<double> pressures = setup.numbers("capillary-pressure", {});
  sample rock = sample_of(setup, wetting_skins(setup, fluids),
                          {.fills_isolated = true, .reservoirs = usual_reservoirs(setup, fluids)});
  rock.geometry.set(rock.entrance(),
                    inlet{.composition = pure(fluids, phase{1}), .pressure = pressures.at(0)});
  rock.geometry.set(rock.exit(), inlet{.composition = pure(fluids, phase{2}), .pressure = 0});
  stages job(setup, "capillary_pressure", {"saturation", "capillary_pressure", "breakthrough"}, {1},
             pressures.size());
  any_simulation flow = invaded(setup, rock, fluids, phase{1}, 0);

  const auto press = [&] {
    flow.change([&](conditions& now) {
      now.inlet_at(rock.entrance()).pressure = pressures[std::min(job.present(), pressures.size() - 1)];
    });
  };
  setup.on_restart(press);
  setup.each(stages::interval, [&] {
    const double saturation = rock.saturation(flow, phase{1});
    // Up to the breakthrough the reservoirs count too: while an interface crosses one, the stage has not
    // begun.
    const bool is_through = measure::percolates(flow, phase{1}, rock.axis);
    if (!job.is_over(flow, {saturation, is_through ? 0 : measure::saturation(flow, phase{1})})) return;
    const double unit = setup.units() ? setup.units()->base().pressure() : 1;
    job.finish(flow, rock, {saturation, unit * pressures[job.present()], is_through ? 1.0 : 0.0});
    press();
  });
  setup.run(flow, job.ending(), [&](apps::figures& found) { found = job.progress(flow, rock); });
  job.write(flow);
}

/// Each phase of `--inject` is fed in turn, until the saturations have settled.
inline void injections(apps::app& setup) {
  const auto order = setup.integers("inject", {}, 1, 100);
  const mixture fluids = setup.fluids(int(std::max<std::int64_t>(std::ranges::max(order), 2)));
  sample rock = sample_of(setup, wetting_skins(setup, fluids),
                          {.fills_isolated = true, .reservoirs = usual_reservoirs(setup, fluids)});
  const double drop = setup.positive("pressure", fluids.tension[0]);
  rock.geometry
      .set(rock.entrance(), inlet{.composition = pure(fluids, phase{int(order[0])}), .pressure = drop})
      .set(rock.exit(), outlet{});
  std::vector<std::string> columns{"stage"};
  std::vector<std::size_t> plotted;
  for (int number = 1; number <= fluids.phases(); ++number)
    columns.push_back(fmt::format("saturation_{}", number)), plotted.push_back(number);
  stages job(setup, "displacement", columns, plotted, order.size());
  any_simulation flow = invaded(setup, rock, fluids, phase{int(order[0])}, drop);

  const auto feed = [&] {
    const phase fed{int(order[std::min(job.present(), order.size() - 1)])};
    flow.change([&](conditions& now) { now.inlet_at(rock.entrance()).composition = pure(fluids, fed); });
  };
  setup.on_restart(feed);
  setup.each(stages::interval, [&] {
    std::vector<double> row{double(job.present() + 1)};
    for (int number = 1; number <= fluids.phases(); ++number)
      row.push_back(rock.saturation(flow, phase{number}));
    if (!job.is_over(flow, row)) return;
    job.finish(flow, rock, row);
    feed();
  });
  setup.run(flow, job.ending(), [&](apps::figures& found) { found = job.progress(flow, rock); });
  job.write(flow);
}

}  // namespace rock
