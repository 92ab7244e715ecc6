#pragma once
/// Where the populations that can sleep are awake. See `population_field` for the rule.
///
/// The map only spares work whose results are known to be zero. It may hold more cells than are awake, and no
/// result depends on that.

#include <meniscus/engine/sleep/lines.hpp>
#include <meniscus/engine/sweep/tiling.hpp>

namespace meniscus::detail {

/// For each row of each column of tiles, the lines that hold an awake cell or its neighbour along x. Cells
/// are counted from the corner of the rank's part, and `parity` is that of the number of steps.
template <std::floating_point T>
class awake_map {
 public:
  /// A sweep reads the state up to `depth` cells beyond a tile.
  [[gnu::cold]] awake_map(const grid& cells, const tiling& tiles, int depth, bool is_needed)
      : cells_(cells), depth_(depth) {
    for (int column = 0; column < tiles.columns(); ++column) {
      const region tile = tiles.tile({}, column);
      rulers_.emplace_back(tile.begin[0], tile.end[0], ring_margin(depth, sizeof(T)));
    }
    if (is_needed) fed_.resize(place(0, 0, cells.size()[2]));
    wake_all();
  }

  const line_ruler<T>& ruler(int column) const { return rulers_[column]; }
  /// The lines of the cells beyond the ends of a row, and of their images.
  line_bits ends(int column) const {
    const int length = cells_.size()[0];
    return rulers_[column].covering(-depth_, 2) | rulers_[column].covering(length - 2, length + depth_);
  }

  /// Call when the state has been set from outside.
  void wake_all() { gathered_.assign(fed_.size(), all_lines), awake_.fill(gathered_); }
  void wake(int parity, const cell_index& cell) { mark(awake_[parity], cell); }
  /// For a cell that an open face may feed.
  void keep_awake(const cell_index& cell) { mark(fed_, cell); }

  line_bits& lines(int parity, int column, int y, int z) { return awake_[parity][place(column, y, z)]; }
  /// The lines of a row that its last gather has written.
  line_bits& gathered(int column, int y, int z) { return gathered_[place(column, y, z)]; }

  /// Asks for the entries of a row, a plane before they are needed.
  void expect(int column, int y, int z) const {
    for (const std::vector<line_bits>* const map : {&awake_[0], &awake_[1], &gathered_})
      prefetch(map->data() + place(column, y, z));
  }

  /// For each of `rows`, y fastest, the lines with an awake cell within one cell.
  [[gnu::noinline]] void find_near(int parity, int column, const region& rows,
                                   std::vector<line_bits>& near) const {
    const region wide = rows.grown(1, cells_.dimensions());
    const std::ptrdiff_t across = wide.extent(1), count = rows.extent(1);
    near.resize(across * wide.extent(2));
    for (int y = wide.begin[1]; y < wide.end[1]; ++y)
      for (int z = wide.begin[2], j = image(1, y); z < wide.end[2]; ++z)
        near[(z - wide.begin[2]) * across + y - wide.begin[1]] = awake_in(parity, column, j, image(2, z));
    // Each result takes a place whose value is no longer needed.
    for (std::ptrdiff_t z = 0; z < wide.extent(2); ++z)
      for (std::ptrdiff_t y = 0, from = z * across; y < count; ++y, ++from)
        near[z * count + y] = near[from] | near[from + 1] | near[from + 2];

    // The ends of a row are copied to the cells beyond it, so they wake together. The state of ghost columns
    // is not in the map.
    const line_ruler<T>& lines = rulers_[column];
    const line_bits ends = this->ends(column);
    const bool has_ghosts = cells_.blocks.is_cut(0) || (rulers_.size() > 1 && cells_.geometry.is_periodic(0));
    for (std::ptrdiff_t k = 0; k < count * rows.extent(2); ++k) {
      if (cells_.dimensions() == 3) near[k] |= near[k + count] | near[k + 2 * count];
      near[k] = (near[k] | (has_ghosts || (near[k] & ends) != 0 ? ends : 0)) & lines.all();
    }
  }

 private:
  /// In place of the coordinate of a row that another rank has, or that lies beyond a face.
  static constexpr int foreign = -1, outside = -2;

  std::size_t place(int column, int y, int z) const {
    return (std::size_t(z) * cells_.size()[1] + y) * rulers_.size() + column;
  }

  int image(int axis, int i) const {
    if (i >= 0 && i < cells_.size()[axis]) return i;
    if (!cells_.geometry.is_periodic(axis)) {
      const int in_box = cells_.part.begin[axis] + i;
      return in_box >= 0 && in_box < cells_.geometry.bounds().size(axis) ? foreign : outside;
    }
    return cells_.blocks.is_cut(axis) ? foreign : cells_.geometry.fold(axis, i).coordinate;
  }

  /// With what the columns on both sides have in the margins.
  line_bits awake_in(int parity, int column, int y, int z) const {
    if (y < 0 || z < 0) return y == outside || z == outside ? 0 : all_lines;
    const auto of = [&](int which) { return awake_[parity][place(which, y, z)] | fed_[place(which, y, z)]; };
    line_bits lines = of(column);
    if (column > 0) lines |= of(column - 1) >> rulers_[column - 1].inner();
    if (column + 1 < std::ssize(rulers_)) lines |= of(column + 1) << rulers_[column].inner();
    return lines;
  }

  void mark(std::vector<line_bits>& map, const cell_index& cell) const {
    for (int column = 0; column < std::ssize(rulers_); ++column)
      map[place(column, cell[1], cell[2])] |= rulers_[column].covering(cell[0] - 1, cell[0] + 2);
  }

  const grid& cells_;
  int depth_;
  std::vector<line_ruler<T>> rulers_;  ///< By column.
  std::array<std::vector<line_bits>, 2> awake_;
  std::vector<line_bits> fed_, gathered_;
};

}  // namespace meniscus::detail
