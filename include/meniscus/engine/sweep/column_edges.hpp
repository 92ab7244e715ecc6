#pragma once
/// A step overwrites a row in place, one column of tiles after another. But a column needs the old state of
/// the last cells of the column before it. So their new state waits here until that column has passed them.

#include <meniscus/engine/memory/storage.hpp>

namespace meniscus::detail {

/// For the rows of one band of one thread.
template <std::floating_point T>
class column_edges {
 public:
  explicit column_edges(const storage<T>& store)
      : store_(store), size_(std::size_t(store.margin) * store.model.record) {}

  /// Call before the sweep of each tile.
  void enter(const region& tile) {
    tile_ = tile;
    if (store_.tiles.columns() > 1)
      waiting_.resize(size_ * (std::size_t(tile.extent(1)) * tile.extent(2) + 2));
  }

  /// Call before the tile's part of `row` is overwritten.
  void prepare(T* row, int y, int z) {
    if (waiting_.empty()) return;
    own_ = &waiting_[size_ * (std::size_t(z - tile_.begin[2]) * tile_.extent(1) + (y - tile_.begin[1]))];
    const auto edge_before = [&](int x) {
      const auto at = [&](int cell) {
        return row + std::ptrdiff_t{store_.walls.stored_before(cell, y, z)} * store_.model.record;
      };
      return std::span(at(x - store_.margin), at(x));
    };
    const std::span<T> passed = tile_.begin[0] > 0 ? edge_before(tile_.begin[0]) : std::span<T>();
    std::copy_n(own_, passed.size(), passed.begin());
    last_ = tile_.end[0] < store_.cells.size()[0] ? edge_before(tile_.end[0]) : std::span<T>();
    std::ranges::copy(last_, own_);
    prefetch_range(own_ + size_, own_ + 2 * size_);
  }

  /// Call afterwards. It puts the old state of the last cells back.
  void hold_back() { std::swap_ranges(last_.begin(), last_.end(), own_); }

 private:
  const storage<T>& store_;
  std::size_t size_;  ///< The values of one edge.
  region tile_;
  std::vector<T> waiting_;  ///< By row, with two more for the prefetch to reach into.
  T* own_ = nullptr;        ///< The place of the present row in `waiting_`.
  std::span<T> last_;
};

}  // namespace meniscus::detail
