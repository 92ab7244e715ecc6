#pragma once
/// From SI to lattice units and back, and the choice of a time step.

#include <algorithm>
#include <cmath>
#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/core/mixture.hpp>
#include <meniscus/core/scales.hpp>
#include <meniscus/core/vec.hpp>
#include <string>

namespace meniscus {

namespace detail {

/// Three digits, rounded down, so that a bound which is typed in as printed is met.
inline std::string at_most(double bound) {
  const double digit = std::pow(10.0, std::floor(std::log10(bound)) - 2);
  return fmt::format("{:.3g}", std::floor(bound / digit * (1 + 1e-12)) * digit);
}

/// A bound on the time step, and what sets it.
struct step_bound {
  double seconds;
  std::string_view cause;

  void lower_to(double other, std::string_view why) {
    if (other < seconds) *this = {other, why};
  }
};

/// For fluids in SI that have `inertia` times their true inertia, on cells of the size `dx`.
inline step_bound longest_step(const mixture_extremes& fluids, double dx, double speed,
                               const lattice_limits& limits, double inertia = 1) {
  step_bound step{inertia * limits.max_viscosity * dx * dx / fluids.most_viscosity, "the viscosity"};
  step.lower_to(std::sqrt(inertia * limits.max_tension * dx * dx * dx / fluids.most_tension), "the tension");
  step.lower_to(limits.max_capillary_speed * dx / fluids.most_capillary_speed,
                "the tension over the viscosity");
  if (speed > 0) step.lower_to(limits.max_speed * dx / speed, "the speed");
  return step;
}

}  // namespace detail

/// Converts values between SI and the lattice.
class unit_converter {
 public:
  explicit unit_converter(const scales& base, const lattice_limits& limits = {})
      : base_(base), limits_(limits) {
    base.validate();
    limits.validate();
  }

  /// The cell size, the time step and the density scale: what writers need to give their output in SI.
  const scales& base() const { return base_; }

  double to_si(quantity kind, double value) const { return value * base_.of(kind); }
  point to_si(quantity kind, const point& value) const { return value * base_.of(kind); }
  double to_lattice(quantity kind, double value) const { return value / base_.of(kind); }
  point to_lattice(quantity kind, const point& value) const { return value / base_.of(kind); }

  /// Converts densities, viscosities and tensions, and warns of those beyond the limits. The interface width
  /// and the mobility belong to the method and not to the fluids: they are lattice values on both sides.
  mixture to_lattice(mixture fluids, const warning_handler& warn = print_warning) const {
    fluids = fluids.completed();
    for (double& value : fluids.density) value = to_lattice(quantity::density, value);
    for (double& value : fluids.viscosity) value = to_lattice(quantity::viscosity, value);
    for (double& value : fluids.tension) value = to_lattice(quantity::tension, value);
    fluids.validate();
    if (warn) warn_of_extremes(detail::mixture_extremes(fluids), warn);
    return fluids;
  }

 private:
  void warn_of_extremes(const detail::mixture_extremes& found, const warning_handler& warn) const {
    if (detail::exceeds(limits_.min_viscosity, found.least_viscosity))
      warn(
          fmt::format("a viscosity is {:.3g} on the lattice (relaxation time {:.6g}), below {}; "
                      "the run may diverge, so take a longer time step or smaller cells",
                      found.least_viscosity, 0.5 + 3 * found.least_viscosity, limits_.min_viscosity));
    if (detail::exceeds(found.most_viscosity, limits_.max_viscosity))
      warn(
          fmt::format("a viscosity is {:.3g} on the lattice, above {}; walls will slip, "
                      "so take a time step of at most {} s",
                      found.most_viscosity, limits_.max_viscosity,
                      detail::at_most(base_.time * limits_.max_viscosity / found.most_viscosity)));
    if (detail::exceeds(found.most_tension, limits_.max_tension))
      warn(
          fmt::format("a tension over density is {:.3g} on the lattice, above {}; the run may diverge, "
                      "so take a time step of at most {} s",
                      found.most_tension, limits_.max_tension,
                      detail::at_most(base_.time * std::sqrt(limits_.max_tension / found.most_tension))));
    if (detail::exceeds(found.most_capillary_speed, limits_.max_capillary_speed))
      warn(fmt::format(
          "a tension over dynamic viscosity is {:.3g} on the lattice, above {}; the run may diverge, "
          "so take a time step of at most {} s",
          found.most_capillary_speed, limits_.max_capillary_speed,
          detail::at_most(base_.time * limits_.max_capillary_speed / found.most_capillary_speed)));
  }

  scales base_;
  lattice_limits limits_;
};

/// One fluid in SI, and the relaxation time that it shall have on the lattice.
struct reference_fluid {
  double cell_size = 0;        ///< In m.
  double density = 0;          ///< In kg/m^3. It becomes 1.
  double viscosity = 0;        ///< Kinematic, in m^2/s.
  double relaxation_time = 0;  ///< tau = 1/2 + 3 nu, in steps.
};

/// The scales for those who set the time step by a relaxation time: dt = (tau - 1/2) dx^2 / (3 nu).
inline scales scales_for(const reference_fluid& fluid) {
  detail::require_positive("cell size", fluid.cell_size);
  detail::require_positive("density", fluid.density);
  detail::require_positive("viscosity", fluid.viscosity);
  if (!detail::is_finite(fluid.relaxation_time) || fluid.relaxation_time <= 0.5)
    detail::refuse("relaxation time is {}; it must be above 0.5 and finite", fluid.relaxation_time);
  const double dx = fluid.cell_size, nu = (fluid.relaxation_time - 0.5) / 3;
  return {.length = dx, .time = nu * dx * dx / fluid.viscosity, .density = fluid.density};
}

/// A flow as it is known in SI.
struct physical_flow {
  mixture fluids = {};   ///< In kg/m^3, m^2/s and N/m; interface width and mobility in lattice units.
  double cell_size = 0;  ///< In m.
  double speed = 0;      ///< The highest that is expected, in m/s.
};

/// Gives the heaviest fluid the density 1, and takes the longest time step that keeps within `limits`.
///
/// The thinnest fluid bounds the step from below: dt >= nu_min dx^2 / nu. The thickest, the speed and the
/// tension each bound it from above. So a step exists only if three groups that do not contain dt are small
/// enough: the ratio of the viscosities, U dx / nu, and sigma dx / (rho nu^2). The refusal names each that is
/// not.
inline unit_converter choose_units(const physical_flow& flow, const lattice_limits& limits = {}) {
  const detail::mixture_extremes found(flow.fluids.completed());
  limits.validate();
  detail::require_positive("cell size", flow.cell_size);
  detail::require_not_negative("speed", flow.speed);
  const double dx = flow.cell_size, nu = found.least_viscosity;

  std::string faults;
  const auto check = [&](std::string_view group, double value, double limit, const auto& remedy) {
    if (detail::exceeds(value, limit))
      faults +=
          fmt::format("; the {} is {:.4g}, above {:.4g}: {}", group, value, limit, remedy(limit / value));
  };
  check("ratio of kinematic viscosities", found.most_viscosity / nu,
        limits.max_viscosity / limits.min_viscosity, [&](double share) {
          return fmt::format("no cell size helps, but a highest viscosity of {} m^2/s would",
                             detail::at_most(share * found.most_viscosity));
        });
  check("cell Reynolds number U dx / nu", flow.speed * dx / nu, limits.max_speed / limits.min_viscosity,
        [&](double share) {
          return fmt::format("take cells of at most {} m, or a speed of at most {} m/s",
                             detail::at_most(share * dx), detail::at_most(share * flow.speed));
        });
  const double by_tension = limits.max_tension / limits.min_viscosity,
               by_viscosity =
                   limits.max_capillary_speed / (found.most_capillary_speed * nu) * found.most_tension;
  check("cell Laplace number sigma dx / (rho nu^2)", found.most_tension * dx / (nu * nu),
        std::min(by_tension, by_viscosity) / limits.min_viscosity, [&](double share) {
          return fmt::format(
              "take cells of at most {} m, or multiply the tensions by at most {}{}",
              detail::at_most(share * dx), detail::at_most(share),
              by_viscosity < by_tension
                  ? ", or take the model allen_cahn with its own collision, which has no limit on sigma/mu"
                  : "");
        });
  if (!faults.empty()) detail::refuse("no time step suits cells of {} m{}", dx, faults);

  const double dt = detail::longest_step(found, dx, flow.speed, limits).seconds;
  return unit_converter({.length = dx, .time = dt, .density = found.most_density}, limits);
}

/// The same within the `accurate` part of a model's range, such as `Model::stable_range`.
template <std::same_as<stable_ranges> Ranges>
unit_converter choose_units(const physical_flow& flow, const Ranges& model) {
  return choose_units(flow, model.accurate(flow.fluids));
}

}  // namespace meniscus
