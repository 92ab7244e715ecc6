#pragma once
/// The compositions that wrote the fixtures of format version 1.

#include <meniscus/models/allen_cahn_v1.hpp>
#include <meniscus/models/free_energy_v1.hpp>

namespace meniscus::testing {

/// An interpolated wall reads the populations from before the collision. In version 1 those still had their
/// high moments, which changes the result at the order of the wall's own error.
struct deviatoric_with_populations : collision::deviatoric {
  template <template <class> class Rate>
  static constexpr stored reads = stored::populations;
};

using allen_cahn_with_populations =
    models::allen_cahn_v1<d2q9, 3>::with_collision<deviatoric_with_populations>;

}  // namespace meniscus::testing
