#include "app.hpp"

namespace apps {

meniscus::shear_groups app::drop_in_shear(meniscus::mixture& fluids, meniscus::shear_groups groups) {
  const double density = fluids.density[1], density_ratio = fluids.density[0] / density;
  groups.viscosity = fluids.viscosity[1];
  if (!has("viscosity"))
    fluids.viscosity[0] =
        positive("viscosity-ratio", groups.viscosity_ratio) * groups.viscosity / density_ratio;
  groups.viscosity_ratio = density_ratio * fluids.viscosity[0] / groups.viscosity;

  if (find("ch")) fluids.interface_width = 2 * groups.radius * positive("ch", 0);
  groups.cahn = fluids.interface_width / (2 * groups.radius);

  groups.reynolds = positive("re", groups.reynolds);
  const double viscous_force = density * groups.viscosity * groups.shear_rate() * groups.radius;
  if (!has("tension")) {  // The tensions of absent phases keep their ratios to that of the drop.
    const double factor = viscous_force / positive("ca", groups.capillary) / fluids.tension[0];
    for (double& tension : fluids.tension) tension *= factor;
  }
  groups.capillary = viscous_force / fluids.tension[0];

  if (const auto factor = model_->number("peclet-mobility"); factor && !has("mobility")) {
    groups.peclet = positive("pe", groups.peclet);
    fluids.mobility = *factor * groups.fluids().mobility.value() / density;
  }
  if (has("tension")) record("ca", groups.capillary);
  if (has("viscosity")) record("viscosity-ratio", groups.viscosity_ratio);
  record("shear-rate", groups.shear_rate());
  return groups;
}

}  // namespace apps
