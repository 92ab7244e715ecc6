#pragma once
/// Rows of values with room for a halo, laid out for vector loads.

#include <meniscus/core/box.hpp>
#include <meniscus/engine/pages.hpp>

namespace meniscus::detail {

/// What all rows of a rank have in common. Cells are numbered from the corner of the rank's part.
struct row_shape {
  region cells;          ///< The part with its halo.
  int margin;            ///< Values before cell 0, which starts a cache line.
  std::ptrdiff_t pitch;  ///< Values in a row of one component: an odd number of lines, which spreads rows
                         ///< over the cache.

  row_shape(const cell_index& size, int dimensions, int halo, int value_bytes)
      : cells(region{{}, size}.grown(halo, dimensions)) {
    const int line = line_bytes / value_bytes;
    margin = round_up(halo, line);
    pitch = std::ptrdiff_t{line} * (((margin + round_up(size[0] + halo, line)) / line) | 1);
  }

  std::size_t rows() const { return std::size_t(cells.extent(1)) * std::size_t(cells.extent(2)); }
  std::ptrdiff_t row_number(int y, int z) const {
    return std::ptrdiff_t{z - cells.begin[2]} * cells.extent(1) + (y - cells.begin[1]);
  }
};

/// A field over a rank's part and its halo, in the order z, y, component, x.
template <std::floating_point T>
class padded_array {
 public:
  padded_array() = default;
  padded_array(const row_shape& shape, int components, page_use use)
      : values_(shape.rows() * std::size_t(components * shape.pitch), use),
        pitch_(shape.pitch),
        row_(components * shape.pitch),
        plane_(row_ * shape.cells.extent(1)),
        origin_(values_.data() + shape.row_number(0, 0) * row_ + shape.margin) {}

  bool empty() const { return values_.empty(); }
  /// From one row of a plane to the next.
  std::ptrdiff_t row_stride() const { return row_; }

  /// Cell 0 of the first component.
  T* row(int y, int z) const { return origin_ + y * row_ + z * plane_; }
  T* at(const cell_index& cell, int component = 0) const {
    return row(cell[1], cell[2]) + component * pitch_ + cell[0];
  }

 private:
  pages<T> values_;
  std::ptrdiff_t pitch_ = 0, row_ = 0, plane_ = 0;
  T* origin_ = nullptr;
};

}  // namespace meniscus::detail
