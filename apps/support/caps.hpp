#pragma once
/// Circular and spherical caps, of which drops at rest are made. Angles are in radians.

#include <cmath>
#include <numbers>

namespace apps {

/// The angle between a cap of tension `own` and the flat interface. Not a number if one fluid spreads.
inline double cap_angle(double own, double other, double flat) {
  return std::acos((flat * flat + own * own - other * other) / (2 * flat * own));
}

/// The volume of a cap on a base of radius 1, over that of the ball of radius 1.
inline double cap_share(double angle, int dimensions) {
  const double height = std::tan(angle / 2), sine = std::sin(angle);
  return dimensions == 2 ? (angle / sine - std::cos(angle)) / (std::numbers::pi * sine)
                         : height * (3 + height * height) / 8;
}

}  // namespace apps
