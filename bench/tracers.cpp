// What a thousand tracers cost. The rival is the same run with them.
#include <catalogue/cache.hpp>
#include <meniscus/geometry/shapes.hpp>
#include <meniscus/measure/tracers.hpp>
#include <meniscus/simulation/any_simulation.hpp>

#include "roofline.hpp"

namespace {

using namespace meniscus;

void run(benchmark::State& state) {
  any_simulation flow(catalogue::load({"models::allen_cahn<d2q9, 2, double>"}), box{512, 512},
                      {{1, 1}, {0.1, 0.1}, {0.01}}, {.threads = 1});
  flow.fill(phase{1}, sphere{{256, 256}, 128});
  tracers dust(measure::line({1, 1}, {511, 400}, 1000));
  // One step of the benchmark is the time from one update of the tracers to the next.
  const std::int64_t interval = dust.next_due(0);
  const auto cells = double(interval * flow.bounds().cells());
  bench::measure(state, {.cells = cells,
                         .fluid_cells = cells,
                         .bytes_per_cell = 2 * flow.about().stored * flow.about().value_bytes,
                         .threads = 1,
                         .step = [&](std::int64_t count) { flow.step(count * interval); },
                         .rival =
                             [&](std::int64_t count) {
                               while (count-- > 0) flow.step(interval), dust.update(flow);
                             }});
}

const bool enrolled = (bench::enrol("allen_cahn/d2q9/2/against/tracers", run), true);

}  // namespace
