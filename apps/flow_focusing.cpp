// A stream that comes from all sides squeezes another through an orifice, where it breaks into drops.
#include <meniscus/observers/drop_log.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "flow_focusing",
    .summary =
        "Axisymmetric. Phase 1 comes along the axis, and phase 2 from the side. drops.csv follows each drop.",
    .options = {{"radius", "Of the nozzle and the orifice; default a third of the box's", apps::takes::number,
                 quantity::length},
                {"speed", "The flow rates of phase 1 and phase 2, each over the area of the orifice",
                 apps::takes::numbers, quantity::velocity},
                {"angle", "In degrees, through phase 1; default 180"}},
    .is_axisymmetric = true};

void flow_focusing(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.density = {1, 0.8}, .viscosity = {0.03, 0.1}, .tension = {0.02}});
  const box bounds = setup.size({42, 450});
  const double radius = setup.positive("radius", bounds.size(0) / 3.0),
               area = std::numbers::pi * radius * radius;
  const std::vector<double> speed = setup.numbers("speed", {0.004, 0.016});
  if (speed.size() != 2 || speed[0] <= 0 || speed[1] <= 0)
    throw input_error("speed takes two positive values: of phase 1, then of phase 2");
  if (2 * radius >= bounds.size(0) || 10 * radius > bounds.size(1))
    throw input_error(fmt::format("an orifice of radius {:.3g} does not fit into a box of {}; raise the size",
                                  radius, bounds.name()));

  const wall skin{.contact_angle = contact_angles(fluids, phase{1}, phase{2}, setup.number("angle", 180))};
  const auto ring = [&](double inner, double from, double to) {
    return cuboid{{inner * radius, from * radius}, {2.0 * bounds.size(0), to * radius}};
  };
  const auto feed = [&](int place) {
    return inlet{.composition = composition_of(fluids, phase{place + 1}), .flow_rate = speed[place] * area};
  };
  domain chip{bounds};
  chip.make_axisymmetric();
  chip.add(ring(1, -1, 2) | ring(1, 4, 6) | ring(2, 5, 2 * bounds.size(1) / radius), skin);
  chip.set(face::y_min, feed(0)).set(face::x_max, feed(1)).set(face::y_max, outlet{});

  any_simulation flow = setup.simulate(chip, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, half_space{{0, 1.5 * radius}, {0, 1}});

  drop_log table{setup.folder() / "drops.csv", phase{1}, setup.units() ? setup.units()->base() : scales{}};
  setup.each(std::max<std::int64_t>(1, std::llround(0.25 * radius / (speed[0] + speed[1]))),
             [&] { table(flow); });
  setup.run(flow, {.steps = 2.4 * bounds.size(1) / (speed[0] + speed[1])}, [&](apps::figures& found) {
    // The thread that hangs from the nozzle is no drop, and the last one may be half way out.
    const std::vector<double> volumes = measure::drop_volumes(flow);
    found.push_back({"drops", double(volumes.size()) - 1});
    if (volumes.size() < 3) return;
    const double volume = volumes[volumes.size() / 2];
    found.push_back(
        {"drop_diameter", std::cbrt(6 / std::numbers::pi * volume), std::nullopt, quantity::length});
    found.push_back({"period", volume / (speed[0] * area), std::nullopt, quantity::time});
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, flow_focusing); }
