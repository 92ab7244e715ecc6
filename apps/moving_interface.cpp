// The problems by which a method is judged on interfaces that move. Each has an analytic answer.
#include <meniscus/measure/measure.hpp>

#include "moving_interface/theory.hpp"
#include "support/app.hpp"

using namespace meniscus;
using std::numbers::pi;

const apps::description about{
    .name = "moving_interface",
    .summary =
        "Interfaces in motion, beside their analytic solutions. Phase 1 is the drop, or the lower or inner "
        "layer.",
    .options = {{"problem", "pulled-drop, drifting-drop, layers, capillary-wave or oscillating-drop",
                 apps::takes::word},
                {"radius", "Of the drop", apps::takes::number, quantity::length},
                {"speed", "Of the drop that is pulled or drifts", apps::takes::number, quantity::velocity}}};

/// The sum of the fraction of phase 1 times a function of the position.
double weighted_volume(const any_simulation& flow, const std::function<double(const point&)>& weight) {
  field<> values = flow.fraction(phase{1});
  for_each_cell(flow.part(),
                [&](const cell_index& cell) { values[cell] *= weight(flow.bounds().position(cell)); });
  return measure::total(flow, values);
}

/// A force pulls a drop through a periodic box of an equal fluid. Its Stokes speed does not depend on the
/// tension.
void pulled_drop(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.density = {1, 1}, .viscosity = {0.02, 0.02}, .tension = {2e-4}});
  const auto start = setup.central_drop({.radius = 13, .wide = 64.0 / 13, .high = 64.0 / 13});
  const double side = start.bounds.size(0), viscosity = fluids.density[1] * fluids.viscosity[1],
               k = 2 * pi / side;
  if (start.bounds != box(int(side), int(side)) || fluids.density[0] != fluids.density[1] ||
      fluids.viscosity[0] != fluids.viscosity[1])
    throw input_error(
        "the theory of a pulled drop needs a square box, and two fluids of one density and viscosity");
  const double speed = setup.positive("speed", 6e-4),
               force = speed * viscosity / theory::mobility_in_array(start.drop.radius, side);
  any_simulation flow = setup.simulate(start.halved(1), fluids);
  flow.fill(phase{1}, start.drop);
  flow.saturate(phase{1}, phase{2}, start.drop.radius);

  // The drop settles for five viscous times, and is then followed relative to the mean flow.
  const double settled = 100 * std::ceil(0.05 / (fluids.viscosity[1] * k * k));
  double place = 0, travelled = 0, time = 0, seen_at = -1;
  for (const auto& [name, value] :
       {std::pair{"place", &place}, {"travelled", &travelled}, {"time", &time}, {"seen_at", &seen_at}})
    setup.keep(name, value);
  setup.each(50, [&] {
    const field<> c = flow.fraction(phase{1});
    field<point> pull(flow.part());
    for_each_cell(flow.part(), [&, mean = apps::mean(flow, c)](const cell_index& cell) {
      pull[cell] = {force * (c[cell] - mean)};
    });
    flow.set_body_force(pull);
    const double before = std::exchange(
        place, std::atan2(weighted_volume(flow, [&](const point& at) { return std::sin(k * at[0]); }),
                          weighted_volume(flow, [&](const point& at) { return std::cos(k * at[0]); })) /
                   k);
    const auto now = static_cast<double>(flow.steps_done());
    if (const double then = std::exchange(seen_at, now); then >= settled) {
      travelled +=
          std::remainder(place - before, side) - (now - then) * measure::superficial_velocity(flow)[0];
      time += now - then;
    }
  });
  setup.run(flow, {.steps = settled + 6 / speed}, [&](apps::figures& found) {
    found = {{"speed", time > 0 ? std::optional(travelled / time) : std::nullopt, speed, quantity::velocity}};
  });
}

/// A drop and the fluid round it move together through a periodic box, with no force.
void drifting_drop(apps::app& setup) {
  const mixture fluids = setup.fluids(2);
  const auto start = setup.central_drop({.radius = 16, .wide = 4, .high = 4});
  const double speed = setup.positive("speed", 0.02);
  any_simulation flow = setup.simulate(start.halved(1), fluids);
  flow.fill(phase{1}, start.drop);
  flow.saturate(phase{1}, phase{2}, start.drop.radius);
  flow.set_velocity(point{speed});
  const auto momentum = [&] {
    field<> values = flow.density();
    for_each_cell(flow.part(),
                  [&, u = flow.velocity()](const cell_index& cell) { values[cell] *= u[cell][0]; });
    return measure::total(flow, values);
  };
  setup.run(flow, {.steps = 16'000}, [&, first = momentum()](apps::figures& found) {
    found = {{"momentum_kept", momentum() / first, 1}};
  });
}

/// One force drives phase 1 along the middle half of a slit, and phase 2 along its walls.
void layers(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.density = {1, 1}, .viscosity = {0.1, 0.01}, .tension = {0.001}});
  const double half = setup.size({1, 64}).size(1) / 2.0,
               thin = std::min(fluids.viscosity[0], fluids.viscosity[1]);
  const double inner = fluids.density[0] * fluids.viscosity[0],
               outer = fluids.density[1] * fluids.viscosity[1];
  const double force = 1e-4 * std::min(inner, outer) / (half * half), ratio = inner / outer;
  domain slit{setup.size({1, 64})};
  any_simulation flow = setup.simulate(slit.set_both(1, wall{}), fluids);
  flow.fill(phase{1}, implicit_shape{[=](const point& at) { return std::abs(at[1] - half) - half / 2; }});
  flow.set_body_force(point{force});
  setup.run(flow, {.steps = 3 * half * half / thin}, [&](apps::figures& found) {
    const auto relative = [&](int number) {
      return measure::permeability(flow, 0, {.force = force, .fluid = phase{number}}) / (half * half / 3);
    };
    found = {{"kr_1", relative(1), 0.5 * (1.5 * ratio + 0.25 * (1 - 1.5 * ratio))},
             {"kr_2", relative(2), 0.3125}};
  });
}

/// A small wave on an interface is released from rest. The box holds half a wavelength.
void capillary_wave(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {0.01, 0.01}, .tension = {0.002}});
  domain tank{setup.size({32, 128})};
  const box bounds = tank.bounds();
  for (int axis = 0; axis < bounds.dimensions(); ++axis) tank.set_both(axis, symmetry{});
  const double k = pi / bounds.size(0), level = bounds.centre()[bounds.vertical()];
  any_simulation flow = setup.simulate(tank, fluids);
  flow.fill(phase{1}, implicit_shape{[&](const point& at) {
              return at[bounds.vertical()] - level - 0.06 / k * std::cos(k * at[0]);
            }});
  const auto amplitude = [&] {
    return weighted_volume(flow, [&](const point& at) { return std::cos(k * at[0]); });
  };
  const theory::capillary_wave exact{flow.fluids(), k};
  const double first = amplitude(), period = 2 * pi / exact.frequency();
  double squares = 0, samples = 0;
  setup.keep("squares", &squares), setup.keep("samples", &samples);
  const std::int64_t interval = std::max<std::int64_t>(1, std::llround(period / 40));
  setup.each(interval, [&] {
    if (double(flow.steps_done()) < samples * double(interval)) return;  // It was counted before a restart.
    squares += std::pow(amplitude() / first - exact(double(flow.steps_done())), 2), ++samples;
  });
  setup.run(flow, {.steps = 2 * period}, [&](apps::figures& found) {
    found = {{"amplitude", amplitude() / first, exact(double(flow.steps_done()))},
             {"rms_error", std::sqrt(squares / samples), 0}};
  });
}

/// A slightly oval drop is released from rest. The box holds a quarter of it, or in 3D an eighth.
void oscillating_drop(apps::app& setup) {
  const mixture fluids = setup.fluids(2, {.viscosity = {0.01, 0.01}, .tension = {0.002}});
  domain corner{setup.size({64, 64})};
  const int d = corner.bounds().dimensions();
  const double radius = setup.positive("radius", corner.bounds().size(0) * 3 / 8.0);
  for (int axis = 0; axis < d; ++axis) corner.set_both(axis, symmetry{});
  any_simulation flow = setup.simulate(corner, fluids);
  const auto mode = [=](const point& at) { return d * at[0] * at[0] / dot(at, at) - 1; };
  flow.fill(phase{1},
            implicit_shape{[&](const point& at) { return norm(at) - radius * (1 + 0.03 * mode(at)); }});
  flow.saturate(phase{1}, phase{2}, radius);
  const double exact = theory::drop_period(flow.fluids(), radius, d);

  // The drop is round twice in a period.
  const std::int64_t interval = std::max<std::int64_t>(1, std::llround(exact / 100));
  double ovality = 1, crossings = 0, first = 0, period = 0;
  for (const auto& [name, value] :
       {std::pair{"ovality", &ovality}, {"crossings", &crossings}, {"first", &first}, {"period", &period}})
    setup.keep(name, value);
  setup.each(interval, [&] {
    const double before = std::exchange(ovality, weighted_volume(flow, mode));
    if (before * ovality >= 0) return;
    const double time = double(flow.steps_done()) - double(interval) * ovality / (ovality - before);
    if (++crossings == 1) first = time;
    if (crossings == 3) period = time - first;
  });
  setup.run(flow, {.steps = 1.6 * exact}, [&](apps::figures& found) {
    found = {{"period", period > 0 ? std::optional(period) : std::nullopt, exact, quantity::time}};
  });
}

void moving_interface(apps::app& setup) {
  const std::map<std::string, void (*)(apps::app&)> problems{{"pulled-drop", pulled_drop},
                                                             {"drifting-drop", drifting_drop},
                                                             {"layers", layers},
                                                             {"capillary-wave", capillary_wave},
                                                             {"oscillating-drop", oscillating_drop}};
  problems.at(setup.choice(
      "problem", {"capillary-wave", "oscillating-drop", "pulled-drop", "drifting-drop", "layers"}))(setup);
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, moving_interface); }
