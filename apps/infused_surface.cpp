// A drop on a textured surface that holds a lubricant. The lubricant rises into a ridge round the drop.
#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "infused_surface",
    .summary = "A drop of phase 1 sits under phase 3 on posts, whose grooves hold the lubricant, phase 2.",
    .options = {{"radius", "Of the half disc at the start; default a fifth of the width", apps::takes::number,
                 quantity::length},
                {"pitch", "From one post to the next; default 16", apps::takes::number, quantity::length},
                apps::axisymmetric_option}};

void infused_surface(apps::app& setup) {
  const mixture fluids = setup.fluids(
      3, {.density = {1, 0.9, 0.01}, .viscosity = {0.1, 0.1, 0.1}, .tension = {0.007, 0.01, 0.005}});
  auto start = setup.central_drop({.radius = 40, .wide = 4.8, .high = 2.4});
  const double pitch = setup.positive("pitch", 16), depth = 0.75 * pitch, middle = start.drop.centre[0];
  const box& bounds = start.bounds;
  const int vertical = bounds.vertical();

  // The solid has the energy that it would have under a thin film of the lubricant.
  const double drop_oil = fluids.tension_between(0, 1), oil_gas = fluids.tension_between(1, 2);
  const double young = std::acos(std::clamp((oil_gas - drop_oil) / fluids.tension_between(0, 2), -1.0, 1.0)) *
                       180 / std::numbers::pi;
  const wall skin{.contact_angle = {180, young, 0}};
  domain surface = start.geometry();
  surface.set(bounds.bottom(), skin).set(bounds.top(), wall{});
  surface.add(implicit_shape{[=](const point& at) {
                return std::max(std::abs(std::remainder(at[0] - middle - pitch / 2, pitch)) - pitch / 4,
                                at[vertical] - depth);
              }},
              skin);

  any_simulation flow = setup.simulate(surface, fluids);
  const half_space film{(depth + fluids.interface_width / 2) * bounds.up(), bounds.up()};
  start.drop.centre[vertical] = depth;
  flow.fill(phase{1}, start.drop);
  flow.fill(phase{2}, film);

  // Beside a small ridge, the drop has Young's angle on that film (Semprebon, McHale and Kusumaatmaja 2017).
  setup.run(flow, {.steps = 40'000, .steady = 1e-7}, [&](apps::figures& found) {
    const double top = measure::extent(flow)[vertical];
    found = {{"height", top, std::nullopt, quantity::length},
             {"width", measure::extent(flow)[0], std::nullopt, quantity::length}};
    found.push_back(
        {"apparent_angle", measure::lens(flow, {phase{1}, phase{3}, phase{2}}).upper_angle, young});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, infused_surface); }
