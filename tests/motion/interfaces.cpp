// Interfaces that move, at the tensions and viscosities of real fluids.
#include <meniscus/measure/measure.hpp>
#include <moving_interface/theory.hpp>
#include <support/drops.hpp>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

const std::string free_energy = "free_energy<d2q9, 2, double>", allen_cahn = "allen_cahn<d2q9, 2, double>",
                  cahn_hilliard = "cahn_hilliard<d2q9, 2, double>", n_phase = "n_phase<d2q9, 2, double>";

/// The upper half of a periodic square, with a drop in its middle.
any_simulation half_drop(const std::string& alias, const mixture& fluids, int side, double radius) {
  any_simulation flow =
      start(alias, domain{box{side, side / 2}}.set_both(1, symmetry{}), fluids, {.warn = nullptr});
  flow.fill(phase{1}, sphere{{side / 2.0}, radius});
  flow.saturate(phase{1}, phase{2}, radius);
  return flow;
}

/// The speed of a drop that a force pulls through an equal fluid, over that of Stokes flow.
double pulled_speed(const std::string& alias, const mixture& fluids, double speed = 6e-4) {
  const double force = speed * fluids.viscosity[1] / theory::mobility_in_array(11, 48);
  any_simulation flow = half_drop(alias, fluids, 48, 11);
  const double mean = measure::saturation(flow, phase{1});
  const auto pull = [&] {
    field<point> each(flow.part());
    for_each_cell(flow.part(), [&, c = flow.fraction(phase{1})](const cell_index& cell) {
      each[cell] = {force * (c[cell] - mean)};
    });
    flow.set_body_force(each);
  };
  flow.run(14'000, every(50, pull));
  const double before = measure::centre_of_mass(flow)[0];
  double drift = 0;
  flow.run(5000, every(50, pull), every(50, [&] { drift += measure::superficial_velocity(flow)[0] / 101; }));
  return ((measure::centre_of_mass(flow)[0] - before) / 5000 - drift) / speed;
}

double momentum(const any_simulation& flow) {
  field<> values = flow.density();
  for_each_cell(flow.part(),
                [&, u = flow.velocity()](const cell_index& cell) { values[cell] *= u[cell][0]; });
  return measure::total(flow, values);
}

}  // namespace

TEST_CASE("a drop moves at Stokes's speed, whatever its tension") {
  const double slack = pulled_speed(allen_cahn, {{1, 1}, {0.02, 0.02}, {2e-4}}),
               taut = pulled_speed(allen_cahn, {{1, 1}, {0.02, 0.02}, {0.16}});
  CHECK(std::abs(taut / slack - 1) < 0.03);
  CHECK(std::abs(slack - 1) < 0.1);  // The force is spread over a profile that is a third of the radius wide.
}

TEST_CASE("at the step that the library chooses, the tension slows no model's drop") {
  for (const std::string& alias : {free_energy, cahn_hilliard, n_phase})
    for (const double inner : {1e-3, 5e-4}) {
      INFO(alias, ", viscosity of the drop ", inner);
      // Oils so thick that σ/μ sets the step.
      const mixture oils{{1000, 1000}, {inner, 1e-3}, {inner == 1e-3 ? 0.03 : 0.015}};
      const double cell = 5e-3;
      const any_simulation in_si = start(alias, domain{{8 * cell, 8 * cell}, {.cell_size = cell}}, oils);
      const unit_converter by_hand = choose_units({oils, cell}, load_model(alias)->about().stable_range);
      CHECK(in_si.units().time <= by_hand.base().time);
      const mixture taut = by_hand.to_lattice(oils);
      mixture slack = taut;
      slack.tension[0] /= 20;
      // So slow that the slack drop stays round too.
      CHECK(pulled_speed(alias, taut, 1e-4) / pulled_speed(alias, slack, 1e-4) > 0.95);
    }
}

TEST_CASE("an air bubble of 1 mm rises through water in 2D as volume-of-fluid runs say, at any time step" *
          doctest::test_suite("long")) {
  const auto speed = [](double step) {
    const double cell = 1e-3 / 24, diffusion = step / (cell * cell);
    const mixture fluids{
        {1.2 / 998, 1}, {1.5e-5 * diffusion, 1e-6 * diffusion}, {0.072 / 998 * step * diffusion / cell}};
    any_simulation flow = start(allen_cahn, mirrored({48, 288}).set_both(1, wall{}), fluids,
                                {.gravity = {0, -9.81 * step * step / cell}});
    flow.fill(phase{1}, sphere{{0, 24}, 12});
    flow.step(std::llround(0.04 / step));
    const double before = measure::centre_of_mass(flow)[1];
    flow.step(std::llround(0.01 / step));
    return (measure::centre_of_mass(flow)[1] - before) * cell / 0.01;
  };
  const double usual = speed(5e-6);
  CHECK(std::abs(usual / 0.19 - 1) < 0.08);
  CHECK(std::abs(speed(2.5e-6) / usual - 1) < 0.03);
}

TEST_CASE("the models whose interfaces resist stretching say so, and name the model to use") {
  for (const std::string& alias : {free_energy, cahn_hilliard, n_phase, allen_cahn}) {
    INFO(alias);
    std::string said;
    start(alias, box{8, 8}, {{1, 1}, {0.02, 0.02}, {0.02}},
          {.warn = [&](const std::string& text) { said += text; }});
    const bool warns =
        said.find("sigma/mu") != said.npos && said.find("use the allen_cahn model") != said.npos;
    CHECK(warns == (alias != allen_cahn));
  }
}

TEST_CASE("a slight drag is warned of once a flow drives an interface") {
  for (const std::string& alias : {free_energy, cahn_hilliard, n_phase, allen_cahn})
    for (const bool has_drop : {false, true}) {
      INFO(alias, ", drop: ", has_drop);
      int warnings = 0;
      any_simulation flow =
          start(alias, box{32, 32}, {{1, 1}, {0.1, 0.1}, {0.005}},
                {.warn = [&](const std::string& text) { warnings += text.starts_with("sigma/mu"); }});
      if (has_drop) flow.fill(phase{1}, sphere{{16, 16}, 10});
      flow.run(500);
      CHECK(warnings == 0);
      flow.set_body_force(point{1e-7});
      flow.run(1000);
      CHECK(warnings == int(has_drop && alias != allen_cahn));
    }
}

TEST_CASE("a drop that drifts with its surroundings keeps its momentum") {
  const mixture alike{{1, 1}, {0.1, 0.1}, {0.01}}, water{{1, 0.001}, {0.01, 0.15}, {0.005}};
  const auto loss = [](const std::string& alias, const mixture& fluids) {
    any_simulation flow = half_drop(alias, fluids, 64, 16);
    flow.set_velocity(point{0.02});
    const double before = momentum(flow);
    flow.step(16'000);
    return std::abs(momentum(flow) / before - 1);
  };
  for (const std::string& alias : {free_energy, allen_cahn, cahn_hilliard, n_phase}) {
    INFO(alias);
    CHECK(loss(alias, alike) < 0.005);
  }
  CHECK(loss(allen_cahn, water) < 0.01);
  CHECK(loss(cahn_hilliard, {{1, 0.001}, {0.1, 0.1}, {0.01}}) < 0.01);
  CHECK(loss(allen_cahn, {{1, 0.001}, {0.1, 0.1}, {0.005}}) < 0.01);
  CHECK(loss(allen_cahn, {{0.001, 1}, {0.15, 0.01}, {0.005}}) < 0.01);
}

TEST_CASE("the liquid that a drop gives off leaves the air round it as light as it is") {
  for (const double radius : {10.0, 20.0}) {
    INFO("radius ", radius);
    any_simulation flow = start(cahn_hilliard, mirrored({32, 32}), {{1, 0.001}, {0.1, 0.1}, {0.002}});
    flow.fill(phase{1}, sphere{{}, radius});
    flow.step(20'000);
    CHECK(flow.fraction(phase{1})[{31, 31}] > 0.005);
    CHECK(flow.density()[{31, 31}] == doctest::Approx(0.001).epsilon(0.01).scale(0));
  }
}

TEST_CASE("layers in a slit have their relative permeabilities at any viscosity ratio") {
  for (const std::string& alias : {free_energy, allen_cahn, cahn_hilliard, n_phase})
    for (const double ratio : {0.01, 0.1, 10.0, 100.0}) {
      INFO(alias, ", viscosity ratio ", ratio);
      const double inner = std::min(1.0, ratio), outer = inner / ratio, force = 1e-7 * std::min(inner, outer);
      const domain slit = domain{box{32, 1}}.set(face::x_min, symmetry{}).set(face::x_max, wall{});
      any_simulation flow = start(alias, slit, {{1, 1}, {inner, outer}, {0.001}}, {.warn = nullptr});
      flow.fill(phase{1}, half_space{{16}, {1}});
      flow.set_body_force(point{0, force});
      flow.step(std::llround(1200 / std::min(inner, outer)));
      const auto relative = [&](int number) {
        return measure::permeability(flow, 1, {.force = force, .fluid = phase{number}}) / (32.0 * 32 / 3);
      };
      CHECK(std::abs(relative(1) / (0.5 * (1.5 * ratio + 0.25 * (1 - 1.5 * ratio))) - 1) < 0.1);
      CHECK(std::abs(relative(2) / 0.3125 - 1) < 0.1);
    }
}

TEST_CASE("the shear stress crosses a jump of the density") {
  const domain cell =
      domain{box{64, 1}}.set(face::x_min, wall{}).set(face::x_max, wall{.velocity = {0, 0.01}});
  any_simulation flow = start(allen_cahn, cell, {{1, 0.1}, {0.1, 0.1}, {0.001}});
  flow.fill(phase{1}, half_space{{32}, {1}});
  flow.step(60'000);
  const field<point> u = flow.velocity();
  const double stress = 0.01 / (32 / 0.1 + 32 / 0.01);
  CHECK(0.1 * (u[{9, 0}][1] - u[{8, 0}][1]) == doctest::Approx(stress).epsilon(0.02).scale(0));
  CHECK(0.01 * (u[{56, 0}][1] - u[{55, 0}][1]) == doctest::Approx(stress).epsilon(0.02).scale(0));
}

TEST_CASE("the theory of a capillary wave has the limits of Kelvin and of Stokes") {
  const theory::capillary_wave thin{{{1, 1e-9}, {1e-5, 1e-5}, {0.002}}, 0.1};
  const double time = 4 * std::numbers::pi / thin.frequency();
  CHECK(thin(time) == doctest::Approx(std::exp(-2 * 1e-5 * 0.01 * time)).epsilon(1e-4));
  const theory::capillary_wave thick{{{1, 1}, {10, 10}, {0.002}}, 0.1};
  CHECK(thick(1e5) == doctest::Approx(std::exp(-0.002 * 0.1 / 40 * 1e5)).epsilon(1e-3));
}
