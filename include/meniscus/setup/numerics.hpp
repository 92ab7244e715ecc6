#pragma once
/// Chooses the time step, the mobility and the added inertia of a run in SI. docs/units.md has the rules.

#include <meniscus/core/model_inputs.hpp>
#include <meniscus/setup/units.hpp>
#include <numbers>

namespace meniscus::detail {

struct numerics {
  scales units;
  std::optional<double> mobility = std::nullopt;  ///< In lattice units; empty for the model's own.

  friend bool operator==(const numerics&, const numerics&) = default;
};

/// What the conditions ask of the lattice, in SI.
struct flow_drive {
  double speed = 0;                  ///< Of the fastest inlet or wall.
  double pressure = 0;               ///< The largest difference between the open faces.
  double gravity = 0;                ///< Its size.
  double height = 0;                 ///< Of the box, along gravity.
  double length = 0;                 ///< The longest side of the box.
  double width = 0;                  ///< Between the walls.
  double diffusivity = 0, rate = 0;  ///< The largest of the extras.
  bool may_add_inertia = false;
  std::optional<double> max_time_step = std::nullopt;
};

/// What a run has shown of itself so far, in SI. The means are zero before the first look.
struct flow_history {
  double speed = 0;         ///< The largest of late.
  double mean_speed = 0;    ///< The largest root mean square over one phase, of late.
  double pressure = 0;      ///< The widest range of late.
  double force = 0;         ///< The largest body force.
  double disturbed_at = 0;  ///< When the user has last changed the flow or its conditions.
  double mean_density = 0, mean_viscosity = 0;  ///< Over the box; the viscosity is the dynamic one.
  double heaviest = 0;                          ///< The largest density of the phases that are present.
  double tension = 0;                           ///< The largest between those.

  static constexpr auto members() {
    using self = flow_history;
    return std::array{&self::speed,          &self::mean_speed,   &self::pressure,
                      &self::force,          &self::disturbed_at, &self::mean_density,
                      &self::mean_viscosity, &self::heaviest,     &self::tension};
  }
};

/// The limits within which a model is accurate, and far enough inside its stable range for a step that is
/// `step_chooser::slack` too long.
[[gnu::cold]] inline lattice_limits accurate_range(const stable_ranges& model, const mixture& fluids,
                                                   const model_traits& traits) {
  constexpr double margin = 0.8, none = 1e30;
  lattice_limits range = model.accurate(fluids);
  range.max_speed = std::min(range.max_speed, margin * model(fluids).max_speed);
  range.max_viscosity = std::min(range.max_viscosity, margin * model(fluids).max_viscosity);
  range.max_tension *= margin * margin;
  range.max_capillary_speed *= margin;
  if (traits.has_one_fluid) range.max_tension = range.max_capillary_speed = none;
  return range;
}

class step_chooser {
 public:
  /// A step may be this much too long before it is shortened. It is lengthened only by `least_gain` or more.
  static constexpr double slack = 1.2, least_gain = 1.25;

  /// `fluids` are in SI.
  [[gnu::cold]] step_chooser(const mixture& fluids, double cell_size, const stable_ranges& model,
                             const model_traits& traits, const flow_drive& drive, const flow_history& seen)
      : fluids_(fluids),
        dx_(cell_size),
        width_(fluids.interface_width),
        limits_(accurate_range(model, fluids, traits)),
        chooses_mobility_(traits.sharpens && !fluids.mobility),
        drive_(drive),
        seen_(seen) {}

  const lattice_limits& limits() const { return limits_; }
  double speed() const { return std::max(drive_.speed, seen_.speed); }

  /// The longest step for fluids that have this many times their inertia.
  [[gnu::cold]] step_bound longest(double inertia) const {
    // A pressure of ρ/3 would double the density. A fall through the box reaches the speed √(2 g h).
    constexpr double most_pressure = 0.01, most_fall = 0.015, most_diffusivity = 0.4, most_rate = 0.2;
    step_bound step = longest_step(fluids_, dx_, speed(), limits_, inertia);
    const auto bound = [&](double squared_speed, double most, std::string_view cause) {
      if (squared_speed > 0) step.lower_to(dx_ * std::sqrt(inertia * most / squared_speed), cause);
    };
    const double density = seen_.mean_density > 0 ? seen_.mean_density : fluids_.most_density;
    bound(drive_.gravity * drive_.height, most_fall, "gravity");
    bound((drive_.pressure + seen_.force * drive_.length) / density, most_fall, "the driving pressure");
    bound(seen_.pressure / fluids_.most_density, most_pressure, "the range of the pressure");
    if (drive_.diffusivity > 0)
      step.lower_to(most_diffusivity * dx_ * dx_ / drive_.diffusivity, "a diffusivity");
    if (drive_.rate > 0) step.lower_to(most_rate / drive_.rate, "the rate of adsorption");
    if (drive_.max_time_step) step.lower_to(*drive_.max_time_step, "max_time_step");
    return step;
  }

  /// The largest factor on the inertia that leaves the flow creeping at this `time`.
  [[gnu::cold]] double most_inertia(double time) const {
    // Re is on the width between the walls. Drops are smaller, so it may be higher for their own speed.
    constexpr double most_stated_reynolds = 1.5, most_reynolds = 3, least_ohnesorge = 0.07;
    constexpr double least_room = 4, ceiling = 1e9;  // A flow with less room for inertia does not creep.
    // The viscous time L² / (π² ν) stays below this share of the time since the last disturbance, so a
    // start-up keeps its true course.
    constexpr double share_of_age = 1.0 / 25, pi_squared = std::numbers::pi * std::numbers::pi;
    if (!drive_.may_add_inertia || seen_.heaviest == 0) return 1;
    const double length = drive_.width, nu = seen_.mean_viscosity / seen_.heaviest;
    double most = ceiling;
    if (drive_.speed > 0) most = std::min(most, most_stated_reynolds * nu / (drive_.speed * length));
    if (seen_.mean_speed > 0) most = std::min(most, most_reynolds * nu / (seen_.mean_speed * length));
    if (seen_.tension > 0)
      most = std::min(
          most, seen_.mean_viscosity * nu / (least_ohnesorge * least_ohnesorge * seen_.tension * length));
    if (most < least_room) return 1;
    return std::clamp(share_of_age * (time - seen_.disturbed_at) * pi_squared * nu / (length * length), 1.0,
                      most);
  }

  /// The numerics with the longest step. Inertia is added only as far as it lengthens that.
  [[gnu::cold]] numerics best(double time) const {
    double inertia = 1;
    const double most = most_inertia(time);
    for (int half_octaves = 1; std::exp2(half_octaves / 2.0) <= most; ++half_octaves) {
      const double more = std::exp2(half_octaves / 2.0), step = longest(more).seconds;
      const double thinnest = fluids_.least_viscosity * step / (more * dx_ * dx_);
      if (step < 1.1 * longest(inertia).seconds || thinnest < limits_.min_viscosity) break;
      inertia = more;
    }
    const scales units{dx_, longest(inertia).seconds, fluids_.most_density, inertia};
    return {units, mobility(units)};
  }

  /// `now`, unless that is too far from the `best`: a change costs some tens of steps.
  [[gnu::cold]] numerics revised(const numerics& now, double time) const {
    const numerics wanted = best(time);
    if (now.units.density != wanted.units.density ||
        now.units.time > slack * longest(now.units.inertia).seconds ||
        now.units.inertia > least_gain * most_inertia(time) ||
        wanted.units.time > least_gain * now.units.time)
      return wanted;
    const std::optional<double> suited = mobility(now.units);
    const bool is_off =
        suited && (!now.mobility || std::abs(std::log(*suited / *now.mobility)) > std::log(least_gain));
    return {now.units, is_off || !suited ? suited : now.mobility};
  }

 private:
  /// The profile of an interface recovers at the speed 4M/W. That must outrun the flow, and a tenth of σ/μ.
  /// Any more would let the interface slip through the fluid. Beyond 0.1 the lattice distorts the profile.
  std::optional<double> mobility(const scales& units) const {
    if (!chooses_mobility_) return std::nullopt;
    constexpr double least = 1e-4, most = 0.1;
    const double recovery = std::max(2 * speed(), 0.1 * fluids_.most_capillary_speed) / units.velocity();
    return width_ / 4 * std::clamp(recovery, least, most);
  }

  mixture_extremes fluids_;
  double dx_, width_;
  lattice_limits limits_;
  bool chooses_mobility_;
  flow_drive drive_;
  flow_history seen_;
};

}  // namespace meniscus::detail
