#pragma once
/// Applies the corrections of wall_balance.hpp to the state of the fused sweep.

#include <meniscus/engine/memory/storage.hpp>

namespace meniscus::detail {

/// The balance of one set of populations after a sweep. All ranks must call.
template <std::floating_point T>
link_balance settled_balance(const storage<T>& store, int field, int set) {
  link_balance balance;
  store.for_each_mender(field, [&](const link_mender<T>& mender) { balance += mender.balance(set); });
  balance.settle(store.cells);
  return balance;
}

template <std::floating_point T>
class leak_canceller {
 public:
  [[gnu::cold]] explicit leak_canceller(storage<T>& store) : store_(store) {
    for (int field = 0; field < store.graph.fields.size(); ++field) {
      const field_info& info = store.graph.fields[field];
      if (info.lasts != lifetime::streamed || info.exchanges_with_solids) continue;
      const int size = info.values / info.sets();
      for (int set = 0; set < info.sets(); ++set)
        sets_.push_back(
            {field, set, store.graph.first_value(field) + set * size, size, effect_of_directions(info)});
    }
  }

  /// Call after a sweep, on one thread. All ranks must call.
  void settle() {
    for (sealed_set& each : sets_) each.balance = settled_balance(store_, each.field, each.set);
  }

  /// Then adds the corrections to the state that the step has stored, in the tiles of one share.
  [[gnu::noinline]] void correct(int parity, int share) const {
    for (const sealed_set& each : sets_)
      for (const typename storage<T>::tile_links& tile : store_.links[share])
        for (const link_mender<T>& mender : tile.menders)
          if (mender.field() == each.field) correct(parity, each, mender);
  }

 private:
  static constexpr int most_values = 27;  ///< That a set stores: one for each cell of a unit cube.

  struct sealed_set {
    int field, set;
    int first, size;             ///< Of its stored values.
    std::vector<double> effect;  ///< `effect_of_directions`.
    link_balance balance = {};
  };

  /// The stored values of a set that has a population of 1 in one direction, for each direction in turn.
  static std::vector<double> effect_of_directions(const field_info& info) {
    std::vector<double> effect(std::size_t(info.directions) * info.values / info.sets()),
        unit(info.directions);
    for (int i = 0; i < info.directions; unit[i++] = 0) {
      unit[i] = 1;
      info.pack(unit.data(), &effect[i * info.values / info.sets()]);
    }
    return effect;
  }

  void correct(int parity, const sealed_set& own, const link_mender<T>& mender) const {
    // The arrivals of one cell follow each other, and their corrections are added up first.
    const std::span<const mended_links::arrival> arrivals = mender.arrivals();
    std::array<double, most_values> change{};
    bool is_changed = false;
    for (std::size_t i = 0; i < arrivals.size(); ++i) {
      const mended_links::arrival& each = arrivals[i];
      if (const double amount = own.balance.correction(each.is_at_solid, mender.gain(own.set, each));
          amount != 0) {
        for (int k = 0; k < own.size; ++k) change[k] += amount * own.effect[each.direction * own.size + k];
        is_changed = true;
      }
      if (!is_changed || (i + 1 < arrivals.size() && arrivals[i + 1].cell == each.cell)) continue;
      T* const values = &store_.state.at(parity, each.cell, own.first);
      for (int k = 0; k < own.size; ++k)
        values[k * batch<T>::size] += static_cast<T>(std::exchange(change[k], 0));
      if (store_.graph.fields[own.field].trace > 0) store_.awake.wake(parity, each.cell);
      is_changed = false;
    }
  }

  storage<T>& store_;
  std::vector<sealed_set> sets_;
};

}  // namespace meniscus::detail
