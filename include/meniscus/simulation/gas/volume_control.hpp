#pragma once
/// The pressure that holds the volume of one body of gas.
///
/// On the lattice a fluid of density ρ has the bulk modulus ρ/3, so the pressure of a liquid would change the
/// volume of a gas severalfold. Each body of gas therefore gets a uniform pressure p of its own, which is set
/// anew every T steps. For a body of volume V and area A that is too large by e,
///
///     p = -(m / (A T²)) [α e + β Δe + (α / τ) ∫ ē dt],    m = ρ_l / (1/h + 1/R).
///
/// Δe is the change of e in the last T steps. m is the mass of liquid, for each area, that p moves in that
/// time: ρ_l is the density of the liquid, R the radius of a ball with the same V/A, and h the depth of
/// liquid round the body, at most the distance that sound travels. So the same α and β suit a free surface, a
/// small bubble and a foam.
///
/// The first two terms are a spring and a damper, which feed no sound wave. The integral removes what a
/// steady load leaves of e. It would feed a wave that is slower than itself, so ē is e smoothed twice over
/// the time τ/4, in which the slowest wave of the box turns by a radian.

#include <algorithm>
#include <array>
#include <meniscus/core/bodies.hpp>
#include <numbers>

namespace meniscus::detail {

/// T. With a longer one the spring must be softer; a look at the bodies costs about a third of a step.
inline constexpr int gas_interval = 10;

struct body_size {
  double volume;
  double area;
  double liquid;  ///< The volume of the liquid in its interface.
  bool is_soft;   ///< Some cell of it is light enough to count as gas. Otherwise it needs no control.
};

/// What the control remembers of a body. All are volumes, so they add up in a merge and are shared in a
/// split.
struct body_memory {
  double volume = 0;
  double excess = 0;       ///< e.
  double last_excess = 0;  ///< e when the pressure was last set.
  double demand = 0;       ///< α e + β Δe at that time.
  double smoothed = 0, twice_smoothed = 0;

  static constexpr std::array<double body_memory::*, 6> members() {
    return {&body_memory::volume, &body_memory::excess,   &body_memory::last_excess,
            &body_memory::demand, &body_memory::smoothed, &body_memory::twice_smoothed};
  }
};

/// The memories of the present bodies, from those of their parents. One without a parent has zeros.
inline std::vector<body_memory> inherited(const std::vector<body_memory>& parents,
                                          const std::vector<descent>& family,
                                          const std::vector<body_size>& sizes) {
  // A child's volume is ascribed to its parents by the cells that it has in common with each.
  std::vector<double> common(sizes.size()), ascribed(parents.size());
  for (const descent& each : family) common[each.child - 1] += double(each.cells);
  const auto part_of = [&](const descent& each) {
    return sizes[each.child - 1].volume * double(each.cells) / common[each.child - 1];
  };
  for (const descent& each : family) ascribed[each.parent - 1] += part_of(each);

  std::vector<body_memory> children(sizes.size());
  for (const descent& each : family)
    for (const auto member : body_memory::members())
      children[each.child - 1].*member +=
          part_of(each) / ascribed[each.parent - 1] * parents[each.parent - 1].*member;
  return children;
}

class volume_control {
 public:
  /// An axisymmetric body has three `dimensions`. `longest_side` is that of the box.
  volume_control(double liquid_density, int dimensions, int longest_side)
      : liquid_density_(liquid_density),
        dimensions_(dimensions),
        smoothing_(gas_interval / (gas_interval + 2 / std::numbers::pi * longest_side / sound_speed)) {}

  /// The change of p. Call it every `gas_interval` steps.
  double pressure_change(body_memory& body, const body_size& size) const {
    const double demand = spring * body.excess + damper * (body.excess - body.last_excess);
    body.last_excess = body.excess;
    body.smoothed += smoothing_ * (body.excess - body.smoothed);
    body.twice_smoothed += smoothing_ * (body.smoothed - body.twice_smoothed);
    const double lasting = body.twice_smoothed -
                           std::clamp(body.twice_smoothed, -tolerance * size.volume, tolerance * size.volume);
    const double change = demand - std::exchange(body.demand, demand) + spring * smoothing_ / 4 * lasting;
    if (size.area == 0) return 0;
    const double depth = std::min(size.liquid / size.area, sound_speed * gas_interval);
    const double inertia = liquid_density_ / (1 / depth + size.area / (dimensions_ * size.volume));
    return -inertia / (size.area * gas_interval * gas_interval) * change;
  }

 private:
  static constexpr double sound_speed = std::numbers::inv_sqrt3;
  /// α and β. The film between two bubbles, a free mass, is stable up to about α = 0.55 at this β.
  static constexpr double spring = 0.4, damper = 0.5;
  /// The integral ignores an excess below this share of the volume. The profile of an interface holds as
  /// much, and in a closed box no pressure could remove it.
  static constexpr double tolerance = 0.003;

  double liquid_density_;
  int dimensions_;
  double smoothing_;  ///< T over the time of smoothing.
};

}  // namespace meniscus::detail
