#pragma once
/// One flow that has a little of everything, for each model, and a digest that changes with any of its bits.

#include <meniscus/measure/measure.hpp>
#include <support/model_contract.hpp>

namespace meniscus::testing {

struct model_case {
  std::string name;  ///< Also that of its fixture.
  std::string alias;
  mixture fluids;
};

/// Compositions that the models' own tests compile anyway. The fixtures in tests/checkpoint hold these
/// fluids.
inline std::vector<model_case> model_cases() {
  const std::vector<double> viscosity{0.3, 0.1, 0.2}, tension{0.01, 0.012, 0.015};
  return {{"free_energy", "free_energy<d2q9, 3, double>", {{2, 2, 2}, viscosity, tension}},
          {"free_energy_3d", "free_energy<d3q19, 2, double>", {{1, 1}, {0.3, 0.1}, {0.01}}},
          {"allen_cahn", "allen_cahn<d2q9, 3, double>", {{0.1, 1, 0.8}, viscosity, {0.001, 0.0012, 0.0015}}},
          {"cahn_hilliard", "cahn_hilliard<d2q9, 3, double>", {{5, 1, 2}, viscosity, tension}},
          {"entropic", "entropic<d2q9, 3, double>", {{1, 1, 0.01}, viscosity, {0.04, 0.045, 0.045}}},
          {"n_phase", "n_phase<d2q9, 3, double>", {{2, 1, 3}, viscosity, tension}}};
}

/// Phase 1 enters at x_min and passes an interpolated ball, between a sliding wall and a mirror. All walls
/// wet.
inline domain displacement_domain(const mixture& fluids, const box& bounds) {
  inlet in{.composition = std::vector<double>(fluids.phases()),
           .flow_rate = 0.002 * bounds.size(1) * bounds.size(2)};
  in.composition[0] = 1;
  wall floor = wetting_wall(fluids, 0.4), skin = wetting_wall(fluids, -0.3);
  floor.velocity = {0.002};
  skin.interpolated = true;
  domain geometry{bounds};
  geometry.set(face::x_min, in)
      .set(face::x_max, outlet{})
      .set(bounds.bottom(), floor)
      .set(bounds.top(), symmetry{});
  geometry.add(sphere{bounds.centre(), 0.15 * bounds.size(1)}, skin);
  return geometry;
}

/// Set up, with no state.
inline any_simulation empty_displacement(const model_case& model, options settings = {},
                                         const cell_index& size = {30, 22, 18}) {
  const std::shared_ptr<const scheme> compiled = load_model(model.alias);
  const box bounds =
      compiled->about().dimensions == 2 ? box{size[0], size[1]} : box{size[0], size[1], size[2]};
  settings.gravity = -1e-6 * bounds.up();
  settings.threads = std::max(settings.threads, 1);
  return {compiled, displacement_domain(model.fluids, bounds), model.fluids, settings};
}

/// With noise and a body force, and a drop of each further phase that is about to leave.
inline any_simulation displacement(const model_case& model, const options& settings = {},
                                   const cell_index& size = {30, 22, 18}) {
  any_simulation flow = empty_displacement(model, settings, size);
  const point centre = flow.bounds().centre();
  flow.fill(phase{1}, sphere{centre - point{1.6 * centre[0]}, centre[0]});
  flow.fill(phase{model.fluids.phases() - 1}, sphere{centre + point{0.8 * centre[0], 1}, 0.2 * size[1]});
  flow.add_noise(phase{1}, 0.002, 7);
  flow.set_body_force([](const point& at) { return point{1e-7 * at[1], -1e-7 * at[0]}; });
  return flow;
}

/// The bits of some reported totals, then a hash of each field. All ranks get the same.
inline std::vector<std::uint64_t> digest(const flow_view& flow) {
  std::vector<std::uint64_t> bits;
  for (const double total :
       {double(flow.steps_done()), measure::volume(flow, phase{1}), measure::mass(flow),
        measure::kinetic_energy(flow), measure::free_energy(flow), measure::max_speed(flow),
        measure::flux(flow, {0, flow.position_at({5.25})[0]}), measure::pressure_drop(flow, 0),
        measure::interface_area(flow, phase{1}, phase{flow.fluids().phases()}),
        double(measure::drop_count(flow))}) {
    REQUIRE(std::isfinite(total));
    bits.push_back(std::bit_cast<std::uint64_t>(total));
  }
  const auto add_hash = [&](const auto& values) {
    std::uint64_t own = 0;
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      const std::string_view bytes(reinterpret_cast<const char*>(&values[cell]), sizeof values[cell]);
      own += std::hash<std::string_view>{}(bytes) * (2 * flow.bounds().whole().offset(cell) + 1);
    });
    const std::vector<std::uint64_t> all = flow.ranks().gather(std::vector{own});
    bits.push_back(std::accumulate(all.begin(), all.end(), std::uint64_t{0}));
  };
  for (int number = 1; number <= flow.fluids().phases(); ++number) add_hash(flow.fraction(phase{number}));
  add_hash(flow.pressure());
  add_hash(flow.velocity());
  return bits;
}

}  // namespace meniscus::testing
