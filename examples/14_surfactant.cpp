// A surfactant adsorbs on a drop from the fluid round it, and lowers its tension.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

using soapy = models::allen_cahn<d2q9>::with_extra<extras::soluble_surfactant<tension_law::langmuir>>;

int main() {
  const double clean = 0.01, elasticity = 0.3, adsorption = 0.02, desorption = 0.002;
  const mixture fluids{.density = {1, 1}, .viscosity = {0.1, 0.1}, .tension = {clean}};
  const coefficient_map chemistry{{"surfactant.elasticity", {elasticity}},
                                  {"surfactant.adsorption", {adsorption}},
                                  {"surfactant.desorption", {desorption}},
                                  {"surfactant.diffusivity", {0.15}}};

  simulation<soapy> flow{box{72, 72}, fluids, {.coefficients = chemistry}};
  flow.fill(phase{1}, sphere{.centre = {36, 36}, .radius = 20});
  flow.set_scalar("dissolved surfactant", 0.2);

  // The VTK files hold "surfactant", the amount for each area, and "dissolved surfactant".
  flow.run(8'000, every(2'000, write_vtk{"out/surfactant"}), every(8'000, write_png{"out/surfactant"}));

  // Langmuir's isotherm and his equation of state give the tension at a concentration.
  const double left = flow.scalar("dissolved surfactant")[{0, 0}];
  fmt::print("tension: {:.3g} (Szyszkowski: {:.3g})\n",
             measure::pressure_jump(flow) * measure::drop_radius(flow),
             clean * (1 - elasticity * std::log(1 + adsorption / desorption * left)));
}
