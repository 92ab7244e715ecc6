// A drop swims towards the warm side, where its tension is lower. The run is axisymmetric: x is the radius.
#include <meniscus/io/png.hpp>
#include <meniscus/meniscus.hpp>

using namespace meniscus;

// One more equation, whose field sets the tension.
using warm = models::allen_cahn<d2q9_rz>::with_extra<extras::scalar<"temperature", drives::tension>>;

int main() {
  const double radius = 16, tension = 0.02, viscosity = 0.2, gradient = 0.1, slope = -0.025;
  const mixture fluids{.density = {1, 1}, .viscosity = {viscosity, viscosity}, .tension = {tension}};

  domain tank{box{80, 160}};
  tank.make_axisymmetric();
  tank.set(face::y_min, wall{.values = {{"temperature", 20}}});
  tank.set(face::y_max, wall{.values = {{"temperature", 20 + 160 * gradient}}});

  // The tension is that of the mixture at the reference temperature, and changes by `slope` of that a degree.
  const coefficient_map heat{{"temperature.diffusivity", {0.2, 0.2}},
                             {"temperature.reference", {28}},
                             {"temperature.tension_slope", {slope}}};
  simulation<warm> flow{tank, fluids, {.coefficients = heat}};
  flow.fill(phase{1}, sphere{.centre = {0, 80}, .radius = radius});
  flow.set_scalar("temperature", [&](const point& at) { return 20 + gradient * at[1]; });

  flow.run(3'000);
  const double before = measure::centre_of_mass(flow)[1];
  flow.run(2'000, every(2'000, write_png{"out/warm_drop"}), every(2'000, write_vtk{"out/warm_drop"}));

  fmt::print("speed: {:.3g} (Young, Goldstein and Block: {:.3g})\n",
             (measure::centre_of_mass(flow)[1] - before) / 2'000,
             -2 * slope * tension * gradient * radius / (15 * viscosity));
}
