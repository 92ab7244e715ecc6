#include <doctest/doctest.h>

#include <meniscus/measure/drops.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("a half or a quarter of a box, with its mirrors, has the drops of the whole box") {
  // Symmetric about x = 40 and y = 30: drops on both planes, on one, on none, and on the edge of the box.
  const analytic_flow::formula drops = [](const point& at) {
    const point folded{40 - std::abs(at[0] - 40), 30 - std::abs(at[1] - 30)};
    double total = 0;
    for (const point& centre : {point{40, 30}, point{40, 12}, point{20, 12}, point{0, 14}})
      total += round_drop(centre, 4, 2)(folded);
    return total;
  };
  const int periodic_count = measure::drop_count(analytic_flow(box{80, 60}, {drops}));
  const int walled_count =
      measure::drop_count(analytic_flow(domain(box{80, 60}).set_both(0, symmetry{}), {drops}));
  REQUIRE(periodic_count == 1 + 2 + 4 + 2);
  REQUIRE(walled_count == 1 + 2 + 4 + 4);

  const analytic_flow half(domain(box{40, 60}).set_both(0, symmetry{}), {drops});
  const analytic_flow quarter(domain(box{40, 30}).set_both(0, symmetry{}).set_both(1, symmetry{}), {drops});
  CHECK(measure::drop_count(half, one, {face::x_min, face::x_max}) == periodic_count);
  CHECK(measure::drop_count(half, one, {face::x_max}) == walled_count);
  CHECK(measure::drop_count(half, one, {}) == measure::drop_count(half));
  quarter.on_parts({2, 3, 1}, [&](const flow_view& part) {
    CHECK(measure::drop_count(part, one, {face::x_min, face::x_max, face::y_min, face::y_max}) ==
          periodic_count);
  });
  CHECK_THROWS_AS(measure::drop_count(half, one, {face::y_min}), input_error);
}
