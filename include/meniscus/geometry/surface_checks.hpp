#pragma once
/// Refuses values of walls, inlets and outlets that no model can use.

#include <cmath>
#include <meniscus/core/box.hpp>
#include <meniscus/geometry/shape.hpp>
#include <meniscus/geometry/surfaces.hpp>
#include <string>

namespace meniscus::detail {

[[gnu::cold]] inline void validate_wall(const wall& skin, const std::string& name, int dimensions) {
  for (const double angle : skin.contact_angle)
    if (!is_finite(angle) || angle < 0 || angle > 180)
      refuse("contact angle of {} is {}; it must lie between 0 and 180 degrees", name, angle);
  if (skin.contact_angle_at && !skin.contact_angle.empty())
    refuse("{} has both contact_angle and contact_angle_at; give one of them", name);
  if (!is_finite(skin.hysteresis) || skin.hysteresis < 0 || skin.hysteresis > 180)
    refuse("hysteresis of {} is {}; the advancing angle must exceed the receding one by 0 to 180 degrees",
           name, skin.hysteresis);
  require_not_negative("slip length of " + name, skin.slip());
  require_finite("velocity of " + name, skin.velocity);
  require_finite("spin of " + name, skin.spin);
  require_finite("pivot of " + name, skin.pivot);
  if (dimensions == 3) return;
  if (skin.velocity[2] != 0)
    refuse("velocity of {} is {} along z; in two dimensions that must be zero", name, skin.velocity[2]);
  if (skin.spin[0] != 0 || skin.spin[1] != 0)
    refuse("spin of {} is ({}, {}, {}); in two dimensions it must be along z", name, skin.spin[0],
           skin.spin[1], skin.spin[2]);
}

[[gnu::cold]] inline void validate_solid(const wall& skin, const std::string& name, int dimensions) {
  validate_wall(skin, name, dimensions);
  if (skin.extrapolated) refuse("{} is extrapolated, but only a face can be; leave that out", name);
}

/// A flat wall can slide, and turn about its normal. Any other motion would take it out of its plane.
[[gnu::cold]] inline void require_sliding(const wall& skin, const std::string& name, int normal) {
  if (skin.velocity[normal] != 0)
    refuse("velocity of {} is {} along its normal; a wall can only slide, so use an inlet to push fluid in",
           name, skin.velocity[normal]);
  for (int axis = 0; axis < 3; ++axis)
    if (axis != normal && skin.spin[axis] != 0)
      refuse("spin of {} is {} about {}, which would tilt it; a flat wall can only turn about its normal",
             name, skin.spin[axis], "xyz"[axis]);
}

/// `stream` is 0, or the number of an inner inlet.
[[gnu::cold]] inline std::string name_of_inlet(face side, int stream) {
  return stream == 0 ? "the inlet at " + name_of(side)
                     : fmt::format("inner inlet {} at {}", stream, name_of(side));
}

[[gnu::cold]] inline void validate_inlet(const inlet& entry, const std::string& name) {
  int given = 0;
  for (const auto& [what, value] : {std::pair{"speed", entry.speed}, std::pair{"flow_rate", entry.flow_rate},
                                    std::pair{"pressure", entry.pressure}})
    if (value) {
      require_finite(fmt::format("{} of {}", what, name), *value);
      ++given;
    }
  if (given != 1) refuse("{} has {} of speed, flow_rate and pressure; give exactly one", name, given);
  if (entry.pressure && entry.profile)
    refuse("{} has a pressure and a velocity profile; a profile goes with speed or flow_rate", name);

  double total = 0;
  for (const double share : entry.composition) {
    require_not_negative("a volume fraction of " + name, share);
    total += share;
  }
  if (std::abs(total - 1) > 1e-9)
    refuse("composition of {} sums to {}; give a volume fraction for each phase, with sum 1", name, total);
}

[[gnu::cold]] inline void validate_inlets(const inlet& outer, face side) {
  constexpr int most_streams = 100;
  if (outer.streams() > most_streams)
    refuse("the face {} has {} inlets; it takes {} at most", name_of(side), outer.streams(), most_streams);
  for (int number = 0; number < outer.streams(); ++number) {
    const inlet& entry = outer.stream(number);
    const std::string name = name_of_inlet(side, number);
    validate_inlet(entry, name);
    if (outer.streams() > 1 && entry.pressure)
      refuse("{} has a pressure, but shares its face; give each inlet a speed or a flow_rate", name);
    if (static_cast<bool>(entry.within) != (number > 0) || (number > 0 && entry.streams() > 1))
      refuse("{} is out of place: set one inlet on the face, and add the others with add_inlet", name);
  }
}

[[gnu::cold]] inline void validate_face(const surface& kind, face side, int dimensions) {
  if (const auto* skin = std::get_if<wall>(&kind)) {
    const std::string name = "the wall at " + name_of(side);
    validate_wall(*skin, name, dimensions);
    require_sliding(*skin, name, axis_of(side));
    if (skin->extrapolated && skin->slip() > 0)
      refuse("{} is extrapolated and has a slip length; leave one of them out", name);
    if (skin->extrapolated && skin->spin != point{})
      refuse("{} is extrapolated and spins; extrapolation takes a uniform velocity only", name);
  }
  if (const auto* entry = std::get_if<inlet>(&kind)) validate_inlets(*entry, side);
  if (const auto* way_out = std::get_if<outlet>(&kind))
    require_finite("pressure of the outlet at " + name_of(side), way_out->pressure);
}

}  // namespace meniscus::detail
