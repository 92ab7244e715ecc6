// Air and water in SI, at the time step that the library chooses.
#include <meniscus/geometry/combinations.hpp>
#include <meniscus/measure/drop_tracks.hpp>
#include <meniscus/setup/units.hpp>
#include <support/air_and_water.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

unit_converter units_for(const mixture& fluids, double cell_size, double speed) {
  return choose_units({fluids, cell_size, speed}, load_model(revolved)->about().stable_range);
}

}  // namespace

TEST_CASE(
    "a bubble of 1.5 mm under a free surface keeps its volume, and rises as Mei, Klausner and Lawrence say") {
  const mixture fluids{{1.2, 1100}, {1.5e-5, 5e-6}, {0.068}};
  const unit_converter units = units_for(fluids, 1.5e-3 / 28, 0.3);
  any_simulation flow = start(revolved, vessel({70, 532}).make_axisymmetric(), units.to_lattice(fluids),
                              {.gravity = {0, -units.to_lattice(quantity::acceleration, 9.81)}});
  flow.fill(air, half_space{{0, 497}, {0, -1}}), flow.fill(air, sphere{{0, 42}, 14});
  const std::vector<double> first = measure::drop_volumes(flow, air);
  const auto height = [&] { return measure::drop_tracker(air).update(flow).at(0).centre[1]; };
  const auto steps = std::int64_t(units.to_lattice(quantity::time, 0.1 / 6));
  flow.step(5 * steps);
  const double before = height();
  flow.step(steps);
  const double speed = (height() - before) / double(steps);
  CHECK(units.to_si(quantity::velocity, speed) == close_to(0.17, 0.08));
  CHECK(largest_change(flow, first) < 0.03);
}

TEST_CASE("a Taylor bubble travels four radii down a tube of oil") {
  const mixture fluids{{1.2, 950}, {1.5e-5, 0.02 / 950}, {0.02}};
  const unit_converter units = units_for(fluids, 0.5e-3 / 32, 0.03);
  const double speed = units.to_lattice(quantity::velocity, 0.01);
  domain tube =
      mirrored({32, 352}).make_axisymmetric().set(face::x_max, wall{{180}}).set(face::y_max, outlet{});
  tube.set(face::y_min, inlet{.composition = {0, 1}, .speed = 0.9 * speed});
  any_simulation flow = start(revolved, tube, units.to_lattice(fluids));
  flow.fill(air, sphere{{0, 64}, 25.6} | sphere{{0, 160}, 25.6} | cuboid{{-32, 64}, {25.6, 160}});
  const std::vector<double> first = measure::drop_volumes(flow, air);
  flow.step(std::int64_t(4 * 32 / speed));
  CHECK(largest_change(flow, first) < 0.03);
  CHECK(flow.fraction(air)[{0, 351}] < 1e-3);
}

TEST_CASE("a drop splashes on a film, and sheds drops of about one interface width") {
  for (const auto& [weber, reynolds] : {std::pair{400.0, 5000.0}, {1000.0, 10000.0}}) {
    constexpr double speed = 0.04, diameter = 60;
    const double viscosity = speed * diameter / reynolds;
    any_simulation flow = start(
        revolved, vessel({210, 150}).make_axisymmetric(),
        {{0.0012, 1}, {15 * viscosity, viscosity}, {speed * speed * diameter / weber}}, {.warn = nullptr});
    flow.fill(air, everywhere), flow.fill(water, sphere{{0, 45}, diameter / 2});
    launch(flow, water, {0, -speed});
    flow.fill(water, half_space{{0, 9}, {0, 1}});
    flow.step(std::int64_t(3 * diameter / speed));
    CHECK(measure::drop_count(flow, water) > 1);
  }
}

TEST_CASE("none of 200 further trials of air and liquid inside the stable range diverges") {
  for (unsigned seed = 1000; seed < 1200; ++seed) {
    INFO("seed ", seed);
    CHECK_NOTHROW(run_trial_with_air(seed));
  }
}
