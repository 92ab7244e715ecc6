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
#include <meniscus/collision/collision.hpp>
#include <meniscus/equation/coordinates.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/equation/link_sources.hpp>
#include <meniscus/equation/stored_pressure.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/flow/density_rules.hpp>
#include <meniscus/flow/stable_ranges.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/stencil/directional.hpp>

namespace meniscus {
namespace detail {

/// The neighbourhood of Σ a_k c_k, with the exchange potentials a of this cell. Its differences are the
/// surface force.
template <int Phases, class Cell, neighbourhood Near>
auto exchange_work(const Cell& cell, const Near& fractions) {
  return mapped{fractions, [a = cell[fields::exchange_potentials<Phases>{}]](const auto& c) {
                  return dot(a, generate<Phases - 1>([&](auto k) { return c[k]; }));
                }};
}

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
  /// S/2 by central differences, and S by those of the stencil.
  struct sources : pairs_field<L, 2> {
    static constexpr std::string_view name = "flow sources";
  };
  /// The zeroth moments of the equilibrium, and of the populations after the collision.
  struct totals : list_field<2> {
    static constexpr std::string_view name = "flow totals";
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

  /// Σ μ_i ∇c_i.
  static auto surface_force(const auto& cell) {
    const auto near = cell.around(fractions{});
    return stencil::central::gradient<L>(exchange_work<n>(cell, near));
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

  template <forcing::policy Forcing>
  struct take_sources {
    using reads =
        joined<field_list<velocity, pressure, exchange, within<reach, fractions>, within<reach, density>>,
               pushed>;
    using writes = field_list<sources, totals>;
    outer_force<d> outer;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto u = cell[velocity{}], force = outer(cell);
      const auto around_c = cell.around(fractions{});
      const auto rho = cell.around(density{});
      const auto work = exchange_work<n>(cell, around_c);
      const auto motion = advected<L>(V(0.0), V(1.0), u);  // Γ - w

      const auto rho_half = stencil::differences<stencil::central, L>(rho),
                 rho_whole = stencil::differences<Stencil, L>(rho);
      const auto work_half = stencil::differences<stencil::central, L>(work),
                 work_whole = stencil::differences<Stencil, L>(work);
      const V carried_half = dot(u, gradient_of<L>(rho_half)),
              carried_whole = dot(u, gradient_of<L>(rho_whole));
      const V power_half = dot(u, gradient_of<L>(work_half) + force),
              power_whole = dot(u, gradient_of<L>(work_whole) + force);

      const auto half = [&, even = -0.5 * power_half - 1.0 / 6 * carried_half](auto i) {
        const V pull = 0.5 * (work_half[i / 2].odd + along<L, i>(force)),
                odd = pull + 1.0 / 6 * rho_half[i / 2].odd;
        const auto moving = product(motion(i), {even, odd});
        return pair_parts<V>{moving.even - 0.5 * L::weight[i] * power_half, moving.odd + L::weight[i] * pull};
      };
      V gained = 1.0 / 3 * carried_whole - 1.0 / 6 * carried_half;
      const auto whole = [&](auto i) {
        const V pull = work_whole[i / 2].odd + along<L, i>(force),
                odd = pull + 1.0 / 3 * rho_whole[i / 2].odd;
        const V bent = work_whole[i / 2].even + 1.0 / 3 * rho_whole[i / 2].even,
                even = bent - (power_whole + 1.0 / 3 * carried_whole);
        const auto moving = product(motion(i), {even, odd});
        gained += 2.0 * (motion(i).even * bent + L::weight[i] * work_whole[i / 2].even);
        return pair_parts<V>{moving.even + L::weight[i] * (work_whole[i / 2].even - power_whole),
                             moving.odd + L::weight[i] * pull};
      };
      if constexpr (is_forcing<Forcing, forcing::he>) {
        set_pairs<L>(cell, sources{}, 0, half);
        set_pairs<L>(cell, sources{}, 1, whole);
      } else {
        const auto change = forcing_change<forcing::he, Forcing, L>(
            1.0 / 3 * rho.centre(), u, 1.0 / rho.centre() * (gradient_of<L>(work_half) + force));
        set_pairs<L>(cell, sources{}, 0, plus(half, -1, change.balanced));
        set_pairs<L>(cell, sources{}, 1, plus(whole, 1, change.source));
      }
      cell.set(totals{}, {cell[pressure{}] - 1.0 / 6 * carried_half, cell[pressure{}] + gained});
    }
  };

  static auto equilibrium(const auto& cell) {
    return plus(advected<L>(cell[pressure{}], 1.0 / 3 * cell[density{}], cell[velocity{}]), -1,
                pairs_in<L>(cell, sources{}, 0));
  }

  template <mixing::policy Mixing>
  struct take_rate {
    using reads = field_list<fractions>;
    using writes = field_list<fields::viscous_rate>;
    typename Mixing::template rule<n> viscosity;
    void operator()(auto& cell) const {
      cell.set(fields::viscous_rate{}, collision::rate_for<L>(viscosity(cell[fractions{}])));
    }
  };

  template <collision::policy Collision>
  struct collide {
    using reads = field_list<g, pressure, density, velocity, sources, totals, fields::viscous_rate>;
    using writes = field_list<g>;
    Collision collision;

    void operator()(auto& cell) const {
      collision.template relax<L>(cell.populations(g{}), cell[totals{}][1],
                                  collision::towards{equilibrium(cell), pairs_in<L>(cell, sources{}, 1)},
                                  collision::viscous<value_of<decltype(cell)>>{cell[fields::viscous_rate{}]});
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

  struct start {
    using reads = field_list<pressure, density, velocity, sources, totals>;
    using writes = field_list<g>;
    void operator()(auto& cell) const {
      cell.populations(g{}).assign(expand<L>(cell[totals{}][0], equilibrium(cell)));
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
          forcing::policy Forcing = forcing::implied<forcing::he>>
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
    return stage_set{
        boost::hana::concat(
            density.stepping,
            stages(typename own::show{}, typename own::take_moments{outer.gravity},
                   typename own::take_velocity{outer}, typename own::template take_sources<Forcing>{outer},
                   take_rate{decltype(take_rate::viscosity)(inputs.fluids)},
                   typename own::template collide<Collision>{make_policy<Collision>(inputs)})),
        boost::hana::concat(density.starting, stages(typename own::start_velocity{}, typename own::start{})),
        stages(boundary::links<typename own::g, typename own::at_links>(inputs, {}))};
  }
};

}  // namespace flow
}  // namespace meniscus
