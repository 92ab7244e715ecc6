#pragma once
/// What one lattice unit of each quantity is in SI. Every conversion in the library and the apps goes through
/// `scales::of`.

#include <meniscus/core/error.hpp>

namespace meniscus {

/// What a value measures; `scales` gives the SI unit of each. Viscosity is kinematic.
enum class quantity {
  length,
  time,
  density,
  velocity,
  viscosity,
  tension,
  pressure,
  acceleration,
  flow_rate,
  force,
  permeability,
  mobility,
  diffusivity,
  rate,           ///< For each time.
  force_density,  ///< A force for each volume.
  concentration,  ///< An amount for each volume, where one for each area is left as it is.
  number          ///< The same in all units.
};

/// A lattice value times its scale is the SI value. The default leaves values as they are.
struct scales {
  double length = 1;   ///< The edge of a cell, in m.
  double time = 1;     ///< One step, in s.
  double density = 1;  ///< Lattice density 1, in kg/m^3.
  /// The fluids on the lattice have this many times their inertia, at their true weight and dynamic
  /// viscosity.
  double inertia = 1;

  constexpr double area() const { return length * length; }
  constexpr double volume() const { return area() * length; }
  constexpr double mass() const { return density * volume(); }
  constexpr double velocity() const { return length / time; }
  /// Of gravity, in m/s^2.
  constexpr double acceleration() const { return inertia * velocity() / time; }
  /// In m^2/s.
  constexpr double diffusivity() const { return area() / time; }
  /// Kinematic, in m^2/s.
  constexpr double viscosity() const { return inertia * diffusivity(); }
  /// Pressure, stress, or energy for each volume, in Pa.
  constexpr double pressure() const { return inertia * density * velocity() * velocity(); }
  constexpr double tension() const { return pressure() * length; }
  constexpr double force() const { return pressure() * area(); }
  /// Volume for each time, in m^3/s. A two-dimensional box is one cell deep.
  constexpr double flow_rate() const { return volume() / time; }
  constexpr double permeability() const { return area(); }
  /// M in dc/dt = div(M grad mu), where mu is an energy for each volume, in m^2/(Pa s). The mobility of an
  /// Allen-Cahn equation is a `diffusivity`.
  constexpr double mobility() const { return diffusivity() / pressure(); }

  double of(quantity kind) const {
    switch (kind) {
      case quantity::length:
        return length;
      case quantity::time:
        return time;
      case quantity::density:
        return density;
      case quantity::velocity:
        return velocity();
      case quantity::viscosity:
        return viscosity();
      case quantity::tension:
        return tension();
      case quantity::pressure:
        return pressure();
      case quantity::acceleration:
        return acceleration();
      case quantity::flow_rate:
        return flow_rate();
      case quantity::force:
        return force();
      case quantity::permeability:
        return permeability();
      case quantity::mobility:
        return mobility();
      case quantity::diffusivity:
        return diffusivity();
      case quantity::rate:
        return 1 / time;
      case quantity::force_density:
        return pressure() / length;
      case quantity::concentration:
        return 1 / length;
      case quantity::number:
        return 1;
    }
    detail::refuse("there is no quantity {}; use a named one", static_cast<int>(kind));
  }

  void validate() const {
    detail::require_positive("length scale", length);
    detail::require_positive("time scale", time);
    detail::require_positive("density scale", density);
    detail::require_positive("added inertia", inertia);
  }
  friend constexpr bool operator==(const scales&, const scales&) = default;
};

}  // namespace meniscus
