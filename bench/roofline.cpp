#include "roofline.hpp"

#include <algorithm>
#include <chrono>
#include <fstream>
#include <meniscus/core/simd.hpp>
#include <meniscus/engine/memory/pages.hpp>
#include <meniscus/engine/parallel/threads.hpp>
#include <vector>

namespace bench {
namespace {

double seconds_of(const std::function<void()>& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

/// An even number, since in-place streaming alternates between two kinds of step.
std::int64_t steps_in_sample(double cells) {
  constexpr double updates = 8e6;
  return 2 * static_cast<std::int64_t>(std::max(1.0, updates / 2 / cells));
}

/// Bytes read plus bytes written, in a second.
double bandwidth([[maybe_unused]] int threads) {
  using batch = meniscus::batch<double>;
  constexpr std::size_t count = std::size_t{1} << 26U;
  static const meniscus::detail::pages<double> array(count, meniscus::detail::page_use::dense);
  double* const values = array.data();
  return 2.0 * count * sizeof(double) / seconds_of([&] {
           MENISCUS_OMP(omp parallel for schedule(static) num_threads(threads))
           for (std::size_t i = 0; i < count; i += batch::size)
             (batch::load_aligned(values + i) + 1.0).store_aligned(values + i);
         });
}

}  // namespace

void measure(benchmark::State& state, const workload& work) {
  const std::int64_t steps = steps_in_sample(work.cells), rival_steps = steps_in_sample(work.rival_cells);
  bandwidth(work.threads);
  work.step(2);
  std::vector<double> rates, bandwidths, shares, ratios;
  for ([[maybe_unused]] const auto sample : state) {
    bandwidths.push_back(bandwidth(work.threads));
    const double seconds = seconds_of([&] { work.step(steps); });
    state.SetIterationTime(seconds / double(steps));
    rates.push_back(work.cells * double(steps) / seconds);
    shares.push_back(rates.back() * work.bytes_per_cell / bandwidths.back());
    if (!work.rival) continue;
    const double rival_seconds = seconds_of([&] { work.rival(rival_steps); });
    ratios.push_back(work.rival_cells * double(rival_steps) / rival_seconds / rates.back());
  }
  if (work.rival) state.counters["rival_ratio"] = median(ratios);
  state.counters["MLUPS"] = median(rates) / 1e6;
  state.counters["fluid_MLUPS"] = median(rates) / 1e6 * work.fluid_cells / work.cells;
  state.counters["bytes_per_cell"] = work.bytes_per_cell;
  state.counters["GB_per_s"] = median(bandwidths) / 1e9;
  state.counters["share"] = median(shares);
}

double resident_bytes() {
  double size = 0, resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

void enrol(const std::string& name, const std::function<void(benchmark::State&)>& body) {
  benchmark::RegisterBenchmark(name.c_str(), body)
      ->UseManualTime()
      ->Iterations(11)
      ->Unit(benchmark::kMillisecond);
}

}  // namespace bench
