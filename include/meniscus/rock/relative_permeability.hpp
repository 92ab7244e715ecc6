#pragma once
/// Relative permeabilities in a steady flow. A force drives both phases through a periodic sample, at each
/// saturation in turn. A first stage has phase 2 alone, and gives the flux to which the others are relative.
///
/// The capillary number is (μ₁u₁ + μ₂u₂)/σ, with Darcy's speeds u. That is (kr₁ + kr₂) k f / σ for the force
/// f.

#include <meniscus/core/roots.hpp>
#include <meniscus/measure/planes.hpp>
#include <meniscus/rock/job.hpp>

namespace meniscus::rock {

inline constexpr double usual_capillary_number = 1e-5;

/// What drives the flow.
struct drive {
  double capillary_number = usual_capillary_number;  ///< The force is adjusted to hold it within a twentieth.
  std::optional<double> force = std::nullopt;        ///< In its place: on each volume, in lattice units.
};

class relative_permeability_job : public job {
 public:
  static constexpr layout periodic_layout{.is_mirrored = true, .is_periodic = true};

  /// The `saturations` are those of phase 1.
  relative_permeability_job(core ready, const numerics& lattice, const std::vector<double>& saturations,
                            const drive& driven, const flow_maker& make, settings chosen)
      : job(filled(std::move(ready), driven), lattice, make, plan_of(saturations),
            with_shape({"saturation", "kr_1", "kr_2", "capillary_number"}), std::move(chosen)),
        drive_(driven) {
    count_throats();
    push(driven.force ? *driven.force : force_for(guessed_permeability()));
  }

  static std::unique_ptr<job> of(std::shared_ptr<const scheme> model, const rock::sample& rock,
                                 const mixture& fluids, const std::vector<double>& saturations,
                                 double capillary_number, const settings& chosen) {
    return std::make_unique<relative_permeability_job>(
        core_of(rock, periodic_layout, chosen),
        numerics_in_flow(fluids, rock.image.voxel_size(), capillary_number), saturations,
        drive{capillary_number}, flows_of(std::move(model), chosen.run), chosen);
  }

  result found() const override {
    result all = job::found();
    if (stages_done() > 0) all.permeability = units().permeability() * absolute_;
    return all;
  }

  memory kept() override {
    memory all = job::kept();
    all.insert({{"permeability", &absolute_}, {"force", &force_}});
    return all;
  }

  std::vector<double> description() const override {
    std::vector<double> all = job::description();
    all.push_back(drive_.force.value_or(drive_.capillary_number));
    return all;
  }

  /// The effective permeability to a phase at the present step, in cells².
  double present(phase fluid) const {
    return measure::permeability(flow(), sample().axis, {.force = force_, .fluid = fluid});
  }

 private:
  static core filled(core ready, const drive& driven) {
    detail::require_positive("the capillary number", driven.capillary_number);
    if (driven.force) detail::require_positive("the force", *driven.force);
    ready.fill_isolated();
    return ready;
  }

  static std::vector<double> plan_of(std::vector<double> saturations) {
    if (saturations.empty()) detail::refuse("there is no saturation; give at least one");
    for (const double saturation : saturations)
      if (!(saturation >= 0 && saturation <= 1))
        detail::refuse("a saturation of the relative permeabilities is {}; each must be 0 to 1", saturation);
    saturations.insert(saturations.begin(), 0);
    return saturations;
  }

  /// That of slits with the sample's pores. It is too high, so the first force is on the gentle side.
  double guessed_permeability() const {
    field<> squares = detail::pore_paths(flow()).room();
    for (double& value : squares.values()) value = value > 0 ? value * value : 0;
    return measure::total(flow(), squares) / double(flow().bounds().cells());
  }

  /// For this sum of the effective permeabilities.
  double force_for(double permeability) const {
    return drive_.capillary_number * flow().fluids().tension[0] / permeability;
  }

  void push(double force) { flow().set_body_force((force_ = force) * sample().direction()); }

  /// Changes the force, and the flow in proportion, so the relative permeabilities go on as they were.
  /// Currents that are fast already come from the menisci, and are left alone.
  void rescale(double force) {
    const double factor = force / force_;
    if (factor * measure::max_speed(flow()) < lattice_limits{}.max_speed) {
      field<point> velocity = flow().velocity();
      for (point& each : velocity.values()) each *= factor;
      flow().set_velocity(velocity);
    }
    push(force);
  }

  /// The widest pores hold phase 1, unless the angles of the walls say that it is the one that wets.
  field<> morphological_state() const {
    double excess = 0;
    for (int which = 1; which <= sample().geometry.solids(); ++which)
      if (const wall& skin = std::get<wall>(sample().geometry.at(label(which))); !skin.contact_angle.empty())
        excess += skin.contact_angle[0] - 90;
    field<> fraction = measure::widest_pores(flow(), excess < 0 ? 1 - target() : target());
    for (double& share : fraction.values()) share = excess < 0 ? 1 - share : share;
    return fraction;
  }

  /// The last stage is nearer than the widest pores if its interfaces need to move by a quarter of their
  /// width at most.
  void begin() override {
    const field<> last = flow().fraction(non_wetting);
    const double wanted = target() * measure::porosity(flow()) * double(flow().bounds().cells());
    // That shifts a tanh profile by `quarters` of its width.
    const auto shifted = [&](double quarters) {
      field<> fraction = last;
      for (double& c : fraction.values()) c = std::clamp(c, 0.0, 1.0), c /= c + (1 - c) * std::exp(-quarters);
      return fraction;
    };
    const auto suffices = [&](double quarters) {
      return measure::total(flow(), shifted(quarters)) >= wanted;
    };
    constexpr int halvings = 30;
    const bool is_near = !suffices(-1) && suffices(1);
    flow().set_fraction(non_wetting, is_near ? shifted(detail::bisect(-1.0, 1.0, suffices, halvings))
                                             : morphological_state());
    if (stages_done() == 1 && !drive_.force) rescale(force_for(absolute_));
  }

  bool has_menisci() const override { return stages_done() > 0; }
  std::vector<double> figures() const override {
    if (stages_done() == 0) return {std::log(std::max(present(wetting), 1e-300))};
    return {present(non_wetting) / absolute_, present(wetting) / absolute_};
  }

  /// The force follows roughly while the figures settle, and closely once they have.
  bool steer(const std::vector<measure::settling>& trends) override {
    if (drive_.force || stages_done() == 0) return false;
    constexpr double close = 0.045, rough = 0.2, most_factor = 1.5, least_sum = 0.005;
    const bool has_settled = trends[0].has_settled && trends[1].has_settled;
    const double sum =
        has_settled ? trends[0].value + trends[1].value : trends[0].of_late + trends[1].of_late;
    const double factor = force_for(std::max(sum, least_sum) * absolute_) / force_;
    if (std::abs(std::log(factor)) < (has_settled ? close : rough)) return false;
    rescale(force_ * std::clamp(factor, 1 / most_factor, most_factor));
    return true;
  }

  std::vector<double> row_of(const std::vector<measure::settling>& trends) override {
    if (stages_done() == 0) return absolute_ = std::exp(trends[0].value), std::vector<double>{};
    const double first = trends[0].value, second = trends[1].value;
    return with_shape_now({sample().saturation(flow(), non_wetting), first, second,
                           (first + second) * absolute_ * force_ / flow().fluids().tension[0]});
  }

  drive drive_;
  double absolute_ = 0, force_ = 0;
};

}  // namespace meniscus::rock
