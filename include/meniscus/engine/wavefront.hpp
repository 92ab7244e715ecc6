#pragma once
/// The fused sweep of one thread: all stages move through a tile together, each as far ahead as it reaches.

#include <meniscus/engine/link_mender.hpp>
#include <meniscus/engine/prefetcher.hpp>
#include <meniscus/engine/rings.hpp>

namespace meniscus::detail {

enum class sweep_kind { step, start, view };

/// What a sweep is for. A view shows `field` to `read`.
struct sweep_task {
  sweep_kind kind;
  int field = -1;
  const row_reader* read = nullptr;
};

template <std::floating_point T>
class wavefront {
 public:
  wavefront(const storage<T>& store, const plan& sweep, const std::vector<tile>& tiles)
      : store_(store),
        plan_(sweep),
        tiles_(tiles),
        rings_(store, sweep),
        slots_(store),
        prefetcher_(store, sweep, slots_),
        size_(store.cells.size()),
        shared_rows_(store.cells.blocks.is_cut(0)) {
    for (const tile& own : tiles) directories_.push_back(rings_.list(own));
    for (const auto& each : slots_.fields())
      if (const link_mender<T> mender(store, each); mender.is_needed()) menders_.push_back(mender);
    for (const int stage : sweep.order) {
      const stage_info& info = store.graph.stages[stage];
      const int reach = sweep.reach[stage], beyond = sweep.is_source[stage] ? 0 : reach;
      if (info.role != stage_role::linking)
        passes_.push_back({stage,
                           reach,
                           info.radius(),
                           sweep.is_source[stage],
                           {-round_up(beyond, width), round_up(size_[0] + beyond, width)}});
    }
  }

  /// Works out the sources in this thread's share of the shell, and at the ends of rows that ranks share.
  void prepare(int parity) {
    parity_ = parity;
    for (std::size_t k = 0; k < tiles_.size(); ++k) {
      const region& rows = tiles_[k].rows;
      directory_ = &directories_[k];
      for (int z = rows.begin[2]; z < rows.end[2]; ++z)
        for (int y = rows.begin[1]; y < rows.end[1]; ++y) {
          if (store_.tiles.in_shell(y, z))
            prepare_row(y, z);
          else if (shared_rows_)
            prepare_ends(y, z);
        }
    }
  }

  /// Sweeps the tiles that wait for other ranks, or those that do not.
  void sweep(int parity, const sweep_task& task, bool waiting) {
    parity_ = parity;
    for (std::size_t k = 0; k < tiles_.size(); ++k) {
      directory_ = &directories_[k];
      if (tiles_[k].waits == waiting) sweep_tile(tiles_[k].rows, task);
    }
  }

 private:
  static constexpr int width = batch<T>::size;

  struct pass {
    int stage, reach, radius;
    bool is_source;
    stretch limits;
  };

  row_place<T> place(int y, int z, bool with_slots) {
    return {directory_->at(y, z), directory_->plane(), store_.shape.pitch,
            with_slots ? slots_.at(y, z, parity_) : nullptr, slots_.shift(y, z)};
  }

  void prepare_row(int y, int z) {
    enter(y, z);
    prefetcher_.aim_next(y, z, parity_);
    for (const pass& next : passes_) {
      if (!next.is_source) continue;
      run(next, y, z, place(y, z, true), next.limits);
      fill_row_halo(next, y, z);
    }
  }

  void prepare_ends(int y, int z) {
    enter(y, z);
    prefetcher_.rest();
    std::array<T*, most_fields> stored{};
    for (int field = 0; field < store_.graph.fields.size(); ++field) stored[field] = store_.row(field, y, z);
    row_place<T> at = place(y, z, true);
    at.rows = stored.data();
    for (const pass& next : passes_) {
      if (!next.is_source) continue;
      run(next, y, z, at, {0, std::min(next.limits.end, round_up(store_.halo, width))});
      run(next, y, z, at, {std::max(0, size_[0] - store_.halo) / width * width, next.limits.end});
    }
  }

  void sweep_tile(const region& rows, const sweep_task& task) {
    const int lead = plan_.halo, deep = store_.cells.dimensions() == 3 ? 1 : 0;
    const auto within = [&](int y, int z, int reach) {
      return y >= rows.begin[1] - reach && y < rows.end[1] + reach && z >= rows.begin[2] - reach &&
             z < rows.end[2] + reach;
    };
    for (int z = rows.begin[2] - 2 * lead * deep; z < rows.end[2]; ++z)
      for (int y = rows.begin[1] - 2 * lead; y < rows.end[1]; ++y) {
        if (const int j = y + lead, k = z + lead * deep;
            within(j, k, 0) && !shared_rows_ && !store_.tiles.in_shell(j, k))
          enter(j, k);
        prefetcher_.aim_front(y, z, parity_);
        const bool inside = within(y, z, 0);
        if (inside && task.kind == sweep_kind::step)
          for (link_mender<T>& mender : menders_) mender.save(row_number(y, z), place(y, z, true));
        for (const pass& next : passes_) {
          const int j = y + next.reach, k = z + next.reach * deep;
          if (!within(j, k, next.reach) || (next.is_source && store_.tiles.in_shell(j, k))) continue;
          run(next, j, k, place(j, k, next.is_source || next.reach == 0), next.limits);
          if (next.is_source) fill_row_halo(next, j, k);
        }
        if (inside) finish_row(y, z, task);
      }
  }

  std::size_t row_number(int y, int z) const { return std::size_t(z) * size_[1] + y; }

  void enter(int y, int z) {
    T* const* const slots = slots_.at(y, z, parity_);
    for (const auto& each : slots_.fields())
      each.store->enter(row_number(y, z), parity_, slots + each.first_slot);
  }

  void run(const pass& next, int y, int z, const row_place<T>& at, stretch limits) {
    row_job<T> job{at, store_.walls.stretches(y, z), limits, prefetcher_.queue_for(next.stage)};
    if (job.stretches.empty()) return;
    const compiled_stage<T>& code = store_.stages[next.stage];
    code.bulk(code.body.get(), job);
    if (next.radius == 0) return;
    job.stretches = store_.walls.stretches(y, z, next.radius);
    if (!job.stretches.empty()) code.beside_wall(code.body.get(), job);
  }

  /// Completes a row of a source along x: from its own images, or from what other ranks have sent.
  void fill_row_halo(const pass& source, int y, int z) const {
    const bool sent = shared_rows_ && !store_.tiles.in_shell(y, z);
    for (const field_use& use : store_.graph.stages[source.stage].writes) {
      const field_info& info = store_.graph.fields[use.field];
      T* row = directory_->at(y, z)[use.field];
      for (int component = 0; component < info.components; ++component, row += store_.shape.pitch) {
        for (const auto& [x, image, mirrors] : store_.row_images)
          row[x] = mirrors != 0 && changes_sign(info.odd_axes(component), mirrors) ? -row[image] : row[image];
        if (!sent) continue;
        for (const int x : {-store_.halo, size_[0]})
          std::copy_n(store_.arrays[use.field].at({x, y, z}, component), store_.halo, row + x);
      }
    }
  }

  void finish_row(int y, int z, const sweep_task& task) {
    const row_place<T> at = place(y, z, true);
    if (task.kind == sweep_kind::view) return show(y, z, at, task);
    for (const auto& each : slots_.fields()) {
      if (task.kind == sweep_kind::start)
        each.store->adopt(row_number(y, z), parity_, at.slots + each.first_slot);
      else
        each.store->leave(row_number(y, z), parity_, at.slots + each.first_slot);
    }
    if (task.kind == sweep_kind::step)
      for (link_mender<T>& mender : menders_) mender.mend(row_number(y, z), at, parity_);
  }

  void show(int y, int z, const row_place<T>& at, const sweep_task& task) {
    const field_info& info = store_.graph.fields[task.field];
    for (int component = 0; component < info.components; ++component) {
      const T* const row = info.lasts == lifetime::streamed
                               ? at.slots[store_.graph.first_slot(task.field) + component] + at.shift
                               : at.rows[task.field] + component * at.pitch;
      shown_.assign(row, row + size_[0]);
      (*task.read)(store_.cells.part.begin + cell_index{0, y, z}, component, shown_);
    }
  }

  const storage<T>& store_;
  const plan& plan_;
  const std::vector<tile>& tiles_;
  rings<T> rings_;
  slot_finder<T> slots_;
  prefetcher<T> prefetcher_;
  cell_index size_;
  bool shared_rows_;
  std::vector<directory<T>> directories_;
  std::vector<link_mender<T>> menders_;
  std::vector<pass> passes_;
  const directory<T>* directory_ = nullptr;
  int parity_ = 0;
  std::vector<double> shown_;
};

}  // namespace meniscus::detail
