// Each body of gas keeps its volume, whatever the pressure round it does.
#include <support/air_and_water.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("two bubbles keep their volumes down a channel, whose outlet has its pressure") {
  for (const std::string& alias : {planar, std::string("cahn_hilliard<d2q9, 2, double>")}) {
    INFO(alias);
    domain pipe = mirrored({200, 20}).set(face::y_max, wall{{160}}).set(face::x_max, outlet{0.002});
    pipe.set(face::x_min, inlet{.composition = {0, 1}, .speed = 0.015});
    any_simulation flow = start(alias, pipe, {{0.0012, 1}, {0.3, 0.1}, {0.01}});
    flow.fill(air, sphere{{30}, 13}), flow.fill(air, sphere{{120}, 12});
    const std::vector<double> first = measure::drop_volumes(flow, air);
    flow.step(2000);
    CHECK(largest_change(flow, first) < 0.03);
    CHECK(measure::mean_pressure(flow, {0, 200}) == close_to(0.002, 0.02));
  }
}

TEST_CASE("a bubble at rest beside a larger one has Laplace's pressure, also after a change at the outlet") {
  any_simulation flow =
      start(planar, mirrored({72, 28}).set(face::y_max, outlet{0.001}), {{0.001, 1}, {0.1, 0.1}, {0.01}});
  flow.fill(air, sphere{{0, 0}, 18}), flow.fill(air, sphere{{72, 0}, 12});
  const std::vector<double> first = measure::drop_volumes(flow, air);
  flow.step(500);
  flow.change([](conditions& now) { std::get<outlet>(now.faces[int(face::y_max)]).pressure = 0.011; });
  flow.step(4000);
  CHECK(largest_change(flow, first) < 0.03);
  const field<> pressure = flow.pressure();
  CHECK(pressure[{0, 0}] - 0.011 == close_to(0.01 / 18, 0.03));
  CHECK(pressure[{71, 0}] - 0.011 == close_to(0.01 / 12, 0.03));
}

TEST_CASE("unequal bubbles keep their volumes under a free surface, and burst there") {
  any_simulation flow = start(planar, domain{box{96, 130}}.set_both(1, wall{}), air_in_water,
                              {.gravity = {0, -3e-5}, .warn = nullptr});
  flow.fill(air, half_space{{0, 105}, {0, -1}});
  for (const sphere& bubble : {sphere{{14, 24}, 13}, {{62, 18}, 10}, {{40, 50}, 8}, {{80, 52}, 11}})
    flow.fill(air, bubble);
  const std::vector<double> first = measure::drop_volumes(flow, air);
  flow.step(2000);
  CHECK(largest_change(flow, first) < 0.03);
  flow.step(7000);
  REQUIRE(measure::drop_count(flow, air) == 1);
  CHECK(measure::drop_volumes(flow, air)[0] ==
        close_to(std::accumulate(first.begin(), first.end(), 0.0), 0.03));
}

TEST_CASE(
    "in three dimensions, two bubbles keep their volumes under a free surface that is open to the air") {
  any_simulation flow = start("allen_cahn<d3q19, 2, double>", vessel({24, 24, 76}).set(face::z_max, outlet{}),
                              air_in_water, {.gravity = {0, 0, -6e-5}});
  flow.fill(air, half_space{{0, 0, 68}, {0, 0, -1}});
  flow.fill(air, sphere{{0, 0, 18}, 12}), flow.fill(air, sphere{{24, 24, 24}, 9});
  const std::vector<double> first = measure::drop_volumes(flow, air);
  flow.step(800);
  CHECK(flow.fraction(air)[{0, 0, 18}] < 0.5);
  CHECK(largest_change(flow, first) < 0.03);
}

TEST_CASE("a Cahn-Hilliard bubble keeps its volume under a free surface in a closed box") {
  any_simulation flow = start("cahn_hilliard<d2q9, 2, double>", vessel({32, 100}),
                              {{0.0012, 1}, {0.15, 0.05}, {0.005}}, {.gravity = {0, -4e-5}});
  flow.fill(air, half_space{{0, 78}, {0, -1}}), flow.fill(air, sphere{{0, 22}, 14});
  const std::vector<double> first = measure::drop_volumes(flow, air);
  flow.step(2500);
  CHECK(flow.fraction(air)[{0, 14}] < 0.5);
  CHECK(largest_change(flow, first) < 0.03);
}

TEST_CASE("gas that is fed through a hole in the floor makes bubbles of the volume that was fed") {
  domain tank = vessel({40, 130}).make_axisymmetric().set(face::y_max, outlet{});
  tank.set(face::y_min, inlet{.composition = {1, 0}, .flow_rate = 4});
  tank.add(cuboid{{7, -1}, {99, 8}}, wall{{140}});
  any_simulation flow = start(revolved, tank, air_in_water, {.gravity = {0, -8e-5}, .warn = nullptr});
  flow.fill(air, cuboid{{-9, -9}, {12, 8}});
  // The sum of the fraction would also count the diffuse edge of each new bubble.
  const auto in_bubbles = [&] {
    const std::vector<double> each = measure::drop_volumes(flow, air);
    return std::accumulate(each.begin(), each.end(), 0.0);
  };
  const double first = in_bubbles();
  flow.step(4000);
  CHECK(measure::drop_count(flow, air) > 1);
  CHECK(in_bubbles() - first == close_to(4 * 4000, 0.03));
}

TEST_CASE("air that is caught under a roof keeps its volume as the water rises") {
  domain tank = vessel({56, 110})
                    .set(face::y_max, outlet{})
                    .set(face::y_min, inlet{.composition = {0, 1}, .speed = 0.01});
  tank.add(cuboid{{-1, 40}, {30, 44}}), tank.add(cuboid{{26, 22}, {30, 44}});
  any_simulation flow = start(planar, tank, air_in_water, {.gravity = {0, -1e-4}, .warn = nullptr});
  flow.fill(air, half_space{{0, 16}, {0, -1}});
  flow.step(1600);
  REQUIRE(measure::drop_count(flow, air) == 2);
  const double caught = measure::drop_volumes(flow, air)[1];
  flow.step(5400);  // The water above it then weighs ten times the gas's bulk modulus on the lattice.
  CHECK(std::ranges::count_if(measure::drop_volumes(flow, air),
                              [&](double volume) { return volume == close_to(caught, 0.03); }) == 1);
}

TEST_CASE("a bubble keeps its volume from water into oil") {
  const mixture three{{0.0012, 1, 0.8}, {0.15, 0.02, 0.03}, {0.01, 0.008, 0.003}};
  any_simulation flow =
      start("allen_cahn<d2q9, 3, double>", vessel({36, 160}), three, {.gravity = {0, -5e-5}});
  flow.fill(water, half_space{{0, 50}, {0, 1}});
  flow.fill(air, half_space{{0, 145}, {0, -1}}), flow.fill(air, sphere{{0, 22}, 13});
  const std::vector<double> first = measure::drop_volumes(flow, air);
  flow.step(3600);
  CHECK(flow.fraction(air)[{0, 60}] < 0.1);
  CHECK(largest_change(flow, first) < 0.03);
}

TEST_CASE("a bubble keeps its volume although the user edits the run every few steps") {
  any_simulation flow =
      start(planar, vessel({24, 64}).set(face::y_max, outlet{}), air_in_water, {.gravity = {0, -1e-4}});
  flow.fill(air, sphere{{0, 16}, 10});
  const std::vector<double> first = measure::drop_volumes(flow, air);
  flow.run(700, every(7, [&] { flow.set_velocity(flow.velocity()); }));
  CHECK(largest_change(flow, first) < 0.03);

  flow.fill(air, sphere{measure::centre_of_mass(flow, air), 14});
  const std::vector<double> larger = measure::drop_volumes(flow, air);
  flow.step(200);
  CHECK(largest_change(flow, larger) < 0.03);
}

TEST_CASE("a bubble that rises through a periodic box gives it no net momentum") {
  const domain column = domain{box{32, 64}}.set_both(0, symmetry{});
  const auto filled = [&](const options& chosen) {
    any_simulation flow = start(planar, column, air_in_water, chosen);
    flow.fill(air, sphere{{0, 32}, 12});
    return flow;
  };
  const double mass = measure::mass(filled({}));
  any_simulation flow = filled({.gravity = {0, -2e-5}, .reference_density = mass / (32 * 64)});
  flow.step(15'399);
  field<> momentum = flow.density();
  for_each_cell(flow.part(),
                [&, u = flow.velocity()](const cell_index& cell) { momentum[cell] *= u[cell][1]; });
  CHECK(measure::rise_velocity(flow, air) > 0.005);
  CHECK(std::abs(measure::total(flow, momentum)) < 0.02 * mass * measure::rise_velocity(flow, air));
}
