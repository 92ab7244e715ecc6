#pragma once
/// An incompressible flow whose populations carry pressure and momentum (Yuan, Shi, Zhan and Chai 2022, Eqs
/// 26-31):
///
///     ∂(ρu)/∂t + ∇·((ρu + J) u) = -∇p + ∇·(ρν (∇u + ∇uᵀ)) + F,    ∇·u = 0.
///
/// ρ is the density, u the velocity, p the pressure and ν the kinematic viscosity. J is the mass flux of the
/// phases' diffusion. F is the sum of the capillary force, gravity and the user's body force. The paper's
/// source term holds Guo's forcing; another forcing policy adds its own difference from that.

#include <meniscus/boundary/extrapolation.hpp>
#include <meniscus/boundary/faces.hpp>
#include <meniscus/collision/collision.hpp>
#include <meniscus/equation/coordinates.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/equation/stored_pressure.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/flow/forced_start.hpp>
#include <meniscus/flow/reducible_mixing.hpp>
#include <meniscus/flow/stable_ranges.hpp>
#include <meniscus/forcing/guo.hpp>

namespace meniscus {
namespace detail {

/// The paper never reads the rest population. Here its equilibrium is zero, which under BGK is the same
/// scheme. It absorbs the mass that walls and other collisions remove from the moving populations, so that no
/// volume is lost.
template <model_setting Setting>
struct momentum_flow {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  static constexpr int d = L::dimensions, n = Setting::phases;
  static constexpr double rest_weight = L::weight[0];
  using density = fields::density;
  using velocity = fields::velocity<d>;
  using fractions = fields::fractions<n>;
  using density_slope = fields::mixture_density_gradient<d>;
  using mass_flux = fields::diffusive_mass_flux<d>;

  struct g : population_field<L, 1, Setting::stores> {
    static constexpr std::string_view name = "flow populations";
  };
  struct force : vector_field<d> {
    static constexpr std::string_view name = "total force";
  };

  struct forces {
    using reads = field_list<density, fields::surface_force<d>, fields::body_force<d>>;
    vec<double, d> gravity;
    double reference_density;

    auto operator()(auto& cell) const {
      return cell[fields::surface_force<d>{}] + cell[fields::body_force<d>{}] +
             (cell[density{}] - reference_density) * broadcast<value_of<decltype(cell)>, d>(gravity);
    }
  };

  struct take_velocity {
    using reads = joined<field_list<g>, typename forces::reads>;
    using writes = field_list<force, velocity>;
    forces pull;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto total = pull(cell);
      const auto momentum = cell.populations(g{}).moments().flux + V(0.5) * total;
      cell.set(force{}, total);
      cell.set(velocity{}, 1.0 / cell[density{}] * momentum);
    }
  };

  /// The equilibrium is `hermite(3p, ρu, u, ρu + J)` and the source `hermite(u·∇ρ, F, u, 2F + 2∇ρ/3)`.
  template <value V>
  struct target {
    vec<V, d> u, momentum, diffusion, pull, slope;
    V gain;   ///< u·∇ρ.
    V level;  ///< 3p.
    [[no_unique_address]] copied_by_member copying;

    explicit target(auto& cell)
        : u(cell[velocity{}]),
          momentum(cell[density{}] * u),
          diffusion(cell[mass_flux{}]),
          pull(cell[force{}]),
          slope(cell[density_slope{}]),
          gain(dot(u, slope)),
          level(0.0) {}

    /// Takes the pressure from the sum of the populations.
    void set_sum(const V& total) {
      level = 1 / (1 - rest_weight) * (total + 0.5 * gain - 1.5 * rest_weight * dot(u, momentum));
    }
    V sum_at_level() const {
      return (1 - rest_weight) * level - 0.5 * gain + 1.5 * rest_weight * dot(u, momentum);
    }
    /// The change of the zeroth moment in a collision at the rate `omega`.
    V added(const V& omega) const {
      return gain + 3 * rest_weight * dot(u, pull + 0.5 * omega * (diffusion - pull));
    }

    auto equilibrium() const {
      return hermite<L>(level - 0.5 * gain, momentum - V(0.5) * pull, u,
                        momentum + diffusion - (pull + V(1.0 / 3) * slope));
    }
    auto blend(const V& even, const V& odd) const {
      return hermite<L>(even * level + (1.0 - 0.5 * even) * gain, odd * momentum + (1.0 - 0.5 * odd) * pull,
                        u, even * (momentum + diffusion) + (2.0 - even) * (pull + V(1.0 / 3) * slope));
    }
  };

  /// `target` with another forcing than Guo's. `change` is the `forcing_change`.
  template <value V, collision::target<V> Change>
  struct changed_target {
    target<V> guo;
    Change change;

    V added(const V& omega) const {
      return guo.added(omega) - expand<L>(V(0.0), change.blend(omega, omega))[0];
    }
    auto equilibrium() const { return plus(guo.equilibrium(), 1, change.equilibrium()); }
    auto blend(const V& even, const V& odd) const {
      return plus(guo.blend(even, odd), 1, change.blend(even, odd));
    }
  };

  template <forcing::policy Forcing, value V>
  static auto with_forcing(const target<V>& guo, const V& rho) {
    if constexpr (is_forcing<Forcing, forcing::guo>) {
      return guo;
    } else {
      const auto change = forcing_change<forcing::guo, Forcing, L>(rho, guo.u, 1.0 / rho * guo.pull);
      return changed_target<V, std::remove_const_t<decltype(change)>>{guo, change};
    }
  }

  using target_reads = field_list<density, density_slope, velocity, force, mass_flux>;

  template <collision::policy Collision, mixing::policy Mixing, forcing::policy Forcing>
  struct collide {
    using reads = joined<field_list<g, fractions>, target_reads>;
    using writes = field_list<g>;
    Collision collision;
    typename Mixing::template rule<n> viscosity;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const V omega =
          collision::rate_for<L>(mixing::viscosity(viscosity, cell[fractions{}], 1.0 / cell[density{}]));
      const V total = cell.populations(g{}).sum();
      target<V> guo(cell);
      guo.set_sum(total);
      const auto to = with_forcing<Forcing>(guo, cell[density{}]);
      collision.template relax<L>(cell.populations(g{}), total + to.added(omega), to,
                                  collision::viscous<V>{omega});
    }
  };

  struct show {
    using reads = joined<field_list<g>, target_reads>;
    using writes = field_list<fields::pressure>;

    void operator()(auto& cell) const {
      target<value_of<decltype(cell)>> to(cell);
      to.set_sum(cell.populations(g{}).sum());
      cell.set(fields::pressure{}, 1.0 / 3 * to.level);
    }
  };

  using start_velocity = forced_start<d, force, forces>;

  template <forcing::policy Forcing>
  struct start {
    using reads = joined<field_list<fields::starting_pressure>, target_reads>;
    using writes = field_list<g>;

    void operator()(auto& cell) const {
      target<value_of<decltype(cell)>> to(cell);
      to.level = 3.0 * cell[fields::starting_pressure{}];
      cell.populations(g{}).assign(
          expand<L>(to.sum_at_level(), with_forcing<Forcing>(to, cell[density{}]).equilibrium()));
    }
  };

  /// An inlet sets a velocity, so its momentum goes with the density of the cell, whatever comes in.
  template <mixing::policy Mixing, faces::policy Faces>
  struct at_links {
    using reads = field_list<density, fractions>;
    typename Mixing::template rule<n> mixed;

    double viscosity(auto& cell) const {
      return mixing::viscosity(mixed, cell[fractions{}], 1 / cell[density{}]);
    }
    double carried(auto& cell, int /*set*/) const { return cell[density{}]; }
    double level(auto& /*cell*/, double pressure) const { return 3 * pressure; }
    double mixedness(auto& cell) const requires faces::are_matched<Faces> {
      return 1 - dot(cell[fractions{}], cell[fractions{}]);
    }
  };
};

}  // namespace detail

namespace flow {

/// For moderate density ratios. The transport must write the fractions, the surface force, the diffusive mass
/// flux and the gradient of the density.
template <collision::policy Collision, mixing::density_policy Density = mixing::floored_density,
          mixing::policy Mixing = mixing::by_mass, forcing::policy Forcing = forcing::implied<forcing::guo>,
          faces::policy Faces = faces::plain>
struct momentum_based {
  static constexpr std::string_view name = "momentum_based";
  static constexpr stable_ranges stable_range = detail::momentum_based_range;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    detail::require_planar<typename Setting::lattice_type>();
    using own =
        detail::momentum_flow<detail::storing<Setting, collision::stores<Collision, collision::viscous>>>;
    using collide = typename own::template collide<Collision, Mixing, Forcing>;
    const auto density = Density::template build<Setting>(inputs);
    const typename own::forces pull{generate<own::d>([&](int a) { return inputs.gravity[a]; }),
                                    inputs.reference_density.value_or(0)};
    inputs.traits.balances_pressure = true;
    inputs.traits.stores_pressure = detail::pressure_in<typename own::g>(3, 0);
    const double ratio = detail::mixture_extremes(inputs.fluids).density_ratio;
    if (detail::exceeds(ratio, 10) && std::ranges::any_of(inputs.faces, &face_condition::is_open))
      inputs.warn(fmt::format(
          "the density ratio is {:.3g}; above 10 this model diverges where an interface crosses an open "
          "face, so use allen_cahn or cahn_hilliard for that",
          ratio));
    return stage_set{
        boost::hana::concat(density.stepping, stages(typename own::take_velocity{pull},
                                                     collide{make_policy<Collision>(inputs),
                                                             decltype(collide::viscosity)(inputs.fluids)},
                                                     typename own::show{})),
        boost::hana::concat(density.starting, stages(typename own::start_velocity{pull},
                                                     typename own::template start<Forcing>{})),
        stages(boundary::extrapolation<typename own::g, typename own::template at_links<Mixing, Faces>>(
            inputs, {decltype(collide::viscosity)(inputs.fluids)}, faces::are_matched<Faces>))};
  }
};

}  // namespace flow
}  // namespace meniscus
