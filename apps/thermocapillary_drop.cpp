// A drop in a temperature gradient swims towards the warm side, where its tension is lower.
#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "thermocapillary_drop",
    .summary =
        "A drop of phase 1 between a cold floor and a warm lid. --set temperature.diffusivity and "
        "temperature.capacity give the heat of each phase.",
    .options = {{"radius", "Of the drop; default a tenth of the box", apps::takes::number, quantity::length},
                {"contrast", "The share by which the tension falls over one radius; default 0.04"},
                {"time", "The end of the run, in radii squared over the viscosity; default 5"},
                apps::axisymmetric_option},
    .extras = {R"(scalar<"temperature", drives::tension>)"}};

void thermocapillary_drop(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {0.2, 0.2}, .tension = {0.02}});
  const auto start = setup.central_drop({.radius = 16, .wide = 10, .high = 10});
  const int vertical = start.bounds.vertical();
  const double radius = start.drop.radius, height = start.bounds.size(vertical);

  // The unit of temperature is that in which the tension would fall to zero.
  const double gradient = setup.positive("contrast", 0.04) / radius;
  if (gradient * height / 2 > 0.9)
    throw input_error("the tension would vanish before the lid; lower --contrast, or the height of the box");
  domain tank = start.geometry();
  tank.set(start.bounds.bottom(), wall{.values = {{"temperature", -gradient * height / 2}}});
  tank.set(start.bounds.top(), wall{.values = {{"temperature", gradient * height / 2}}});
  const double steps = setup.positive("time", 5) * radius * radius / fluids.viscosity[1];

  any_simulation flow =
      setup.simulate(tank, fluids,
                     {.coefficients = {{"temperature.tension_slope", {-1}},
                                       {"temperature.diffusivity", std::vector(fluids.phases(), 0.2)}}});
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, start.drop);
  flow.set_scalar("temperature", [&](const point& at) { return gradient * (at[vertical] - height / 2); });

  // Young, Goldstein and Block (1959), and its counterpart for a cylinder.
  const coefficient_map& used = flow.coefficients();
  const auto conductivity = [&](int i) {
    return used.at("temperature.diffusivity")[i] * used.at("temperature.capacity")[i];
  };
  const double inner = fluids.density[0] * fluids.viscosity[0],
               outer = fluids.density[1] * fluids.viscosity[1];
  const double ratio = conductivity(0) / conductivity(1);
  const double pull = -used.at("temperature.tension_slope")[0] * flow.fluids().tension[0] * gradient * radius;
  const double theory = vertical == 2 || tank.is_axisymmetric()
                            ? 2 * pull / ((2 * outer + 3 * inner) * (2 + ratio))
                            : pull / (2 * (outer + inner) * (1 + ratio));

  const std::int64_t interval =
      std::max<std::int64_t>(1, std::llround(radius * radius / fluids.viscosity[1]));
  std::optional<double> velocity;
  double seen_at = 0, seen = height / 2;
  setup.keep("velocity", &velocity), setup.keep("seen_at", &seen_at), setup.keep("height", &seen);
  setup.each(interval, [&] {
    const auto step = double(flow.steps_done());
    const double before = std::exchange(seen, measure::centre_of_mass(flow)[vertical]);
    if (step > seen_at) velocity = (seen - before) / (step - std::exchange(seen_at, step));
  });
  setup.run(flow, {.steps = steps}, [&](apps::figures& found) {
    found = {{"velocity", velocity.value_or(measure::rise_velocity(flow)), theory, quantity::velocity},
             {"height", measure::centre_of_mass(flow)[vertical], std::nullopt, quantity::length}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, thermocapillary_drop); }
