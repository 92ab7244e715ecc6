#pragma once
/// Notes where a run begins to diverge. A few dozen steps later, every cell holds a value that is not finite.

#include <meniscus/engine/memory/storage.hpp>

namespace meniscus::detail {

/// One thread's watch on the first stored value of each cell. It looks at a row while that is in the cache.
template <std::floating_point T>
class alignas(line_bytes) runaway_watch {
 public:
  /// Counts a step, and gives this watch if it is to look at that step's rows.
  runaway_watch* begin_step() {
    ++steps_;
    return steps_ % interval == 0 && found_in_ == 0 ? this : nullptr;
  }

  /// `job` has just gathered the row that starts at `first`.
  [[gnu::noinline]] void look(const storage<T>& store, const row_job<T>& job, const cell_index& first) {
    using V = batch<T>;
    for_each_batch<T>(job.cells, job.limits, [&](std::ptrdiff_t x, std::ptrdiff_t place) {
      const T* const values = job.at.state + place * store.model.record;
      if (!xsimd::all(xsimd::abs(load_value<V>(values)) < V(bound))) [[unlikely]]
        for (int k = 0; k < int(V::size); ++k) note(store.cells, first + cell_index{int(x) + k}, values[k]);
    });
  }

  std::optional<runaway> found() const {
    return found_in_ > 0 ? std::optional(runaway{steps_ - found_in_, size_, cell_}) : std::nullopt;
  }

 private:
  /// In so many steps, a divergence spreads by only a few cells.
  static constexpr int interval = 4;
  /// No run that is sound comes near this, in any units.
  static constexpr double bound = 1e9;

  void note(const grid& cells, const cell_index& cell, double value) {
    const double size = is_finite(value) ? std::abs(value) : std::numeric_limits<double>::max();
    if (size > size_ && cells.part.contains(cell) && cells.labels[cell] == fluid_label)
      found_in_ = steps_, size_ = size, cell_ = cell;
  }

  std::int64_t steps_ = 0, found_in_ = 0;
  double size_ = bound;
  cell_index cell_ = {};
};

}  // namespace meniscus::detail
