#pragma once
/// The definitions for measure/vorticity.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/measure/vorticity.hpp>

namespace meniscus::detail {

/// Differences of one component of the velocity that respect walls and open faces.
class velocity_slopes {
 public:
  velocity_slopes(const flow_view& flow, const field<point>& velocity, const field<label>& labels,
                  int component)
      : flow_(flow), where_(flow.geometry()), labels_(labels), component_(component), values_(flow.part()) {
    for_each_cell(flow.part(), [&](const cell_index& cell) { values_[cell] = velocity[cell][component]; });
    values_ = flow.with_halo(values_);
  }

  /// The slope of the parabola through the cell and what lies on either side.
  double along(int axis, const cell_index& cell) const {
    const side low = towards(cell, axis, -1), high = towards(cell, axis, 1);
    if (low.distance == 0 || high.distance == 0) return low.slope + high.slope;
    return (low.slope * high.distance + high.slope * low.distance) / (low.distance + high.distance);
  }

 private:
  /// Zero at an open face, where nothing is known.
  struct side {
    double distance, slope;
  };

  side towards(const cell_index& cell, int axis, int sign) const {
    cell_index next = cell;
    next[axis] += sign;
    if (labels_[next] == fluid_label) return {1, sign * (values_[next] - values_[cell])};
    const wall* const skin = std::get_if<wall>(&where_.at(labels_[next]));
    if (skin == nullptr) return {0, 0};
    const point between = (where_.bounds().position(cell) + where_.bounds().position(next)) / 2;
    return {0.5, 2 * sign * (skin->velocity_at(flow_.position_at(between))[component_] - values_[cell])};
  }

  const flow_view& flow_;
  const domain& where_;
  const field<label>& labels_;
  int component_;
  field<> values_;
};

}  // namespace meniscus::detail

namespace meniscus::measure {

MENISCUS_INLINE field<point> vorticity(const flow_view& flow) {
  const int dimensions = flow.bounds().dimensions();
  const field<point> velocity = flow.velocity();
  const field<label> labels = flow.geometry().labels(flow.part().grown(1, dimensions));
  const double per_cell = 1 / flow.geometry().cell_size();
  field<point> curl(flow.part());
  for (int component = 0; component < dimensions; ++component) {
    const detail::velocity_slopes slopes(flow, velocity, labels, component);
    for (int axis = 0; axis < dimensions; ++axis) {
      if (axis == component) continue;
      const double sign = (axis + 1) % 3 == component ? per_cell : -per_cell;
      for_each_cell(curl.part(), [&](const cell_index& cell) {
        if (labels[cell] == fluid_label) curl[cell][3 - axis - component] += sign * slopes.along(axis, cell);
      });
    }
  }
  return curl;
}

}  // namespace meniscus::measure
