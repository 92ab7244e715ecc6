// Two drops of different fluids touch. They part, or stick together, or one swallows the other: a fluid
// spreads between the other two if its own tensions add up to less than theirs.
#include <meniscus/measure/interfaces.hpp>

#include "support/app.hpp"
#include "support/caps.hpp"

using namespace meniscus;
using std::numbers::pi;

const apps::description about{
    .name = "drop_pair",
    .summary = "Equal drops of phases 1 and 2 touch, in a periodic box of phase 3.",
    .options = {{"radius", "Of each drop; default a sixth of the box's length", apps::takes::number,
                 quantity::length},
                {"half", "Solve for the half below the line of centres, between symmetry faces",
                 apps::takes::nothing}}};

/// Of the interfaces 12, 13 and 23, over that of one drop at the start.
using areas = std::array<double, 3>;

/// Three caps on one base, which meet at Neumann's angles and hold equal volumes.
areas equilibrium(double s12, double s13, double s23, int d) {
  const double both = std::pow(2, 1 - 1.0 / d);
  if (s12 >= s13 + s23) return {0, 1, 1};
  if (s13 >= s12 + s23) return {1, 0, both};
  if (s23 >= s12 + s13) return {1, both, 0};
  const double first = pi - apps::cap_angle(s13, s23, s12), second = pi - apps::cap_angle(s23, s13, s12);
  const auto volume = [&](double outer, double middle) {
    return apps::cap_share(outer, d) + apps::cap_share(middle, d);
  };
  // The angle by which the interface 12 bulges into the second drop. It is never exactly zero.
  double low = first - pi, high = pi - second + 1e-9;
  while (high - low > 1e-7) {
    const double middle = (low + high) / 2;
    (volume(first - middle, middle) > volume(second + middle, -middle) ? low : high) = middle;
  }
  const double base = std::pow(volume(first - low, low), -1.0 / d);
  const auto area = [&](double angle) {
    return d == 2 ? base * angle / (pi * std::sin(angle)) : std::pow(base / (2 * std::cos(angle / 2)), 2);
  };
  return {area(low), area(first - low), area(second + low)};
}

/// The phase that has spread between the other two, or 0 if all three meet.
double spreading_phase(const areas& found) {
  const auto* const least = std::min_element(found.begin(), found.end());
  return *least > 0.02 ? 0 : 3 - static_cast<double>(least - found.begin());
}

void drop_pair(apps::app& setup) {
  const mixture fluids = setup.fluids(3);
  const auto start = setup.central_drop({.radius = 16, .wide = 6, .high = 4});
  const bool half = setup.flag("half");
  const int d = start.bounds.dimensions();
  const double radius = start.drop.radius;
  const point apart{radius + fluids.interface_width / 2};
  if (2 * (apart[0] + radius) >= start.bounds.size(0))
    throw input_error(
        fmt::format("two drops of radius {} do not fit into a box of {}; lower the radius or raise the size",
                    radius, start.bounds.name()));

  any_simulation flow = setup.simulate(half ? start.halved(d - 1) : domain{start.bounds}, fluids);
  flow.fill(phase{3}, everywhere);
  flow.fill(phase{1}, sphere{start.drop.centre - apart, radius});
  flow.fill(phase{2}, sphere{start.drop.centre + apart, radius});

  const mixture& used = flow.fluids();
  const areas theory =
      equilibrium(used.tension_between(0, 1), used.tension_between(0, 2), used.tension_between(1, 2), d);
  const double one_drop = (half ? 1 : 2) * pi * radius * (d == 2 ? 1 : 2 * radius);
  setup.run(flow, {.steps = 20'000}, [&](apps::figures& found) {
    const auto area = [&](int i, int j) {
      return measure::interface_area(flow, phase{i}, phase{j}) / one_drop;
    };
    const areas now{area(1, 2), area(1, 3), area(2, 3)};
    found = {{"interface_12", now[0], theory[0]},
             {"interface_13", now[1], theory[1]},
             {"interface_23", now[2], theory[2]},
             {"spreading_phase", spreading_phase(now), spreading_phase(theory)}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, drop_pair); }
