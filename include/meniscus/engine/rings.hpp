#pragma once
/// Where one thread finds the rows of every field during one kind of sweep.

#include <meniscus/engine/storage.hpp>

namespace meniscus::detail {

/// A transient field lives in a ring of a few rows (in three dimensions, planes of a tile) behind the front.
template <std::floating_point T>
class rings {
 public:
  rings(const storage<T>& store, const plan& sweep) : store_(store), three_d_(store.cells.dimensions() == 3) {
    std::ptrdiff_t size = 0;
    for (int field = 0; field < store.graph.fields.size(); ++field) {
      const int depth = sweep.depth[field];
      const std::ptrdiff_t row = store.graph.fields[field].components * store.shape.pitch;
      const std::ptrdiff_t layer =
          three_d_ && depth > 1 ? row * (store.tiles.widest() + 2 * store.halo) : row;
      ring& next = rings_.emplace_back();
      next.stride = layer > row ? row : 0;
      next.has_shell = depth > 0 && sweep.is_source[sweep.writer[field]];
      for (int k = 0; depth > 0 && k < store.shape.cells.extent(three_d_ ? 2 : 1); ++k)
        next.layers.push_back(size + store.shape.margin + k % depth * layer);
      size += depth * layer;
    }
    values_ = {std::size_t(size), page_use::dense};
  }

  void move_to(const tile& next) { first_y_ = next.rows.begin[1] - store_.halo; }

  /// Cell 0 of the first component of any field that is not streamed.
  T* row(int field, int y, int z) const {
    const ring& own = rings_[field];
    if (own.layers.empty() || (own.has_shell && store_.tiles.in_shell(y, z))) return stored_row(field, y, z);
    return values_.data() + own.layers[(three_d_ ? z : y) + store_.halo] + (y - first_y_) * own.stride;
  }

  T* stored_row(int field, int y, int z) const {
    const padded_array<T>& array = store_.arrays[field];
    return array.empty() ? store_.zeros.data() + store_.shape.margin : array.row(y, z);
  }

  /// Calls `visit(y, z)` for the rows within `radius`, in the order of a `row_job`.
  template <std::invocable<int, int> Visit>
  void for_each_row_near(int y, int z, int radius, const Visit& visit) const {
    const int depth = three_d_ ? radius : 0;
    for (int k = z - depth; k <= z + depth; ++k)
      for (int j = y - radius; j <= y + radius; ++j) visit(j, k);
  }

 private:
  struct ring {
    std::vector<std::ptrdiff_t>
        layers;                 ///< Where each row or plane of the part and its halo lies in the ring.
    std::ptrdiff_t stride = 0;  ///< From row to row of a plane.
    bool has_shell = false;
  };

  const storage<T>& store_;
  bool three_d_;
  int first_y_ = 0;
  std::vector<ring> rings_;
  pages<T> values_;
};

}  // namespace meniscus::detail
