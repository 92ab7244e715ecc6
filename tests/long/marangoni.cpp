// Flows that a gradient of the tension drives or resists, against theory.
#include <extras/common.hpp>

using namespace meniscus;
using namespace meniscus::testing;
using std::numbers::pi;

TEST_CASE("a drop climbs a temperature gradient at the speed of Young, Goldstein and Block, and converges") {
  std::vector<double> errors;
  for (const double radius : {8.0, 16.0}) {
    const double height = 10 * radius, slope = 0.04 / radius, viscosity = 0.2;
    domain tank = mirrored(box{int(5 * radius), int(height)}).make_axisymmetric();
    tank.set(face::y_min, held_at(-slope * height / 2)).set(face::y_max, held_at(slope * height / 2));
    any_simulation flow = begin(
        heated_round, tank, {{1, 1}, {viscosity, viscosity}, {0.02}},
        {.coefficients = {{"temperature.tension_slope", {-1}}, {"temperature.diffusivity", {0.2, 0.2}}}});
    flow.fill(phase{1}, sphere{{0, height / 2 - 1}, radius});
    flow.set_scalar("temperature", [&](const point& at) { return slope * (at[1] - height / 2); });
    const auto steps = std::int64_t(12 * radius * radius);
    flow.step(3 * steps);
    const double before = measure::centre_of_mass(flow)[1];
    flow.step(steps);
    const double theory = 2 * 0.02 * slope * radius / (5 * viscosity * 3);
    errors.push_back((measure::centre_of_mass(flow)[1] - before) / double(steps) / theory - 1);
  }
  MESSAGE("errors ", errors[0], " ", errors[1]);
  CHECK(std::abs(errors[1]) < 0.05);
  // The box slows the drop at any resolution.
  CHECK(std::abs(errors[1]) < std::abs(errors[0]));
}

TEST_CASE("two layers over a floor that is heated in stripes have the flow of Pendse and Esmaeeli") {
  for (const double upper_conductivity : {0.2, 0.04}) {
    constexpr int length = 160, depth = 40;
    constexpr double k = 2 * pi / length, a = k * depth, slope = -0.02, tension = 0.02, viscosity = 0.2;
    domain cell = mirrored(box{length / 2, 2 * depth + 1});
    cell.set(face::y_min, wall{}).set(face::y_max, held_at(0));
    for (int x = 0; x < length / 2; ++x)
      cell.add(cuboid{{1.0 * x, 0}, {x + 1.0, 1}}, held_at(std::cos(k * (x + 0.5))));
    any_simulation flow = begin(heated, cell, {{1, 1}, {viscosity, viscosity}, {tension}},
                                {.coefficients = {{"temperature.tension_slope", {slope}},
                                                  {"temperature.diffusivity", {0.2, upper_conductivity}}}});
    flow.fill(phase{1}, half_space{{0, depth + 1}, {0, 1}});
    flow.step(30000);
    // Their solution for equal depths and viscosities: the amplitude of the temperature at the interface, and
    // the stream function U y sinh(k y) + ..., with y from the interface.
    const double heat = 1 / (std::cosh(a) * (1 + upper_conductivity / 0.2));
    const double s = std::sinh(a), f = s * s - a * a, g = std::sinh(2 * a) - 2 * a;
    const double speed = -slope * tension * heat / viscosity * f / (2 * g);
    const auto theory = [&](double y) {
      const double c2 = s * s / f, c3 = -a * depth / f, c4 = -0.5 * g / f;
      return speed * ((c2 + k * (c3 + c4 * y)) * std::cosh(k * y) + (c4 + k * c2 * y) * std::sinh(k * y));
    };
    double error = 0, size = 0;
    for (const point& at : measure::line({length / 4.0, 1.5}, {length / 4.0, 2 * depth + 0.5}, 2 * depth)) {
      const double u = theory(std::abs(at[1] - depth - 1));
      error += std::pow(measure::values_at(flow, at).velocity[0] - u, 2), size += u * u;
    }
    MESSAGE("error ", std::sqrt(error / size));
    CHECK(std::sqrt(error / size) < 0.05);
  }
}

TEST_CASE("a disc at 99 % of Langmuir's saturation has the tension of that coverage") {
  any_simulation flow =
      begin(with_extras("allen_cahn<d2q9>", {"insoluble_surfactant<>"}), mirrored(box{40, 40}), alike);
  flow.fill(phase{1}, sphere{{}, 20});
  flow.set_scalar("surfactant", 0.99);
  flow.step(10000);
  CHECK(measure::pressure_jump(flow) * measure::drop_radius(flow) ==
        close_to(0.01 * (1 + 0.2 * std::log(0.01)), 0.03));
}

TEST_CASE("surfactant slows a bubble from the speed of a clean one to that of a rigid ball") {
  constexpr double radius = 16, tube = 64, viscosity = 0.3, gravity = 1e-5, ratio = radius / tube;
  const auto speed = [&](double coverage) {
    domain pipe = mirrored(box{int(tube), 192}).make_axisymmetric();
    pipe.set(face::x_max, wall{}).set_both(1, wall{});
    any_simulation flow = begin(
        soapy_round, pipe, {{0.1, 1}, {viscosity / 5, viscosity}, {0.03}},
        {.gravity = {0, -gravity},
         .reference_density = 1,
         .coefficients = {{"surfactant.elasticity", {0.5}}, {"surfactant.surface_diffusivity", {0.02}}}});
    flow.fill(phase{1}, sphere{{0, 88}, radius});
    flow.set_scalar("surfactant", coverage);
    flow.step(4000);
    const double before = measure::centre_of_mass(flow)[1];
    flow.step(2000);
    return (measure::centre_of_mass(flow)[1] - before) / 2000;
  };
  // With the wall corrections of Haberman and Sayre (1958).
  const double stokes = 2.0 / 9 * 0.9 * gravity * radius * radius / viscosity, fifth = std::pow(ratio, 5);
  const double rigid =
      stokes * (1 - 2.105 * ratio + 2.0865 * std::pow(ratio, 3) - 1.7068 * fifth) / (1 - 0.75857 * fifth);
  const double mobile =
      1.485 * stokes * (1 - 1.417 * ratio + 0.041 * std::pow(ratio, 3) + 1.08 * fifth) / (1 + 1.08 * fifth);
  const double clean = speed(0), some = speed(0.05), coated = speed(0.8), crowded = speed(0.9);
  MESSAGE("over theory ", clean / mobile, " ", some / mobile, " ", coated / rigid);
  CHECK(clean == close_to(mobile, 0.1));
  CHECK((some < clean && some > coated));
  CHECK(std::abs(coated / rigid - 1) < 0.1);
  // From a coverage of 0.85 on, the tension lies on its floor and has no gradient, so the surface moves
  // again.
  CHECK((crowded > coated && crowded < clean));
}
