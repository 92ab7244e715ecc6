#pragma once
/// The fused sweep of one thread: all stages move through a tile together, each as far ahead as it reaches.

#include <meniscus/engine/sleep/near_lines.hpp>
#include <meniscus/engine/sweep/column_edges.hpp>
#include <meniscus/engine/sweep/face_images.hpp>
#include <meniscus/engine/sweep/rings.hpp>
#include <meniscus/engine/sweep/runaway_watch.hpp>

namespace meniscus::detail {

/// A `step` collides the tile and one more cell all round, and gathers the tile. A `trial` collides as a step
/// does, and leaves the state alone. A `single` pass covers just the tile: it starts a run, or shows a field.
enum class sweep_kind { step, trial, single };

template <std::floating_point T>
class wavefront {
 public:
  /// Sees each row of a tile once all stages have run on it. `count` is its number in the sweep of the tile.
  using row_visitor = function_ref<void(const wavefront&, const region& tile, int y, int z, int count)>;

  [[gnu::cold]] wavefront(storage<T>& store, const plan& sweep, bool streams, int share)
      : store_(store),
        plan_(sweep),
        share_(share),
        overlap_(streams ? 1 : 0),
        deep_(store.cells.dimensions() == 3 ? 1 : 0),
        rings_(store, sweep, streams),
        near_(store),
        edges_(store),
        faces_{{{store.cells, 0, store.state.has_ghost_columns()},
                {store.cells, 1, true},
                {store.cells, 2, true}}} {
    for (const loop& members :
         streams ? shared_loops(store.graph, sweep) : separate_loops(store.graph, sweep))
      add_pass(members, streams);
    for (int field = 0; field < store.graph.fields.size() && streams; ++field)
      if (const field_info& info = store.graph.fields[field];
          info.is_state() && (sweep.writer[field] < 0 || info.trace > 0))
        for (int k = 0; k < info.values; ++k)
          carried_[info.trace > 0].push_back((store.graph.first_value(field) + k) * width);
    if (streams) passed_.resize(widest_tile(sizeof(T)) + 2);
    if (streams && store.cells.geometry.is_periodic(0) && !store.state.has_ghost_columns()) list_wrapped();
  }

  [[gnu::noinline]] void sweep(sweep_kind kind, int parity, const row_visitor& visit,
                               runaway_watch<T>* watch = nullptr) {
    watch_ = watch, kind_ = kind, parity_ = parity, stages_ = store_.stages.addresses.data();
    const std::vector<region>& bands = store_.tiles.bands(share_);
    const int columns = store_.tiles.columns();
    for (int band = 0; band < std::ssize(bands); ++band)
      for (int column = 0; column < columns; ++column) {
        enter(store_.tiles.tile(bands[band], column));
        if (kind == sweep_kind::step) edges_.enter(tile_);
        if (!gathers_[1].empty())
          near_.enter(parity, column, tile_, tile_.grown(plan_.halo + 1, store_.cells.dimensions()));
        sweep_tile(store_.links[share_][band * columns + column], visit);
      }
  }

  /// Cell 0 of a transient field in a row that is being visited.
  const T* row(int field, int y, int z) const { return rings_.row(field, place(y, z)); }
  const T* populations() const { return rings_.populations(); }

 private:
  static constexpr int width = batch<T>::size;
  /// With `{}` in its place, g++ would clear a whole `row_job` before it fills it.
  static constexpr std::span<const stretch> no_cells = {};
  /// The list of copies at walls is fetched eight cache lines ahead, which hides the latency of the memory.
  static constexpr int copies_ahead = 8 * line_bytes / sizeof(link_copy);

  /// A value of a row that is a copy of another. Both are counted from cell 0 of its field's first component.
  struct row_image {
    int field;
    std::ptrdiff_t at, image;
    T sign;
  };

  /// A population that crosses the periodic end of a row, as places in its ring.
  struct wrapped_slot {
    std::size_t first;
    int group, row, at, image;
  };

  /// A ring that a loop writes, for other loops to read.
  struct output {
    int field, components;
    int group = -1;  ///< Of the ring of a state field.
    written_lines written = {};
  };

  /// One loop of stages.
  struct pass {
    row_kernel<T> code = nullptr;
    int reach = 0, radius = 0;
    std::vector<int> spread;  ///< The fields that it writes and that are read from other cells.
    std::vector<int> given;   ///< The given fields that it reads, and that are set.
    bool sleeps = false;
    std::vector<output> outputs;  ///< If it sleeps.
    // For the present tile:
    region range;
    stretch limits = {};
    std::vector<row_image> images;
  };

  [[gnu::cold]] void add_pass(const loop& members, bool is_fused) {
    const stage_graph& graph = store_.graph;
    pass& next = passes_.emplace_back();
    next.code = is_fused ? store_.kernels[members[0]].shared : store_.kernels[members[0]].alone;
    next.reach = plan_.reach[members[0]];
    next.radius = radius_of(graph, members);
    next.sleeps = is_fused && graph.stages[members[0]].sleeps;
    for (const int stage : members) {
      for (const field_use& use : graph.stages[stage].reads)
        if (!store_.given[use.field].empty() && store_.cells.geometry.solids() > 0 &&
            std::ranges::count(next.given, use.field) == 0)
          next.given.push_back(use.field);
      for (const field_use& use : graph.stages[stage].writes) {
        if (plan_.radius[use.field] > 0) next.spread.push_back(use.field);
        if (next.sleeps) list_outputs(next, members, use.field);
      }
      if (const row_kernel<T> code = store_.kernels[stage].gather) gathers_[next.sleeps].push_back(code);
    }
  }

  [[gnu::cold]] void list_outputs(pass& next, const loop& members, int field) const {
    const field_info& info = store_.graph.fields[field];
    if (readers_outside(store_.graph, plan_, members, field) != readers::none && !info.is_state())
      next.outputs.push_back({field, info.components});
    for (int group = 0; group < groups_in(store_.graph.dimensions) && info.is_state(); ++group)
      if (const int components = store_.slots.components_in(info, group); components > 0)
        next.outputs.push_back({field, components, group});
  }

  [[gnu::cold]] void list_wrapped() {
    const int length = store_.cells.size()[0];
    for (int field = 0; field < store_.graph.fields.size(); ++field) {
      const field_info& info = store_.graph.fields[field];
      for (int k = 0; k < info.components && info.lasts == lifetime::streamed; ++k) {
        const int i = k % info.directions, step = info.velocity[i][0];
        const slot own = slot::of(info.velocity, info.directions, i, store_.graph.dimensions);
        if (step != 0)
          wrapped_[info.trace > 0].push_back({store_.slots.at(field, k / info.directions, i, 0, 1), own.group,
                                              own.members * info.sets() * store_.pitch,
                                              step > 0 ? -1 : length, step > 0 ? length - 1 : 0});
      }
    }
  }

  void enter(const region& tile) {
    tile_ = tile;
    for (pass& next : passes_) {
      next.range = tile.grown(next.reach + overlap_, store_.cells.dimensions());
      next.limits = {-round_up(std::max(0, -std::max(next.range.begin[0], faces_[0].begin())), width) +
                         std::max(0, next.range.begin[0]) / width * width,
                     round_up(std::min(next.range.end[0], faces_[0].end()), width)};
      for (output& each : next.outputs)
        each.written.enter(each.group >= 0
                               ? ring_rows(each.group, next.range.extent(1))
                               : plan_.depth[each.field] *
                                     (deep_ != 0 && plan_.depth[each.field] > 1 ? next.range.extent(1) : 1));
      next.images.clear();
      for (const int field : next.spread)
        for (const face_images::ghost& each : faces_[0].ghosts()) {
          if (each.distance > plan_.radius[field] || each.at < next.range.begin[0] ||
              each.at >= next.range.end[0])
            continue;
          const field_info& info = store_.graph.fields[field];
          for (int k = 0; k < info.components; ++k)
            next.images.push_back({field, k * store_.pitch + each.at, k * store_.pitch + each.image,
                                   T(changes_sign(info.odd_axes(k), unsigned{each.is_mirrored}) ? -1 : 1)});
        }
    }
  }

  row_place<T> place(int y, int z) const {
    return {rings_.fields(), deep_ != 0 ? z : y,     deep_ * y,
            tile_.begin[0],  deep_ * tile_.begin[1], store_.state.row(parity_, y, z),
            ahead_.data(),   ring_row_.data(),       store_.walls.closeness(y, z),
            overlap_ > 0};
  }

  static bool has_row(const region& rows, int y, int z) {
    return y >= rows.begin[1] && y < rows.end[1] && z >= rows.begin[2] && z < rows.end[2];
  }

  /// The cost of a row decides the rate of a narrow box, so all that a row needs is inlined here.
  [[gnu::noinline, gnu::flatten]] void sweep_tile(typename storage<T>::tile_links& links,
                                                  const row_visitor& visit) {
    const region swept = tile_.grown(overlap_, store_.cells.dimensions());
    const int lead = plan_.halo, groups = groups_in(store_.cells.dimensions());
    std::array<int, most_groups> length{};
    for (int group = 0; group < groups; ++group) length[group] = ring_rows(group, swept.extent(1));
    ring_row_.fill(0);
    int count = 0;
    for (int z = swept.begin[2] - 2 * lead * deep_; z < swept.end[2]; ++z)
      for (int y = swept.begin[1] - 2 * lead; y < swept.end[1]; ++y) {
        const bool streams = overlap_ > 0 && has_row(swept, y, z);
        const bool has_links =
            streams && std::any_of(links.menders.begin(), links.menders.end(),
                                   [&](const auto& mender) { return mender.has_links(count); });
        if (overlap_ > 0) look_ahead(swept, y, z);
        if (has_row(swept.grown(lead, store_.cells.dimensions()), y + lead + 1, z + lead * deep_) &&
            store_.cells.geometry.solids() > 0)
          store_.walls.expect_walls(y + lead + 1, z + lead * deep_);
        for (pass& next : passes_)
          if (const int j = y + next.reach, k = z + next.reach * deep_; has_row(next.range, j, k))
            run(next, j, k, has_links || (next.reach > 0 && !links.menders.empty()));
        if (visit && has_row(tile_, y, z)) visit(*this, tile_, y, z, count);
        if (!streams) continue;

        T* const slots = rings_.populations();
        wrap(wrapped_[0]);
        if (!wrapped_[1].empty() && near_.has_ends(near_.in_row(y, z))) wrap(wrapped_[1]);
        for (const link_mender<T>& mender : links.menders)
          mender.clear(count, passed_.data(), tile_.begin[0] - 1);
        for (link_mender<T>& mender : links.menders)
          mender.mend(stages_, count, place(y, z), store_.walls.stretches(y, z).data(), slots,
                      passed_.data());
        for (const link_copy& copy : links.copies[count]) {
          prefetch(&copy + copies_ahead);
          slots[copy.to] = slots[copy.from];
        }
        // The row of each ring that is filled next is the oldest, and so the one that is gathered now.
        for (int group = 0; group < groups; ++group)
          ring_row_[group] = ring_row_[group] + 1 == length[group] ? 0 : ring_row_[group] + 1;
        if (kind_ == sweep_kind::step && has_row(tile_, y - 1, z - deep_)) gather(y - 1, z - deep_);
        ++count;
      }
  }

  void wrap(const std::vector<wrapped_slot>& slots) const {
    for (const wrapped_slot& each : slots) {
      T* const row = rings_.populations() + each.first + ring_row_[each.group] * each.row;
      row[each.at] = row[each.image];
    }
  }

  void look_ahead(const region& swept, int y, int z) {
    for (int reach = 0; reach <= std::min(plan_.halo, prefetched_reaches - 1); ++reach) {
      const bool turns = y + 1 >= swept.end[1];
      const int j = turns ? swept.begin[1] - reach : std::max(y + 1 + reach, swept.begin[1] - reach);
      ahead_[reach] =
          store_.state.row(parity_, j, deep_ * std::max(z + reach + int{turns}, swept.begin[2] - reach));
      // The tables have an entry for each row. Those of the next plane are far away.
      if (deep_ != 0)
        store_.state.expect(y + reach, z + reach + 1), store_.walls.expect(y + reach, z + reach + 1);
    }
  }

  T* ring_row(const output& ring, const row_place<T>& at) const {
    if (ring.group < 0) return rings_.row(ring.field, at);
    return at.fields[ring.field].layers[ring.group] +
           (ring_row_[ring.group] * ring.components * store_.pitch - at.tile_x);
  }

  void run(pass& next, int y, int z, bool has_links) {
    const line_bits lines = gathers_[1].empty() ? all_lines : near_.in_row(y, z);
    const bool is_computed =
        y >= faces_[1].begin() && y < faces_[1].end() && z >= faces_[2].begin() && z < faces_[2].end();
    for (output& each : next.outputs)  // A row beyond a face may be filled with an image.
      if (const line_bits stale = each.written.replace(is_computed ? lines : all_lines) & ~lines; stale != 0)
          [[unlikely]]
        near_.clear(ring_row(each, place(y, z)), each.components, stale);
    if (is_computed && (lines != 0 || !next.sleeps)) {
      row_job<T> job{place(y, z),
                     store_.walls.stretches(y, z),
                     next.radius > 0 ? store_.walls.stretches(y, z, next.radius) : no_cells,
                     next.limits,
                     has_links,
                     lines};
      if (y + 1 < next.range.end[1])
        for (const int field : next.given) store_.given[field].expect(y + 1, z);
      if (next.sleeps) job.cells = near_.select(job.cells, lines);
      next.code(stages_, job);
      if (!next.sleeps || near_.has_ends(lines))
        for (const row_image& each : next.images) {
          T* const values = rings_.row(each.field, job.at);
          values[each.at] = each.sign * values[each.image];
        }
    }
    if (!next.spread.empty() && !(faces_[1].is_plain(y) && faces_[2].is_plain(z))) mirror_rows(next, y, z);
  }

  /// Fills the rows behind symmetry faces that are due when a pass comes to the row (y, z).
  [[gnu::noinline]] void mirror_rows(const pass& next, int y, int z) const {
    for (const face_images::ghost& k : faces_[2].due(z))
      for (const face_images::ghost& j : faces_[1].due(y))
        for (const int field : next.spread) {
          const int distance = std::max(j.distance, k.distance);
          if (distance == 0 || distance > plan_.radius[field] || !has_row(next.range, j.at, k.at)) continue;
          const field_info& info = store_.graph.fields[field];
          const unsigned mirrors = unsigned{j.is_mirrored} << 1U | unsigned{k.is_mirrored} << 2U;
          const T* from = rings_.row(field, place(j.image, k.image));
          T* to = rings_.row(field, place(j.at, k.at));
          for (int component = 0; component < info.components;
               ++component, from += store_.pitch, to += store_.pitch) {
            const T sign = changes_sign(info.odd_axes(component), mirrors) ? -1 : 1;
            for (int x = next.range.begin[0]; x < next.range.end[0]; ++x) to[x] = sign * from[x];
          }
        }
  }

  void gather(int y, int z) {
    const stretch limits{tile_.begin[0], round_up(tile_.end[0], width)};
    row_job<T> job{place(y, z), store_.walls.stretches(y, z), no_cells, limits, false};
    const T* const before = job.at.state;
    job.at.state = store_.state.row(1 - parity_, y, z);
    const T* const next_row = store_.state.row(1 - parity_, y + 1, z);
    job.at.ahead = &next_row;
    const std::span<const stretch> all = job.cells;
    const line_bits lines = gathers_[1].empty() ? 0 : near_.in_row(y, z);
    const bool is_in_place = before == job.at.state;
    if (is_in_place) {
      edges_.prepare(job.at.state, y, z);
    } else {
      carry(carried_[0], before, job, all);
      if (!carried_[1].empty())
        carry(carried_[1], before, job, near_.select(all, near_.differing(y, z, lines)));
    }
    for (const row_kernel<T> code : gathers_[0]) code(stages_, job);
    if (!gathers_[1].empty()) {
      job.cells = near_.select(all, lines);
      if (!job.cells.empty())
        for (const row_kernel<T> code : gathers_[1]) code(stages_, job);
      near_.note(1 - parity_, y, z, job);
      job.cells = all;
    }
    if (watch_ != nullptr) watch_->look(store_, job, store_.cells.part.begin + cell_index{0, y, z});
    if (is_in_place) edges_.hold_back();
  }

  /// Takes some `values` of `cells` along to the other copy of a row: those that no stage writes, or that can
  /// sleep.
  void carry(const std::vector<std::ptrdiff_t>& values, const T* from, const row_job<T>& to,
             std::span<const stretch> cells) const {
    for (const stretch& own : values.empty() ? no_cells : cells)
      for (int x = std::max(own.begin, to.limits.begin); x < std::min(own.end, to.limits.end); x += width) {
        const std::ptrdiff_t first = std::ptrdiff_t{x - own.skipped} * store_.model.record;
        for (const std::ptrdiff_t value : values)
          store_batch(load_value<batch<T>>(from + first + value), to.at.state + first + value);
      }
  }

  storage<T>& store_;
  plan plan_;
  int share_, overlap_, deep_;
  rings<T> rings_;
  near_lines<T> near_;
  column_edges<T> edges_;
  std::array<face_images, 3> faces_;
  std::vector<pass> passes_;
  std::array<std::vector<row_kernel<T>>, 2> gathers_;   ///< Those of the fields that can sleep come second.
  std::array<std::vector<std::ptrdiff_t>, 2> carried_;  ///< Places in the state of a batch, as `gathers_`.

  sweep_kind kind_ = sweep_kind::single;
  int parity_ = 0;
  stage_addresses stages_ = nullptr;
  runaway_watch<T>* watch_ = nullptr;
  region tile_;
  std::array<int, most_groups> ring_row_{};
  std::array<const T*, prefetched_reaches> ahead_{};
  std::array<std::vector<wrapped_slot>, 2> wrapped_;  ///< As `gathers_`.
  std::vector<link_messages> passed_;                 ///< See `link_job`.
};

}  // namespace meniscus::detail
