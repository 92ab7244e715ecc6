#pragma once
/// A flow whose populations carry pressure and momentum, with its sources integrated along each link (Lee and
/// Liu 2010):
///
///     ρ (∂u/∂t + u·∇u) = -∇p + F + ∇·[ρν (∇u + ∇uᵀ)],    ∂p/∂t + ρ ∇·u / 3 = 0,    F = Σ μ_i ∇c_i + G,
///     g_eq = w p + (Γ - w) ρ/3,    S = (e - u)·[(Γ - w) ∇ρ/3 + Γ F].
///
/// ρ is the density, u the velocity, p the pressure, ν the kinematic viscosity and G the external force. c_i
/// is a volume fraction, and μ_i its chemical potential. g_eq is the equilibrium and S the source term, for
/// the lattice velocity e of weight w. Γ is the equilibrium of a unit density.
///
/// e·∇ stands for a directional difference. The S that is added uses the model's stencil, and the S/2 that is
/// subtracted from g_eq uses central differences. The term in F is He's forcing; another forcing policy adds
/// its own difference from that.

#include <meniscus/boundary/links.hpp>
#include <meniscus/collision/bgk.hpp>
#include <meniscus/equation/coordinates.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/equation/link_sources.hpp>
#include <meniscus/equation/stored_pressure.hpp>
#include <meniscus/flow/density_rules.hpp>
#include <meniscus/flow/stable_ranges.hpp>
#include <meniscus/flow/stripes.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct pressure_flow {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  static_assert(stencil::directional<Stencil>,
                "this flow takes differences along each velocity: use stencil::mixed or stencil::central");
  static constexpr int d = L::dimensions, n = Setting::phases, reach = Stencil::radius;
  using density = fields::density;
  using pressure = fields::pressure;
  using velocity = fields::velocity<d>;
  using fractions = fields::fractions<n>;
  using exchange = fields::exchange_potentials<n>;
  using pushed = typename outer_force<d>::reads;

  struct g : population_field<L, 1, Setting::stores> {
    static constexpr std::string_view name = "flow populations";
  };
  struct level : scalar_field<> {
    static constexpr std::string_view name = "sum of the flow populations";
  };
  struct flux : vector_field<d> {
    static constexpr std::string_view name = "flux of the flow populations";
  };
  /// Gravity as a field, so that it is mirrored behind a symmetry face, where the velocity is computed too.
  struct gravity : vector_field<d> {
    static constexpr std::string_view name = "gravity";
  };
  /// The `link_terms` of each kind.
  struct equilibria : pairs_field<L> {
    static constexpr std::string_view name = "flow equilibria";
  };
  struct gains : pairs_field<L> {
    static constexpr std::string_view name = "flow gains";
  };
  /// The sum of the equilibrium, and that of the populations after the collision.
  struct balanced_total : list_field<1> {
    static constexpr std::string_view name = "sum of the flow equilibria";
  };
  struct total : list_field<1> {
    static constexpr std::string_view name = "flow total";
  };

  struct take_moments {
    using reads = field_list<g>;
    using writes = field_list<level, flux, gravity>;
    vec<double, d> acceleration;

    void operator()(auto& cell) const {
      cell.set(gravity{}, broadcast<value_of<decltype(cell)>, d>(acceleration));
      const auto moments = cell.populations(g{}).moments();
      cell.set(level{}, moments.sum);
      cell.set(flux{}, moments.flux);
    }
  };

  /// Σ μ_i ∇c_i, which is the gradient of Σ a_k c_k with the exchange potentials a of this cell.
  static auto surface_force(const auto& cell) {
    const auto near = cell.around(fractions{});
    return stencil::central::gradient<L>(
        mapped{near, [a = cell[exchange{}]](const auto& c) { return dot(a, all_but_last(c)); }});
  }

  struct show {
    using reads = field_list<exchange, within<1, fractions>>;
    using writes = field_list<fields::surface_force<d>>;
    void operator()(auto& cell) const { cell.set(fields::surface_force<d>{}, surface_force(cell)); }
  };

  struct take_velocity {
    using reads =
        joined<field_list<level, flux, gravity, exchange, within<1, fractions>, within<1, density>>, pushed>;
    using writes = field_list<velocity, pressure>;
    outer_force<d> outer;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto force = surface_force(cell) + outer(cell, cell[gravity{}]);
      const auto u = 3.0 / cell[density{}] * (cell[flux{}] + V(1.0 / 6) * force);
      cell.set(velocity{}, u);
      cell.set(pressure{},
               cell[level{}] + 1.0 / 6 * dot(u, stencil::central::gradient<L>(cell.around(density{}))));
    }
  };

  /// The terms are (Γ - w) (e·∇ρ/3 + e·F) + w e·F, which differ from link to link, and a rest that has the
  /// shape of an equilibrium.
  template <link_terms Terms, forcing::policy Forcing, stripes::policy Stripes = stripes::kept>
  struct take_terms {
    static constexpr bool has_source = Terms != link_terms::equilibrium;
    using terms = std::conditional_t<has_source, gains, equilibria>;
    using sums = std::conditional_t<has_source, total, balanced_total>;
    using reads =
        joined<field_list<velocity, pressure, exchange, within<reach, fractions>, within<reach, density>>,
               pushed, term_reads<Terms>, typename Stripes::template reads<d>,
               std::conditional_t<has_source, field_list<g>, field_list<>>>;
    using writes = field_list<terms, sums>;
    outer_force<d> outer;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const term_weights<Terms, Stencil, V> weights(cell);
      const auto u = cell[velocity{}], force = weights.of_slope() * outer(cell);
      const auto c = cell.around(fractions{});
      const auto rho = cell.around(density{});
      const auto motion = advected<L>(V(0.0), V(1.0), u);  // Γ - w
      V carried(0.0), power(0.0), added(0.0);  // Halves of u·(∇ρ/3 + F), of u·F, and of the sum of the terms.
      for_each_pair<L>([&, a = cell[exchange{}]](auto i) {
        pair_parts<V> work{V(-0.0), along<L, i>(force)};
        unroll<n - 1>(
            [&](auto k) { work = add_scaled(work, a[k], weights.along(entry(c, k), toward<L, i>)); });
        const pair_parts<V> both = add_scaled(work, V(1.0 / 3), weights.along(rho, toward<L, i>)),
                            moving = motion(i);
        const pair_parts<V> own = add_scaled(product(moving, both), V(L::weight[i]), work);
        carried = in_order(carried + moving.odd * both.odd), power = in_order(power + moving.odd * work.odd);
        added = in_order(added + own.even);
        set_pair<L>(cell, terms{}, 0, i, own);
      });
      const V level = weights.of_equilibrium * cell[pressure{}] - 2.0 * power;
      add_pairs<L>(cell, terms{}, 0,
                   advected<L>(level, 1.0 / 3 * weights.of_equilibrium * rho.centre() - 2.0 * carried, u));
      if constexpr (std::same_as<Stripes, stripes::damped>)
        add_pairs<L>(cell, terms{}, 0, [change = Stripes::template momentum<d>(cell)](auto i) {
          return pair_parts<V>{V(-0.0), L::weight[i] * along<L, i>(change)};
        });
      if constexpr (!is_forcing<Forcing, forcing::he>) {
        const auto change = forcing_change<forcing::he, Forcing, L>(
            1.0 / 3 * rho.centre(), u, 1.0 / rho.centre() * (surface_force(cell) + outer(cell)));
        if constexpr (has_source)
          add_pairs<L>(cell, terms{}, 0, change.blend(weights.of_equilibrium, weights.of_equilibrium));
        else
          add_pairs<L>(cell, terms{}, 0, change.equilibrium());
      }
      V found = level + 2.0 * added;
      if constexpr (has_source) found += (1.0 - weights.of_equilibrium) * cell.populations(g{}).sum();
      cell.set(sums{}, {found});
    }
  };

  template <mixing::policy Mixing>
  struct take_rate {
    using reads = field_list<fractions>;
    using writes = field_list<fields::viscous_rate>;
    typename Mixing::template rule<n> viscosity;
    void operator()(auto& cell) const {
      cell.set(fields::viscous_rate{}, collision::rate_for<L>(viscosity(cell[fractions{}])));
    }
  };

  struct start_velocity {
    using reads = field_list<fields::starting_velocity<d>, fields::starting_pressure>;
    using writes = field_list<velocity, pressure>;
    void operator()(auto& cell) const {
      cell.set(velocity{}, cell[fields::starting_velocity<d>{}]);
      cell.set(pressure{}, cell[fields::starting_pressure{}]);
    }
  };

  struct at_links {
    using reads = field_list<density, fields::viscous_rate>;
    double viscosity(auto& cell) const { return collision::diffusivity_for<L>(cell[fields::viscous_rate{}]); }
    double carried(auto& cell, int /*set*/) const { return cell[density{}] / 3; }
    double level(auto& /*cell*/, double pressure) const { return pressure; }
  };
};

}  // namespace detail

namespace flow {

/// For fluids of any densities. The transport must write the fractions and the exchange potentials.
template <collision::policy Collision, mixing::policy Mixing, mixing::density_policy Density,
          forcing::policy Forcing = forcing::implied<forcing::he>, stripes::policy Stripes = stripes::kept>
struct pressure_evolution {
  static constexpr std::string_view name = "pressure_evolution";
  static constexpr stable_ranges stable_range = detail::pressure_evolution_range;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    detail::require_planar<typename Setting::lattice_type>();
    using own =
        detail::pressure_flow<detail::storing<Setting, collision::stores<Collision, collision::viscous>>>;
    using take_rate = typename own::template take_rate<Mixing>;
    const detail::outer_force<own::d> outer(inputs);
    inputs.traits.balances_pressure = true;
    inputs.traits.stores_pressure = detail::pressure_in<typename own::g>(1, 1);
    const auto density = Density::template build<Setting>(inputs);
    inputs.traits.momentum_scale = [](double /*density*/) { return 3.0; };
    using g = typename own::g;
    const auto colliding = [&] {
      if constexpr (std::same_as<Collision, collision::bgk>)
        return stages(typename own::template take_terms<detail::link_terms::bgk, Forcing, Stripes>{outer},
                      detail::collide_with_gains<g, typename own::gains, typename own::total>{});
      else
        return stages(
            typename own::template take_terms<detail::link_terms::source, Forcing, Stripes>{outer},
            detail::collide_along_links<g, typename own::equilibria, typename own::gains, typename own::total,
                                        Collision, collision::viscous>{make_policy<Collision>(inputs)});
    };
    using boost::hana::concat;
    return stage_set{
        concat(concat(concat(density.stepping, Stripes::template build<own::d>()),
                      stages(typename own::show{}, typename own::take_moments{outer.gravity},
                             typename own::take_velocity{outer},
                             take_rate{decltype(take_rate::viscosity)(inputs.fluids)},
                             typename own::template take_terms<detail::link_terms::equilibrium, Forcing>{
                                 outer})),
               colliding()),
        concat(
            density.starting,
            stages(typename own::start_velocity{},
                   detail::start_along_links<g, typename own::equilibria, typename own::balanced_total>{})),
        stages(boundary::links<typename own::g, typename own::at_links>(inputs, {}))};
  }
};

}  // namespace flow
}  // namespace meniscus
