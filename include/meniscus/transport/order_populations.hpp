#pragma once
/// Populations g for an order parameter φ (Swift, Orlandini, Osborn and Yeomans 1996):
///
///     ∂φ/∂t + ∇·(φu) = M ∇²μ,    g_eq = w [3 Γ μ + φ (3 e·u + 4.5 (e·u)² - 1.5 u·u)],    M = Γ (τ - 1/2).
///
/// μ is the chemical potential, u the velocity, M the mobility and τ the relaxation time. Γ is the
/// coefficient `gamma`, and e a moving lattice velocity of weight w. The rest population makes Σ g = φ.

#include <meniscus/collision/collision.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/transport/advection.hpp>
#include <meniscus/transport/conserved.hpp>

namespace meniscus::detail {

/// The mobility is M = Γ (τ - 1/2).
struct order_rates {
  double tau, gamma;
};

/// τ and Γ from the coefficients `tau_phase` and `gamma`, or from the mobility. Sets the mobility in
/// `inputs`.
template <std::invocable<double> Gamma>
order_rates take_order_rates(model_inputs& inputs, double usual_tau, const Gamma& usual_gamma) {
  const double tau = inputs.native.take("tau_phase", usual_tau);
  if (tau <= 0.5) refuse("tau_phase is {}; it must be above 0.5", tau);
  if (inputs.fluids.mobility && inputs.native.has("gamma"))
    refuse("mobility and gamma set the same thing; give one of them");
  const double gamma = inputs.native.take(
      "gamma", inputs.fluids.mobility ? *inputs.fluids.mobility / (tau - 0.5) : usual_gamma(tau));
  require_positive("gamma", gamma);
  inputs.fluids.mobility = gamma * (tau - 0.5);
  return {tau, gamma};
}

/// `Drive::level(gamma, values)` is 3 Γ μ for each set, from the values of `Drive::field`.
template <flow_lattice L, int Sets, class Drive, stored Stores = stored::populations>
struct order_populations {
  static constexpr int d = L::dimensions;
  using space = coordinates<L>;
  using velocity = fields::velocity<d>;
  using potential = typename Drive::field;

  struct g : population_field<L, Sets, Stores> {
    static constexpr std::string_view name = "phase populations";
  };
  using order = fields::order_parameters<Sets>;

  struct take_order {
    static constexpr bool reads_sums_only = space::is_planar;
    using reads = joined<field_list<g>, typename space::reads>;
    using writes = field_list<order>;
    void operator()(auto& cell) const {
      cell.set(order{}, generate<Sets>([&](auto k) { return space::amount(cell, g{}, k); }));
    }
  };

  /// g_eq as a `collision::target`: `level` is 3 Γ μ, and `carried` is φ.
  template <value V>
  struct target {
    V level, carried;
    vec<V, d> u;

    auto equilibrium() const { return advected<L>(level, carried, u); }
    auto blend(const V& even, const V& odd) const {
      return advected<L>(even * level, even * carried, odd * carried, u);
    }
  };

  template <collision::policy Collision, advection::policy Advection>
  struct collide {
    using kept = typename Advection::template kept<d>;
    using reads = joined<field_list<g, order, potential, velocity>, joined<kept, typename space::reads>>;
    using writes = joined<field_list<g>, kept>;
    Collision collision;
    double gamma, omega;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto u = Advection::template velocity<d>(cell);
      const auto phi = cell[order{}], level = Drive::level(gamma, cell[potential{}]);
      unroll<Sets>([&](auto k) {
        collide_conserved<L>(collision, cell, g{}, k, phi[k], target<V>{level[k], phi[k], u}, V(omega));
      });
    }
  };

  template <advection::policy Advection>
  struct start {
    using reads = joined<field_list<order, potential, velocity>, typename space::reads>;
    using writes = joined<field_list<g>, typename Advection::template kept<d>>;
    double gamma;

    void operator()(auto& cell) const {
      const auto phi = cell[order{}], level = Drive::level(gamma, cell[potential{}]);
      unroll<Sets>([&](auto k) {
        space::assign(cell, g{}, k, expand<L>(phi[k], advected<L>(level[k], phi[k], cell[velocity{}])));
      });
      Advection::template start<d>(cell);
    }
  };
};

}  // namespace meniscus::detail
