#pragma once
/// One fluid pushes another out of the sample: until it breaks through, by steps of pressure, or in turns.

#include <meniscus/measure/pressure.hpp>
#include <meniscus/rock/capillary_pressure.hpp>
#include <meniscus/rock/permeability.hpp>

#include "stages.hpp"

namespace porous {

inline void capillary_pressure_curve(apps::app& setup) {
  const bool is_fast = is_allen_cahn(setup) && !setup.has("density");
  const double viscosity =
      is_fast ? rock::fastest_viscosity(setup.positive("tension", 0.01)) : rock::exact_viscosity;
  const mixture fluids = fluids_of(setup, {.viscosity = {viscosity, viscosity}});
  // A checkpoint that does not tell of a membrane has none.
  const bool has_membrane = !setup.flag("no-membrane") && is_allen_cahn(setup) &&
                            (!setup.has("restart") || begun_with(setup, "no-membrane").value_or(1) == 0);
  setup.record("no-membrane", !has_membrane);
  const loaded_sample loaded = sample_of(setup, wetting_skins(setup, fluids),
                                         {.before = usual_reservoirs(setup, fluids)}, has_membrane);
  std::vector<double> pressures = setup.numbers("capillary-pressure", {});
  const rock::numerics lattice = rock::numerics_at_rest(fluids, loaded.size_in_si(setup), pressures);
  for (double& pressure : pressures) pressure /= lattice.units.pressure();
  const stage_table table{setup, "capillary_pressure", {1}};
  rock::capillary_pressure_job work(loaded.ready, shown(setup, lattice), pressures,
                                    {has_membrane, !setup.flag("smooth-walls")}, flows_of(setup),
                                    table.settings());
  table.run(work);
}

/// The sample between an inlet of the phase `fed` at the pressure `drop`, and an outlet.
inline rock::core fed_sample(apps::app& setup, const mixture& fluids, phase fed, double drop) {
  if (is_in_si(setup))
    detail::refuse(
        "--drainage and --inject take lattice values, or a config file with a table [units]; leave out "
        "--fluids and --voxel-size");
  rock::core ready =
      sample_of(setup, wetting_skins(setup, fluids), {.before = usual_reservoirs(setup, fluids)}).ready;
  if (setup.has("inject")) ready.fill_isolated();
  ready.geometry.set(ready.entrance(), inlet{.composition = composition_of(fluids, fed), .pressure = drop})
      .set(ready.exit(), outlet{});
  return ready;
}

/// Phase 2 fills the sample, and `first` its entrance. The pressure falls evenly by `drop`.
inline void invade(any_simulation& flow, const rock::core& ready, phase first, double drop) {
  flow.fill(phase{2}, everywhere);
  if (first != phase{2}) rock::fill_entrance(flow, ready, first);
  flow.set_pressure([&](const point& at) { return drop * (1 - at[ready.axis] / ready.length()); });
}

inline void drainage(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {rock::exact_viscosity, rock::exact_viscosity}});
  const double drop = setup.positive("pressure", fluids.tension[0]);
  const rock::core ready = fed_sample(setup, fluids, phase{1}, drop);
  any_simulation flow = setup.simulate(ready.geometry, fluids);
  invade(flow, ready, phase{1}, drop);
  const rock::throat_count throats = rock::count_throats(flow, ready);

  const auto through = [&] { return measure::percolates(flow, phase{1}, ready.axis); };
  setup.run(flow, {.steps = 200'000, .when = through}, [&](apps::figures& found) {
    found = figures_of(ready);
    found.insert(found.begin(), {{"porosity", measure::porosity(flow)},
                                 {"saturation", ready.saturation(flow, phase{1})},
                                 {"breakthrough", through() ? 1 : 0},
                                 {"throats", throats.all},
                                 {"unresolved_throats", throats.unresolved}});
    found.push_back({"capillary_pressure", measure::capillary_pressure(flow, phase{1}, phase{2}),
                     std::nullopt, quantity::pressure});
  });
}

/// Each phase of the plan is fed in turn, until the saturations have settled.
class injection_job : public rock::job {
 public:
  injection_job(rock::core ready, const rock::numerics& lattice, const std::vector<double>& phases,
                double drop, const rock::flow_maker& make, rock::settings chosen)
      : job(std::move(ready), lattice, make, phases, with_shape(columns_for(lattice.fluids)),
            std::move(chosen)) {
    count_throats();
    invade(flow(), sample(), phase{int(target())}, drop);
  }

 private:
  static std::vector<std::string> columns_for(const mixture& fluids) {
    std::vector<std::string> columns{"stage"};
    for (int number = 1; number <= fluids.phases(); ++number)
      columns.push_back(fmt::format("saturation_{}", number));
    return columns;
  }

  void set_conditions() override {
    flow().change([&](conditions& now) {
      now.inlet_at(sample().entrance()).composition = composition_of(flow().fluids(), phase{int(target())});
    });
  }

  std::vector<double> figures() const override {
    std::vector<double> row{double(stages_done() + 1)};
    for (int number = 1; number <= flow().fluids().phases(); ++number)
      row.push_back(sample().saturation(flow(), phase{number}));
    return row;
  }

  std::vector<double> row_of(const std::vector<measure::settling>& trends) override {
    std::vector<double> row(trends.size());
    std::ranges::transform(trends, row.begin(), &measure::settling::value);
    return with_shape_now(row);
  }
};

inline void injections(apps::app& setup) {
  const auto order = setup.integers("inject", {}, 1, 100);
  const mixture fluids = setup.fluids(int(std::max<std::int64_t>(std::ranges::max(order), 2)));
  const double drop = setup.positive("pressure", fluids.tension[0]);
  stage_table table{setup, "displacement", std::vector<std::size_t>(fluids.phases())};
  std::iota(table.plotted.begin(), table.plotted.end(), 1);
  const rock::core ready = fed_sample(setup, fluids, phase{int(order[0])}, drop);
  injection_job work(ready, shown(setup, {fluids}), {order.begin(), order.end()}, drop, flows_of(setup),
                     table.settings());
  table.run(work);
}

}  // namespace porous
