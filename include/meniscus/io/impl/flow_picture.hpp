#pragma once
/// The definitions for io/flow_picture.hpp.

#include <meniscus/core/runtime.hpp>
#include <meniscus/io/flow_picture.hpp>
#include <meniscus/io/scene_picture.hpp>
#include <meniscus/io/slice_picture.hpp>

namespace meniscus::detail {

MENISCUS_INLINE picture paint(const flow_view& flow, const std::optional<plane>& slice,
                              std::optional<int> wanted_pixels) {
  const box& bounds = flow.bounds();
  const int longest = *std::max_element(bounds.size().begin(), bounds.size().end());
  const int pixels = wanted_pixels.value_or(std::clamp(longest, 640, 2048));
  if (bounds.dimensions() == 2) {
    if (slice) refuse("a box of {} is drawn whole; leave out the slice", bounds.name());
    if (!flow.geometry().is_axisymmetric()) return slice_painter(flow, {.axis = 2}, pixels).paint();
    const int half =
        std::max(1, int(std::int64_t{pixels} * longest / std::max(2 * bounds.size(0), bounds.size(1))));
    return beside_its_mirror_image(slice_painter(flow, {.axis = 2}, half).paint());
  }
  if (!slice) return scene_painter(flow, pixels).paint();
  return slice_painter(flow, in_cells(flow, *slice), pixels).paint();
}

}  // namespace meniscus::detail
