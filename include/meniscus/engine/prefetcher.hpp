#pragma once
/// Keeps the memory bus busy while stages compute: they ask, a few lines at a time, for the row that comes
/// next.

#include <meniscus/engine/storage.hpp>

namespace meniscus::detail {

template <std::floating_point T>
class prefetcher {
 public:
  prefetcher(const storage<T>& store, const plan& sweep) : store_(store), lead_(sweep.halo) {
    const cell_index size = store.cells.size();
    const double bytes = double(state_bytes(store.graph, sizeof(T))) * double(store.cells.part.cells());
    if (bytes < cached_bytes) return;
    for (const auto& populations : store.populations)
      if (populations && first_ == nullptr) first_ = populations.get();
    for (int parity = 0; parity < 2; ++parity) list_lines(parity);
    // Stages that do not wait for populations themselves share the requests, by the rows that they read.
    double total = 0;
    std::array<double, most_stages> weight{};
    for (const int stage : sweep.order) {
      const stage_info& info = store.graph.stages[stage];
      if (info.role == stage_role::linking || sweep.is_source[stage]) continue;
      for (const auto* uses : {&info.reads, &info.writes})
        for (const field_use& use : *uses)
          weight[stage] +=
              store.graph.fields[use.field].components * rows_within(use.radius, store.graph.dimensions);
      total += weight[stage];
    }
    const double each_batch = double(lines_[0].size()) * batch<T>::size / size[0];
    for (const int stage : sweep.order)
      share_[stage] = static_cast<int>(std::ceil(each_batch * weight[stage] / std::max(total, 1.0)));
    count_ = lines_[0].size();
    for (auto& lines : lines_) lines.resize(count_ + static_cast<std::size_t>(each_batch) + 1);
  }

  /// The back of the front is at the row (y, z) of `own`.
  void aim(const tile& own, int y, int z, int parity) {
    queue_.end = queue_.next;
    if (first_ == nullptr) return;
    const int deep = store_.cells.dimensions() == 3 ? 1 : 0;
    // A row of the shell is not read at the front, so it is fetched for its collision.
    for (const int lead : {lead_, 0}) {
      const int j = y + lead + 1, k = z + lead * deep;
      if (!own.rows.contains({0, j, k}) || (lead > 0) == store_.tiles.in_shell(j, k)) continue;
      queue_ = {reinterpret_cast<const char*>(first_->origin(j, k)), lines_[parity].data(),
                lines_[parity].data() + count_};
      return;
    }
  }

  prefetch_queue* queue_for(int stage) {
    queue_.each_batch = share_[stage];
    return &queue_;
  }

 private:
  /// A state below this size stays in the second-level cache.
  static constexpr double cached_bytes = 1 << 19;

  /// The lines of a row away from the faces, counted from its origin in the first array.
  void list_lines(int parity) {
    const cell_index size = store_.cells.size();
    const int y = size[1] / 2, z = size[2] / 2;
    const auto line_of = [](const T* value) {
      return static_cast<std::int64_t>(reinterpret_cast<std::uintptr_t>(value) / line_bytes);
    };
    for (int field = 0; field < store_.graph.fields.size(); ++field) {
      if (!store_.populations[field]) continue;
      std::vector<T*> slots(store_.graph.fields[field].components);
      store_.populations[field]->find_slots(y, z, parity, slots.data());
      for (const T* slot : slots)
        for (std::size_t line = 0; line <= size[0] * sizeof(T) / line_bytes; ++line)
          lines_[parity].push_back(
              static_cast<std::int32_t>(line_of(slot) + line - line_of(first_->origin(y, z))));
    }
  }

  const storage<T>& store_;
  int lead_;
  const population_store<T>* first_ = nullptr;
  std::array<std::vector<std::int32_t>, 2> lines_;
  std::size_t count_ = 0;
  std::array<int, most_stages> share_{};
  prefetch_queue queue_;
};

}  // namespace meniscus::detail
