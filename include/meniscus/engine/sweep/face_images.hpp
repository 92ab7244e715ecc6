#pragma once
/// The cells beyond a face of the box that a stencil can read but the sweep does not compute: those behind a
/// symmetry face, and those beyond the periodic ends of a row. Each is a copy of its image inside the box.

#include <meniscus/engine/executor.hpp>

namespace meniscus::detail {

/// Along one axis. Coordinates are counted from the corner of the rank's part.
class face_images {
 public:
  struct ghost {
    int at, image;
    int distance;  ///< From the box: 1 or 2.
    bool is_mirrored;
  };

  /// If the sweep `crosses_periodic` faces, the cells beyond them are computed and need no image.
  face_images(const grid& cells, int axis, bool crosses_periodic) {
    if (axis >= cells.dimensions() || (crosses_periodic && cells.geometry.is_periodic(axis))) return;
    const int size = cells.geometry.bounds().size(axis), origin = cells.part.begin[axis];
    begin_ = -origin, end_ = size - origin;
    for (const int i : {-1, -2, size, size + 1})
      if (const domain::image found = cells.geometry.fold(axis, i); found.beyond == fluid_label)
        ghosts_.push_back({i - origin, found.coordinate - origin, i < 0 ? -i : i - size + 1, found.mirrored});
  }

  /// The sweep computes the cells from `begin()` up to `end()`.
  int begin() const { return begin_; }
  int end() const { return end_; }
  /// Whether `i` is computed, and is the image of no ghost.
  bool is_plain(int i) const { return i >= begin_ + 2 && i < end_; }
  const std::vector<ghost>& ghosts() const { return ghosts_; }

  /// The coordinates to fill when the sweep comes to `i`, each with its image. A ghost before the box is
  /// filled as soon as its image exists; one behind it in its own turn, when its place in a ring is free.
  short_list<ghost, 3> due(int i) const {
    short_list<ghost, 3> found;
    if (i >= begin_ && i < end_) found.push_back({i, i, 0, false});
    for (const ghost& each : ghosts_)
      if ((each.at < begin_ ? each.image : each.at) == i) found.push_back(each);
    return found;
  }

 private:
  static constexpr int far = 1 << 28;
  int begin_ = -far, end_ = far;
  std::vector<ghost> ghosts_;
};

}  // namespace meniscus::detail
