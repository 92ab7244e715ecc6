// Contact lines at rest, against Young, Laplace and Jurin.
#include <meniscus/geometry/voxels.hpp>
#include <support/wetting.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("a slit and a tube have their capillary pressure at any angle and density ratio") {
  for (const int radius : {6, 12})
    for (const double angle : {20, 60, 160})
      for (const auto& [is_round, ratio] : {std::pair{false, 1000.0}, {true, 1000.0}, {angle > 50, 1.0}}) {
        const std::string name =
            fmt::format("radius {}, {} degrees, round {}, ratio {}", radius, angle, is_round, ratio);
        INFO(name);
        CHECK(resting_plug(radius, angle, is_round, ratio).pressure ==
              close_to(1, radius == 12 ? 0.03 : 0.06));
      }
  CHECK(resting_plug(12, 60, false, 1000).currents < 1e-3);
}

TEST_CASE("a drop on a tilted plane takes its angle, and stays where it is") {
  for (const auto& [tilt, angle, ratio] :
       {std::tuple{20.0, 90.0, 1.0}, {20, 90, 1000}, {10, 60, 1000}, {30, 45, 1000}}) {
    const std::string name = fmt::format("tilt {}, {} degrees, ratio {}", tilt, angle, ratio);
    INFO(name);
    const half_space ground{{36, 20}, {-std::sin(radians(tilt)), std::cos(radians(tilt))}};
    domain tank = mirrored(box{72, 48});
    tank.add(ground, {.contact_angle = {angle}});
    any_simulation flow = start(planar, tank, {{1, 1 / ratio}, {0.05, 0.1}, {0.01}});
    flow.fill(phase{1}, sphere{ground.origin, 13});
    flow.step(4000);
    const point before = measure::centre_of_mass(flow);
    flow.step(4000);
    CHECK(norm(measure::centre_of_mass(flow) - before) < 0.2);
    CHECK(std::abs(measure::contact_angle(flow, phase{1}, ground) - angle) < 1);
  }
}

TEST_CASE("a ball and a bowl give the angle of a flat wall, and feel no net force from a drop at rest") {
  for (const double radius : {16.0, -30.0})
    for (const double angle : {40, 90, 125}) {
      INFO("radius ", radius, ", ", angle, " degrees");
      const sphere ball{{0, radius > 0 ? 19.3 : 32.3}, std::abs(radius)};
      const wall skin{.contact_angle = {angle}};
      domain tank = mirrored(box{34, 66}).make_axisymmetric();
      const label solid = radius > 0 ? tank.add(ball, skin) : tank.add(~ball, skin);
      any_simulation flow = start(revolved, tank, {{1, 0.001}, {0.15, 0.1}, {0.01}});
      flow.fill(phase{1}, sphere{{0, ball.centre[1] + radius}, 14});
      flow.step(6000);
      CHECK(std::abs(measure::contact_angle(flow, phase{1}, solid) - angle) < 1.5);
      // On a curved wall the pull and the pressure agree to first order.
      CHECK(std::abs(flow.force_on(solid)[1]) < 0.1 * 2 * std::numbers::pi * 14 * 0.01);
    }
}

TEST_CASE("in three dimensions, a drop takes its angle on a skew plane, and on the voxels of one" *
          doctest::test_suite("long")) {
  const box bounds{44, 44, 32};
  const half_space ground{{22, 22, 11}, point{0.25, -0.15, 1} / norm(point{0.25, -0.15, 1})};
  std::vector<int> voxels;
  for_each_cell(bounds.whole(), [&](const cell_index& cell) {
    voxels.push_back(ground.distance(bounds.position(cell)) < 0 ? 1 : 0);
  });
  for (const bool is_scanned : {false, true}) {
    INFO("voxels ", is_scanned);
    domain tank = mirrored(bounds);
    const wall skin{.contact_angle = {65}};
    is_scanned ? void(tank.add(voxel_array(bounds, voxels), {{1, skin}})) : void(tank.add(ground, skin));
    any_simulation flow = start("allen_cahn<d3q19, 2, double>", tank, {{1, 0.001}, {0.06, 0.1}, {0.02}});
    flow.fill(phase{1}, sphere{ground.origin - 3.0 * ground.normal, 14});
    flow.step(1000);
    CHECK(std::abs(measure::contact_angle(flow, phase{1}, ground) - 65) < 2);
  }
}

TEST_CASE("the pull of a contact line balances the pressure under a drop") {
  for (const auto& [alias, fluids, bound] :
       {std::tuple{planar, alike, 0.03},
        {"free_energy<d2q9, 2, double>", alike, 0.03},
        {"cahn_hilliard<d2q9, 2, double>", alike, 0.03},
        {"n_phase<d2q9, 2, double>", alike, 0.1},
        {"entropic<d2q9, 2, double>", {{1, 0.1}, {0.1, 0.1}, {0.03}}, 0.5}}) {
    const std::string name = alias;
    INFO(name);
    const domain tank = mirrored(box{40, 32}).set_both(1, wall{.contact_angle = {60}});
    any_simulation flow = start(alias, tank, fluids);
    flow.fill(phase{1}, sphere{{0, -14}, 28});
    flow.step(6000);
    const point force = (flow.force_on(face::y_min) + flow.force_on(face::y_max)) / fluids.tension[0];
    CHECK(std::abs(force[1]) < bound);
    CHECK(force[0] == close_to(-std::cos(radians(60)), bound));  // The box holds one half of the drop.
  }
}

TEST_CASE("water stands at Jurin's height in a tube, whose wall carries its weight" *
          doctest::test_suite("long")) {
  constexpr int cells = 12;
  constexpr double radius = 0.5e-3, gravity = 10 * 9.81;
  const mixture fluids{{998, 1.2}, {1e-6, 1.5e-5}, {0.072}};
  const unit_converter units =
      choose_units({fluids, radius / cells, 0.5}, load_model(revolved)->about().stable_range);
  for (const double angle : {20, 60}) {
    INFO(angle, " degrees");
    const double height = units.to_lattice(quantity::length,
                                           2 * 0.072 * std::cos(radians(angle)) / (998 * gravity * radius)),
                 pull = units.to_lattice(quantity::acceleration, gravity);
    domain tube = capillary_of(cells, int(height) + 3 * cells, {.contact_angle = {angle}}, true);
    tube.set(face::y_min, inlet{.composition = {1, 0}, .pressure = 0}).set(face::y_max, outlet{});
    any_simulation flow = start(revolved, tube, units.to_lattice(fluids), {.gravity = {0, -pull}});
    flow.fill(phase{1}, half_space{{0, height}, {0, 1}});
    flow.step(30'000);
    const double volume = measure::volume(flow, phase{1});
    CHECK(volume / (std::numbers::pi * cells * cells) == close_to(height, 0.03));
    CHECK(flow.force_on(face::x_max)[1] == close_to(-volume * pull, 0.05));
  }
}
