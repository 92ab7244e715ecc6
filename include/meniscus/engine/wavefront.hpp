#pragma once
/// The fused sweep of one thread: all stages move through a tile together, each as far ahead as it reaches.

#include <meniscus/engine/link_mender.hpp>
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
  wavefront(const storage<T>& store, const plan& sweep, sweep_kind kind, const std::vector<tile>& tiles)
      : store_(store),
        plan_(sweep),
        tiles_(tiles),
        rings_(store, sweep),
        slots_(store),
        size_(store.cells.size()),
        to_next_(slots_.shift(1, 0)),
        to_front_(slots_.shift(sweep.halo + 1, store.cells.dimensions() == 3 ? sweep.halo : 0)),
        shared_rows_(store.cells.blocks.is_cut(0)) {
    for (const tile& own : tiles) directories_.push_back(rings_.list(own));
    for (const auto& each : slots_.fields())
      if (const link_mender<T> mender(store, each); mender.is_needed()) menders_.push_back(mender);
    for (const loop& members :
         kind == sweep_kind::step ? shared_loops(store.graph, sweep) : separate_loops(store.graph, sweep)) {
      const int first = members[0], reach = sweep.reach[first], beyond = sweep.is_source[first] ? 0 : reach;
      pass& next = passes_.emplace_back();
      next.code = kind == sweep_kind::step ? &store.stages[first].shared : &store.stages[first].alone;
      next.reach = reach;
      next.limits = {-round_up(beyond, width), round_up(size_[0] + beyond, width)};
      for (const int stage : wall_stages(store.graph, members)) {
        const compiled_stage<T>& code = store.stages[stage];
        next.beside_wall.push_back(code.beside_wall ? &code.beside_wall : &code.alone);
        next.radius = std::max(next.radius, store.graph.stages[stage].radius());
      }
      for (const int stage : members)
        for (const field_use& use : store.graph.stages[stage].writes)
          if (sweep.is_source[stage]) next.sources.push_back(use.field);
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
    const kernel<row_job<T>>* code = nullptr;
    std::vector<const kernel<row_job<T>>*> beside_wall;
    int reach = 0, radius = 0;
    stretch limits = {};
    std::vector<int> sources;  ///< The fields that it makes from the state, if other tiles need them.

    bool is_source() const { return !sources.empty(); }
  };

  row_place<T> place(int y, int z, bool with_slots) {
    return {directory_->at(y, z),
            directory_->plane(),
            store_.shape.pitch,
            with_slots ? slots_.at(y, z, parity_) : nullptr,
            slots_.shift(y, z),
            to_next_,
            to_front_};
  }

  void prepare_row(int y, int z) {
    enter(y, z);
    for (const pass& next : passes_) {
      if (!next.is_source()) continue;
      run(next, y, z, place(y, z, true), next.limits);
      fill_row_halo(next, y, z);
    }
  }

  void prepare_ends(int y, int z) {
    enter(y, z);
    std::array<T*, most_fields> stored{};
    for (int field = 0; field < store_.graph.fields.size(); ++field) stored[field] = store_.row(field, y, z);
    row_place<T> at = place(y, z, true);
    at.rows = stored.data();
    for (const pass& next : passes_) {
      if (!next.is_source()) continue;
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
        const bool inside = within(y, z, 0);
        bool has_links = false;
        if (inside && task.kind == sweep_kind::step)
          for (link_mender<T>& mender : menders_)
            has_links |= mender.save(row_number(y, z), place(y, z, true));
        for (const pass& next : passes_) {
          const int j = y + next.reach, k = z + next.reach * deep;
          if (!within(j, k, next.reach) || (next.is_source() && store_.tiles.in_shell(j, k))) continue;
          run(next, j, k, place(j, k, next.is_source() || next.reach == 0), next.limits,
              has_links || (next.reach > 0 && !menders_.empty()));
          if (next.is_source()) fill_row_halo(next, j, k);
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

  /// A plane's entries of the directory leave the nearer caches before the next loop comes for them.
  void prefetch_entries(int y, int z, int radius) const {
    const int planes = store_.cells.dimensions() == 3 ? radius : 0;
    for (int k = z - planes; k <= z + planes; ++k)
      for (int column = 0; column < directory_->columns; column += line_bytes / sizeof(T*))
        prefetch(directory_->at(y, k) + column);
  }

  void run(const pass& next, int y, int z, const row_place<T>& at, stretch limits, bool has_links = false) {
    prefetch_entries(y + next.radius + 2, z, next.radius);
    row_job<T> job{at, store_.walls.stretches(y, z), {}, limits, has_links};
    if (job.cells.empty()) return;
    if (next.radius > 0) job.beside_wall = store_.walls.stretches(y, z, next.radius);
    if (!job.beside_wall.empty())
      for (const auto* code : next.beside_wall) (*code)({at, job.beside_wall, {}, limits, false});
    (*next.code)(job);
  }

  /// Completes a row of a source along x: from its own images, or from what other ranks have sent.
  void fill_row_halo(const pass& source, int y, int z) const {
    const bool sent = shared_rows_ && !store_.tiles.in_shell(y, z);
    for (const int field : source.sources) {
      const field_info& info = store_.graph.fields[field];
      T* row = directory_->at(y, z)[field];
      for (int component = 0; component < info.components; ++component, row += store_.shape.pitch) {
        for (const auto& [x, image, mirrors] : store_.row_images)
          row[x] = mirrors != 0 && changes_sign(info.odd_axes(component), mirrors) ? -row[image] : row[image];
        if (!sent) continue;
        for (const int x : {-store_.halo, size_[0]})
          std::copy_n(store_.arrays[field].at({x, y, z}, component), store_.halo, row + x);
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
  cell_index size_;
  std::ptrdiff_t to_next_, to_front_;
  bool shared_rows_;
  std::vector<directory<T>> directories_;
  std::vector<link_mender<T>> menders_;
  std::vector<pass> passes_;
  const directory<T>* directory_ = nullptr;
  int parity_ = 0;
  std::vector<double> shown_;
};

}  // namespace meniscus::detail
