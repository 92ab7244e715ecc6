#pragma once
/// The fused sweep of one thread: all stages move through a tile together, each as far ahead as it reaches.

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
  wavefront(storage<T>& store, const plan& sweep)
      : store_(store),
        plan_(sweep),
        rings_(store, sweep),
        size_(store.cells.size()),
        prefetcher_(store, sweep) {
    std::size_t longest = rows_within(2, 3);
    for (int field = 0; field < store.graph.fields.size(); ++field) {
      longest += 2 * std::max(store.graph.fields[field].components, rows_within(2, 3));
      if (store.populations[field]) streamed_.push_back({field, store.populations[field].get(), {}, {}});
    }
    table_.resize(longest);
    for (streamed& each : streamed_) each.slots.resize(store.graph.fields[each.field].components);
  }

  /// Works out the sources in the tile's share of the shell, and at the ends of rows that ranks share.
  void prepare(const tile& own, int parity) {
    rings_.move_to(own);
    parity_ = parity;
    const bool shared_rows = store_.cells.blocks.is_cut(0);
    const int end = round_up(size_[0], width), edge = std::min(end, round_up(store_.halo, width));
    for (int z = own.rows.begin[2]; z < own.rows.end[2]; ++z)
      for (int y = own.rows.begin[1]; y < own.rows.end[1]; ++y) {
        const bool whole = store_.tiles.in_shell(y, z);
        if (!whole && !shared_rows) continue;
        enter(y, z);
        for (const int stage : plan_.order) {
          if (!plan_.is_source[stage]) continue;
          run(stage, y, z, {0, whole ? end : edge}, true);
          if (whole) fill_row_halo(stage, y, z);
          if (!whole) run(stage, y, z, {std::max(0, size_[0] - store_.halo) / width * width, end}, true);
        }
      }
  }

  void sweep(const tile& own, int parity, const sweep_task& task) {
    rings_.move_to(own);
    parity_ = parity;
    const int lead = plan_.halo, deep = store_.cells.dimensions() == 3 ? 1 : 0;
    const auto within = [&](int y, int z, int reach) {
      return y >= own.rows.begin[1] - reach && y < own.rows.end[1] + reach &&
             z >= own.rows.begin[2] - reach && z < own.rows.end[2] + reach;
    };
    for (int z = own.rows.begin[2] - 2 * lead * deep; z < own.rows.end[2]; ++z)
      for (int y = own.rows.begin[1] - 2 * lead; y < own.rows.end[1]; ++y) {
        if (within(y + lead, z + lead * deep, 0) && !is_prepared(y + lead, z + lead * deep))
          enter(y + lead, z + lead * deep);
        prefetcher_.aim(own, y, z, parity);
        const bool inside = within(y, z, 0);
        if (inside && task.kind == sweep_kind::step) save_arrivals(y, z);
        for (const int stage : plan_.order) {
          const int reach = plan_.reach[stage];
          if (within(y + reach, z + reach * deep, reach)) advance(stage, y + reach, z + reach * deep);
        }
        if (inside) finish_row(y, z, task);
      }
  }

 private:
  static constexpr int width = batch<T>::size;

  struct streamed {
    int field;
    population_store<T>* store;
    std::vector<T*> slots;
    std::vector<T> arrived;  ///< For each set and mended link of the row at the back of the front.
  };

  bool is_prepared(int y, int z) const {
    return store_.cells.blocks.is_cut(0) || store_.tiles.in_shell(y, z);
  }

  void enter(int y, int z) {
    for (streamed& each : streamed_) {
      each.store->find_slots(y, z, parity_, each.slots.data());
      each.store->enter(each.store->row_number(y, z), parity_, each.slots.data());
    }
  }

  void advance(int stage, int y, int z) {
    const int reach = plan_.reach[stage];
    if (store_.stages[stage].links != nullptr) return;
    if (!plan_.is_source[stage])
      return run(stage, y, z, {-round_up(reach, width), round_up(size_[0] + reach, width)}, false);
    if (store_.tiles.in_shell(y, z)) return;
    run(stage, y, z, {0, round_up(size_[0], width)}, false);
    fill_row_halo(stage, y, z);
  }

  /// Lists the rows of a stage in `table_`, and returns their end.
  T** list_rows(const stage_info& info, int y, int z, bool into_shell) {
    T** next = table_.data();
    for (const auto* uses : {&info.reads, &info.writes})
      for (const field_use& use : *uses) {
        if (const auto& populations = store_.populations[use.field]) {
          populations->find_slots(y, z, parity_, next);
          next += store_.graph.fields[use.field].components;
        } else if (use.radius == 0) {
          *next++ = into_shell ? rings_.stored_row(use.field, y, z) : rings_.row(use.field, y, z);
        } else {
          rings_.for_each_row_near(y, z, use.radius,
                                   [&](int j, int k) { *next++ = rings_.row(use.field, j, k); });
        }
      }
    return next;
  }

  void run(int stage, int y, int z, stretch limits, bool into_shell) {
    row_job<T> job{table_.data(), store_.shape.pitch, store_.walls.stretches(y, z), limits,
                   prefetcher_.queue_for(stage)};
    if (job.stretches.empty()) return;
    const stage_info& info = store_.graph.stages[stage];
    const compiled_stage<T>& code = store_.stages[stage];
    T** next = list_rows(info, y, z, into_shell);
    code.bulk(code.body.get(), job);
    if (code.beside_wall == nullptr) return;
    job.stretches = store_.walls.stretches(y, z, info.radius());
    if (job.stretches.empty()) return;
    rings_.for_each_row_near(y, z, info.radius(),
                             [&](int j, int k) { *next++ = store_.walls.closeness(j, k); });
    code.beside_wall(code.body.get(), job);
  }

  /// Completes a row of a source along x: from its own images, or from what other ranks have sent.
  void fill_row_halo(int stage, int y, int z) const {
    const bool sent = store_.cells.blocks.is_cut(0) && !store_.tiles.in_shell(y, z);
    for (const field_use& use : store_.graph.stages[stage].writes) {
      const field_info& info = store_.graph.fields[use.field];
      T* row = rings_.row(use.field, y, z);
      for (int component = 0; component < info.components; ++component, row += store_.shape.pitch) {
        for (const auto& [x, image, mirrors] : store_.row_images)
          row[x] = mirrors != 0 && changes_sign(info.odd_axes(component), mirrors) ? -row[image] : row[image];
        if (!sent) continue;
        for (const int x : {-store_.halo, size_[0]})
          std::copy_n(store_.arrays[use.field].at({x, y, z}, component), store_.halo, row + x);
      }
    }
  }

  void save_arrivals(int y, int z) {
    for (streamed& each : streamed_) {
      const link_table& table = each.store->links();
      const std::size_t row = each.store->row_number(y, z), first = table.first_mended[row],
                        end = table.first_mended[row + 1];
      each.arrived.clear();
      if (first == end) continue;
      each.store->find_slots(y, z, parity_, each.slots.data());
      for (int set = 0; set < each.store->sets(); ++set)
        for (std::size_t k = first; k < end; ++k)
          each.arrived.push_back(each.slots[set * each.store->directions() +
                                            opposite(table.mended[k].direction)][table.mended_x[k]]);
    }
  }

  /// Runs the link stages of one field of populations.
  void mend(streamed& each, int y, int z) {
    const link_table& table = each.store->links();
    const std::size_t first = table.first_mended[each.store->row_number(y, z)],
                      count = each.arrived.size() / each.store->sets();
    returned_.resize(count);
    for (const int stage : plan_.order) {
      const compiled_stage<T>& code = store_.stages[stage];
      if (code.links == nullptr || store_.graph.stages[stage].reads[0].field != each.field) continue;
      list_rows(store_.graph.stages[stage], y, z, false);
      for (int set = 0; set < each.store->sets(); ++set) {
        code.links(code.body.get(),
                   {table_.data(), store_.shape.pitch, std::span(table.mended).subspan(first, count),
                    &table.mended_x[first], set, &each.arrived[set * count], returned_.data()});
        for (std::size_t k = 0; k < count; ++k)
          each.store->waiting(1 - parity_, table.mended_place[first + k], set) = returned_[k];
      }
    }
  }

  void finish_row(int y, int z, const sweep_task& task) {
    for (streamed& each : streamed_) {
      each.store->find_slots(y, z, parity_, each.slots.data());
      const std::size_t row = each.store->row_number(y, z);
      if (task.kind == sweep_kind::start) each.store->adopt(row, parity_, each.slots.data());
      if (task.kind != sweep_kind::step) continue;
      each.store->leave(row, parity_, each.slots.data());
      if (!each.arrived.empty()) mend(each, y, z);
    }
    if (task.kind == sweep_kind::view) show(y, z, task);
  }

  void show(int y, int z, const sweep_task& task) {
    const auto& populations = store_.populations[task.field];
    if (populations) populations->find_slots(y, z, parity_, table_.data());
    for (int component = 0; component < store_.graph.fields[task.field].components; ++component) {
      const T* const row =
          populations ? table_[component] : rings_.row(task.field, y, z) + component * store_.shape.pitch;
      shown_.assign(row, row + size_[0]);
      (*task.read)(store_.cells.part.begin + cell_index{0, y, z}, component, shown_);
    }
  }

  storage<T>& store_;
  const plan& plan_;
  rings<T> rings_;
  cell_index size_;
  prefetcher<T> prefetcher_;
  int parity_ = 0;
  std::vector<streamed> streamed_;
  std::vector<T*> table_;
  std::vector<T> returned_;
  std::vector<double> shown_;
};

}  // namespace meniscus::detail
