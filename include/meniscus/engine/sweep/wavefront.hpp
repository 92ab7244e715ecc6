#pragma once
/// The fused sweep of one thread: all stages move through a tile together, each as far ahead as it reaches.

#include <meniscus/engine/sleep/ring_clearer.hpp>
#include <meniscus/engine/sweep/face_images.hpp>
#include <meniscus/engine/sweep/rings.hpp>
#include <meniscus/engine/sweep/row_gatherer.hpp>
#include <meniscus/engine/sweep/row_wrap.hpp>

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
        near_(store, streams),
        gatherer_(store, sweep, near_),
        wrap_restless_(store, false),
        wrap_sleeping_(store, true),
        faces_{{{store.cells, 0, store.state.has_ghost_columns()},
                {store.cells, 1, true},
                {store.cells, 2, true}}} {
    for (const loop& members :
         streams ? shared_loops(store.graph, sweep) : separate_loops(store.graph, sweep))
      add_pass(members, streams);
    if (streams) passed_.resize(widest_tile(store.model, sizeof(T)) + 2);
  }

  [[gnu::noinline]] void sweep(sweep_kind kind, int parity, const row_visitor& visit,
                               runaway_watch<T>* watch = nullptr) {
    kind_ = kind, parity_ = parity, stages_ = store_.stages.addresses.data();
    if (kind == sweep_kind::step) near_.count_step();
    const std::vector<region>& bands = store_.tiles.bands(share_);
    const int columns = store_.tiles.columns();
    for (int band = 0; band < std::ssize(bands); ++band)
      for (int column = 0; column < columns; ++column) {
        enter(store_.tiles.tile(bands[band], column), store_.awake.ruler(column));
        near_.enter(parity, column, tile_, tile_.grown(plan_.halo + 1, store_.cells.dimensions()));
        if (kind == sweep_kind::step) gatherer_.enter(tile_, parity, watch);
        sweep_tile(store_.links[share_][band * columns + column], visit);
      }
  }

  /// Cell 0 of a transient field in a row that is being visited.
  const T* row(int field, int y, int z) const { return rings_.row(field, place(y, z)); }
  const T* populations() const { return rings_.populations(); }

 private:
  static constexpr int width = batch<T>::size;
  /// The list of copies at walls is fetched eight cache lines ahead, which hides the latency of the memory.
  static constexpr int copies_ahead = 8 * line_bytes / sizeof(link_copy);

  /// A value of a row that is a copy of another. Both are counted from cell 0 of its field's first component.
  struct row_image {
    int field;
    std::ptrdiff_t at, image;
    T sign;
  };

  /// One loop of stages.
  struct pass {
    row_kernel<T> code = nullptr;
    int reach = 0, radius = 0;
    std::vector<int> spread;  ///< The fields that it writes and that are read from other cells.
    std::vector<int> given;   ///< If it sees walls, the given fields that it reads and that are set.
    bool sleeps = false;
    ring_clearer<T> clearer;  ///< Idle unless it sleeps.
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
    if (next.sleeps) next.clearer = {store_, plan_, members};
    for (const int stage : members) {
      for (const field_use& use : graph.stages[stage].reads)
        if (!store_.given[use.field].empty() && next.radius > 0 &&
            std::ranges::count(next.given, use.field) == 0)
          next.given.push_back(use.field);
      for (const field_use& use : graph.stages[stage].writes)
        if (plan_.radius[use.field] > 0) next.spread.push_back(use.field);
    }
  }

  void enter(const region& tile, const line_ruler<T>& ruler) {
    tile_ = tile;
    for (pass& next : passes_) {
      next.range = tile.grown(next.reach + overlap_, store_.cells.dimensions());
      next.limits = {-round_up(std::max(0, -std::max(next.range.begin[0], faces_[0].begin())), width) +
                         std::max(0, next.range.begin[0]) / width * width,
                     round_up(std::min(next.range.end[0], faces_[0].end()), width)};
      next.clearer.enter(ruler, next.range.extent(1));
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
        for (pass& next : passes_)
          if (const int j = y + next.reach, k = z + next.reach * deep_; has_row(next.range, j, k))
            run(next, j, k, has_links || (next.reach > 0 && !links.menders.empty()));
        if (visit && has_row(tile_, y, z)) visit(*this, tile_, y, z, count);
        if (!streams) continue;

        T* const slots = rings_.populations();
        wrap_restless_(slots, ring_row_);
        if (near_.has_ends(near_.in_row(y, z))) wrap_sleeping_(slots, ring_row_);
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
        if (kind_ == sweep_kind::step && has_row(tile_, y - 1, z - deep_))
          gatherer_.gather(place(y - 1, z - deep_), y - 1, z - deep_);
        ++count;
      }
  }

  void look_ahead(const region& swept, int y, int z) {
    for (int reach = 0; reach <= std::min(plan_.halo, prefetched_reaches - 1); ++reach) {
      const bool turns = y + 1 >= swept.end[1];
      const int j = turns ? swept.begin[1] - reach : std::max(y + 1 + reach, swept.begin[1] - reach);
      ahead_[reach] =
          store_.state.row(parity_, j, deep_ * std::max(z + reach + int{turns}, swept.begin[2] - reach));
    }
    // The tables have an entry for each row. The first loop is the first to look them up.
    const int lead = passes_.front().reach;
    if (deep_ != 0 && has_row(store_.walls.cells(), y + lead, z + lead + 1))
      store_.state.expect(y + lead, z + lead + 1), store_.walls.expect(y + lead, z + lead + 1);
    if (deep_ != 0) near_.expect(y, z, lead);
    if (store_.walls.has_walls() && has_row(store_.walls.cells(), y + lead + 1, z + lead * deep_))
      store_.walls.expect_walls(y + lead + 1, z + lead * deep_);
  }

  /// The fields that describe walls are read only here and there, which no processor foresees.
  void expect_given(const pass& next, int y, int z) {
    const line_bits lines = next.sleeps ? near_.in_row(y, z) : all_lines;
    const std::span<const stretch> cells = near_.select(store_.walls.stretches(y, z, next.radius), lines);
    for (const int field : next.given) store_.given[field].expect(y, z, cells);
  }

  void run(pass& next, int y, int z, bool has_links) {
    const line_bits lines = near_.in_row(y, z);
    const bool is_computed =
        y >= faces_[1].begin() && y < faces_[1].end() && z >= faces_[2].begin() && z < faces_[2].end();
    // A row beyond a face may be filled with an image.
    next.clearer.prepare(lines, is_computed ? lines : all_lines, [&] { return place(y, z); });
    if (is_computed && (lines != 0 || !next.sleeps)) {
      row_job<T> job{place(y, z),
                     store_.walls.stretches(y, z),
                     next.radius > 0 ? store_.walls.stretches(y, z, next.radius) : no_cells,
                     next.limits,
                     has_links,
                     lines};
      if (!next.given.empty() && y + 1 < next.range.end[1]) expect_given(next, y + 1, z);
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

  storage<T>& store_;
  plan plan_;
  int share_, overlap_, deep_;
  rings<T> rings_;
  near_lines<T> near_;
  row_gatherer<T> gatherer_;
  row_wrap<T> wrap_restless_, wrap_sleeping_;
  std::array<face_images, 3> faces_;
  std::vector<pass> passes_;

  sweep_kind kind_ = sweep_kind::single;
  int parity_ = 0;
  stage_addresses stages_ = nullptr;
  region tile_;
  std::array<int, most_groups> ring_row_{};
  std::array<const T*, prefetched_reaches> ahead_{};
  std::vector<link_messages> passed_;  ///< See `link_job`.
};

}  // namespace meniscus::detail
