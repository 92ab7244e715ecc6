#pragma once
/// A drop that floats between two other phases.

#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

struct lens_phases {
  phase drop{1}, above{2}, below{3};
};

/// Angles are in degrees. Heights and angles are those of the circles or spheres that
/// fit the two caps, measured from the plane in which these meet.
struct lens_shape {
  double diameter;          ///< Between the triple points, where the three fractions are equal.
  double contour_diameter;  ///< Between the tips of the contour at which the drop's fraction is 1/2.
  double fitted_diameter;   ///< Where the fitted caps meet: the one to compare with sharp-interface theory.
  double upper_height, lower_height;
  double upper_angle, lower_angle;

  double thickness() const { return upper_height + lower_height; }
  /// The angles at the junction inside the drop, the phase above and the phase below, given that the
  /// interface between the last two is flat.
  std::array<double, 3> neumann_angles() const {
    return {upper_angle + lower_angle, 180 - upper_angle, 180 - lower_angle};
  }
  std::string text() const {
    return fmt::format("lens of diameter {:.4g} and thickness {:.4g}, with caps at {:.2f} and {:.2f} degrees",
                       diameter, thickness(), upper_angle, lower_angle);
  }
};

/// The largest drop as a lens. The fits leave out two interface widths next to the rim, or a quarter of the
/// diameter if that is less.
lens_shape lens(const flow_view& flow, const lens_phases& phases = {});

}  // namespace meniscus::measure

template <>
struct fmt::formatter<meniscus::measure::lens_shape> : meniscus::detail::text_formatter {};

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/lens.hpp>
#endif
