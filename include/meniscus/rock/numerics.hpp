#pragma once
/// The fluids on the lattice that reach the result of a job in the fewest steps. docs/rock.md has the rules.
///
/// Creeping flow in pores depends on the ratio of the viscosities, the capillary number, and a pressure over
/// the tension. So the densities are 1, and the tension σ and the viscosities μ are free to be chosen.
/// Menisci move at speeds in proportion to σ/μ.

#include <meniscus/core/mixture.hpp>
#include <meniscus/core/scales.hpp>

namespace meniscus::rock {

struct numerics {
  mixture fluids;     ///< In lattice units.
  scales units = {};  ///< From those to the user's.
};

/// The largest tension on the lattice. At a sharp corner of a grain it drives currents of up to 0.03 σ/μ.
inline constexpr double fastest_tension = 0.08;

/// The mean viscosity for this tension. It keeps the Ohnesorge number of a pore with a radius of 4 cells at
/// 0.057, about that of water in a sandstone.
inline double fastest_viscosity(double tension) {
  return std::max(0.032 * std::sqrt(tension / fastest_tension), 0.01);
}

/// The viscosities on the lattice, if that of phase 1 is `ratio` times that of phase 2.
inline std::vector<double> fastest_viscosities(double ratio) {
  constexpr double thin = 0.01, thinnest = 0.004, thickest = 1;
  const double contrast = std::max(ratio, 1 / ratio);
  if (contrast > thickest / thinnest)
    detail::refuse("one fluid is {:.3g} times as viscous as the other; the lattice holds a ratio of up to {}",
                   contrast, thickest / thinnest);
  const double low =
      std::min(std::max(fastest_viscosity(fastest_tension) / std::sqrt(contrast), thin), thickest / contrast);
  return ratio > 1 ? std::vector{contrast * low, low} : std::vector{low, contrast * low};
}

/// The tension at which this capillary number keeps Darcy's speed over the lower viscosity at 0.005 for each
/// cell. In a sandstone the Reynolds number of a pore is then below 1.
inline double creeping_tension(const std::vector<double>& viscosities, double capillary_number) {
  detail::require_positive("the capillary number", capillary_number);
  const double thin = std::ranges::min(viscosities);
  detail::require_positive("the viscosity", thin);
  const double mean = std::sqrt(thin * std::ranges::max(viscosities));
  return std::min({fastest_tension, fastest_tension * mean / fastest_viscosity(fastest_tension),
                   0.005 * thin * thin / capillary_number});
}

}  // namespace meniscus::rock

namespace meniscus::detail {

inline mixture two_fluids(const mixture& stated) {
  if (stated.phases() != 2) refuse("there are {} fluids; this job takes two", stated.phases());
  return stated.completed();
}

/// Fluids without a voxel size. Those in SI would give nonsense.
inline rock::numerics lattice_numerics(const mixture& fluids) {
  const mixture stated = fluids.completed();
  if (const double least = std::ranges::min(stated.viscosity); least < 1e-4)
    refuse("a viscosity is {:.3g}, which is no lattice value; for fluids in SI, give the size of a voxel",
           least);
  return {stated};
}

/// The scales that give phase 2 its dynamic viscosity, and the interface its tension.
inline rock::numerics matched_numerics(const mixture& stated, double voxel_size,
                                       std::vector<double> viscosities, double tension) {
  const double viscous = stated.density[1] * stated.viscosity[1] / viscosities[1];
  const double pressure = stated.tension[0] / (tension * voxel_size), time = viscous / pressure;
  const double inertia = pressure * time * time / (stated.density[1] * voxel_size * voxel_size);
  return {{{1, 1}, std::move(viscosities), {tension}, stated.interface_width, stated.mobility},
          {voxel_size, time, stated.density[1], inertia}};
}

}  // namespace meniscus::detail

namespace meniscus::rock {

/// For states of rest, up to the largest of these `pressures`. They do not depend on the viscosities. Without
/// a voxel size the fluids are lattice values, and are kept.
inline numerics numerics_at_rest(const mixture& fluids, std::optional<double> voxel_size,
                                 const std::vector<double>& pressures) {
  if (!voxel_size) return detail::lattice_numerics(fluids);
  const mixture stated = detail::two_fluids(fluids);
  constexpr double most_pressure = 0.05;  // It compresses a trapped fluid by 15 %.
  double tension = fastest_tension;
  for (const double pressure : pressures) {
    detail::require_finite("a capillary pressure", pressure);
    const double curvature = std::abs(pressure) * *voxel_size / stated.tension[0];
    if (curvature > 4)
      detail::refuse(
          "a capillary pressure of {:.3g} Pa needs menisci that are smaller than a voxel; this scan holds up "
          "to {:.3g} Pa",
          pressure, 4 * stated.tension[0] / *voxel_size);
    if (curvature > 0) tension = std::min(tension, most_pressure / curvature);
  }
  return detail::matched_numerics(stated, *voxel_size, std::vector(2, fastest_viscosity(tension)), tension);
}

/// The same for a steady flow of both fluids.
inline numerics numerics_in_flow(const mixture& fluids, std::optional<double> voxel_size,
                                 double capillary_number) {
  if (!voxel_size) return detail::lattice_numerics(fluids);
  const mixture stated = detail::two_fluids(fluids);
  const std::vector<double> viscosities = fastest_viscosities(stated.density[0] * stated.viscosity[0] /
                                                              (stated.density[1] * stated.viscosity[1]));
  return detail::matched_numerics(stated, *voxel_size, viscosities,
                                  creeping_tension(viscosities, capillary_number));
}

}  // namespace meniscus::rock
