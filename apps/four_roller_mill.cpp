// Taylor's four-roller mill. The rollers stretch the fluid between them along x, and with it a drop.
#include <meniscus/measure/drops.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "four_roller_mill",
    .summary = "A drop of phase 1 between four turning rollers, in a periodic box of phase 2.",
    .options =
        {{"radius", "a; default a twentieth of the box", apps::takes::number, quantity::length},
         {.name = "ca", .help = "Capillary number rate a mu / sigma; default 0.05", .excludes = "tension"},
         {.name = "re", .help = "Reynolds number rate a^2 / nu; default 0.0625"},
         {.name = "pe", .help = "Peclet number; default 0.43, if the model has one", .excludes = "mobility"},
         {.name = "ch", .help = "Cahn number W / 2a", .excludes = "width"},
         {.name = "viscosity-ratio",
          .help = "Dynamic, drop over ambient; default 1",
          .excludes = "viscosity"},
         {.name = "strain",
          .help = "Stop at this rate times time; default at the steady shape",
          .excludes = "steps"},
         {"interpolated", "Put the rollers' surfaces where they cut each link", apps::takes::nothing},
         {"quarter", "Solve for a quarter of the box, between symmetry faces", apps::takes::nothing}},
    .original_model = "free-energy"};

void four_roller_mill(apps::app& setup) {
  mixture fluids = setup.fluids(2, {.viscosity = {1.0 / 6, 1.0 / 6}});
  const auto start = setup.central_drop({.radius = 12, .wide = 20, .high = 20});
  const box& bounds = start.bounds;
  const shear_groups groups = setup.drop_in_shear(
      fluids, {.reynolds = 0.0625, .capillary = 0.05, .peclet = 0.43, .radius = start.drop.radius});

  // In this layout, without a drop, the rate of extension in the middle is 0.737 times the rollers' spin.
  const double side = std::min(bounds.size(0), bounds.size(bounds.vertical())), rate = groups.shear_rate();
  const point right{1}, axis = cross(right, bounds.up());
  const bool interpolated = setup.flag("interpolated"), quarter = setup.flag("quarter");
  if (quarter && bounds.dimensions() == 3) throw input_error("--quarter is for two dimensions; leave it out");
  domain mill{quarter ? box{bounds.size(0) / 2, bounds.size(1) / 2} : bounds};
  if (quarter) mill.set_both(0, symmetry{}).set_both(1, symmetry{});
  const point middle = quarter ? point{} : bounds.centre();
  for (const double x : {-1, 1})
    for (const double y : {-1, 1}) {
      if (quarter && std::min(x, y) < 0) continue;
      const point hub = middle + side / 6 * (x * right + y * bounds.up());
      mill.add(cylinder{hub, axis, 0.625 * side / 6},
               {.spin = x * y * rate / 0.737 * axis, .pivot = hub, .interpolated = interpolated});
    }
  const double spin_up = 0.08 * side * side / (6 * groups.viscosity);
  const double steps = setup.positive("strain", rate * spin_up + 14 * groups.capillary) / rate;

  any_simulation flow = setup.simulate(mill, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, sphere{middle, start.drop.radius});
  flow.saturate(phase{1}, phase{2}, start.drop.radius);

  // To first order in Ca and without rollers nearby; in 3D by Taylor (1934).
  const double ratio = groups.viscosity_ratio;
  const double slope = bounds.dimensions() == 2 ? 2 : (19 * ratio + 16) / (8 * ratio + 8);
  setup.run(flow, {.steps = steps}, [&](apps::figures& found) {
    found.push_back({"strain", rate * static_cast<double>(flow.steps_done())});
    found.push_back({"drops", measure::drop_count(flow, phase{1}, apps::mirrors_of(flow))});
    const measure::drop_shape shape = measure::deformation(flow);
    found.push_back({"deformation", shape.deformation, slope * groups.capillary});
    found.push_back({"inclination", shape.inclination, 0});
    found.push_back({"half_length", shape.longest, std::nullopt, quantity::length});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, four_roller_mill); }
