// A drop between two sliding walls. It stretches and tilts until tension balances the shear, or it breaks.
#include <meniscus/measure/drops.hpp>
#include <meniscus/setup/shear_groups.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "sheared_drop",
    .summary = "A drop of phase 1 in phase 2, between walls at top and bottom that slide along x.",
    .options =
        {{"radius", "a; default an eighth of the box", apps::takes::number, quantity::length},
         {.name = "ca", .help = "Capillary number rate a mu / sigma; default 0.2", .excludes = "tension"},
         {.name = "re", .help = "Reynolds number rate a^2 / nu; default 0.1, in 3D 0.25"},
         {.name = "pe", .help = "Peclet number; default 0.43, if the model has one", .excludes = "mobility"},
         {.name = "ch", .help = "Cahn number W / 2a", .excludes = "width"},
         {.name = "viscosity-ratio",
          .help = "Dynamic, drop over ambient; default 1",
          .excludes = "viscosity"},
         {.name = "strain", .help = "Stop at this rate times time; default when steady", .excludes = "steps"},
         {"half", "In 3D, compute one side of the drop's plane of symmetry", apps::takes::nothing}},
    .original_model = "free-energy"};

void sheared_drop(apps::app& setup) {
  mixture fluids = setup.fluids(2, {.viscosity = {1.0 / 6, 1.0 / 6}});
  const auto start = setup.central_drop({.radius = 16, .wide = 8, .high = 8});
  const box& bounds = start.bounds;
  const bool flat = bounds.dimensions() == 2;
  const shear_groups groups = setup.drop_in_shear(
      fluids, {.reynolds = flat ? 0.1 : 0.25, .capillary = 0.2, .peclet = 0.43, .radius = start.drop.radius});
  const double rate = groups.shear_rate(), height = bounds.size(bounds.vertical());

  // To first order in Ca; in 3D by Taylor (1934), with the wall correction of Shapira and Haber (1990).
  const double ca = groups.capillary, ratio = groups.viscosity_ratio;
  const double taylor = ca * (19 * ratio + 16) / (16 * ratio + 16);
  const double walls = 1 + 5.6996 * (1 + 2.5 * ratio) / (1 + ratio) * std::pow(groups.radius / height, 3);
  const double relaxation = flat ? ca * (1 + ratio) : taylor * (4 * ratio + 6) / 5;  // Its time, as a strain.
  const double strain = setup.positive("strain", std::max(7 * relaxation, groups.reynolds));

  domain cell = !flat && setup.flag("half") ? start.halved(1) : domain{bounds};
  cell.set(bounds.top(), wall{.velocity = {rate * height / 2}});
  cell.set(bounds.bottom(), wall{.velocity = {-rate * height / 2}});

  any_simulation flow = setup.simulate(cell, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, start.drop);
  flow.saturate(phase{1}, phase{2}, start.drop.radius);
  flow.set_velocity([&](const point& at) { return point{rate * (at[bounds.vertical()] - height / 2)}; });

  setup.run(flow, {.steps = strain / rate}, [&](apps::figures& found) {
    found.push_back({"strain", rate * static_cast<double>(flow.steps_done())});
    found.push_back({"drops", measure::drop_count(flow, phase{1}, apps::mirrors_of(flow))});
    const measure::drop_shape shape = measure::deformation(flow);
    found.push_back({"deformation", shape.deformation, flat ? ca : taylor * walls});
    found.push_back({"inclination", shape.inclination, 45 - 90 * relaxation / std::numbers::pi});
    found.push_back({"half_length", shape.longest, std::nullopt, quantity::length});
    found.push_back({"radius", measure::drop_radius(flow), groups.radius, quantity::length});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, sheared_drop); }
