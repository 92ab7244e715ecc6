// A drop on the interface between two other fluids. It becomes a lens of two caps, whose angles close the
// triangle of the three tensions (Neumann).
#include <meniscus/measure/interfaces.hpp>
#include <meniscus/measure/lens.hpp>
#include <meniscus/measure/pressure.hpp>

#include "support/app.hpp"
#include "support/caps.hpp"

using namespace meniscus;
using apps::cap_angle, apps::cap_share, std::numbers::pi;

const apps::description about{
    .name = "liquid_lens",
    .summary = "A drop of phase 1 between phase 2 above and phase 3 below.",
    .options = {{"radius", "Of the drop at the start; default a sixth of the box's width",
                 apps::takes::number, quantity::length},
                {"half", "Compute one side of the lens's plane of symmetry across x", apps::takes::nothing}},
    .original_model = "free-energy"};

void liquid_lens(apps::app& setup) {
  const mixture fluids = setup.fluids(3);
  const auto start = setup.central_drop({.radius = 20, .wide = 6, .high = 3.6});
  const box& bounds = start.bounds;

  domain tank = setup.flag("half") ? start.halved(0) : domain{bounds};
  tank.set_both(bounds.vertical(), wall{});

  any_simulation flow = setup.simulate(tank, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{3}, half_space{.origin = bounds.centre(), .normal = bounds.up()});
  flow.fill(phase{1}, start.drop);

  const auto tension = [&](int i, int j) { return flow.fluids().tension_between(i - 1, j - 1); };
  const double s12 = tension(1, 2), s13 = tension(1, 3), s23 = tension(2, 3);
  const double upper = cap_angle(s12, s13, s23), lower = cap_angle(s13, s12, s23);
  const int d = bounds.dimensions();
  const double base = start.drop.radius * std::pow(cap_share(upper, d) + cap_share(lower, d), -1.0 / d);

  setup.run(flow, {.steps = 30'000, .steady = 1e-8}, [&](apps::figures& found) {
    // Where one fluid spreads completely there is no lens, and the interface of the other two vanishes.
    for (const auto& [i, j] : {std::pair{1, 2}, {1, 3}, {2, 3}})
      found.push_back({fmt::format("interface_{}{}", i, j), measure::interface_area(flow, phase{i}, phase{j}),
                       std::nullopt, quantity::length, d - 1});
    const measure::lens_shape lens = measure::lens(flow);
    found.insert(found.end(),
                 {{"upper_angle", lens.upper_angle, upper * 180 / pi},
                  {"lower_angle", lens.lower_angle, lower * 180 / pi},
                  {"length", lens.fitted_diameter, 2 * base, quantity::length},
                  {"contour_length", lens.contour_diameter, std::nullopt, quantity::length},
                  {"upper_height", lens.upper_height, base * std::tan(upper / 2), quantity::length},
                  {"lower_height", lens.lower_height, base * std::tan(lower / 2), quantity::length},
                  {"pressure_jump", measure::pressure_jump(flow, phase{1}, phase{2}),
                   (d - 1) * s12 * std::sin(upper) / base, quantity::pressure}});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, liquid_lens); }
