#pragma once
/// What one lattice unit of each quantity is in SI.

#include <meniscus/core/error.hpp>

namespace meniscus {

/// A lattice value times its scale is the SI value. The default leaves values as they are.
struct scales {
  double length = 1;   ///< The edge of a cell, in m.
  double time = 1;     ///< One step, in s.
  double density = 1;  ///< Lattice density 1, in kg/m^3.

  constexpr double area() const { return length * length; }
  constexpr double volume() const { return area() * length; }
  constexpr double mass() const { return density * volume(); }
  constexpr double velocity() const { return length / time; }
  constexpr double acceleration() const { return velocity() / time; }
  /// Kinematic viscosity, or any other diffusivity, in m^2/s.
  constexpr double viscosity() const { return area() / time; }
  /// Pressure, stress, or energy for each volume, in Pa.
  constexpr double pressure() const { return density * velocity() * velocity(); }
  constexpr double tension() const { return pressure() * length; }
  constexpr double force() const { return pressure() * area(); }
  /// Volume for each time, in m^3/s. A two-dimensional box is one cell deep.
  constexpr double flow_rate() const { return volume() / time; }
  constexpr double permeability() const { return area(); }
  /// M in dc/dt = div(M grad mu), where mu is an energy for each volume, in m^2/(Pa s). The mobility of an
  /// Allen-Cahn equation is a diffusivity, and scales as `viscosity()`.
  constexpr double mobility() const { return viscosity() / pressure(); }

  void validate() const {
    detail::require_positive("length scale", length);
    detail::require_positive("time scale", time);
    detail::require_positive("density scale", density);
  }
  friend constexpr bool operator==(const scales&, const scales&) = default;
};

}  // namespace meniscus
