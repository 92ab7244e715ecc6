#pragma once
/// A rank's part with a halo that is deep enough to walk some cells from any of its own.

#include <meniscus/engine/sweep/tiling.hpp>
#include <meniscus/simulation/field_halo.hpp>

namespace meniscus::detail {

/// It grows only along the axes that ranks cut. Along the others a walk stays within the part.
class wide_part {
 public:
  [[gnu::cold]] wide_part(const grid& cells, int depth)
      : cells_(cells),
        known_(grown(cells, cells.part, depth)),
        halo_(cells, [&](const region& part) { return grown(cells, part, depth); }),
        strides_{1, known_.extent(0), std::ptrdiff_t{known_.extent(0)} * known_.extent(1)} {}

  const region& known() const { return known_; }

  /// `values` covers what is `known`. All ranks must call.
  template <std::convertible_to<double> Value>
  void fill_halo(field<Value>& values) const {
    fill_field_halo(cells_, halo_, values);
  }

  /// How far a step through the face `k` of a cell moves along its axis: round a periodic box, and nowhere at
  /// another face. Faces count from 0, in the order -x, +x, -y, and so on.
  int move(const cell_index& cell, int k) const {
    const int axis = k / 2, step = k % 2 * 2 - 1;
    if (step < 0 ? cell[axis] > known_.begin[axis] : cell[axis] + 1 < known_.end[axis]) [[likely]]
      return step;
    return cells_.geometry.is_periodic(axis) ? step - step * known_.extent(axis) : 0;
  }
  /// The same in the values of a field.
  std::ptrdiff_t jump(const cell_index& cell, int k) const { return move(cell, k) * strides_[k / 2]; }
  cell_index beyond(cell_index cell, int k) const { return cell[k / 2] += move(cell, k), cell; }

 private:
  static region grown(const grid& cells, const region& part, int depth) {
    region wide = with_neighbours(cells, part, depth);
    for (int axis = 0; axis < 3; ++axis)
      if (!cells.blocks.is_cut(axis)) wide.begin[axis] = part.begin[axis], wide.end[axis] = part.end[axis];
    return wide;
  }

  const grid& cells_;
  region known_;
  halo_plan halo_;
  std::array<std::ptrdiff_t, 3> strides_;
};

}  // namespace meniscus::detail
