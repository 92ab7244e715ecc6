#pragma once
/// The simplest substance that has a liquid and a vapour (van der Waals 1873):
///
///     p = ρT / (1 - bρ) - aρ².
///
/// p is the pressure, ρ the density and T the temperature. a measures the attraction and b the size of the
/// molecules.

#include <meniscus/eos/eos.hpp>

namespace meniscus::eos {

class van_der_waals {
  static constexpr double a = 2.0 / 49, b = 2.0 / 21;

 public:
  using role = eos::role;
  static constexpr std::string_view name = "van_der_waals";
  static constexpr double critical_density = 1 / (3 * b), densest = 1 / b;

  explicit van_der_waals(double reduced_temperature) : t_(reduced_temperature * 8 * a / (27 * b)) {}

  template <value V>
  V pressure(const V& rho) const {
    return rho * (t_ / (1.0 - b * rho) - a * rho);
  }

  template <value V>
  V free_energy(const V& rho) const {
    return rho * (t_ * math::log(rho / (1.0 - b * rho)) - a * rho);
  }

 private:
  double t_;
};

}  // namespace meniscus::eos
