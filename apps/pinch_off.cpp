// The Rayleigh-Plateau instability: a ripple on a liquid thread grows, until the thread breaks into drops.
#include <meniscus/core/roots.hpp>

#include "support/app.hpp"

using namespace meniscus;

const apps::description about{
    .name = "pinch_off",
    .summary =
        "An axisymmetric thread of phase 1 in phase 2. The box is periodic along it, and one wavelength "
        "high.",
    .options = {{"radius", "Of the thread; default a third of the box's", apps::takes::number,
                 quantity::length},
                {"amplitude", "Of the ripple at the start, over the radius; default 0.005"}},
    .is_axisymmetric = true};

/// The modified Bessel function of the first kind.
double bessel_i(int order, double x) {
  double term = order == 0 ? 1 : x / 2, total = 0;
  for (int k = 1; term > 1e-17 * total; ++k)
    total += std::exchange(term, term * x * x / (4 * k * (k + order)));
  return total;
}

/// The growth rate of a viscous thread in a vacuum (Rayleigh 1892; Chandrasekhar 1961, section 111). `x` is
/// the wavenumber times the radius, and `tension` is over the density.
double rayleighs_rate(double x, double radius, double viscosity, double tension) {
  const auto ratio = [](double z) { return z > 500 ? 1 + 0.5 / z : bessel_i(0, z) / bessel_i(1, z); };
  const double inviscid_squared = tension / std::pow(radius, 3) * x * (1 - x * x) / ratio(x);
  const double damping = 2 * viscosity * x * x / (radius * radius);
  return detail::bisect(0, std::sqrt(inviscid_squared), [&](double rate) {
    const double y = std::sqrt(x * x + rate * radius * radius / viscosity), sum = y * y + x * x;
    const double friction = (ratio(x) - 1 / x - 2 * x * y / sum * (ratio(y) - 1 / y)) / ratio(x);
    return rate * rate + damping * friction * rate > inviscid_squared * (y * y - x * x) / sum;
  });
}

void pinch_off(apps::app& setup) {
  const mixture fluids =
      setup.fluids(2, {.density = {1, 0.001}, .viscosity = {0.02, 0.1}, .tension = {0.02}});
  const box bounds = setup.size({60, 180});
  const double radius = setup.positive("radius", bounds.size(0) / 3.0),
               ripple = setup.positive("amplitude", 0.005);
  const double wavenumber = 2 * std::numbers::pi / bounds.size(1);
  if (radius * (1 + ripple) >= bounds.size(0) || ripple >= 1 || wavenumber * radius >= 1)
    throw input_error(
        fmt::format("a thread of radius {} must fit into the box of {}, and breaks only if that is "
                    "higher than its circumference; change the size, the radius or the amplitude",
                    radius, bounds.name()));

  any_simulation flow = setup.simulate(domain{bounds}.make_axisymmetric(), fluids);
  flow.fill(phase{2}, everywhere);
  flow.fill(phase{1}, implicit_shape{[&](const point& at) {
              return at[0] - radius * (1 + ripple * std::cos(wavenumber * at[1]));
            }});

  // The cross-section of a thread with the radius R (1 + a cos kz) has the first Fourier coefficient 2πR²a.
  const auto amplitude = [&] {
    field<> weighted = flow.fraction(phase{1});
    for_each_cell(flow.part(), [&](const cell_index& cell) {
      weighted[cell] *= std::cos(wavenumber * bounds.position(cell)[1]);
    });
    return measure::total(flow, weighted) / (std::numbers::pi * radius * radius * bounds.size(1));
  };
  const double theory = rayleighs_rate(wavenumber * radius, radius, fluids.viscosity[0],
                                       flow.fluids().tension[0] / fluids.density[0]);

  // The rate is taken once the start from rest is forgotten, and before the ripple is large.
  const std::int64_t interval = std::max<std::int64_t>(1, std::llround(1 / theory));
  double earlier = 0;
  std::optional<double> rate;
  setup.keep("earlier_amplitude", &earlier), setup.keep("growth_rate", &rate);
  setup.each(interval, [&] {
    if (flow.steps_done() == 2 * interval) earlier = amplitude();
    if (flow.steps_done() == 3 * interval) rate = std::log(amplitude() / earlier) / double(interval);
  });
  setup.run(flow, {.steps = (1 - std::log(ripple / 2)) / theory}, [&](apps::figures& found) {
    found = {{"growth_rate", rate, theory, quantity::time, -1},
             {"amplitude", amplitude()},
             {"drops", measure::drop_count(flow)}};
  });
}

int main(int argc, char** argv) { return apps::main(argc, argv, about, pinch_off); }
