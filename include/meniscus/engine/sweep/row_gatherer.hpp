#pragma once
/// The end of a step for one row: what has arrived in its cells becomes their state.

#include <meniscus/engine/sleep/near_lines.hpp>
#include <meniscus/engine/sweep/column_edges.hpp>
#include <meniscus/engine/sweep/runaway_watch.hpp>

namespace meniscus::detail {

/// For the sweep of one thread.
template <std::floating_point T>
class row_gatherer {
 public:
  [[gnu::cold]] row_gatherer(const storage<T>& store, const plan& step, near_lines<T>& near)
      : store_(store), near_(near), edges_(store) {
    for (const int stage : step.order)
      if (const row_kernel<T> code = store.kernels[stage].gather)
        (store.graph.stages[stage].sleeps ? sleeping_ : restless_).kernels.push_back(code);
    for (int field = 0; field < store.graph.fields.size(); ++field) {
      const field_info& info = store.graph.fields[field];
      for (int k = 0; k < info.values && info.is_state() && (step.writer[field] < 0 || info.trace > 0); ++k)
        (info.trace > 0 ? sleeping_ : restless_)
            .carried.push_back((store.graph.first_value(field) + k) * batch<T>::size);
    }
  }

  /// Call before the sweep of each tile. `watch` may be null.
  void enter(const region& tile, int parity, runaway_watch<T>* watch) {
    limits_ = {tile.begin[0], round_up(tile.end[0], batch<T>::size)}, parity_ = parity, watch_ = watch;
    edges_.enter(tile);
  }

  /// `at` is the place of the row before the step.
  void gather(const row_place<T>& at, int y, int z) {
    const std::span<const stretch> all = store_.walls.stretches(y, z);
    const line_bits lines = near_.in_row(y, z);
    const T* const next_row = store_.state.row(1 - parity_, y + 1, z);
    row_job<T> job{at, all, no_cells, limits_, false};
    job.at.state = store_.state.row(1 - parity_, y, z), job.at.ahead = &next_row;

    const bool is_in_place = at.state == job.at.state;
    if (is_in_place) edges_.prepare(at.state, y, z);
    if (!is_in_place && !restless_.carried.empty()) carry(restless_, at.state, job.at.state, all);
    if (!is_in_place && !sleeping_.carried.empty())
      carry(sleeping_, at.state, job.at.state, near_.select(all, near_.differing(y, z, lines)));
    for (const row_kernel<T> code : restless_.kernels) code(nullptr, job);
    if (!sleeping_.carried.empty()) {
      job.cells = near_.select(all, lines);
      if (!job.cells.empty())
        for (const row_kernel<T> code : sleeping_.kernels) code(nullptr, job);
      near_.note(parity_, y, z, job);
      job.cells = all;
    }
    if (watch_ != nullptr) watch_->look(store_, job, store_.cells.part.begin + cell_index{0, y, z});
    if (is_in_place) edges_.hold_back();
  }

 private:
  /// Some fields of the state.
  struct part {
    std::vector<row_kernel<T>> kernels;
    /// The places in a batch of the values that outlast a step: those that no stage writes, or that can
    /// sleep.
    std::vector<std::ptrdiff_t> carried;
  };

  /// From one copy of a row to the other.
  void carry(const part& fields, const T* from, T* to, std::span<const stretch> cells) const {
    for_each_batch<T>(cells, limits_, [&](std::ptrdiff_t /*x*/, std::ptrdiff_t place) {
      const std::ptrdiff_t first = place * store_.model.record;
      for (const std::ptrdiff_t value : fields.carried)
        store_batch(load_value<batch<T>>(from + first + value), to + first + value);
    });
  }

  const storage<T>& store_;
  near_lines<T>& near_;
  column_edges<T> edges_;
  part restless_, sleeping_;

  stretch limits_ = {};
  int parity_ = 0;
  runaway_watch<T>* watch_ = nullptr;
};

}  // namespace meniscus::detail
