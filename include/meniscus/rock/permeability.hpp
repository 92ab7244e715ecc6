#pragma once
/// Darcy's permeability: a pressure drop drives one fluid through the sample.

#include <meniscus/measure/planes.hpp>
#include <meniscus/rock/job.hpp>
#include <numbers>

namespace meniscus::rock {

/// With TRT a steady flow depends on the magic number alone, and at 1/8 the flux through a slit of any width
/// is exact. BGK has that magic number at just this viscosity.
inline constexpr double exact_magic = 0.125;
inline const double exact_viscosity = std::numbers::sqrt2 / 12;

class permeability_job : public job {
 public:
  /// In tight pores the pressure is the slowest to settle, and it diffuses faster through a thinner fluid.
  static double viscosity_for(const core& ready) {
    return ready.isolated.porosity < 0.3 && ready.geometry.bounds().dimensions() == 3 ? 0.03
                                                                                      : exact_viscosity;
  }
  /// A thin fluid is driven more gently, so that the Reynolds number stays low.
  static double drop_for(const mixture& fluids) {
    return 1e-4 * fluids.density[1] * std::pow(std::min(fluids.viscosity[1] / exact_viscosity, 1.0), 2);
  }

  /// Phase 2 flows, under a pressure `drop` in lattice units. The tolerance is relative.
  permeability_job(core ready, const numerics& lattice, double drop, const flow_maker& make, settings chosen)
      : job(opened(std::move(ready), lattice.fluids, drop), lattice, make, {drop}, {"permeability"},
            std::move(chosen)) {
    flow().set_pressure([&](const point& at) { return drop * (1 - at[sample().axis] / sample().length()); });
  }

  /// For a model with the TRT collision.
  static std::unique_ptr<job> of(std::shared_ptr<const scheme> model, const rock::sample& rock,
                                 settings chosen) {
    core ready = core_of(rock, {}, chosen);
    ready.require_path();
    const mixture fluids{{1, 1}, std::vector(2, viscosity_for(ready)), {0.01}};
    chosen.run.coefficients.insert({"trt_magic", {exact_magic}});
    return std::make_unique<permeability_job>(
        std::move(ready), numerics{fluids, {.length = rock.image.voxel_size().value_or(1)}}, drop_for(fluids),
        flows_of(std::move(model), chosen.run), chosen);
  }

  /// At the present step, in cells².
  double present() const {
    return measure::permeability(flow(), sample().axis, {.force = target() / sample().length()});
  }

  result found() const override {
    result all = job::found();
    if (!all.rows.empty()) all.permeability = all.rows[0][0];
    return all;
  }

 private:
  /// Unlike an outlet, an inlet lets the fluid flow as if the sample went on in its mirror image.
  static core opened(core ready, const mixture& fluids, double drop) {
    ready.geometry.set(ready.entrance(),
                       inlet{.composition = composition_of(fluids, wetting), .pressure = drop});
    ready.geometry.set(ready.exit(), inlet{.composition = composition_of(fluids, wetting), .pressure = 0});
    return ready;
  }

  bool has_menisci() const override { return false; }
  double usual_tolerance() const override { return 5e-4; }
  std::vector<double> figures() const override { return {std::log(std::max(present(), 1e-300))}; }
  std::vector<double> row_of(const std::vector<measure::settling>& trends) override {
    return {units().permeability() * std::exp(trends[0].value)};
  }
};

}  // namespace meniscus::rock
