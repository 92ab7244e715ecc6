#pragma once
/// The values of a given field, such as a body force, over a rank's part and its halo.

#include <meniscus/engine/walls/wall_map.hpp>

namespace meniscus::detail {

/// In the order z, y, component, x. A `packed` array leaves out the batches that are wholly solid, as the
/// state does; a field that a stencil reads cannot be packed. Cells are counted from the corner of the rank's
/// part.
template <std::floating_point T>
class given_array {
 public:
  given_array() = default;
  given_array(const wall_map<T>& walls, int components, bool is_packed)
      : walls_(&walls), components_(components), is_packed_(is_packed) {
    const region& cells = walls.cells();
    const auto place = [&](int x, int y, int z) { return is_packed ? walls.stored_before(x, y, z) : x; };
    const int low = -round_up(-cells.begin[0], width), high = round_up(cells.end[0], width);
    std::vector<std::ptrdiff_t> starts;
    std::ptrdiff_t count = 0;
    for (int z = cells.begin[2]; z < cells.end[2]; ++z)
      for (int y = cells.begin[1]; y < cells.end[1]; ++y)
        for (int k = 0; k < components; ++k) {
          starts.push_back(count - place(low, y, z));
          count = starts.back() + place(high, y, z);
        }
    values_ = {std::size_t(count + width), page_use::sparse};
    unstored_ = values_.data() + count;
    for (const std::ptrdiff_t start : starts) rows_.push_back(values_.data() + start);
  }

  bool empty() const { return values_.empty(); }
  /// Cell 0 of each component of a row. The lists of all rows follow each other.
  T* const* row(int y, int z) const { return rows_.data() + walls_->row_number(y, z) * components_; }

  /// Asks for the values of some cells of a row, and for the list of the next row.
  void expect(int y, int z, std::span<const stretch> cells) const {
    T* const* const own = row(y, z);
    prefetch(own + components_);
    for (const stretch& some : cells)
      for (int x = some.begin; x < some.end; x += line_bytes / sizeof(T))
        for (int k = 0; k < components_; ++k) prefetch(own[k] + (x - (is_packed_ ? some.skipped : 0)));
  }

  /// All cells that are not stored share a place.
  T& at(const cell_index& cell, int component) const {
    const std::optional<int> place = is_packed_ ? walls_->stored_place(cell[0], cell[1], cell[2]) : cell[0];
    return place ? row(cell[1], cell[2])[component][*place] : *unstored_;
  }

  /// Calls `visit(x, stored value)` for one component of the stored cells of a row, from 0 up to `length`.
  template <std::invocable<int, T&> Visit>
  void for_each_stored(int y, int z, int component, int length, const Visit& visit) const {
    const stretch all{0, length};
    for (const stretch& cells : is_packed_ ? walls_->stretches(y, z) : std::span(&all, 1))
      for (int x = std::max(cells.begin, 0); x < std::min(cells.end, length); ++x)
        visit(x, row(y, z)[component][x - cells.skipped]);
  }

 private:
  static constexpr int width = batch<T>::size;

  const wall_map<T>* walls_ = nullptr;
  int components_ = 0;
  bool is_packed_ = false;
  pages<T> values_;
  std::vector<T*> rows_;
  T* unstored_ = nullptr;
};

}  // namespace meniscus::detail
