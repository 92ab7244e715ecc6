#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <meniscus/geometry/shapes.hpp>
#include <meniscus/measure/planes.hpp>
#include <meniscus/measure/pressure.hpp>
#include <meniscus/measure/vorticity.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("an exact sum is rounded once, in any order") {
  detail::exact_sum cancelling;
  for (const double term : {1e300, 1.0, -1e300, 5e-324, -3.0}) cancelling += term;
  CHECK(cancelling.value() == -2);
  CHECK(rc::check([](const std::vector<std::int32_t>& terms, std::uint8_t exponent) {
    detail::exact_sum total;
    std::int64_t expected = 0;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      const std::int64_t term = terms[i] * (std::int64_t{1} << i % 25);
      total += std::ldexp(double(term), exponent - 128);
      expected += term;
    }
    RC_ASSERT(total.value() == std::ldexp(double(expected), exponent - 128));
  }));
}

TEST_CASE("a pressure jump ignores the dip inside the interface, and solids") {
  domain where = box{64, 64};
  where.add(sphere{{32, 32}, 3});
  const auto drop = round_drop({32, 32}, 18);
  analytic_flow flow(where, {drop});
  flow.pressure_at = [=](const point& at) {
    return 7 + drop(at) - 80 * std::pow(drop(at) * (1 - drop(at)), 2);
  };
  CHECK(measure::pressure_jump(flow) == not_far_from{1, 1e-4});
  CHECK(measure::pressure_jump(flow, two, one) == not_far_from{-1, 1e-4});
  CHECK(measure::capillary_pressure(flow, one, two) == not_far_from{1, 0.005});
}

TEST_CASE("a duct with solid corners has its pressure drop and porosity") {
  domain duct = box{20, 10, 10};
  duct.set(face::x_min, inlet{}).set(face::x_max, outlet{});
  duct.add(cuboid{{0, 0, 0}, {20, 3, 3}});
  analytic_flow flow(duct, {[](const point&) { return 0.0; }});
  flow.pressure_at = [](const point& at) { return 0.3 + 0.001 * (1 - at[0] / 20); };
  flow.velocity_at = [](const point&) { return point{0.01}; };
  CHECK(measure::porosity(flow) == 0.91);
  CHECK(measure::pressure_drop(flow, 0) == not_far_from{0.001, 1e-15});
  CHECK(measure::mean_pressure(flow, {0, 5.2}) == not_far_from{0.3 + 0.00074, 1e-15});
  for (const double x : {0.0, 7.3, 20.0}) CHECK(measure::flux(flow, {0, x}) == not_far_from{0.91, 1e-14});
  CHECK(measure::permeability(flow, 0) == not_far_from{0.1 * 0.0091 / 5e-5, 1e-9});
  CHECK_THROWS_AS(measure::pressure_drop(flow, 1), measurement_error);
  CHECK_THROWS_AS(measure::flux(flow, {0, 21}), input_error);
  CHECK_THROWS_AS(measure::permeability(flow, 3), input_error);
}

TEST_CASE("Poiseuille flow has permeability H^2 / 12 and a linear vorticity, up to the walls") {
  domain where = with_floor(box{4, 32});
  analytic_flow flow(where, {[](const point&) { return 1.0; }});
  flow.mix.density = {2, 1};
  flow.velocity_at = [](const point& at) { return point{1e-6 / (2 * 0.2) * at[1] * (32 - at[1])}; };
  CHECK(measure::permeability(flow, 0, {.force = 1e-6}) == not_far_from{1024.0 / 12, 0.05});
  const field<point> curl = measure::vorticity(flow);
  for (int y = 0; y < 32; ++y) CHECK(curl[{0, y, 0}][2] == not_far_from{1e-6 / 0.2 * (y + 0.5 - 16), 1e-16});
}

TEST_CASE("rigid rotation has twice its spin as vorticity, beside a spinning solid and open faces") {
  const wall spinning{.spin = {1e-3, -2e-3, 3e-3}, .pivot = {6, 6, 6}};
  domain where = box{12, 12, 12};
  where.set_both(0, outlet{}).set_both(1, spinning).set_both(2, outlet{}).add(sphere{{6, 6, 6}, 3}, spinning);
  analytic_flow flow(where, {round_drop({}, 1)});
  flow.velocity_at = [=](const point& at) { return spinning.velocity_at(at); };
  flow.on_parts({2, 1, 2}, [&](const flow_view& part) {
    const field<point> curl = measure::vorticity(part);
    const field<label> solid = part.solid();
    double worst = 0;
    for_each_cell(part.part(), [&](const cell_index& cell) {
      worst = std::max(worst, norm(curl[cell] - (solid[cell] == fluid_label ? 2 : 0) * spinning.spin));
    });
    CHECK(worst < 1e-16);
  });
}
