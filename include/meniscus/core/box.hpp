#pragma once
/// The simulated box, its faces, and rectangular parts of it.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <meniscus/core/error.hpp>
#include <meniscus/core/vec.hpp>
#include <string>

namespace meniscus {

enum class face { x_min, x_max, y_min, y_max, z_min, z_max };

/// The face across `axis` (0, 1, 2) at its low or its high end.
constexpr face face_of(int axis, bool high) { return static_cast<face>(2 * axis + (high ? 1 : 0)); }
constexpr int axis_of(face side) { return static_cast<int>(side) / 2; }
constexpr bool is_high(face side) { return static_cast<int>(side) % 2 == 1; }
[[gnu::noinline]] inline std::string name_of(face side) {
  return "xyz"[axis_of(side)] + std::string(is_high(side) ? "_max" : "_min");
}

/// The unit normal of a face that points into the box.
constexpr point inwards_of(face side) {
  return generate<3>([&](int axis) { return axis != axis_of(side) ? 0.0 : is_high(side) ? -1.0 : 1.0; });
}

/// The cells from `begin` up to but not including `end` along each axis.
struct region {
  cell_index begin{};
  cell_index end{};

  constexpr int extent(int axis) const { return std::max(0, end[axis] - begin[axis]); }
  constexpr std::size_t cells() const {
    return std::size_t(extent(0)) * std::size_t(extent(1)) * std::size_t(extent(2));
  }
  constexpr bool contains(const cell_index& cell) const {
    for (int axis = 0; axis < 3; ++axis)
      if (cell[axis] < begin[axis] || cell[axis] >= end[axis]) return false;
    return true;
  }
  /// The place of `cell` in an array over this region, x fastest.
  constexpr std::size_t offset(const cell_index& cell) const {
    const auto row =
        std::size_t(cell[2] - begin[2]) * std::size_t(extent(1)) + std::size_t(cell[1] - begin[1]);
    return row * std::size_t(extent(0)) + std::size_t(cell[0] - begin[0]);
  }
  /// This region with `layers` more cells on both sides of its first `dimensions` axes.
  constexpr region grown(int layers, int dimensions) const {
    const cell_index by{layers, layers, dimensions == 3 ? layers : 0};
    return {begin - by, end + by};
  }
  friend constexpr bool operator==(const region&, const region&) = default;
};

constexpr region overlap(region a, const region& b) {
  for (int axis = 0; axis < 3; ++axis) {
    a.begin[axis] = std::max(a.begin[axis], b.begin[axis]);
    a.end[axis] = std::min(a.end[axis], b.end[axis]);
  }
  return a;
}

/// Visits the cells of `part` in storage order, x fastest.
template <std::invocable<const cell_index&> Visit>
void for_each_cell(const region& part, Visit&& visit) {
  for (int z = part.begin[2]; z < part.end[2]; ++z)
    for (int y = part.begin[1]; y < part.end[1]; ++y)
      for (int x = part.begin[0]; x < part.end[0]; ++x) visit(cell_index{x, y, z});
}

/// A box of cells in two or three dimensions. Cells are centred at half-integers, so a box of `nx` cells
/// spans [0, nx]. The last axis points up.
class box {
 public:
  /// The most cells along one axis. It keeps every count of cells within 64 bits.
  static constexpr int longest_side = 1'000'000;

  box(int nx, int ny) : box({nx, ny, 1}, 2) {}
  box(int nx, int ny, int nz) : box({nx, ny, nz}, 3) {}

  int dimensions() const { return dimensions_; }
  /// Cells along each axis; 1 along z in two dimensions.
  const cell_index& size() const { return size_; }
  int size(int axis) const { return size_[axis]; }
  std::size_t cells() const { return whole().cells(); }
  region whole() const { return {{}, size_}; }

  /// The axis that points up, its unit vector, and the faces across it.
  int vertical() const { return dimensions_ - 1; }
  point up() const { return dimensions_ == 2 ? point{0, 1, 0} : point{0, 0, 1}; }
  face bottom() const { return face_of(vertical(), false); }
  face top() const { return face_of(vertical(), true); }

  point centre() const { return {size_[0] / 2.0, size_[1] / 2.0, dimensions_ == 3 ? size_[2] / 2.0 : 0.0}; }
  /// The centre of `cell`; z is zero in two dimensions.
  point position(const cell_index& cell) const {
    return {cell[0] + 0.5, cell[1] + 0.5, dimensions_ == 3 ? cell[2] + 0.5 : 0.0};
  }

  /// "(5, 7)" or "(5, 7, 2)", for messages.
  [[gnu::noinline]] std::string name_of(const cell_index& cell) const {
    return dimensions_ == 2 ? fmt::format("({}, {})", cell[0], cell[1])
                            : fmt::format("({}, {}, {})", cell[0], cell[1], cell[2]);
  }
  /// "64 x 32" or "64 x 32 x 16", for messages.
  [[gnu::noinline]] std::string name() const {
    return fmt::format("{} x {}{}", size_[0], size_[1],
                       dimensions_ == 3 ? fmt::format(" x {}", size_[2]) : "");
  }

  friend bool operator==(const box&, const box&) = default;

 private:
  box(const cell_index& size, int dimensions) : size_(size), dimensions_(dimensions) {
    for (int axis = 0; axis < 3; ++axis)
      if (size[axis] < 1 || size[axis] > longest_side)
        detail::refuse("size along {} is {}; it must be 1 to {} cells", "xyz"[axis], size[axis],
                       longest_side);
  }

  cell_index size_;
  int dimensions_;
};

}  // namespace meniscus
