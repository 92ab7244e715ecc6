#pragma once
/// The corrections to streaming at the walls and faces of one tile.
///
/// A cell gathers each population from the slot of its upstream neighbour. If that neighbour is solid or lies
/// beyond a face, the population that really arrives is first copied into its slot.

#include <meniscus/engine/sweep/slot_finder.hpp>
#include <meniscus/engine/sweep/tiling.hpp>
#include <meniscus/engine/walls/link_route.hpp>

namespace meniscus::detail {

/// Items sorted by the count of a row in the sweep of a tile.
template <class Item>
class by_row {
 public:
  by_row() = default;
  by_row(int rows, const std::vector<std::pair<int, Item>>& unsorted)
      : items_(unsorted.size()), first_(rows + 2) {
    for (const auto& [row, item] : unsorted) ++first_[row + 2];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    for (const auto& [row, item] : unsorted) items_[first_[row + 1]++] = item;
  }

  std::span<const Item> operator[](int row) const {
    return {items_.data() + first_[row], items_.data() + first_[row + 1]};
  }

 private:
  std::vector<Item> items_;
  std::vector<std::size_t> first_;
};

/// `to` is a place in the rings.
struct link_copy {
  std::uint32_t to, from;
};

/// The links of one field of populations that a link stage mends, in the order of the sweep.
struct mended_links {
  /// The cell of the tile in which a population arrives, counted from the corner of the rank's part.
  struct arrival {
    cell_index cell;
    std::uint8_t direction;
    bool is_at_solid;
    std::uint32_t link;
  };

  int field;
  std::vector<cut_link> links = {};
  std::vector<int> x = {};
  std::vector<cell_index> cells = {};  ///< Of each link, in the coordinates of the box.
  /// False for a link of the next tile that an inlet reflects into this one.
  std::vector<bool> is_own = {};
  std::vector<std::size_t> first = {0};  ///< The first link of each row, and the end.
  std::vector<arrival> arrivals = {};    ///< In the order of cells and directions.
  by_row<link_copy> entries = {};        ///< `from` counts the links of each set in turn.
};

/// The sweep of a step collides the tile and one more cell all round, and counts those rows y fastest.
class link_table {
 public:
  by_row<link_copy> copies;  ///< Within the rings, to be made after the row with that count has collided.
  std::vector<mended_links> mended;

  /// `tile` is counted from the corner of the rank's part. If it `wraps`, the cells beyond a periodic face
  /// across x are not swept, and their images stand in for them.
  link_table(const grid& cells, const stage_graph& graph, const slot_finder& slots, const region& tile,
             bool wraps)
      : cells_(&cells),
        slots_(&slots),
        tile_{tile.begin + cells.part.begin, tile.end + cells.part.begin},
        swept_(tile_.grown(1, cells.dimensions())),
        wraps_(wraps) {
    const plan step = plan_to_update(graph, stage_role::stepping);
    std::vector<std::pair<int, link_copy>> plain;
    for (int field = 0; field < graph.fields.size(); ++field)
      if (graph.fields[field].lasts == lifetime::streamed && step.writer[field] >= 0)
        add_field(graph, field, plain);
    copies = {rows(), plain};
  }

 private:
  int rows() const { return swept_.extent(1) * swept_.extent(2); }
  int count_of(const cell_index& cell) const {
    return (cell[2] - swept_.begin[2]) * swept_.extent(1) + cell[1] - swept_.begin[1];
  }

  std::uint32_t place(int field, int set, int direction, const cell_index& cell) const {
    return static_cast<std::uint32_t>(slots_->at(field, set, direction, count_of(cell), swept_.extent(1)) +
                                      cell[0] - tile_.begin[0]);
  }

  /// Whether all rows round that of `first` hold only fluid beside the tile, and no face lies between them.
  bool is_plain(const cell_index& first) const {
    bool plain = true;
    for_each_cell(region{first, first + cell_index{1, 1, 1}}.grown(1, cells_->dimensions()),
                  [&](const cell_index& row) {
                    if (row[0] != first[0]) return;
                    for (int axis = 1; axis < 3; ++axis)
                      plain = plain && !cells_->geometry.fold(axis, row[axis]).mirrored;
                    const label* const labels = &cells_->labels[row];
                    plain = plain && std::accumulate(labels, labels + tile_.extent(0), 0, std::bit_or{}) ==
                                         fluid_label;
                  });
    return plain;
  }

  /// Visits the fluid cells of the tile's row that starts at `first`, but for those that can have no cut
  /// link.
  template <std::invocable<const cell_index&> Visit>
  void for_each_candidate(cell_index cell, const Visit& visit) const {
    const bool plain = is_plain(cell);
    for (const int last = tile_.end[0] - 1; cell[0] <= last;
         cell[0] = plain && cell[0] < last ? last : cell[0] + 1)
      if (cells_->labels[cell] == fluid_label) visit(cell);
  }

  /// Lists the links to mend of all cells from which a population can come back into the tile.
  mended_links survey(const field_info& info, int field) const {
    mended_links result{field};
    const region swept = overlap(swept_, with_neighbours(*cells_, tile_, 1));
    for_each_cell({swept_.begin, {swept_.begin[0] + 1, swept_.end[1], swept_.end[2]}}, [&](cell_index cell) {
      const auto add = [&](const cell_index& from) {
        if (!swept.contains(from) || cells_->labels[from] != fluid_label) return;
        const std::vector<cut_link> links = cut_links_of(*cells_, info, from);
        if (!tile_.contains(from) && std::ranges::none_of(links, &cut_link::is_reflected)) return;
        result.links.insert(result.links.end(), links.begin(), links.end());
        result.x.resize(result.links.size(), from[0] - cells_->part.begin[0]);
        result.cells.resize(result.links.size(), from);
        result.is_own.resize(result.links.size(), tile_.contains(from));
      };
      if (!wraps_) add(cell);
      cell[0] = tile_.begin[0];
      if (swept.contains(cell)) for_each_candidate(cell, add);
      if (!wraps_) add({tile_.end[0], cell[1], cell[2]});
      result.first.push_back(result.links.size());
    });
    return result;
  }

  /// The number of the link along which `source` has left, if that is mended.
  std::optional<std::size_t> find(const mended_links& list, const link_source& source, int direction) const {
    const int x = source.cell[0] - cells_->part.begin[0], row = count_of(source.cell);
    const auto end = list.x.begin() + std::ptrdiff_t(list.first[row + 1]);
    for (auto at = std::lower_bound(list.x.begin() + std::ptrdiff_t(list.first[row]), end, x);
         at != end && *at == x; ++at)
      if (const std::size_t k = at - list.x.begin(); list.links[k].direction == opposite(direction)) return k;
    return std::nullopt;
  }

  void add_field(const stage_graph& graph, int field, std::vector<std::pair<int, link_copy>>& plain) {
    const field_info& info = graph.fields[field];
    const bool has_stage =
        std::any_of(graph.stages.begin(), graph.stages.end(), [&](const stage_info& stage) {
          return stage.role == stage_role::linking && stage.reads[0].field == field;
        });
    mended_links list = has_stage ? survey(info, field) : mended_links{field};
    std::vector<std::pair<int, link_copy>> entries;
    const auto add = [&](const cell_index& cell, int i) {
      const cell_index upstream = cell - info.velocity[i];
      link_source source = source_of(*cells_, cell, info.velocity[i], info.mirrors_at_inlets);
      if (source.cell == upstream && source.velocity == info.velocity[i]) return;
      if (wraps_) source.cell[0] = cells_->geometry.fold(0, source.cell[0]).coordinate;
      const int left = direction_of(info, source.velocity),
                ready = std::max(count_of(upstream), count_of(source.cell));
      const auto link = list.links.empty() ? std::nullopt : find(list, source, left);
      if (link)
        list.arrivals.push_back({cell - cells_->part.begin, std::uint8_t(i), list.links[*link].is_at_solid(),
                                 std::uint32_t(*link)});
      for (int set = 0; set < info.sets(); ++set)
        (link ? entries : plain)
            .push_back({ready,
                        {place(field, set, i, upstream), link ? std::uint32_t(set * list.links.size() + *link)
                                                              : place(field, set, left, source.cell)}});
    };
    for_each_cell({tile_.begin, {tile_.begin[0] + 1, tile_.end[1], tile_.end[2]}},
                  [&](const cell_index& first) {
                    for_each_candidate(first, [&](const cell_index& cell) {
                      for (int i = 1; i < info.directions; ++i) add(cell, i);
                    });
                  });
    list.entries = {rows(), entries};
    if (!list.links.empty()) mended.push_back(std::move(list));
  }

  const grid* cells_;
  const slot_finder* slots_;
  region tile_, swept_;  ///< In the coordinates of the box.
  bool wraps_;
};

}  // namespace meniscus::detail
