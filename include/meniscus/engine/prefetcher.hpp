#pragma once
/// Keeps the memory bus busy while stages compute: they ask, a few lines at a time, for the rows that come
/// next.

#include <meniscus/engine/slot_finder.hpp>

namespace meniscus::detail {

/// A request for a line that is never read does no harm, so rows at the edges get no special care.
template <std::floating_point T>
class prefetcher {
 public:
  prefetcher(const storage<T>& store, const plan& sweep, const slot_finder<T>& slots)
      : slots_(slots), length_(store.cells.size()[0]) {
    if (double(state_bytes(store.graph, sizeof(T))) * double(store.cells.part.cells()) < cached_bytes) return;
    // In three dimensions a row waits for whole planes before it collides, and has left the nearer caches by
    // then.
    const bool three_d = store.cells.dimensions() == 3;
    std::vector<std::ptrdiff_t> rows{slots.shift(sweep.halo + 1, three_d ? sweep.halo : 0)};
    if (three_d) rows.push_back(slots.shift(1, 0));
    front_ = list(store.graph, sweep, rows, false);
    next_ = list(store.graph, sweep, {slots.shift(1, 0)}, true);
  }

  /// The back of the front is at this row.
  void aim_front(int y, int z, int parity) { aim(front_, y, z, parity); }
  /// Only the sources run, on this row and then on the next.
  void aim_next(int y, int z, int parity) { aim(next_, y, z, parity); }
  void rest() { queue_.end = queue_.next; }

  prefetch_queue* queue_for(int stage) {
    queue_.each_batch = aimed_->shares[stage];
    return &queue_;
  }

 private:
  /// A state below this size stays in the cache.
  static constexpr double cached_bytes = 8 << 20;

  struct requests {
    std::array<std::vector<std::int32_t>, 2> lines;  ///< By parity.
    std::array<int, most_stages> shares{};           ///< The lines that each stage asks for with a batch.
  };

  void aim(const requests& wanted, int y, int z, int parity) {
    const std::vector<std::int32_t>& lines = wanted.lines[parity];
    if (lines.empty()) return;
    aimed_ = &wanted;
    queue_ = {reinterpret_cast<const char*>(slots_.shared(0)[0] + slots_.shift(y, z)), lines.data(),
              lines.data() + lines.size()};
  }

  /// Either the sources or the other stages share the requests, by the values that they read and write.
  requests list(const stage_graph& graph, const plan& sweep, const std::vector<std::ptrdiff_t>& rows,
                bool sources) const {
    requests result;
    const auto line_of = [](const T* value) { return reinterpret_cast<std::intptr_t>(value) / line_bytes; };
    for (int parity = 0; parity < 2; ++parity) {
      std::vector<std::int32_t>& lines = result.lines[parity];
      for (const T* slot : slots_.shared(parity))
        for (const std::ptrdiff_t row : rows)
          for (auto line = line_of(slot + row); line <= line_of(slot + row + length_ - 1); ++line)
            lines.push_back(
                static_cast<std::int32_t>((line - line_of(slots_.shared(0)[0])) * (line_bytes / 8)));
      lines.resize(round_up(lines.size(), prefetch_queue::unit));
    }
    std::array<double, most_stages> work{};
    for (const int stage : sweep.order) {
      const stage_info& info = graph.stages[stage];
      if (info.role == stage_role::linking || sweep.is_source[stage] != sources) continue;
      for (const field_use& use : info.reads)
        work[stage] +=
            graph.fields[use.field].components * std::pow(2 * use.radius + 1, graph.dimensions - 1);
      for (const field_use& use : info.writes) work[stage] += 2 * graph.fields[use.field].components;
    }
    const double each_batch = double(result.lines[1].size()) * batch<T>::size / length_;
    const double total = std::max(1.0, std::accumulate(work.begin(), work.end(), 0.0));
    for (const int stage : sweep.order)
      result.shares[stage] =
          round_up(static_cast<int>(std::ceil(each_batch * work[stage] / total)), prefetch_queue::unit);
    return result;
  }

  const slot_finder<T>& slots_;
  int length_;
  requests front_, next_;
  const requests* aimed_ = &front_;
  prefetch_queue queue_;
};

}  // namespace meniscus::detail
