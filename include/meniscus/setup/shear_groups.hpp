#pragma once
/// From the dimensionless groups of a drop in shear or extension to lattice values.

#include <meniscus/core/mixture.hpp>

namespace meniscus {

/// A drop (phase 1) of radius a in an ambient fluid (phase 2) of the same density 1, which is sheared or
/// stretched at the rate gamma. The groups are those of Simonis et al. (2023), for the order parameter
/// phi = c1 - c2 = tanh(x / xi), whose double well has the depth A = 3 sigma / (2 xi).
struct shear_groups {
  double reynolds = 0;         ///< Re = gamma a^2 / nu.
  double capillary = 0;        ///< Ca = gamma a nu / sigma.
  double peclet = 0;           ///< Pe = gamma a xi / (M A), with M the mobility of phi.
  double cahn = 0;             ///< Ch = xi / a. The interface width is W = 2 xi.
  double radius = 0;           ///< a, in cells.
  double viscosity_ratio = 1;  ///< Of the drop to the ambient fluid.
  double viscosity = 1.0 / 6;  ///< nu, of the ambient fluid.

  /// gamma, for each step. Walls that are H apart give it when they move at +-gamma H / 2.
  double shear_rate() const {
    validate();
    return reynolds * viscosity / (radius * radius);
  }

  /// The mobility is M in d(phi)/dt = M laplacian(mu_phi), which is that of the free-energy model.
  mixture fluids() const {
    const double speed = shear_rate() * radius, tension = speed * viscosity / capillary;
    const double xi = cahn * radius, depth = 3 * tension / (2 * xi);
    return {.density = {1, 1},
            .viscosity = {viscosity_ratio * viscosity, viscosity},
            .tension = {tension},
            .interface_width = 2 * xi,
            .mobility = speed * xi / (peclet * depth)};
  }

  void validate() const {
    detail::require_positive("Reynolds number", reynolds);
    detail::require_positive("capillary number", capillary);
    detail::require_positive("Peclet number", peclet);
    detail::require_positive("Cahn number", cahn);
    detail::require_positive("radius", radius);
    detail::require_positive("viscosity ratio", viscosity_ratio);
    detail::require_positive("viscosity", viscosity);
  }
};

}  // namespace meniscus
