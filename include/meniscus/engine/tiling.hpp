#pragma once
/// How a rank's rows are shared out: a slab for each thread, cut in three dimensions into strips that fit the
/// cache.

#include <meniscus/engine/executor.hpp>
#include <set>

namespace meniscus::detail {

/// Whole rows, counted from the corner of the rank's part, that one wavefront sweeps.
struct tile {
  region rows;
  bool waits;  ///< For the halo from other ranks.
};

/// The shell is the rows within the halo's depth of a tile's edge. Tiles need each other's values there, so
/// those are worked out before any tile moves.
class tiling {
 public:
  /// `row_bytes` is the state that a row holds.
  tiling(const grid& cells, int halo, std::size_t row_bytes) : halo_(halo), tiles_(cells.threads) {
    const cell_index size = cells.size();
    const int march = cells.dimensions() - 1;
    const int slabs = std::clamp(size[march] / halo, 1, cells.threads);
    // Populations wait in the cache from the front, where their moments are taken, to their collision.
    const auto fitting =
        static_cast<int>(std::max<std::size_t>(cache_bytes / (row_bytes * (halo + 1)), 8UL * halo));
    const int spare = cells.threads / slabs;
    const int strips = march == 1 ? 1 : std::min(size[1], round_up_strips(size[1], fitting, spare));
    std::array<std::set<int>, 3> cuts;
    for (int axis = 1; axis < 3; ++axis) {
      const int pieces = axis == march ? slabs : axis == 1 ? strips : 1;
      for (int k = 0; k <= pieces; ++k) cuts[axis].insert(cut_at(size[axis], pieces, k));
      // Thin tiles along a rank's edge leave the rest free to move while the halo is on its way.
      if (cells.blocks.is_cut(axis) && !cells.blocks.is_cut(0) && size[axis] >= 4 * halo)
        cuts[axis].insert({halo, size[axis] - halo});
      shell_[axis].assign(size[axis] + 2 * halo, 0);
      for (const int cut : cuts[axis])
        if (axis <= march) std::fill_n(shell_[axis].begin() + cut, 2 * halo, 1);
    }
    for (auto z = cuts[2].begin(); *z < size[2]; ++z)
      for (auto y = cuts[1].begin(); *y < size[1]; ++y) {
        const region rows{{0, *y, *z}, {size[0], *std::next(y), *std::next(z)}};
        bool waits = false;
        for (int axis = 0; axis < 3; ++axis)
          waits = waits || (cells.blocks.is_cut(axis) &&
                            (rows.begin[axis] < halo || rows.end[axis] > size[axis] - halo));
        const auto piece = [&](int axis, int pieces) {
          return int(((std::int64_t{rows.begin[axis]} + 1) * pieces - 1) / size[axis]);
        };
        tiles_[piece(march, slabs) * spare + (march == 2 ? piece(1, strips) % spare : 0)].push_back(
            {rows, waits});
        widest_ = std::max(widest_, rows.extent(1));
      }
  }

  int shares() const { return static_cast<int>(tiles_.size()); }
  const std::vector<tile>& tiles(int share) const { return tiles_[share]; }
  /// The most rows of a tile along y.
  int widest() const { return widest_; }
  /// True for rows of the halo too.
  bool in_shell(int y, int z) const { return (shell_[1][y + halo_] | shell_[2][z + halo_]) != 0; }

 private:
  static constexpr std::size_t cache_bytes = 6U << 20U;

  static int round_up_strips(int rows, int fitting, int threads) {
    return ((rows + fitting - 1) / fitting + threads - 1) / threads * threads;
  }

  int halo_, widest_ = 0;
  std::vector<std::vector<tile>> tiles_;
  std::array<std::vector<std::uint8_t>, 3> shell_;
};

}  // namespace meniscus::detail
