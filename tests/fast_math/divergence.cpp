// This program is compiled with -ffast-math, under which the usual tests for NaN are always false.
#include <doctest/doctest.h>

#include <catalogue/cache.hpp>
#include <meniscus/engine/executor.hpp>
#include <meniscus/simulation/any_simulation.hpp>
#include <meniscus/simulation/rank_state.hpp>

using namespace meniscus;
using doctest::Contains;

TEST_CASE("a NaN stops the run with step, cell and field, before any observer sees it") {
  any_simulation flow(catalogue::load({"models::free_energy<d2q9, 2, double>"}), box{32, 24},
                      {{1, 1}, {0.1, 0.1}, {0.01}}, {.threads = 1});
  flow.step(10);
  detail::state_of(flow).running().engine().set("phase populations",
                                                [](const cell_index& first, int, std::span<double> row) {
                                                  std::fill(row.begin(), row.end(), 0.0);
                                                  if (first[1] == 7)
                                                    row[5] = std::bit_cast<double>(~std::uint64_t{0});
                                                });
  CHECK_THROWS_WITH_AS(flow.run(5, every(1, [] { FAIL("the observer saw the state"); })),
                       Contains("step 10: in cell (5, 7), the fraction of phase 1"), divergence_error);
  CHECK_THROWS_AS(flow.step(any_simulation::check_interval), divergence_error);
}
