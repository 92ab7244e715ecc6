#pragma once
/// Cox's law (1986) for the angle θ of a moving interface at the distance r from its contact line:
///
///     g(θ) = g(θ_s) + (μ U / σ) ln(r / λ).
///
/// Angles are measured through the fluid of dynamic viscosity μ, which advances at the speed U. θ_s is the
/// static angle, σ the tension and λ the slip length. g also depends on the other fluid's viscosity.

#include <algorithm>
#include <array>
#include <cmath>
#include <meniscus/core/mixture.hpp>
#include <meniscus/setup/contact_angles.hpp>
#include <numbers>

namespace meniscus::detail {

/// Angles are in degrees.
class cox_law {
 public:
  /// `ratio` is the viscosity of the other fluid over μ.
  explicit cox_law(double ratio) {
    for (int degree = 0; degree < 180; ++degree) {
      const double a = (degree + 0.5) * radian, b = std::numbers::pi - a, s = std::sin(a), c = std::cos(a);
      const double first = a * a - s * s, second = b * b - s * s;
      g_[degree + 1] =
          g_[degree] + radian * (ratio * first * (b + s * c) + second * (a - s * c)) /
                           (2 * s * (ratio * ratio * first + 2 * ratio * (a * b + s * s) + second));
    }
  }

  double g(double angle) const {
    const int below = std::min(int(angle), 179);
    return std::lerp(g_[below], g_[below + 1], angle - below);
  }

  /// dg/dθ, for θ in radians.
  double slope(double angle) const {
    const int below = std::min(int(angle), 179);
    return (g_[below + 1] - g_[below]) / radian;
  }

  /// The angle whose g exceeds that of `angle` by `gain`. It stops at 0 and at 180.
  double bent(double angle, double gain) const {
    const double wanted = std::clamp(g(angle) + gain, 0.0, g_.back());
    const auto above = std::lower_bound(g_.begin() + 1, g_.end(), wanted);
    return double(above - g_.begin()) - (*above - wanted) / (*above - above[-1]);
  }

 private:
  static constexpr double radian = std::numbers::pi / 180;
  std::array<double, 181> g_{};  ///< At each degree.
};

/// Cox's law between a wall's slip length and that of the grid, for the phases at the places i and j. Angles
/// are measured through phase i, and speeds are those at which it advances.
///
/// Without a slip length, a contact line moves as if the wall had one of
///
///     0.1 W (1 + 4 M μ / (σ W))^¼ exp(0.9 V cos θ).
///
/// W is the interface width, M the mobility, μ the sum of the two viscosities and V their difference over it.
/// That is a fit to menisci in channels, against runs that resolve a slip length.
class dynamic_angle {
 public:
  dynamic_angle(const mixture& fluids, int i, int j)
      : law_(viscosity_of(fluids, j) / viscosity_of(fluids, i)),
        slowness_(viscosity_of(fluids, i) / fluids.tension_between(i, j)) {
    const double width = fluids.interface_width, tension = fluids.tension_between(i, j),
                 both = viscosity_of(fluids, i) + viscosity_of(fluids, j);
    contrast_ = 2 * viscosity_of(fluids, i) / both - 1;
    grid_slip_ = 0.1 * width * std::pow(1 + 4 * fluids.mobility.value_or(0) * both / (tension * width), 0.25);
    give_ = width / 4;
  }

  /// The angle to set on the grid's wall.
  double on_grid(double at_rest, double speed, double slip_length) const {
    return speed == 0 ? at_rest : law_.bent(at_rest, friction(at_rest, slip_length) * speed);
  }

  /// The speed for which that is `angle`, up to `fastest`.
  double speed_for(double at_rest, double angle, double slip_length, double fastest) const {
    return std::clamp((law_.g(angle) - law_.g(at_rest)) / friction(at_rest, slip_length), -fastest, fastest);
  }

  /// The steps over which the speed is smoothed. A line then gives way by a certain length for each radian by
  /// which its angle changes, as a pinned one does. The wall's angle itself shifts the line, the more so the
  /// flatter it is, and a line that gave way by less than that would swing.
  double response_time(double at_rest, double angle, double slip_length) const {
    constexpr double least_angle = 3;  // The slope of g vanishes at 0 degrees.
    angle = std::clamp(angle, least_angle, 180 - least_angle);
    const double flatness = std::max(0.5 / (1 - cosine_of(angle) * cosine_of(angle)), 1.0);
    return give_ * flatness * friction(at_rest, slip_length) / law_.slope(angle);
  }

 private:
  static double viscosity_of(const mixture& fluids, int place) {
    return fluids.density[place] * fluids.viscosity[place];
  }

  /// The gain of g for a unit of speed. The line slips over the sum of both lengths. From a cell on, the
  /// wall's length is resolved, and Navier's condition alone acts.
  double friction(double at_rest, double slip_length) const {
    const double own = grid_slip_ * std::exp(0.9 * contrast_ * cosine_of(at_rest));
    return slowness_ * std::log1p(own / slip_length) / (1 + slip_length * slip_length);
  }

  cox_law law_;
  double slowness_;  ///< The viscosity of phase i over the tension.
  double contrast_, grid_slip_, give_;
};

}  // namespace meniscus::detail
