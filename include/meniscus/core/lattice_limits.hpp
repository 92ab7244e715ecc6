#pragma once
/// The lattice values that a run should stay within.

#include <meniscus/core/mixture.hpp>

namespace meniscus {

/// The defaults are rules of thumb that know nothing of the model; `Model::stable_range` has its own.
struct lattice_limits {
  double min_viscosity = 0.005;  ///< A relaxation time of 0.515.
  double max_viscosity = 0.5;    ///< A relaxation time of 2; above it walls slip.
  double max_speed = 0.05;       ///< A Mach number of 0.087.
  double max_tension = 0.05;     ///< Over the density of the heavier fluid of the pair.
  /// σ/μ: a tension over the larger dynamic viscosity of its pair.
  double max_capillary_speed = 1e9;

  void validate() const {
    detail::require_positive("min_viscosity", min_viscosity);
    detail::require_positive("max_viscosity", max_viscosity);
    detail::require_positive("max_speed", max_speed);
    detail::require_positive("max_tension", max_tension);
    detail::require_positive("max_capillary_speed", max_capillary_speed);
    if (min_viscosity > max_viscosity)
      detail::refuse("min_viscosity is {}; it must not exceed max_viscosity, {}", min_viscosity,
                     max_viscosity);
  }
};

namespace detail {

/// Interpolation and slip at a solid feed a little energy to short waves. It takes this viscosity to damp
/// them.
inline constexpr double thinnest_at_solids = 0.003;

/// Above this ratio of densities the light fluid counts as a gas. Its bulk modulus on the lattice, ρ/3, is
/// then so much below the liquid's that the liquid's pressure would change its volume, and the stable range
/// is narrower.
inline constexpr double high_density_ratio = 10;

/// The values of a mixture that come nearest to the limits.
struct mixture_extremes {
  double least_viscosity, most_viscosity, most_density, density_ratio;
  double most_tension = 0;  ///< Over the density of the heavier fluid of the pair.
  double most_capillary_speed = 0;
  /// σ/μ, weighted by how much a viscous interface slows a drop of that pair: up to three times as much if
  /// their viscosities differ, and by the cube of an interface width above 4.
  double most_drag = 0;

  explicit mixture_extremes(const mixture& fluids)
      : least_viscosity(std::ranges::min(fluids.viscosity)),
        most_viscosity(std::ranges::max(fluids.viscosity)),
        most_density(std::ranges::max(fluids.density)),
        density_ratio(most_density / std::ranges::min(fluids.density)) {
    const double wide = std::max(fluids.interface_width / 4, 1.0);
    const auto dynamic = [&](int i) { return fluids.density[i] * fluids.viscosity[i]; };
    for (int i = 0; i < fluids.phases(); ++i)
      for (int j = 0; j < i; ++j) {
        const double tension = fluids.tension_between(i, j);
        most_tension = std::max(most_tension, tension / std::max(fluids.density[i], fluids.density[j]));
        const double thick = std::max(dynamic(i), dynamic(j)), thin = std::min(dynamic(i), dynamic(j));
        most_capillary_speed = std::max(most_capillary_speed, tension / thick);
        most_drag = std::max(most_drag, tension / thick * (3 - 2 * thin / thick) * wide * wide * wide);
      }
  }
};

/// Whether `value` is above `limit` by more than rounding.
constexpr bool exceeds(double value, double limit) { return value - limit > 1e-9 * limit; }

inline bool has_gas(const mixture& fluids) {
  return exceeds(std::ranges::max(fluids.density) / std::ranges::min(fluids.density), high_density_ratio);
}

}  // namespace detail

/// The limits within which no run of a model has diverged in a seeded sweep, with and without solids.
struct stable_ranges {
  lattice_limits alike;   ///< Up to a density ratio of `detail::high_density_ratio`.
  lattice_limits unlike;  ///< Beyond that.
  /// A force from a chemical potential gives an interface a false viscosity. Up to this σ/μ that slows a drop
  /// by less than 5 %, at equal viscosities, a width of 4 and the default mobility.
  std::optional<double> drag_free_up_to = std::nullopt;

  const lattice_limits& operator()(const mixture& fluids) const {
    fluids.validate();
    return detail::has_gas(fluids) ? unlike : alike;
  }

  /// `drag_free_up_to` for these fluids.
  std::optional<double> drag_limit(const mixture& fluids) const {
    const detail::mixture_extremes found(fluids.completed());
    if (!drag_free_up_to || found.most_drag == 0) return std::nullopt;
    return *drag_free_up_to * found.most_capillary_speed / found.most_drag;
  }

  /// The part of the range in which the model is accurate too.
  lattice_limits accurate(const mixture& fluids) const {
    lattice_limits range = (*this)(fluids);
    range.max_speed = std::min(range.max_speed, lattice_limits{}.max_speed);
    range.max_viscosity = std::min(range.max_viscosity, lattice_limits{}.max_viscosity);
    if (const std::optional<double> limit = drag_limit(fluids))
      range.max_capillary_speed = std::min(range.max_capillary_speed, *limit);
    return range;
  }
};

}  // namespace meniscus
