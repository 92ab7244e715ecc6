#pragma once
/// A flat cut through the box.

#include <meniscus/core/box.hpp>

namespace meniscus {

/// The points whose coordinate along `axis` (0, 1, 2) is `position`, in cells. In two dimensions, a line.
struct plane {
  int axis = 0;
  double position = 0;
};

namespace detail {

inline void require_axis(const box& bounds, int axis) {
  if (axis < 0 || axis >= bounds.dimensions())
    refuse("axis is {}; a box of {} has the axes 0 (x) to {}", axis, bounds.name(), bounds.dimensions() - 1);
}

inline void require_inside(const box& bounds, const plane& cut) {
  require_axis(bounds, cut.axis);
  if (!is_finite(cut.position) || cut.position < 0 || cut.position > bounds.size(cut.axis))
    refuse("the plane {} = {} misses the box; its position must be 0 to {}", "xyz"[cut.axis], cut.position,
           bounds.size(cut.axis));
}

/// The axes that point right and up in a section across `axis`.
constexpr vec<int, 2> axes_across(int axis) { return {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2}; }

}  // namespace detail
}  // namespace meniscus
