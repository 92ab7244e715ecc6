// Contact lines that run far: Tanner's law, and the capillary rise of Gründing et al. (2020).
#include <support/wetting.hpp>

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("with a slip length, a drop spreads on a fine grid as on a coarse one") {
  for (const double mobility : {0.02, 0.3})
    CHECK(sinking(64, mobility, 1e-4) == close_to(sinking(16, mobility, 1e-4), 0.05));
}

TEST_CASE("a drop that wets completely spreads by Tanner's law") {
  domain floor = mirrored(box{110, 36}).make_axisymmetric();
  floor.set(face::y_min, wall{.contact_angle = {0}, .slip_length = 1e-3});
  any_simulation flow = start(revolved, floor, {{1, 0.001}, {0.2, 0.2}, {0.02}});
  flow.fill(phase{1}, sphere{{0, -40}, 64});
  // The radius grows as the tenth root of the time, so the height falls as the fifth root.
  flow.step(100'000);
  const double first = height_at(flow, 0);
  flow.step(200'000);
  const double exponent = std::log(first / height_at(flow, 0)) / std::log(3);
  MESSAGE("exponent of the height ", exponent, " from ", first);
  CHECK(exponent == close_to(0.2, 0.1));
}

TEST_CASE("a liquid that rises between walls with slip overshoots as in the benchmark") {
  struct benchmark {
    double density, gravity, tension, peak, time;
  };
  for (const benchmark& row : {benchmark{83.1, 4.17, 0.04, 23.0e-3, 0.21}, {133, 6.51, 0.1, 26.9e-3, 0.17}}) {
    std::vector<double> errors;
    for (const int cells : {16, 32, 48}) {
      const mixture fluids{
          {row.density, row.density / 1000}, {0.01 / row.density, 0.01 / row.density}, {row.tension}};
      const unit_converter units =
          choose_units({fluids, 5e-3 / cells, 0.2}, load_model(planar)->about().stable_range);
      domain gap = capillary_of(cells, 7 * cells, {.contact_angle = {30}, .slip_length = cells / 5.0}, false);
      gap.set(face::y_min, inlet{.composition = {1, 0}, .pressure = 0}).set(face::y_max, outlet{});
      any_simulation flow = start(planar, gap, units.to_lattice(fluids),
                                  {.gravity = {0, -units.to_lattice(quantity::acceleration, row.gravity)}});
      const sphere hollow{{0, 2 * cells + cells / std::cos(radians(30))}, cells / std::cos(radians(30))};
      flow.fill(phase{1}, half_space{hollow.centre, {0, 1}} - hollow);
      double peak = 0;
      for (; height_at(flow, 0) > peak || flow.steps_done() < 1000; flow.step(100)) peak = height_at(flow, 0);
      errors.push_back(units.to_si(quantity::length, peak) / row.peak - 1);
      CHECK(units.to_si(quantity::time, double(flow.steps_done() - 100)) == close_to(row.time, 0.08));
    }
    MESSAGE("errors of the peak ", errors[0], " ", errors[1], " ", errors[2]);
    for (const double error : errors) CHECK(std::abs(error) < 0.03);
    CHECK(std::abs(errors[0] - errors[2]) < 0.005);  // What remains is no error of the grid.
  }
}
