#pragma once
/// The slots of all populations of a model, row by row.

#include <meniscus/engine/storage.hpp>

namespace meniscus::detail {

/// Rows away from the faces share one list for each parity. One thread uses a finder.
template <std::floating_point T>
class slot_finder {
 public:
  explicit slot_finder(const storage<T>& store)
      : size_(store.cells.size()), three_d_(store.cells.dimensions() == 3) {
    for (int field = 0; field < store.graph.fields.size(); ++field)
      if (store.populations[field])
        fields_.push_back({field, store.graph.first_slot(field), store.populations[field].get()});
    for (std::vector<T*>& list : lists_) list.resize(store.graph.first_slot(store.graph.fields.size()));
    for (int parity = 0; parity < 2; ++parity) fill(0, 0, parity, false, lists_[parity]);
  }

  struct streamed {
    int field, first_slot;
    population_store<T>* store;
  };
  const std::vector<streamed>& fields() const { return fields_; }

  std::ptrdiff_t shift(int y, int z) const { return fields_.empty() ? 0 : fields_[0].store->shift(y, z); }

  /// The `row_place::slots` of a row of the part. They hold until the next call.
  T* const* at(int y, int z, int parity) {
    if (parity == 0 || (y > 0 && y < size_[1] - 1 && (!three_d_ || (z > 0 && z < size_[2] - 1))))
      return lists_[parity].data();
    const cell_index kind{0, side_of(y, size_[1]), side_of(z, size_[2])};
    if (kind != wrapped_) fill(y, z, parity, true, lists_[2]);
    wrapped_ = kind;
    return lists_[2].data();
  }

 private:
  static int side_of(int i, int size) { return i == 0 ? -1 : i == size - 1 ? 1 : 0; }

  void fill(int y, int z, int parity, bool wraps, std::vector<T*>& list) const {
    for (const streamed& each : fields_) each.store->find_slots(y, z, parity, wraps, &list[each.first_slot]);
  }

  cell_index size_, wrapped_{};  ///< The faces at which the last list wraps.
  bool three_d_;
  std::vector<streamed> fields_;
  std::array<std::vector<T*>, 3> lists_;
};

}  // namespace meniscus::detail
