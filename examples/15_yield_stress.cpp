// A Bingham fluid flows through a slit. Where the stress is below its yield stress, it moves as a plug.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

using paste = models::free_energy<d2q9>::with_extra<extras::non_newtonian<rheology::bingham>>;

int main() {
  const double half = 24, plug = 8, viscosity = 0.1, force = 5e-6;
  const mixture fluids{.density = {1, 1}, .viscosity = {viscosity, viscosity}, .tension = {0.001}};
  domain slit{box{8, 48}};
  slit.set_both(1, wall{});

  // A coefficient of a law has a value for each phase. The box starts full of phase 2.
  simulation<paste> flow{
      slit, fluids, {.gravity = {force}, .coefficients = {{"bingham.yield_stress", {0, plug * force}}}}};

  // A line of probes writes the profile of the velocity into a table.
  probe_log profile{"out/yield_stress/profile.csv", measure::line({4, 0}, {4, 48}, 49)};
  flow.run(20'000, every(5'000, profile));

  fmt::print("speed of the plug: {:.4g} (theory: {:.4g})\n",
             measure::values_at(flow, point{4, half}).velocity[0],
             force * (half - plug) * (half - plug) / (2 * viscosity));
}
