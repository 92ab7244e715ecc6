#pragma once
/// How a rank's cells are cut into tiles whose rings fit the cache, and which thread sweeps each tile.

#include <meniscus/engine/executor.hpp>
#include <meniscus/engine/plan/row_layout.hpp>
#include <numeric>

namespace meniscus::detail {

/// Cells are counted from the corner of the rank's part. A band is a set of whole rows that one thread
/// sweeps; long rows are cut into columns, and a tile is one column of one band.
class tiling {
 public:
  /// If cells can sleep, their cost `is_uneven`.
  [[gnu::cold]] tiling(const grid& cells, const model_shape& model, int value_bytes, bool is_uneven)
      : depth_(model.depth), bands_(cells.threads) {
    const cell_index size = cells.size();
    const int march = cells.dimensions() - 1, line = line_bytes / value_bytes;
    const int columns = pieces(size[0], widest_tile(model, value_bytes));
    for (int k = 0; k < columns; ++k) columns_.push_back(line * cut_at(pieces(size[0], line), columns, k));
    columns_.push_back(size[0]);

    // Threads first share out the strips that the cache needs anyway, and then cut those into slabs with
    // equal counts of fluid cells. Strips may differ in fluid, so among solids each thread takes whole slabs.
    const int strips = march == 1 ? 1 : pieces(size[1], strip_rows),
              teams = cells.geometry.solids() > 0 ? 1 : std::gcd(strips, cells.threads),
              each_round = cells.threads / teams;
    // So that all threads share an interface, they take the strips in turn. If that is not enough, the slabs
    // are dealt in rounds, like the squares of a chessboard.
    const int run = is_uneven && teams > 1 ? 1 : strips / teams;  // The strips that a thread takes in a row.
    const int rounds = is_uneven && cells.threads > 1 && (each_round > 1 || strips == teams)
                           ? std::clamp(size[march] / (each_round * thinnest_slab), 1, most_rounds)
                           : 1;
    const int slabs = std::min(each_round * rounds, size[march]);
    const std::vector<int> cuts = cuts_by_weight(fluid_in_layers(cells.labels, cells.part, march), slabs);
    for (int axis = 1; axis <= 2; ++axis) is_shared_[axis].resize(size[axis]);
    for (int slab = 0; slab < slabs; ++slab)
      for (int strip = 0; strip < strips; ++strip) {
        region band{{}, size};
        band.begin[1] = cut_at(size[1], strips, strip), band.end[1] = cut_at(size[1], strips, strip + 1);
        band.begin[march] = cuts[slab], band.end[march] = cuts[slab + 1];
        bands_[slab % each_round * teams + (strip / run + slab / each_round) % teams].push_back(band);
        widest_ = std::max(widest_, march == 1 ? 1 : band.extent(1));
        share(cells, march, band.begin[march], true);
        if (strips > 1) share(cells, 1, band.begin[1], strip % run == 0);
      }
  }

  int shares() const { return static_cast<int>(bands_.size()); }
  /// In the order in which they must be swept.
  const std::vector<region>& bands(int share) const { return bands_[share]; }
  int columns() const { return static_cast<int>(columns_.size()) - 1; }
  region tile(region band, int column) const {
    band.begin[0] = columns_[column], band.end[0] = columns_[column + 1];
    return band;
  }
  /// The most rows of a band in one layer.
  int widest() const { return widest_; }
  /// Whether the sweep of some band may read this row after the row has got its next state.
  bool is_shared(int y, int z) const { return is_shared_[1][y] || is_shared_[2][z]; }

 private:
  /// In 3D. The two rows of overlap add only a sixteenth. Strips that fit the second-level cache are
  /// narrower, and slower.
  static constexpr int strip_rows = 32;
  /// Each cut costs about three more layers of work.
  static constexpr int thinnest_slab = 64, most_rounds = 8;

  static int pieces(int length, int longest) { return (length + longest - 1) / longest; }

  /// Marks the rows before a cut. Those behind it are safe if the same thread comes to them later.
  void share(const grid& cells, int axis, int cut, bool both_sides) {
    const int size = cells.size()[axis];
    const bool wraps = cells.geometry.is_periodic(axis) && !cells.blocks.is_cut(axis);
    for (int i = cut - depth_; i < cut + (both_sides ? depth_ : 0) && (cut > 0 || wraps); ++i)
      if (wraps || (i >= 0 && i < size)) is_shared_[axis][(i % size + size) % size] = true;
  }

  int depth_, widest_ = 0;
  std::vector<int> columns_;  ///< Where each begins, and the end of the last.
  std::vector<std::vector<region>> bands_;
  std::array<std::vector<bool>, 3> is_shared_;
};

/// A rank's part with `depth` more layers, as far as those hold cells of the box or their periodic images.
inline region with_neighbours(const grid& cells, const region& part, int depth) {
  region wide = part.grown(depth, cells.dimensions());
  for (int axis = 0; axis < 3; ++axis)
    if (!cells.geometry.is_periodic(axis)) {
      wide.begin[axis] = std::max(wide.begin[axis], 0);
      wide.end[axis] = std::min(wide.end[axis], cells.geometry.bounds().size(axis));
    }
  return wide;
}

}  // namespace meniscus::detail
