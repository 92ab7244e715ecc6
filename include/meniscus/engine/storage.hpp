#pragma once
/// All that the threads of the fused sweep share.

#include <meniscus/engine/compiled_stage.hpp>
#include <meniscus/engine/halo.hpp>
#include <meniscus/engine/population_store.hpp>
#include <meniscus/engine/tiling.hpp>
#include <meniscus/engine/wall_map.hpp>

namespace meniscus::detail {

/// The bytes that last from step to step in one cell.
constexpr std::size_t state_bytes(const stage_graph& graph, std::size_t value_bytes) {
  std::size_t bytes = 0;
  for (const field_info& info : graph.fields) bytes += info.is_state() ? info.components * value_bytes : 0;
  return bytes;
}

template <std::floating_point T>
struct storage {
  /// A cell of a row's halo along x, and its image in the same row.
  struct row_image {
    int x, image;
    unsigned mirrors;
  };

  const grid& cells;
  const stage_graph& graph;
  std::vector<compiled_stage<T>> stages;
  int halo;
  row_shape shape;
  wall_map<T> walls;
  tiling tiles;
  /// By field: the values of a kept or given one, the shell of a transient one. Empty until it is needed.
  std::vector<padded_array<T>> arrays;
  std::vector<std::unique_ptr<population_store<T>>> populations;  ///< By field.
  pages<T> zeros;                     ///< A row of any given field that is not set.
  std::vector<row_image> row_images;  ///< Empty if ranks share the rows.

  storage(const grid& share, const stage_graph& model, std::vector<compiled_stage<T>> code, int depth)
      : cells(share),
        graph(model),
        stages(std::move(code)),
        halo(depth),
        shape(cells.size(), cells.dimensions(), halo, sizeof(T)),
        walls(cells, shape),
        tiles(cells, halo, state_bytes(graph, sizeof(T)) * cells.size()[0]),
        arrays(graph.fields.size()),
        populations(graph.fields.size()) {
    int widest = 0;
    for (int field = 0; field < graph.fields.size(); ++field) {
      const field_info& info = graph.fields[field];
      if (info.lasts == lifetime::streamed)
        populations[field] = std::make_unique<population_store<T>>(cells, info);
      if (info.lasts == lifetime::kept) arrays[field] = {shape, info.components, page_use::dense};
      widest = std::max(widest, info.components);
    }
    zeros = {std::size_t(widest * shape.pitch), page_use::sparse};
    for (int layer = 0; layer < halo && !cells.blocks.is_cut(0); ++layer)
      for (const int x : {-1 - layer, cells.size()[0] + layer})
        if (const domain::image image = cells.geometry.fold(0, x); image.beyond == fluid_label)
          row_images.push_back({x, image.coordinate, unsigned{image.mirrored}});
  }

  /// Cell 0 of a row of a field's array; zeros if it has none.
  T* row(int field, int y, int z) const {
    return arrays[field].empty() ? zeros.data() + shape.margin : arrays[field].row(y, z);
  }

  haloed<T> with_halo(int field) const {
    return {&arrays[field], graph.fields[field].components, graph.fields[field].odd_axes};
  }
};

}  // namespace meniscus::detail
