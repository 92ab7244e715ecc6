#pragma once
/// Hard spheres that attract each other (Carnahan and Starling 1969):
///
///     p = ρT (1 + η + η² - η³) / (1 - η)³ - aρ²,    η = bρ/4.
///
/// p is the pressure, ρ the density and T the temperature. η is the packing fraction; a measures the
/// attraction and b the size of the molecules.

#include <meniscus/eos/eos.hpp>

namespace meniscus::eos {

class carnahan_starling {
  static constexpr double a = 0.037, b = 0.2;

 public:
  using role = eos::role;
  static constexpr std::string_view name = "carnahan_starling";
  static constexpr double critical_density = 0.5218 / b, densest = 4 / b;

  explicit carnahan_starling(double reduced_temperature) : t_(reduced_temperature * 0.3773 * a / b) {}

  template <value V>
  V pressure(const V& rho) const {
    const V eta = b / 4 * rho;
    return rho * ((t_ + eta * (t_ + eta * (t_ - t_ * eta))) / math::pow<3>(1.0 - eta) - a * rho);
  }

  template <value V>
  V free_energy(const V& rho) const {
    const V eta = b / 4 * rho;
    return rho * (t_ * (math::log(rho) + (3.0 - 2.0 * eta) / math::pow<2>(1.0 - eta)) - a * rho);
  }

 private:
  double t_;
};

}  // namespace meniscus::eos
