#pragma once
/// How a phase lies in the pores of a rock, and a start that puts it into the widest ones.

#include <meniscus/simulation/flow_view.hpp>

namespace meniscus::measure {

/// The regions of a phase that do not lead through the box.
struct trapped_phase {
  int clusters;
  double saturation;  ///< Their share of all fluid cells.
};

/// With `against_face`, a region that touches that face, such as an inlet or an outlet, is free too.
trapped_phase trapped(const flow_view& flow, phase fluid, int axis,
                      std::optional<face> against_face = std::nullopt);

/// Regions less loops plus cavities, for the cells in which the fraction exceeds 1/2, joined through their
/// faces.
std::int64_t euler_number(const flow_view& flow, phase fluid);

/// The fraction of a non-wetting phase that fills the widest pores, up to this saturation, for
/// `set_fraction`. It is the union of the largest balls that fit between the walls and give that volume: a
/// morphological opening. It leaves no film that is thinner than half an interface width, so among pores of
/// one size it may give the nearest saturation at which each is full or empty.
field<> widest_pores(const flow_view& flow, double saturation);

}  // namespace meniscus::measure

#ifndef MENISCUS_WITH_RUNTIME
#include <meniscus/measure/impl/pore_space.hpp>
#endif
