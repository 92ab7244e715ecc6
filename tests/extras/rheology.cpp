// Channel flows of fluids that are not Newtonian, alone and under a Newtonian layer.
#include <meniscus/core/roots.hpp>
#include <meniscus/geometry/combinations.hpp>

#include "common.hpp"

using namespace meniscus;
using namespace meniscus::testing;

namespace {

constexpr int gap = 64;
constexpr double force = 2e-6;

/// The largest error over the peak speed. `rate(stress)` is the shear rate of phase 1, which lies left of
/// `level`.
double error_in_channel(const std::string& type, const coefficient_map& law, double level,
                        const std::function<double(double)>& rate) {
  domain slit{box{gap, 1}};
  slit.set_both(0, wall{});
  any_simulation flow =
      begin(type, slit, {{1, 1}, {0.05, 0.1}, {0.001}}, {.gravity = {0, force}, .coefficients = law});
  flow.fill(phase{1}, half_space{{level}, {1}});
  flow.step(90000);

  // The stress is linear across the slit. It changes sign where the speed comes back to zero at the far wall.
  const auto speed = [&](double top, double still) {
    double u = 0;
    for (double x = 0.005; x < top; x += 0.01) {
      const double stress = force * (still - x);
      u += 0.01 * (x < level ? std::copysign(rate(std::abs(stress)), stress) : stress / 0.1);
    }
    return u;
  };
  const double still = detail::bisect(
      0, gap, [&](double x) { return speed(gap, x) > 0; }, 30);
  const field<point> velocity = flow.velocity();
  double error = 0;
  for (int x = 0; x < gap; ++x)
    error = std::max(error, std::abs(velocity[{x, 0}][1] - speed(x + 0.5, still)));
  return error / speed(still, still);
}

}  // namespace

TEST_CASE("power-law and Bingham fluids have the channel flows of theory, also as one of two layers") {
  for (const double level : {10.0 * gap, gap / 2.0}) {
    INFO("up to ", level);
    for (const double index : {0.6, 1.4})
      CHECK(error_in_channel(
                sticky,
                {{"power_law.index", {index, 1}}, {"power_law.time", {1000, 1}}, {"smagorinsky", {0}}}, level,
                [=](double stress) { return std::pow(stress * 1000 / 0.05, 1 / index) / 1000; }) < 0.02);
    constexpr double yield = 8 * force;
    CHECK(error_in_channel(sticky, {{"bingham.yield_stress", {yield, 0}}, {"smagorinsky", {0}}}, level,
                           [](double stress) { return std::max(stress - yield, 0.0) / 0.05; }) < 0.02);
  }
}

TEST_CASE("a Carreau-Yasuda fluid has the channel flow of its law, in the free-energy model too") {
  const auto rate = [](double stress) {
    return detail::bisect(
        0, 1,
        [&](double g) {
          return g * (0.01 + 0.04 * std::pow(1 + std::pow(2000 * g, 1.5), -0.5 / 1.5)) > stress;
        },
        30);
  };
  CHECK(error_in_channel(with_extras("free_energy<d2q9>", {"non_newtonian<rheology::carreau_yasuda>"}),
                         {{"carreau_yasuda.index", {0.5, 1}},
                          {"carreau_yasuda.time", {2000, 1}},
                          {"carreau_yasuda.exponent", {1.5, 2}},
                          {"carreau_yasuda.thinnest", {0.01, 0}}},
                         10 * gap, rate) < 0.02);
}

TEST_CASE("the eddy viscosity is Smagorinsky's, and slows a splash at a density ratio of 1000") {
  const auto rate = [](double stress) { return (std::sqrt(0.0025 + 4 * 36 * stress) - 0.05) / (2 * 36); };
  CHECK(error_in_channel(sticky, {{"smagorinsky", {6}}}, 10 * gap, rate) < 0.01);

  // Re = 200,000 and We = 1000.
  const auto energy_of_splash = [](double constant) {
    domain tank = mirrored(box{100, 70});
    tank.set(face::y_min, wall{});
    any_simulation flow = begin(sticky, tank, {{1, 0.001}, {1e-5, 1.5e-4}, {1e-4}},
                                {.coefficients = {{"smagorinsky", {constant}}}, .warn = nullptr});
    const sphere drop{{0, 36}, 20};
    flow.fill(phase{1}, drop | half_space{{0, 10}, {0, 1}});
    flow.set_velocity([&](const point& at) {
      return (0.5 - 0.5 * std::tanh(drop.distance(at) / 2 - 2)) * point{0, -0.05};
    });
    flow.step(1500);
    return measure::kinetic_energy(flow);
  };
  CHECK(energy_of_splash(0.15) < energy_of_splash(0));
}
