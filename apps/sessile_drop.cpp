// A drop on a wall. It starts as a half disc or half sphere, and spreads or beads up to its contact angle.
#include <meniscus/measure/wetting.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "sessile_drop",
    .summary = "A drop of phase 1 in phase 2, in the middle of the floor or on top of a solid ball.",
    .options = {{"radius", "Of the half disc at the start; default a sixth of the width", apps::takes::number,
                 quantity::length},
                {"angle", "In degrees, for each pair of phases, through the first; default 60",
                 apps::takes::numbers},
                {"ball", "The radius of a solid disc or sphere that takes the place of the floor",
                 apps::takes::number, quantity::length},
                apps::axisymmetric_option},
    .original_model = "free-energy"};

void sessile_drop(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  const double ball = setup.has("ball") ? setup.positive("ball", 0) : 0, usual = setup.positive("radius", 20);
  const bool is_round = setup.is_axisymmetric();
  const double shown = is_round ? 0.5 : 1;  // The part of the width that the box holds.
  const box bounds = setup.size({int(shown * (ball > 0 ? 4 * std::max(usual, ball) : 6 * usual)),
                                 int(2 * usual + 2 * ball + (ball > 0 ? 12 : 0))});
  const double radius = setup.positive(
      "radius", std::min(bounds.size(0) / shown / (ball > 0 ? 4.0 : 6.0),
                         (bounds.size(bounds.vertical()) - 2 * ball - (ball > 0 ? 12 : 0)) / 2));

  // One angle is enough, since further phases are absent.
  wall skin{.contact_angle = setup.numbers("angle", {60})};
  const double angle = skin.contact_angle[0], degree = std::numbers::pi / 180;
  if (skin.contact_angle.size() == 1) skin.contact_angle = contact_angles(fluids, phase{1}, phase{2}, angle);

  point foot = bounds.centre();
  foot[bounds.vertical()] = ball > 0 ? 2 * ball + 4 : 0;
  domain vessel{bounds};
  if (is_round) vessel.make_axisymmetric(), foot[0] = 0;
  if (ball == 0) vessel.set(bounds.bottom(), skin).set(bounds.top(), wall{});
  const label ground =
      ball > 0 ? vessel.add(sphere{foot - ball * bounds.up(), ball}, skin) : label_of(bounds.bottom());

  any_simulation flow = setup.simulate(vessel, fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, sphere{foot, radius});

  // The cap of that angle which holds the half disc or half sphere.
  const double cosine = std::cos(angle * degree), sine = std::sin(angle * degree);
  const double curved = radius * (bounds.dimensions() == 2 && !is_round
                                      ? std::sqrt(90 * degree / (angle * degree - sine * cosine))
                                      : std::cbrt(2 / (2 - cosine * (3 - cosine * cosine))));
  if (angle > 0) flow.saturate(phase{1}, phase{2}, ball > 0 ? radius : curved);

  setup.run(flow, {.steps = 150'000, .steady = 1e-7}, [&](apps::figures& found) {
    const auto on_floor = [&](double length) { return ball > 0 ? std::nullopt : std::optional(length); };
    const measure::cap_shape cap = measure::cap(flow, phase{1}, ground);
    found = {{"contact_angle", cap.angle, angle},
             {"height", cap.height, on_floor(curved * (1 - cosine)), quantity::length},
             {"base", cap.base, on_floor(2 * curved * sine), quantity::length}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, sessile_drop); }
