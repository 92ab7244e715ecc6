#pragma once
/// A loop that sleeps must leave zeros in its rings wherever it does not run.

#include <meniscus/engine/memory/storage.hpp>

namespace meniscus::detail {

/// For one such loop. It remembers which lines of its last rows may hold anything but zeros, so that only
/// those are ever cleared.
template <std::floating_point T>
class ring_clearer {
 public:
  ring_clearer() = default;
  [[gnu::cold]] ring_clearer(const storage<T>& store, const plan& sweep, const loop& members)
      : pitch_(store.pitch), has_planes_(store.graph.dimensions == 3) {
    for (const int stage : members)
      for (const field_use& use : store.graph.stages[stage].writes) {
        const field_info& info = store.graph.fields[use.field];
        if (!info.is_state() && readers_outside(store.graph, sweep, members, use.field) != readers::none)
          rings_.push_back({use.field, info.components, -1, sweep.depth[use.field]});
        for (int group = 0; group < groups_in(store.graph.dimensions) && info.is_state(); ++group)
          if (const int components = store.slots.components_in(info, group); components > 0)
            rings_.push_back({use.field, components, group});
      }
  }

  /// Call before the sweep of a tile, in which the loop takes `plane_rows` rows of each plane.
  void enter(const line_ruler<T>& ruler, int plane_rows) {
    ruler_ = ruler, longest_ = alike_ = 0;
    for (ring& each : rings_) {
      each.rows = each.group >= 0 ? ring_rows(each.group, plane_rows)
                                  : each.depth * (has_planes_ && each.depth > 1 ? plane_rows : 1);
      longest_ = std::max(longest_, each.rows);
    }
    written_.assign(std::bit_ceil(unsigned(longest_) + 1), all_lines);
  }

  /// Call for each row in turn, before the loop runs on its `lines`. Later, all of `written` may be filled.
  /// `place()` gives the `row_place`.
  template <std::invocable Place>
  void prepare(line_bits lines, line_bits written, const Place& place) {
    alike_ = std::exchange(last_, written) == lines && written == lines ? alike_ + 1 : 0;
    if (alike_ > longest_) return;  // All rows of all rings have these very lines.
    const std::size_t mask = written_.size() - 1;
    written_[++count_ & mask] = written;
    for (const ring& each : rings_)
      if (const line_bits stale = written_[(count_ - each.rows) & mask] & ~lines; stale != 0) [[unlikely]]
        clear(each, place(), stale);
  }

 private:
  struct ring {
    int field, components;
    int group;      ///< Of the ring of a state field; -1 for a transient field.
    int depth = 0;  ///< Of a transient field.
    int rows = 0;   ///< In the present tile.
  };

  [[gnu::noinline]] void clear(const ring& which, const row_place<T>& at, line_bits lines) const {
    T* const row = which.group < 0 ? layer_rows_of<0>(at, which.field)[0]
                                   : at.fields[which.field].layers[which.group] +
                                         (at.ring_row[which.group] * which.components * pitch_ - at.tile_x);
    ruler_.for_each_run(lines, [&](int first, int end) {
      for (int k = 0; k < which.components; ++k)
        for (int x = first; x < end; x += batch<T>::size) store_batch(batch<T>(0.0), row + k * pitch_ + x);
    });
  }

  std::ptrdiff_t pitch_ = 0;
  bool has_planes_ = false;
  std::vector<ring> rings_;
  line_ruler<T> ruler_;
  std::vector<line_bits> written_;  ///< By `count_`, round and round.
  std::size_t count_ = 0;
  line_bits last_ = 0;
  int alike_ = 0, longest_ = 0;  ///< The rows that have had the lines `last_`, and those of the longest ring.
};

}  // namespace meniscus::detail
