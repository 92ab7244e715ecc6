// What does a variant cost, and is it as accurate? This compares a model with one that has another collision.
// MLUPS are millions of cell updates a second. The machine's load varies, so the two take turns.
#include <meniscus/meniscus.hpp>

using namespace meniscus;

int main() {
  using original = models::free_energy<d2q9>;
  using variant = original::with_collision<collision::mrt>;

  const double sigma = 0.01, radius = 24;
  const mixture fluids{.density = {1, 1}, .viscosity = {0.16, 0.16}, .tension = {sigma}};
  const box bounds{96, 96};  // This fits the cache. Take 2048 x 2048 to see the limit of the memory bus.
  simulation<original> bgk{bounds, fluids, {.threads = 1}};
  simulation<variant> mrt{bounds, fluids, {.threads = 1}};

  // Every simulation is an `any_simulation`, so one function serves all models.
  const auto prepare = [&](any_simulation& flow) {
    flow.fill(phase{1}, sphere{.centre = bounds.centre(), .radius = radius});
    flow.saturate(phase{1}, phase{2}, radius);
  };
  const auto report = [&](const char* name, const any_simulation& flow) {
    const double tension = measure::pressure_jump(flow) * measure::drop_radius(flow);
    fmt::print("{} at {:.1f} MLUPS, tension: {:.4g} (Laplace: {:.4g})\n", name, flow.mlups(), tension, sigma);
  };

  prepare(bgk);
  prepare(mrt);
  for (int round = 0; round < 10; ++round) {
    bgk.step(400);
    mrt.step(400);
  }
  report("BGK", bgk);
  report("MRT", mrt);
  fmt::print("MRT runs at {:.2f} of the rate of BGK\n", mrt.mlups() / bgk.mlups());
}
