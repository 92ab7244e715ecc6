// A wetting liquid climbs a slit or a round tube. Washburn's law balances its pull against friction and
// weight.
#include <meniscus/measure/totals.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "capillary_rise",
    .summary =
        "Phase 1 enters an upright slit (in 3D a tube) of phase 2, whose two ends are at one pressure.",
    .options = {{"angle", "In degrees, through phase 1; default 60"},
                {"height", "Of the liquid at the start; default a quarter of the box", apps::takes::number,
                 quantity::length}},
    .original_model = "free-energy"};

void capillary_rise(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {0.05, 0.05}, .tension = {0.04}});
  // The meniscus and the two ends add the friction of a few widths of tube, which the law leaves out.
  const box bounds = setup.size({24, 3600});
  const int up = bounds.vertical();
  const double angle = setup.number("angle", 60), length = bounds.size(up),
               start = setup.positive("height", length / 4);
  const double radius = std::min(bounds.size(0), bounds.size(up - 1)) / 2.0;
  const double weight = (fluids.density[0] - fluids.density[1]) * setup.not_negative("gravity", 0);

  const wall skin{.contact_angle = contact_angles(fluids, phase{1}, phase{2}, angle)};
  domain tube{bounds};
  for (int axis = 0; axis < up; ++axis) tube.set_both(axis, skin);
  if (up == 2) tube.add(~cylinder{bounds.centre(), bounds.up(), radius}, skin);
  tube.set(bounds.bottom(), inlet{.composition = composition_of(fluids, phase{1}), .pressure = 0})
      .set(bounds.top(), outlet{});

  any_simulation flow = setup.simulate(tube, fluids, {.reference_density = fluids.density[1]});
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, half_space{start * bounds.up(), bounds.up()});

  const double pull = up * flow.fluids().tension[0] * std::cos(angle * std::numbers::pi / 180) / radius;
  const auto washburn = [&](double height) {
    const double friction = fluids.density[0] * fluids.viscosity[0] * height +
                            fluids.density[1] * fluids.viscosity[1] * (length - height);
    return radius * radius / (up == 1 ? 3 : 8) * (pull - weight * height) / friction;
  };
  setup.run(flow, {.steps = 12'000}, [&](apps::figures& found) {
    const double height = length * measure::saturation(flow, phase{1});
    double theory = start;
    for (int k = 0; k < 1000; ++k) theory += washburn(theory) * static_cast<double>(flow.steps_done()) / 1000;
    found = {{"height", height, theory, quantity::length},
             {"speed", measure::superficial_velocity(flow)[up] / measure::porosity(flow), washburn(height),
              quantity::velocity}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, capillary_rise); }
