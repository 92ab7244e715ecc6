#pragma once
/// A flat cut through the box.

#include <meniscus/core/box.hpp>

namespace meniscus {

/// The points whose coordinate along `axis` (0, 1, 2) is `position`. In two dimensions, a line.
struct plane {
  int axis = 0;
  double position = 0;
};

namespace detail {

inline void require_axis(const box& bounds, int axis) {
  if (axis < 0 || axis >= bounds.dimensions())
    refuse("axis is {}; a box of {} has the axes 0 (x) to {}", axis, bounds.name(), bounds.dimensions() - 1);
}

/// The axes that point right and up in a section across `axis`.
constexpr vec<int, 2> axes_across(int axis) { return {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2}; }

}  // namespace detail
}  // namespace meniscus
