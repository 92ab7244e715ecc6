#pragma once
/// The size, place, motion and shape of drops: the regions in which a phase's fraction exceeds 1/2.

#include <meniscus/measure/totals.hpp>
#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// Taylor's description of a drop.
struct drop_shape {
  double deformation;  ///< (longest - shortest) / (longest + shortest).
  double inclination;  ///< Of the long axis, in degrees from -90 to 90, from x towards up.
  double longest;      ///< The largest distance from the centre to the contour.
  double shortest;     ///< The smallest.
  point centre;

  std::string text() const {
    return fmt::format("deformation {:.4f}, inclination {:.2f} degrees, half axes {:.4g} and {:.4g}",
                       deformation, inclination, longest, shortest);
  }
};

/// The number of separate regions of the phase in the box. Cells are joined through their faces.
int drop_count(const flow_view& flow, phase fluid = phase{1});

/// The same for the whole of which the box is a half, a quarter or an eighth: the box and its images in the
/// symmetry faces `mirrors`. Both faces across an axis stand for a periodic box of twice the length. Other
/// symmetry faces count as walls that slip.
int drop_count(const flow_view& flow, phase fluid, const std::vector<face>& mirrors);

/// The volume inside the box and inside the contour of each drop of the phase, largest first. For drops that
/// do not merge, see `separate_drops_view::volumes`.
std::vector<double> drop_volumes(const flow_view& flow, phase fluid = phase{1});

/// Whether one region of the phase leads through the box along `axis`: the breakthrough of a displacement.
bool percolates(const flow_view& flow, phase fluid, int axis);

/// The radius of the disc or ball that is as large as the phase's largest drop.
double drop_radius(const flow_view& flow, phase fluid = phase{1});

/// The boundary of the disc or ball of the same size, over that of all drops of the phase: 1 for one round
/// drop, else less.
double circularity(const flow_view& flow, phase fluid = phase{1});

/// The name of `circularity` in three dimensions.
double sphericity(const flow_view& flow, phase fluid = phase{1});

/// The centroid of all drops of the phase, inside the box.
point centre_of_mass(const flow_view& flow, phase fluid = phase{1});

/// The mean velocity over all drops of the phase.
point drop_velocity(const flow_view& flow, phase fluid = phase{1});

/// The upward part of `drop_velocity`.
double rise_velocity(const flow_view& flow, phase fluid = phase{1});

/// The size of the phase's largest drop along each axis: the size of the box, where it has no ends.
point extent(const flow_view& flow, phase fluid = phase{1});

/// The shape of the phase's largest drop. In three dimensions, that of its section through the centre and
/// `across` an axis; by default y, which suits a flow along x between walls at top and bottom.
drop_shape deformation(const flow_view& flow, phase fluid = phase{1},
                       std::optional<int> across = std::nullopt);

}  // namespace meniscus::measure

template <>
struct fmt::formatter<meniscus::measure::drop_shape> : meniscus::detail::text_formatter {};

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/drops.hpp>
#endif
