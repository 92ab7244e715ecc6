#pragma once
/// The cubic equation of state of Peng and Robinson (1976), with the acentric factor of water:
///
///     p = ρT / (1 - bρ) - a(T) ρ² / (1 + 2bρ - b²ρ²).
///
/// p is the pressure, ρ the density and T the temperature. a measures the attraction and b the size of the
/// molecules.

#include <meniscus/eos/eos.hpp>
#include <numbers>

namespace meniscus::eos {

class peng_robinson {
  static constexpr double a = 2.0 / 49, b = 2.0 / 21, acentric = 0.344;
  static constexpr double slope = 0.37464 + 1.54226 * acentric - 0.26992 * acentric * acentric;

 public:
  using role = eos::role;
  static constexpr std::string_view name = "peng_robinson";
  static constexpr double critical_density = 0.2531 / b, densest = 1 / b;

  explicit peng_robinson(double reduced_temperature)
      : t_(reduced_temperature * 0.0778 / 0.45724 * a / b),
        attraction_(a * math::pow<2>(1 + slope * (1 - std::sqrt(reduced_temperature)))) {}

  template <value V>
  V pressure(const V& rho) const {
    const V filled = b * rho, free = 1.0 - filled, crowding = 1.0 + filled * (2.0 - filled);
    return rho * (t_ * crowding - attraction_ * rho * free) / (free * crowding);
  }

  template <value V>
  V free_energy(const V& rho) const {
    using std::numbers::sqrt2;
    const V filled = b * rho, roots = (1.0 + (1 + sqrt2) * filled) / (1.0 + (1 - sqrt2) * filled);
    return rho * (t_ * math::log(rho / (1.0 - filled)) - attraction_ / (2 * sqrt2 * b) * math::log(roots));
  }

 private:
  double t_, attraction_;
};

}  // namespace meniscus::eos
