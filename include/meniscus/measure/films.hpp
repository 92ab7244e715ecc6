#pragma once
/// What lies on a wall: the area that a phase wets, and the film under a drop that does not.

#include <meniscus/measure/wetting.hpp>

namespace meniscus::measure {

/// The area on which the phase touches a face that is a wall, or a solid; in a plane without a depth, the
/// length. A solid of voxels counts with the faces of its cells.
double wetted_area(const flow_view& flow, phase fluid, label which);
inline double wetted_area(const flow_view& flow, phase fluid, face side) {
  return wetted_area(flow, fluid, label_of(side));
}

/// The distance from the wall to the surface of the phase `drop`, along the normal of the wall through the
/// position `at`. That is by default the centre of the phase. It is zero where the phase touches the wall.
double film_thickness(const flow_view& flow, phase drop, const substrate& ground,
                      const std::optional<point>& at = std::nullopt);

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/films.hpp>
#endif
