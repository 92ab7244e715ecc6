#pragma once
/// All that the threads of the fused sweep share.

#include <meniscus/engine/memory/given_array.hpp>
#include <meniscus/engine/memory/population_store.hpp>
#include <meniscus/engine/sleep/awake_map.hpp>
#include <meniscus/engine/walls/link_mender.hpp>
#include <meniscus/engine/walls/wall_map.hpp>

namespace meniscus::detail {

template <std::floating_point T>
struct storage {
  /// The cut links of one tile.
  struct tile_links {
    by_row<link_copy> copies;
    std::vector<link_mender<T>> menders = {};
  };

  const grid& cells;
  const stage_graph& graph;
  std::span<const compiled_stage<T>> kernels;  ///< By stage.
  built_stages stages;
  model_shape model;
  int pitch, margin;  ///< Of the rings.

  wall_map<T> walls;
  tiling tiles;
  population_store<T> state;
  awake_map<T> awake;
  slot_finder slots;
  std::vector<given_array<T>> given;           ///< By field; empty until it is set.
  pages<T> zeros;                              ///< A row of any given field that is not set.
  std::vector<std::vector<tile_links>> links;  ///< By share, and then by band and column.

  [[gnu::cold]] storage(const grid& share, const stage_graph& fields, std::span<const compiled_stage<T>> code,
                        built_stages built, int halo)
      : cells(share),
        graph(fields),
        kernels(code),
        stages(std::move(built)),
        model(model_shape::of(graph, halo)),
        pitch(ring_pitch(model, sizeof(T))),
        margin(ring_margin(model.depth, sizeof(T))),
        walls(cells, model.depth),
        tiles(cells, model, sizeof(T), graph.can_sleep()),
        state(cells, tiles, walls, model),
        awake(cells, tiles, model.depth, graph.can_sleep()),
        slots(graph, tiles.widest() + 2, pitch, margin),
        given(graph.fields.size()),
        zeros(std::size_t(walls.cells().extent(0)) + 4 * std::size_t(margin), page_use::sparse),
        links(tiles.shares()) {
    list_links();
  }

  [[gnu::noinline]] void list_links() {
    for (std::vector<tile_links>& share : links) share.clear();
    for (int own = 0; own < tiles.shares(); ++own)
      for (const region& band : tiles.bands(own))
        for (int column = 0; column < tiles.columns(); ++column) {
          link_table table(cells, graph, slots, tiles.tile(band, column), !state.has_ghost_columns());
          links[own].push_back({std::move(table.copies)});
          for (mended_links& list : table.mended) {
            if (graph.fields[list.field].trace > 0) keep_open_faces_awake(list);
            links[own].back().menders.emplace_back(std::move(list), graph, kernels);
          }
        }
  }

  void keep_open_faces_awake(const mended_links& list) {
    for (const mended_links::arrival& each : list.arrivals)
      if (!std::holds_alternative<wall>(cells.geometry.at(list.links[each.link].beyond)))
        awake.keep_awake(each.cell);
  }

  void survey_listed_links() {
    for (std::vector<tile_links>& share : links)
      for (tile_links& tile : share)
        for (link_mender<T>& mender : tile.menders) mender.survey(cells, graph.fields[mender.field()]);
  }

  /// Calls `visit(mender)` for all tiles.
  template <std::invocable<const link_mender<T>&> Visit>
  void for_each_mender(int field, const Visit& visit) const {
    for (const std::vector<tile_links>& share : links)
      for (const tile_links& tile : share)
        for (const link_mender<T>& mender : tile.menders)
          if (mender.field() == field) visit(mender);
  }
};

}  // namespace meniscus::detail
