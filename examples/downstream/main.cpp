// A solver that owns its time loop. In each step it reads the flow, and gives back a force that pulls the
// drop like a spring. The box is periodic, so the fluid's momentum is the impulse of that force.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() try {
  const mixture fluids{.density = {1, 1}, .viscosity = {0.1, 0.1}, .tension = {0.01}};
  const box bounds{96, 48};
  simulation<models::free_energy<d2q9>> flow{bounds, fluids};
  flow.fill(phase{1}, sphere{.centre = {32, 24}, .radius = 12});
  flow.saturate(phase{1}, phase{2}, 12);

  const double anchor = 64, stiffness = 1e-6;
  double impulse = 0;
  while (flow.steps_done() < 500) {
    const double position = measure::centre_of_mass(flow)[0], pull = stiffness * (anchor - position);
    const field<> share = flow.fraction(phase{1});
    field<point> force(flow.part());
    for_each_cell(flow.part(), [&](const cell_index& cell) { force[cell] = {pull * share[cell]}; });
    flow.set_body_force(force);
    flow.step();
    impulse += pull * measure::volume(flow, phase{1});
    if (flow.steps_done() % 100 == 0)
      fmt::print("step {}: the drop is at x = {:.2f}\n", flow.steps_done(), position);
  }
  fmt::print("momentum {:.5g} impulse {:.5g}\n", measure::superficial_velocity(flow)[0] * measure::mass(flow),
             impulse);
  return 0;
} catch (const error& failure) {
  fmt::print(stderr, "error: {}\n", failure.what());
  return 1;
}
