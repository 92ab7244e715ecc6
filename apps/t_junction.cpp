// Water meets a stream of oil from the side, and breaks into drops. The default case is set in SI units.
#include <meniscus/measure/drops.hpp>
#include <meniscus/measure/totals.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "t_junction",
    .summary = "Phase 1 enters from below a channel along which phase 2 flows.",
    .options = {{"channel", "The width of both channels", apps::takes::number, quantity::length},
                {"speed", "The mean speeds of phase 1 and phase 2 at their inlets", apps::takes::numbers,
                 quantity::velocity},
                {"angle", "In degrees, through phase 1"}},
    .default_case = "water-in-oil"};

void t_junction(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  const box bounds = setup.size({320, 64});
  const double width = setup.positive("channel", 0), height = bounds.size(bounds.vertical());
  const std::vector<double> speed = setup.numbers("speed", {});
  if (speed.size() != 2 || speed[0] <= 0 || speed[1] <= 0)
    throw input_error("speed takes two positive values: of phase 1, then of phase 2");
  if (width >= height || 4 * width >= bounds.size(0))
    throw input_error(fmt::format("channels of {:.3g} cells do not fit into a box of {}; raise the size",
                                  width, bounds.name()));

  const wall skin{.contact_angle = contact_angles(fluids, phase{1}, phase{2}, setup.number("angle", 0))};
  const half_space below{(height - width) * bounds.up(), bounds.up()};
  const auto branch = half_space{{3 * width}, {1}} - half_space{{2 * width}, {1}};
  domain chip{bounds};
  chip.add(below - branch, skin);
  if (bounds.dimensions() == 3) chip.set_both(1, skin);
  chip.set(face::x_min, inlet{.composition = composition_of(fluids, phase{2}), .speed = speed[1]})
      .set(face::x_max, outlet{});
  chip.set(bounds.bottom(), inlet{.composition = composition_of(fluids, phase{1}), .speed = speed[0]})
      .set(bounds.top(), skin);

  any_simulation flow = setup.simulate(chip, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, half_space{(height - width) / 2 * bounds.up(), bounds.up()});

  const double crossing = bounds.size(0) / (speed[0] + speed[1]),
               depth = bounds.dimensions() == 3 ? bounds.size(1) : 1;
  setup.run(flow, {.steps = 1.1 * crossing}, [&](apps::figures& found) {
    // The thread that hangs from the inlet is no drop, and the last one may be half way out.
    const std::vector<double> volumes = measure::drop_volumes(flow);
    found.push_back({"drops", double(volumes.size()) - 1});
    // In the squeezing regime a plug is 1 + Q1 / Q2 widths long (Garstecki and others 2006).
    found.push_back(
        {"drop_length",
         volumes.size() < 3 ? std::nullopt : std::optional(volumes[volumes.size() / 2] / (width * depth)),
         width * (1 + speed[0] / speed[1]), quantity::length});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, t_junction); }
