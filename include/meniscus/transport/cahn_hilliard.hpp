#pragma once
/// The Cahn-Hilliard equation of the free-energy model (Swift, Orlandini, Osborn and Yeomans 1996):
///
///     ∂φ/∂t + ∇·(φu) = M ∇²μ_φ,    φ = c1 - c2,    μ_φ = (μ_1 - μ_2) / 2.
///
/// c_i is the fraction of phase i and μ_i its chemical potential, u is the velocity and M the mobility. With
/// three fluids ψ = c3 obeys a second such equation. The fractions add up to the density over its value at
/// rest.

#include <meniscus/boundary/links.hpp>
#include <meniscus/boundary/wetting.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/transport/order_parameters.hpp>
#include <meniscus/transport/order_populations.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct potential_transport {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  static constexpr int d = L::dimensions, n = Setting::phases;
  using space = coordinates<L>;
  using variables = order_map<n>;
  using wetting = boundary::wetting<d, n>;
  using excess = fields::density_excess;
  using fractions = fields::fractions<n>;
  using potentials = fields::potentials<n>;

  struct drive {
    using field = potentials;
    template <value V>
    static vec<V, n - 1> level(double gamma, const vec<V, n>& mu) {
      return V(1.5 * gamma) * variables::drive(mu);
    }
  };
  using sets = order_populations<L, n - 1, drive, Setting::stores>;
  using order = typename sets::order;

  /// Recomputing the fractions is faster than reading them from memory.
  static auto fractions_in(const auto& cell) {
    return variables::fractions(1.0 + cell[excess{}], cell[order{}]);
  }

  struct take_fractions {
    using reads = field_list<excess, order>;
    using writes = field_list<fractions>;
    void operator()(auto& cell) const { cell.set(fractions{}, fractions_in(cell)); }
  };

  struct take_potentials {
    using reads = joined<field_list<within<Stencil::radius, excess>, within<Stencil::radius, order>>,
                         joined<typename wetting::reads, typename space::reads>>;
    using writes = field_list<potentials>;
    typename Setting::energy_type energy;
    boundary::wall_attraction attraction;

    void operator()(auto& cell) const {
      const auto c = fractions_in(cell);
      const auto near = cell.around(order{}, [&] {
        return wetting::rule(cell, order{}, variables::of(wetting::change(cell, c, attraction)));
      });
      const auto laplacians =
          variables::fractions(space::template laplacian<Stencil>(cell, cell.around(excess{})),
                               space::template laplacians<Stencil>(cell, near));
      cell.set(potentials{}, energy::potentials(energy, c, laplacians));
    }
  };

  struct show {
    using reads = field_list<fractions, potentials>;
    using writes = field_list<fields::free_energy>;
    typename Setting::energy_type energy;
    void operator()(auto& cell) const {
      cell.set(fields::free_energy{}, energy::density(energy, cell[fractions{}], cell[potentials{}]));
    }
  };

  struct start_order {
    using reads = field_list<fields::starting_fractions<n>, excess>;
    using writes = field_list<order>;
    void operator()(auto& cell) const {
      const auto c = cell[fields::starting_fractions<n>{}];
      cell.set(order{}, (1.0 + cell[excess{}]) / sum(c) * variables::of(c));
    }
  };

  struct at_links {
    using reads = field_list<order, excess>;
    double carried(auto& cell, int set) const { return cell[order{}][set]; }
    double entering(auto& cell, int set, const std::vector<double>& composition) const {
      return (1 + cell[excess{}]) * variables::of(to_vec<n>(composition))[set];
    }
  };
};

/// The mobility at which the shortest wave in a pure phase starts to grow, for τ = 1. It is exact for two
/// fluids.
template <model_setting Setting>
double largest_mobility(const typename Setting::energy_type& energy) {
  constexpr int n = Setting::phases;
  constexpr double shortest = 16.0 / 3;  // The largest magnitude of the Laplacian of the isotropic stencil.
  double stiffest = 0;
  for (int k = 0; k < n * n; ++k) {
    const int i = k / n, j = k % n;
    if (i == j) continue;
    vec<double, n> exchange{};
    exchange[i] = 1, exchange[j] = -1;
    stiffest = std::max(
        stiffest,
        (energy::curvature(energy, i, j) + shortest * dot(exchange, energy.stiffness(exchange))) / 4);
  }
  return 2 / (shortest * stiffest);
}

/// Chooses the default mobility if none is given, and refuses one that is unstable.
template <model_setting Setting>
order_rates settle_potential_mobility(model_inputs& inputs, const typename Setting::energy_type& energy) {
  static_assert(Setting::phases <= 3,
                "this transport takes two or three fluids: use the N-phase model for more");
  // For other τ the limit on Γ moves little, so that on the mobility scales with τ - 1/2.
  const double limit = largest_mobility<Setting>(energy);
  const order_rates rates = take_order_rates(inputs, 1, [&](double) { return 2 * limit / 3; });
  if (rates.gamma >= 2 * limit)
    refuse(
        "mobility is {:.4g}, past the stability limit {:.4g} for this tension and interface width; lower "
        "it or the tension",
        *inputs.fluids.mobility, 2 * limit * (rates.tau - 0.5));
  inputs.traits.solubility = energy::solubilities(energy, inputs.fluids);
  return rates;
}

}  // namespace detail

namespace transport {

/// For two or three fluids, with `flow::density_based`. The mobility M = Γ (τ - 1/2) is that of φ = c1 - c2;
/// its default is a third of the stability limit. The coefficients are `gamma` and `tau_phase`.
template <collision::policy Collision, advection::policy Advection = advection::instant>
struct cahn_hilliard {
  static constexpr std::string_view name = "cahn_hilliard";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::potential_transport<
        detail::storing<Setting, collision::stores<Collision, collision::diffusive>>>;
    using sets = typename own::sets;
    const auto [tau, gamma] = detail::settle_potential_mobility<Setting>(inputs, energy);
    inputs.traits.remainder = own::n - 1;
    return stage_set{stages(typename sets::take_order{}, typename own::take_fractions{},
                            typename own::take_potentials{energy, boundary::wall_attraction(inputs)},
                            typename sets::template collide<Collision, Advection>{
                                make_policy<Collision>(inputs), gamma, 1 / tau},
                            typename own::show{energy}),
                     stages(typename own::start_order{}, typename sets::template start<Advection>{gamma}),
                     stages(boundary::links<typename sets::g, typename own::at_links>(inputs, {}))};
  }
};

}  // namespace transport
}  // namespace meniscus
