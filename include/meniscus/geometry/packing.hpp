#pragma once
/// Many drops at seeded places.

#include <cstdint>

namespace meniscus {

/// Round drops that do not overlap. Where so many do not fit, as in a foam, they have flat sides.
struct packing {
  double volume_fraction;  ///< Of the cells that are not solid, within the surfaces at which the fraction is
                           ///< 1/2.
  double radius;      ///< The mean. It changes a little, so that a whole number of drops has that volume.
  double spread = 0;  ///< The standard deviation of the radii over their mean. Their logarithms are normal.
  std::uint64_t seed = 0;
};

}  // namespace meniscus
