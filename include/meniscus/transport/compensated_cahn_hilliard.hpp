#pragma once
/// The Cahn-Hilliard equation for the fractions c_k of all phases but the last, and its force on the flow:
///
///     ∂c_k/∂t + ∇·((c_k - ∇²c_k / 6) u) = (M/2) ∇²(μ_k - μ̄),    F = -Σ (c_i - α ∇²c_i - 1/N) ∇μ_i.
///
/// u is the velocity, M the mobility, and α is `drag_free_share`. μ_i are the chemical potentials of the N
/// phases, and μ̄ is their mean. The terms in ∇²c cancel the third derivatives that central differences add
/// to advection and to the force. Without them an interface that moves with the fluid feels a drag from the
/// lattice. They change nothing at rest.
///
/// The fractions add up to 1 and not to the density, so a slightly compressed fluid stays pure.

#include <meniscus/equation/phase_field.hpp>
#include <meniscus/transport/cahn_hilliard.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct compensated_transport : phase_field<Setting> {
  using base = phase_field<Setting>;
  static constexpr int d = base::d, n = base::n;
  using typename base::Energy, typename base::L, typename base::Stencil, typename base::transported,
      typename base::wetting;
  using space = typename base::space;
  using exchange = fields::exchange_potentials<n>;
  using velocity = fields::velocity<d>;

  struct g : population_field<L, n - 1, Setting::stores> {
    static constexpr std::string_view name = "phase populations";
  };
  struct laplacians : list_field<n - 1> {
    static constexpr std::string_view name = "fraction Laplacians";
  };

  struct take_exchange {
    using reads = typename base::wetted::reads;
    using writes = field_list<exchange, laplacians>;
    Energy energy;
    boundary::wall_attraction attraction;
    void operator()(auto& cell) const {
      const auto c = base::fractions(cell);
      const auto laplacian = space::template laplacians<Stencil>(cell, cell.around(transported{}, [&] {
        return wetting::rule(cell, transported{}, all_but_last(wetting::change(cell, c, attraction)));
      }));
      cell.set(laplacians{}, laplacian);
      cell.set(exchange{}, against_last(energy::potentials(energy, c, all_differences(laplacian))));
    }
  };

  struct take_force {
    using reads = field_list<transported, laplacians, within<Stencil::radius, exchange>>;
    using writes = field_list<fields::surface_force<d>>;
    double alpha;
    void operator()(auto& cell) const {
      const auto slopes = stencil::gradients<Stencil, L>(cell.around(exchange{}));
      cell.set(fields::surface_force<d>{}, sum(generate<n - 1>([&](auto k) {
                 return (1.0 / n + alpha * cell[laplacians{}][k] - cell[transported{}][k]) * slopes[k];
               })));
    }
  };

  /// μ_i - μ̄.
  static auto potentials(const auto& cell) {
    const auto own = cell[exchange{}];
    return generate<n>(
        [&, mean = 1.0 / n * sum(own)](auto i) { return i < n - 1 ? own[i % (n - 1)] - mean : -mean; });
  }

  /// The equilibrium has the potential in its second moment, as in `order_populations`.
  static auto equilibrium(const auto& cell, int k, double gamma, const auto& u) {
    return advected<L>(1.5 * gamma * potentials(cell)[k],
                       cell[transported{}][k] - 1.0 / 6 * cell[laplacians{}][k], u);
  }

  template <collision::policy Collision, advection::policy Advection>
  struct collide {
    using kept = typename Advection::template kept<d>;
    using reads = joined<field_list<g, transported, laplacians, exchange, velocity>,
                         joined<kept, typename space::reads>>;
    using writes = joined<field_list<g>, kept>;
    static constexpr bool starts_loop = true;
    Collision collision;
    double gamma, omega;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto u = Advection::template velocity<d>(cell);
      unroll<n - 1>([&](auto k) {
        collide_conserved<L>(collision, cell, g{}, k, cell[transported{}][k],
                             collision::towards{equilibrium(cell, k, gamma, u)}, V(omega));
      });
    }
  };

  struct take_shared {
    using reads = field_list<transported, exchange>;
    using writes = field_list<fields::potentials<n>>;
    void operator()(auto& cell) const { cell.set(fields::potentials<n>{}, potentials(cell)); }
  };

  struct show {
    using reads = field_list<transported, laplacians>;
    using writes = field_list<fields::free_energy>;
    Energy energy;
    void operator()(auto& cell) const {
      const auto c = base::fractions(cell);
      cell.set(
          fields::free_energy{},
          energy::density(energy, c, energy::potentials(energy, c, all_differences(cell[laplacians{}]))));
    }
  };

  template <advection::policy Advection>
  struct start {
    using reads = joined<field_list<transported, laplacians, exchange, velocity>, typename space::reads>;
    using writes = joined<field_list<g>, typename Advection::template kept<d>>;
    double gamma;
    void operator()(auto& cell) const {
      unroll<n - 1>([&](auto k) {
        space::assign(cell, g{}, k,
                      expand<L>(cell[transported{}][k], equilibrium(cell, k, gamma, cell[velocity{}])));
      });
      Advection::template start<d>(cell);
    }
  };
};

/// The α at which a flat interface of width W feels no drag. 1/6 cancels the third derivative. The next term,
/// 16 / (21 W²), cancels the drag of the fifth for a tanh profile; the lattice's own profile is narrower,
/// which a 3 fitted at widths of 3 to 6 allows for.
inline double drag_free_share(double width) {
  return 1.0 / 6 + 16 / (21 * (std::max(width * width, 9.0) - 3));
}

}  // namespace detail

namespace transport {

/// For two or three fluids, with `flow::density_based` and its `force_from_transport`. The mobility and the
/// coefficients are those of `cahn_hilliard`.
template <collision::policy Collision, advection::policy Advection = advection::smoothed>
struct compensated_cahn_hilliard {
  static constexpr std::string_view name = "compensated_cahn_hilliard";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::compensated_transport<
        detail::storing<Setting, collision::stores<Collision, collision::diffusive>>>;
    using g = typename own::g;
    const auto [tau, gamma] = detail::settle_potential_mobility<Setting>(inputs, energy);
    return stage_set{
        stages(detail::sum_fractions<g, typename own::transported, typename own::L>{},
               detail::complete_fractions<own::n>{},
               typename own::take_exchange{energy, boundary::wall_attraction(inputs)},
               typename own::take_force{detail::drag_free_share(inputs.fluids.interface_width)},
               typename own::take_shared{},
               typename own::template collide<Collision, Advection>{make_policy<Collision>(inputs), gamma,
                                                                    1 / tau},
               typename own::show{energy}),
        stages(detail::start_fractions<own::n, typename own::transported>{},
               typename own::template start<Advection>{gamma}),
        stages(boundary::links<g, detail::carried_fractions<fields::transported<own::n>>>(inputs, {}))};
  }
};

}  // namespace transport
}  // namespace meniscus
