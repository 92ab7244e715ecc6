#pragma once
/// The populations that cross the periodic ends of a row which has no ghost columns.

#include <meniscus/engine/memory/storage.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class row_wrap {
 public:
  /// For the populations that can sleep, or for the others.
  [[gnu::cold]] row_wrap(const storage<T>& store, bool sleeping) {
    if (!store.cells.geometry.is_periodic(0) || store.state.has_ghost_columns()) return;
    const int length = store.cells.size()[0];
    for (int field = 0; field < store.graph.fields.size(); ++field) {
      const field_info& info = store.graph.fields[field];
      if (info.lasts != lifetime::streamed || (info.trace > 0) != sleeping) continue;
      for (int k = 0; k < info.components; ++k) {
        const int i = k % info.directions, step = info.velocity[i][0];
        const slot own = slot::of(info.velocity, info.directions, i, store.graph.dimensions);
        if (step != 0)
          slots_.push_back({store.slots.at(field, k / info.directions, i, 0, 1), own.group,
                            own.members * info.sets() * store.pitch, step > 0 ? -1 : length,
                            step > 0 ? length - 1 : 0});
      }
    }
  }

  /// Copies each to the cell beyond the other end. `ring_row` is the present row of each group's ring.
  void operator()(T* rings, const std::array<int, most_groups>& ring_row) const {
    for (const wrapped_slot& each : slots_) {
      T* const row = rings + each.first + ring_row[each.group] * each.row;
      row[each.at] = row[each.image];
    }
  }

 private:
  /// As places in its ring.
  struct wrapped_slot {
    std::size_t first;
    int group, row, at, image;
  };

  std::vector<wrapped_slot> slots_;
};

}  // namespace meniscus::detail
