#pragma once
/// Where one thread finds the rows of every field during one kind of sweep.

#include <meniscus/engine/storage.hpp>

namespace meniscus::detail {

/// The entries of a `row_place` for the rows of a tile and its halo.
template <std::floating_point T>
struct directory {
  region rows;
  int columns;
  std::vector<T*> entries;

  std::ptrdiff_t plane() const { return std::ptrdiff_t{rows.extent(1)} * columns; }
  T* const* at(int y, int z) const {
    return entries.data() + (z - rows.begin[2]) * plane() + std::ptrdiff_t{y - rows.begin[1]} * columns;
  }
};

/// A transient field lives in a ring of a few rows (in three dimensions, planes of a tile) behind the front.
template <std::floating_point T>
class rings {
 public:
  rings(const storage<T>& store, const plan& sweep)
      : store_(store), plan_(sweep), three_d_(store.cells.dimensions() == 3) {
    std::ptrdiff_t size = 0;
    for (int field = 0; field < store.graph.fields.size(); ++field) {
      starts_.push_back(size);
      size += sweep.depth[field] * layer_of(field) * store.graph.fields[field].components * store.shape.pitch;
    }
    values_ = {std::size_t(size), page_use::dense};
  }

  directory<T> list(const tile& own) const {
    const int fields = store_.graph.fields.size();
    directory<T> result{own.rows.grown(store_.halo, store_.cells.dimensions()), fields + 1, {}};
    result.entries.reserve(result.plane() * result.rows.extent(2));
    for (int z = result.rows.begin[2]; z < result.rows.end[2]; ++z)
      for (int y = result.rows.begin[1]; y < result.rows.end[1]; ++y) {
        for (int field = 0; field < fields; ++field) {
          const bool stored = plan_.depth[field] == 0 ||
                              (plan_.is_source[plan_.writer[field]] && store_.tiles.in_shell(y, z));
          result.entries.push_back(stored
                                       ? store_.row(field, y, z)
                                       : ring_row(field, y - result.rows.begin[1], z - result.rows.begin[2]));
        }
        result.entries.push_back(store_.walls.closeness(y, z));
      }
    return result;
  }

 private:
  /// The rows of one layer of a ring. A field that is read where it is written needs a single row.
  std::ptrdiff_t layer_of(int field) const {
    return three_d_ && plan_.depth[field] > 1 ? store_.tiles.widest() + 2 * store_.halo : 1;
  }

  T* ring_row(int field, int y, int z) const {
    const std::ptrdiff_t row =
        layer_of(field) > 1 ? z % plan_.depth[field] * layer_of(field) + y : y % plan_.depth[field];
    return values_.data() + starts_[field] +
           row * store_.graph.fields[field].components * store_.shape.pitch + store_.shape.margin;
  }

  const storage<T>& store_;
  const plan& plan_;
  bool three_d_;
  std::vector<std::ptrdiff_t> starts_;
  pages<T> values_;
};

}  // namespace meniscus::detail
