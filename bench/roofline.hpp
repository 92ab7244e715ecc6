#pragma once
/// Times a kernel against the memory bus.

#include <benchmark/benchmark.h>

#include <cstdint>
#include <functional>

namespace bench {

struct workload {
  double cells;
  double fluid_cells;
  int bytes_per_cell;  ///< Each population of the scheme, read once and written once.
  int threads;
  std::function<void(std::int64_t)> step;
  /// Another kernel. It is timed in turn, and its rate over that of `step` is reported.
  std::function<void(std::int64_t)> rival = {};
  double rival_cells = cells;
};

/// Alternates between some steps and one in-place update of an array far larger than the cache, on the same
/// threads. Reports the medians of the rate, of the bandwidth, and of their ratio: the roofline share.
void measure(benchmark::State& state, const workload& work);

/// The memory that this process holds, in bytes.
double resident_bytes();

/// Lists a benchmark that calls `measure`.
void enrol(const std::string& name, const std::function<void(benchmark::State&)>& body);

}  // namespace bench
