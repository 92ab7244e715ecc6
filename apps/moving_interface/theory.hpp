#pragma once
/// Analytic solutions for two fluids with an interface that moves. Lattice units.

#include <cmath>
#include <complex>
#include <meniscus/core/mixture.hpp>
#include <numbers>

namespace theory {

using std::numbers::pi;

/// The Stokes speed of a disc in a periodic square of an equal fluid, for a dynamic viscosity of 1 and a
/// force of 1 on each cell of the disc, less the mean of that over the box. It is a sum over the Fourier
/// modes of the disc.
inline double mobility_in_array(double radius, double side) {
  constexpr int modes = 60;
  double total = 0;
  for (int i = -modes; i <= modes; ++i)
    for (int j = -modes; j <= modes; ++j)
      if (const double k = 2 * pi / side * std::hypot(i, j); k > 0)
        total += std::pow(2 * j1(k * radius) / (k * radius), 2) / (2 * k * k);
  return pi * radius * radius / (side * side) * total;
}

/// The amplitude of a small wave of wave number k between two deep fluids, released from rest, over its first
/// amplitude (Prosperetti 1981).
struct capillary_wave {
  using complex = std::complex<double>;
  meniscus::mixture fluids;
  double k;

  /// Without viscosity.
  double frequency() const {
    return std::sqrt(fluids.tension[0] * k * k * k / (fluids.density[0] + fluids.density[1]));
  }

  complex laplace_transform(complex s) const {
    const double lower = fluids.density[0], upper = fluids.density[1], square = frequency() * frequency();
    const double jump = lower * fluids.viscosity[0] - upper * fluids.viscosity[1];
    const complex below = k - std::sqrt(k * k + s / fluids.viscosity[0]),
                  above = k - std::sqrt(k * k + s / fluids.viscosity[1]);
    const complex damping = 4 * k *
                            (k * jump * (lower * above - upper * below) +
                             k * k * jump * jump * below * above / s - lower * upper * s) /
                            ((lower + upper) * (lower * above + upper * below));
    return (1.0 - square / (s * s + damping * s + square)) / s;
  }

  /// Inverts the transform along Talbot's contour, which encloses its poles for up to four periods.
  double operator()(double time) const {
    if (time == 0) return 1;
    constexpr int points = 56;
    const double r = 0.4 * points / time;
    double total = 0.5 * std::exp(r * time) * laplace_transform(r).real();
    for (int i = 1; i < points; ++i) {
      const double angle = pi * i / points, cotangent = 1 / std::tan(angle);
      const complex s = r * angle * complex(cotangent, 1),
                    slope(1, angle + (angle * cotangent - 1) * cotangent);
      total += (std::exp(time * s) * laplace_transform(s) * slope).real();
    }
    return r / points * total;
  }
};

/// The period of the lowest mode of a drop of phase 1 (Lamb 1932), with the shift from the viscous boundary
/// layers on both sides of its surface (Miller and Scriven 1968).
inline double drop_period(const meniscus::mixture& fluids, double radius, int dimensions) {
  const double inner = fluids.density[0], outer = fluids.density[1];
  const double inertia = dimensions == 2 ? inner + outer : 3 * inner + 2 * outer;
  const double frequency =
      std::sqrt((dimensions == 2 ? 6 : 24) * fluids.tension[0] / (inertia * std::pow(radius, 3)));
  const double layers =
      1 / (1 / (inner * std::sqrt(fluids.viscosity[0])) + 1 / (outer * std::sqrt(fluids.viscosity[1])));
  return 2 * pi /
         (frequency - (dimensions == 2 ? 8 : 25) * layers * std::sqrt(frequency / 8) / (radius * inertia));
}

}  // namespace theory
