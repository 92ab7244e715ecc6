#pragma once
/// Sets of the cells of a row of a tile, to the precision of a cache line.

#include <bit>
#include <meniscus/engine/sweep/row_kernel.hpp>

namespace meniscus::detail {

/// Which cells the `line_bits` stand for, in one column of tiles. Cells are counted from the corner of the
/// rank's part.
template <std::floating_point T>
class line_ruler {
 public:
  static constexpr int cells = line_bytes / sizeof(T);

  line_ruler() = default;
  /// The column starts at `begin` and ends before `end`, and has `margin` more cells on each side.
  line_ruler(int begin, int end, int margin)
      : origin_(begin - margin),
        inner_(round_up(end - begin, cells) / cells),
        count_(inner_ + 2 * margin / cells) {}

  /// The lines of the column itself.
  int inner() const { return inner_; }
  /// Those and the margins.
  line_bits all() const { return below(count_); }

  unsigned line_of(int cell) const { return unsigned(cell - origin_) / cells; }
  /// The lines that hold a cell from `first` up to `end`.
  line_bits covering(int first, int end) const {
    const int from = std::clamp(first - origin_, 0, count_ * cells),
              to = std::clamp(end - origin_, 0, count_ * cells);
    return from < to ? below((to + cells - 1) / cells) & ~below(from / cells) : 0;
  }

  /// Calls `visit(first cell, end)` for each run of lines.
  template <std::invocable<int, int> Visit>
  void for_each_run(line_bits lines, const Visit& visit) const {
    for (lines &= all(); lines != 0;) {
      const int first = std::countr_zero(lines), end = first + std::countr_one(lines >> first);
      visit(origin_ + first * cells, origin_ + end * cells);
      lines &= ~below(end);
    }
  }

  /// The parts of `stretches` that lie in `lines`. They are written to `room`.
  std::span<const stretch> select(std::span<const stretch> stretches, line_bits lines, stretch* room) const {
    stretch* next = room;
    for_each_run(lines, [&](int first, int end) {
      while (!stretches.empty() && stretches.front().end <= first) stretches = stretches.subspan(1);
      for (const stretch& each : stretches) {
        if (each.begin >= end) break;
        *next++ = {std::max(each.begin, first), std::min(each.end, end), each.skipped};
      }
    });
    return {room, next};
  }

  /// The room that `select` may need.
  static constexpr int most_stretches = 64 * cells / batch<T>::size;

 private:
  static line_bits below(int line) { return (line_bits{1} << line) - 1; }

  int origin_ = 0, inner_ = 0, count_ = 0;
};

}  // namespace meniscus::detail
