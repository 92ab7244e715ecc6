#pragma once
/// What the apps with a rising bubble share: their dimensionless groups, and their tank.

#include "app.hpp"

namespace apps {

/// For a bubble of diameter D, with the speed U = √(g D). The bubble is phase 1, and the liquid the last.
struct buoyancy_groups {
  double reynolds;         ///< U D / ν of the liquid.
  double eotvos;           ///< ρ U² D / σ, with the density of the liquid.
  double viscosity_ratio;  ///< The dynamic viscosity of the bubble over that of the liquid.
  double time;             ///< The length of the run, in D / U.
  double speed = 0.02;     ///< U, in lattice units.
};

/// `own`, and the options that `set_up_tank` reads.
inline std::vector<option> with_buoyancy_options(std::vector<option> own) {
  own.insert(
      own.end(),
      {{"radius", "Of the bubble; by default it keeps its proportion to the box", takes::number,
        meniscus::quantity::length},
       {"speed", "U = sqrt(g D), which sets the time step", takes::number, meniscus::quantity::velocity,
        "gravity"},
       {"re", "Reynolds number U D / nu of the liquid", takes::number, {}, "viscosity"},
       {"viscosity-ratio",
        "Dynamic viscosity of the bubble over the liquid's",
        takes::number,
        {},
        "viscosity"},
       {"eo", "Eotvos number rho U^2 D / sigma", takes::number, {}, "tension"},
       {"time", "The end of the run, in D / U"},
       {"reference", "liquid, gas or none: gravity acts on the density less that of this fluid", takes::word},
       {"half", "Solve for half the box (in 3D a quarter), between symmetry faces", takes::nothing}});
  return own;
}

/// A tank with walls at top and bottom, and sides that slip.
struct tank {
  meniscus::domain geometry;
  meniscus::options choices;
  buoyancy_groups groups;  ///< Those that result.
  meniscus::point floor;   ///< Where the axis of the tank meets its floor.
  double diameter;
  std::vector<meniscus::face> mirrors;  ///< Under `--half`, the faces through the axis.

  /// A ball the size of the bubble, this many diameters above the floor.
  meniscus::sphere ball_at(double height) const {
    return {floor + height * diameter * geometry.bounds().up(), diameter / 2};
  }
  double steps() const { return groups.time * diameter / groups.speed; }
};

/// Changes `fluids` to meet the groups, whose defaults are in `groups`. A further phase gets the kinematic
/// viscosity of the liquid, and all tensions keep their ratios.
inline tank set_up_tank(app& setup, meniscus::mixture& fluids, const proportions& usual,
                        buoyancy_groups groups) {
  using namespace meniscus;
  const drop_in_box start = setup.central_drop(usual);
  const double diameter = 2 * start.drop.radius, gas = fluids.density[0], liquid = fluids.density.back();
  const double speed = groups.speed = setup.has("gravity")
                                          ? std::sqrt(setup.positive("gravity", 0) * diameter)
                                          : setup.positive("speed", groups.speed);
  if (!setup.has("viscosity")) {
    fluids.viscosity.assign(fluids.phases(), speed * diameter / setup.positive("re", groups.reynolds));
    fluids.viscosity[0] *= setup.positive("viscosity-ratio", groups.viscosity_ratio) * liquid / gas;
  }
  const double inertia = liquid * speed * speed * diameter;
  const auto tension = [&] { return fluids.tension_between(0, fluids.phases() - 1); };
  if (!setup.has("tension")) {
    const double factor = inertia / setup.positive("eo", groups.eotvos) / tension();
    for (double& each : fluids.tension) each *= factor;
  }
  groups.reynolds = speed * diameter / fluids.viscosity.back();
  groups.eotvos = inertia / tension();
  groups.viscosity_ratio = gas * fluids.viscosity[0] / (liquid * fluids.viscosity.back());
  groups.time = setup.positive("time", groups.time);

  const int vertical = start.bounds.vertical();
  const bool half = setup.flag("half");
  if (half && start.is_axisymmetric())
    throw input_error("--half and --axisymmetric exclude each other; leave out --half");
  cell_index size = start.bounds.size();
  point floor = start.drop.centre;
  floor[vertical] = 0;
  std::vector<face> mirrors;
  for (int axis = 0; half && axis < vertical; ++axis) {
    if (size[axis] % 2 == 1)
      throw input_error(fmt::format("the box is {} cells wide; --half needs an even number", size[axis]));
    size[axis] /= 2;
    mirrors.push_back(face_of(axis, true));
  }
  domain geometry = vertical == 1 ? box{size[0], size[1]} : box{size[0], size[1], size[2]};
  for (int axis = 0; axis < vertical; ++axis) geometry.set_both(axis, symmetry{});
  geometry.set_both(vertical, wall{});
  if (start.is_axisymmetric()) geometry.make_axisymmetric();

  options choices{.gravity = -speed * speed / diameter * start.bounds.up()};
  if (const std::string fluid = setup.choice("reference", {"liquid", "gas", "none"}); fluid != "none")
    choices.reference_density = fluid == "gas" ? gas : liquid;
  return {geometry, choices, groups, floor, diameter, mirrors};
}

}  // namespace apps
