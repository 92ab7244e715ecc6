#pragma once
/// The capillary pressure curve, as on a porous plate. Phase 1 stands before the sample at each pressure in
/// turn, and a membrane behind it passes only phase 2. Pressures that rise drain the sample, and those that
/// fall let it imbibe.
///
/// If phase 2 wets at 45 degrees or less, it fills every crevice that is a right angle or sharper (Concus and
/// Finn). In a rough rock those filaments join all of it to the membrane, so a drainage traps none. The grid
/// does not resolve them. In their place, the pressure of phase 2 is set to the membrane's every few steps,
/// which takes away the volume that they would carry. A state of rest is not changed by that, and is reached
/// much sooner.

#include <meniscus/measure/drops.hpp>
#include <meniscus/rock/invasion.hpp>
#include <meniscus/rock/job.hpp>

namespace meniscus::rock {

/// Fills the reservoir before the sample with `fluid`, or without one a layer at its entrance.
inline void fill_entrance(any_simulation& flow, const core& ready, phase fluid) {
  const double width = flow.fluids().interface_width;
  if (ready.laid.before >= width)
    flow.fill(fluid, half_space{double(ready.laid.before) * ready.direction(), ready.direction()});
  else
    flow.set_fraction(
        fluid, [&](const point& at) { return detail::fraction_at(1.5 * width - at[ready.axis], width); });
}

/// How phase 2 leaves the sample.
struct ways_out {
  /// Without one, phase 2 stands behind the sample, and phase 1 flows out once it has broken through.
  bool has_membrane = true;
  bool is_rough = true;  ///< As in `sample`.
};

class capillary_pressure_job : public job {
 public:
  /// The `pressures` are in lattice units.
  capillary_pressure_job(core ready, const numerics& lattice, const std::vector<double>& pressures,
                         const ways_out& ways, const flow_maker& make, settings chosen)
      : job(opened(std::move(ready), lattice.fluids, ways.has_membrane), lattice, make, pressures,
            with_shape({"saturation", "capillary_pressure", "breakthrough"}), std::move(chosen)),
        has_filaments_(ways.has_membrane && ways.is_rough && fills_crevices(sample().geometry)),
        balls_(flow(), sample(), !has_filaments_) {
    count_throats();
    fill_entrance(flow(), sample(), non_wetting);
    flow().set_pressure(0.0);
    press(0);
  }

  static std::unique_ptr<job> of(std::shared_ptr<const scheme> model, const rock::sample& rock,
                                 const mixture& fluids, std::vector<double> pressures,
                                 const settings& chosen) {
    const numerics lattice = numerics_at_rest(fluids, rock.image.voxel_size(), pressures);
    for (double& pressure : pressures) pressure /= lattice.units.pressure();
    return std::make_unique<capillary_pressure_job>(
        core_of(rock, {.before = reservoir_layers(fluids)}, chosen), lattice, pressures,
        ways_out{.is_rough = rock.is_rough}, flows_of(std::move(model), chosen.run), chosen);
  }

  std::int64_t pace() const override { return has_filaments_ ? short_interval : interval; }

  std::vector<double> description() const override {
    std::vector<double> all = job::description();
    all.push_back(has_filaments_ ? 1 : 0);
    return all;
  }

 private:
  /// A plane has no room for filaments. Walls without an angle are those of isolated pores.
  static bool fills_crevices(const domain& geometry) {
    constexpr double least_angle = 135 - 1e-9;
    bool has_angles = false;
    for (int which = 1; which <= geometry.solids(); ++which) {
      const wall& skin = std::get<wall>(geometry.at(label(which)));
      if (skin.contact_angle_at || (!skin.contact_angle.empty() && skin.contact_angle[0] < least_angle))
        return false;
      has_angles = has_angles || !skin.contact_angle.empty();
    }
    return has_angles && geometry.bounds().dimensions() == 3;
  }

  bool drains() const { return stages_done() == 0 || target() >= plan()[stages_done() - 1]; }

  /// Where phase 1 has more than a tenth of a cell, the pressure holds a part of Laplace's jump.
  void touch() override {
    if (!has_filaments_ || !drains()) return;
    const field<> fraction = flow().fraction(non_wetting);
    field<> change = flow().pressure();
    std::ranges::transform(
        change.values(), fraction.values(), change.values().begin(),
        [](double pressure, double share) { return -pressure * std::clamp(1.25 - 12.5 * share, 0.0, 1.0); });
    detail::add_pressure(flow(), std::move(change));
  }

  static core opened(core ready, const mixture& fluids, bool has_membrane) {
    ready.fill_isolated();
    ready.geometry.set(ready.entrance(),
                       inlet{.composition = composition_of(fluids, non_wetting), .pressure = 0});
    if (has_membrane)
      ready.geometry.set(ready.exit(), outlet{.passes = wetting});
    else
      ready.geometry.set(ready.exit(), inlet{.composition = composition_of(fluids, wetting), .pressure = 0});
    return ready;
  }

  void set_conditions() override {
    flow().change([&](conditions& now) { now.inlet_at(sample().entrance()).pressure = target(); });
  }

  void begin() override { press(plan()[stages_done() - 1]); }

  /// Goes from the pressure `before` to that of the stage. A real plate stays wet, so that phase 2 can
  /// return.
  void press(double before) {
    set_conditions();
    const field<> now = flow().fraction(non_wetting);
    const bool falls = target() < before && sample().has_membrane();
    put(now, before, falls ? balls_.withdrawn(now) : balls_.advanced(now, curvature()).value_or(now));
  }

  /// Phase 1 gets its new pressure at once. A wave from the entrance would overshoot it.
  void put(const field<>& old_fraction, double old_pressure, const field<>& fraction) {
    field<> pressure = flow().pressure();
    for_each_cell(flow().part(), [&](const cell_index& cell) {
      pressure[cell] += target() * fraction[cell] - old_pressure * old_fraction[cell];
    });
    flow().set_fraction(non_wetting, fraction);
    flow().set_pressure(pressure);
  }

  double usual_tolerance() const override { return 5e-3; }
  double curvature() const { return target() / flow().fluids().tension[0]; }

  /// While an interface crosses a reservoir, the stage has not begun. So phase 1 counts there too, up to a
  /// breakthrough.
  std::vector<double> figures() const override {
    const bool flows_out =
        !sample().has_membrane() && measure::percolates(flow(), non_wetting, sample().axis);
    return {sample().saturation(flow(), non_wetting),
            flows_out ? 0 : measure::saturation(flow(), non_wetting)};
  }

  /// μ L² / (k p), with the permeability k of slits that have the sample's pores.
  double slowest_time() const override {
    const mixture& fluids = flow().fluids();
    const double viscosity =
        std::max(fluids.density[0] * fluids.viscosity[0], fluids.density[1] * fluids.viscosity[1]);
    const double squared_room = balls_.mean_square_room();
    const double pressure = std::max(std::abs(target()), fluids.tension[0] / (4 * std::sqrt(squared_room)));
    return viscosity * std::pow(sample().length(), 2) / (squared_room * pressure);
  }

  /// Once a meniscus has passed a throat, the pores behind it are filled at once.
  bool steer(const std::vector<measure::settling>& /*trends*/) override {
    if (!drains()) return false;
    const field<> now = flow().fraction(non_wetting);
    const std::optional<field<>> next = balls_.advanced(now, curvature());
    constexpr double least_gain = 2e-3;
    if (!next ||
        measure::total(flow(), *next) - measure::total(flow(), now) < least_gain * balls_.pore_volume())
      return false;
    put(now, target(), *next), forget_figures();
    return true;
  }

  std::vector<double> row_of(const std::vector<measure::settling>& trends) override {
    return with_shape_now({trends[0].value, units().pressure() * target(), has_broken_through() ? 1.0 : 0.0});
  }

  /// Whether phase 1 leads from the entrance to the exit, or to the wet layers before a membrane.
  bool has_broken_through() const {
    if (!sample().has_membrane()) return measure::percolates(flow(), non_wetting, sample().axis);
    const detail::bodies found = detail::drops_of(flow(), flow().fraction(non_wetting));
    const double end = sample().length() - core::wet_layers(flow().fluids().interface_width) - 1;
    const bool reaches = std::ranges::any_of(found.runs, [&](const detail::cell_run& run) {
      return found.touches(run.body, sample().entrance()) &&
             (run.first + cell_index{run.length - 1})[sample().axis] >= end;
    });
    return detail::maximum_over(flow().ranks(), reaches ? 1 : 0) > 0;
  }

  bool has_filaments_;
  detail::invasion balls_;
};

}  // namespace meniscus::rock
