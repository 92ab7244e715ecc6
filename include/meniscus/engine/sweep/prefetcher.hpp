#pragma once
/// Asks for the state of the rows that come next, while a loop works on this one.

#include <meniscus/engine/sweep/row_place.hpp>

namespace meniscus::detail {

inline constexpr int prefetched_reaches = 4;

/// The cache lines of the state that a loop asks for with each batch.
struct line_set {
  struct line {
    int reach, value;  ///< The line that holds this stored value in `row_place::ahead[reach]`.
  };
  int count = 0;
  int turns = 1;  ///< The values that the loop writes of each cell.
  vec<line, 64> lines = {};

  constexpr void add(const line& next) {
    if (count < lines.size()) lines[count++] = next;
  }
};

/// A processor drops prefetches that come too fast, so each value that a loop writes takes its share of them.
template <line_set Lines, std::floating_point T>
class prefetcher {
 public:
  explicit prefetcher(const row_place<T>& at) {
    unroll<Lines.count>([&](int k) { rows_[Lines.lines[k].reach] = at.ahead[Lines.lines[k].reach]; });
  }

  /// `first` is the place of a batch in its row. `turn` is known at compile time, once this is inlined.
  void operator()([[maybe_unused]] std::ptrdiff_t first, [[maybe_unused]] int turn) const {
    unroll<Lines.count>([&](auto k) {
      constexpr line_set::line own = Lines.lines[k];
      if (turn != k * Lines.turns / Lines.count) return;
      const T* values = rows_[own.reach] + first;
      asm volatile("" : "+r"(values));  // Or g++ works all addresses out beforehand, and spills them.
      prefetch(values + own.value * batch<T>::size);
    });
  }

 private:
  vec<const T*, prefetched_reaches> rows_{};
};

}  // namespace meniscus::detail
