#pragma once
/// Where one thread finds the rows of every field during one kind of sweep.

#include <meniscus/engine/memory/storage.hpp>

namespace meniscus::detail {

/// A transient field lives in a ring of a few layers of a tile: rows in two dimensions, and planes in three.
/// Populations that are under way live in the rings of `slot_finder`. All of these stay in the cache.
template <std::floating_point T>
class rings {
 public:
  [[gnu::cold]] rings(const storage<T>& store, const plan& sweep, bool streams)
      : store_(store), rows_(store.graph.fields.size() + 1), layers_(rows_.size()) {
    const stage_graph& graph = store.graph;
    const int reach = store.model.depth, plane_rows = store.tiles.widest() + 2 * reach;
    // A field that is read only where it is written needs a single row.
    const auto has_planes = [&](int field) { return graph.dimensions == 3 && sweep.depth[field] > 1; };
    const auto row_size = [&](int field) {
      return std::ptrdiff_t{graph.fields[field].components} * store.pitch;
    };
    const auto layer_size = [&](int field) { return row_size(field) * (has_planes(field) ? plane_rows : 1); };
    std::size_t size = streams ? store.slots.size() : 0;
    std::vector<std::size_t> starts;
    for (int field = 0; field < graph.fields.size(); ++field)
      starts.push_back(std::exchange(size, size + sweep.depth[field] * layer_size(field)));
    values_ = {size, streams ? page_use::dense : page_use::sparse};

    for (int field = 0; field < graph.fields.size(); ++field) {
      if (graph.fields[field].lasts == lifetime::given) list_given(field);
      if (graph.fields[field].is_state()) {
        for (int group = 0; group < groups_in(graph.dimensions) && streams; ++group)
          layers_[field].push_back(values_.data() + store.slots.start(field, group));
        rows_[field] = {layers_[field].data()};
      }
      if (sweep.depth[field] == 0) continue;
      const std::ptrdiff_t row = has_planes(field) ? row_size(field) : 0;
      list(field, row, [&](int layer) {
        return values_.data() + starts[field] + (layer + reach) % sweep.depth[field] * layer_size(field) +
               reach * row + store.margin;
      });
    }
    rows_.back() = strided(nullptr, store.walls.cells().extent(0));
  }

  const field_rows<T>* fields() const { return rows_.data(); }
  /// The buffer whose places `slot_finder` gives.
  T* populations() const { return values_.data(); }

  /// Cell 0, counted from the corner of the rank's part, of a transient field in the row of `at`.
  T* row(int field, const row_place<T>& at) const {
    return rows_[field].layers[at.layer] + (at.y - at.tile_y) * rows_[field].row - at.tile_x;
  }

 private:
  template <std::invocable<int> Layer>
  void list(int field, std::ptrdiff_t row, const Layer& layer_at) {
    const int reach = store_.model.depth, layers = store_.cells.size()[store_.graph.dimensions - 1];
    for (int layer = -reach; layer < layers + reach; ++layer) layers_[field].push_back(layer_at(layer));
    rows_[field] = {layers_[field].data() + reach, row};
  }

  /// For an array over the cells of the `wall_map`, with `row` entries in each row.
  field_rows<T> strided(T* const* first, std::ptrdiff_t row) const {
    return {first, row, store_.graph.dimensions == 3 ? row * store_.walls.cells().extent(1) : row};
  }

  void list_given(int field) {
    const given_array<T>& array = store_.given[field];
    const int components = store_.graph.fields[field].components;
    if (array.empty()) layers_[field].assign(components, store_.zeros.data() + 2 * store_.margin);
    rows_[field] = array.empty() ? strided(layers_[field].data(), 0) : strided(array.row(0, 0), components);
  }

  const storage<T>& store_;
  std::vector<field_rows<T>> rows_;
  std::vector<std::vector<T*>> layers_;
  pages<T> values_;
};

}  // namespace meniscus::detail
