#pragma once
/// A flow whose populations carry the velocity and the pressure, not the density (Zu and He 2013):
///
///     ∂u/∂t + ∇·(uu) = [-∇P + ∇·(ρν (∇u + ∇uᵀ)) + F] / ρ,    ∂P/∂t = -(ρ/3) ∇·u,    ρ = Σ c_i ρ_i.
///
/// u is the velocity, P the pressure and ν the kinematic viscosity. F is the sum of the capillary force,
/// gravity and the user's body force. The density follows from the volume fractions c_i and the densities ρ_i
/// of the phases, so it may change a thousandfold across an interface. W is the interface width.

#include <meniscus/boundary/links.hpp>
#include <meniscus/equation/drop_layers.hpp>
#include <meniscus/flow/capillary.hpp>
#include <meniscus/flow/marangoni.hpp>
#include <meniscus/flow/plate_drag.hpp>
#include <meniscus/flow/pressure_forms.hpp>
#include <meniscus/flow/stable_ranges.hpp>
#include <meniscus/flow/stresses.hpp>
#include <meniscus/forcing/forcing.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting, collision::policy Collision, capillary::policy Capillary>
struct velocity_setting : storing<Setting, collision::stores<Collision, collision::viscous>> {
  static constexpr bool has_capillary_pressures = capillary::gives_pressures<Capillary>;
};

template <model_setting Setting, pressure_form::policy Pressure>
struct velocity_flow : velocity_fields<Setting> {
  using base = velocity_fields<Setting>;
  static constexpr int d = base::d, n = base::n;
  using typename base::f, typename base::L, typename base::level, typename base::slopes,
      typename base::transported, typename base::velocity, typename base::acceleration;
  using form = typename Pressure::template terms<Setting>;
  using space = typename base::space;
  using effects = flow_effects<Setting>;

  struct rate : scalar_field<> {
    static constexpr std::string_view name = "relaxation rate";
  };
  /// `rate`, unless the `speed_limit` of the pressure form has lowered it.
  struct collision_rate : scalar_field<> {
    static constexpr std::string_view name = "rate of the collision";
  };

  /// ∇ρ/ρ.
  struct log_gradient : vector_field<d> {
    static constexpr std::string_view name = "gradient of the logarithm of the density";
  };
  /// F/ρ.
  struct pull : vector_field<d> {
    static constexpr std::string_view name = "acceleration by forces";
  };
  /// 1/ρ.
  struct volume : scalar_field<> {
    static constexpr std::string_view name = "specific volume";
  };
  using fluid = field_list<volume, rate, log_gradient, pull>;

  /// 1/ρ, and the relaxation rate or, if effects change that, ν. Both are zero in the pure remainder.
  struct mixed : list_field<2> {
    static constexpr std::string_view name = "specific volume and viscosity of a mixture";
  };
  /// ∇ρ/ρ.
  struct mixed_gradient : vector_field<d> {
    static constexpr std::string_view name = "gradient of the logarithm of the density of a mixture";
  };
  static constexpr bool viscosity_varies = effects::thickening::exist || effects::eddies::exist;

  template <mixing::policy Mixing>
  struct take_mixture {
    using normals = fields::normals<d, n>;
    using zero_without =
        joined<field_list<transported, std::conditional_t<form::takes_surface_force, normals, slopes>>,
               if_apart<Setting, fields::other_normal<d>>>;
    using reads = joined<zero_without, if_apart<Setting, fields::drop_layers>>;
    using writes = field_list<mixed, mixed_gradient>;
    mixing::density<n> density;
    typename Mixing::template rule<n> viscosity;
    vec<double, n - 1> contrast;  ///< Each density less that of the last phase.
    double sharpening_rate;       ///< 4/W.

    explicit take_mixture(const mixture& fluids)
        : density(fluids),
          viscosity(fluids),
          contrast(generate<n - 1>([&](int i) { return fluids.density[i] - fluids.density.back(); })),
          sharpening_rate(4 / fluids.interface_width) {}

    template <value V>
    vec<V, 2> at(const vec<V, n>& c) const {
      const V inverse_density = 1.0 / density(c), nu = mixing::viscosity(viscosity, c, inverse_density);
      return {inverse_density, viscosity_varies ? nu : collision::rate_for<L>(nu)};
    }

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto c = base::fractions(cell);
      const auto found = at(c);
      const auto slope = [&](int k) {
        // ∇c = (4/W) c (1 - c) n matches the trapezoidal rule, which both the profile at rest and the viscous
        // force obey. The shear stress is then continuous across a density jump; with a central difference it
        // is not.
        const auto steepness = [&](const V& share) {
          return sharpening_rate * math::max(share - share * share, V(0.0));
        };
        if constexpr (keeps_drops_apart<Setting>)
          return steepness(cell.get(fields::drop_layers{}, fields::drop_layers::own)) * cell[normals{}][k] +
                 steepness(cell.get(fields::drop_layers{}, fields::drop_layers::other)) *
                     cell[fields::other_normal<d>{}][k];
        else if constexpr (form::takes_surface_force)
          return steepness(c[k]) * cell[normals{}][k];
        else
          return cell[slopes{}][k];
      };
      const auto is_mixed = sum(generate<n - 1>([&](auto k) { return math::abs(c[k]); })) != V(0.0);
      cell.set(mixed{}, generate<2>([&](auto k) { return math::select(is_mixed, found[k], V(0.0)); }));
      cell.set(mixed_gradient{},
               sum(generate<n - 1>([&](auto k) { return contrast[k] * found[0] * slope(k); })));
    }
  };

  struct take_fluid {
    using across_interfaces =
        std::conditional_t<form::takes_surface_force, field_list<>, field_list<fields::surface_force<d>>>;
    using along_interfaces =
        std::conditional_t<effects::tension::exist, field_list<fields::marangoni_force<d>>, field_list<>>;
    using reads =
        joined<field_list<transported, mixed, mixed_gradient, fields::body_force<d>>, across_interfaces,
               along_interfaces, typename effects::viscosity_reads, typename effects::weight::reads>;
    using writes = fluid;
    vec<double, 2> pure;  ///< What `mixed` would be in the pure remainder.
    vec<double, d> gravity, lift;

    take_fluid(const model_inputs& inputs, const vec<double, 2>& of_remainder)
        : pure(of_remainder),
          gravity(generate<d>([&](int a) { return inputs.gravity[a]; })),
          lift(-inputs.reference_density.value_or(0) * gravity) {}

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      auto own = broadcast<V, 2>(pure);
      auto gradient = filled<V, d>(V(0.0));
      if (!cell.is_zero_nearby(transported{})) {
        const auto found = cell[mixed{}];
        own = generate<2>([&](auto k) { return math::select(found[0] != V(0.0), found[k], own[k]); });
        gradient = cell[mixed_gradient{}];
      }
      auto force = cell[fields::body_force<d>{}] + broadcast<V, d>(lift);
      if constexpr (!form::takes_surface_force) force += cell[fields::surface_force<d>{}];
      if constexpr (effects::tension::exist) force += cell[fields::marangoni_force<d>{}];
      cell.set(volume{}, own[0]);
      cell.set(rate{}, viscosity_varies ? collision::rate_for<L>(effects::viscosity(cell, own[1])) : own[1]);
      cell.set(log_gradient{}, gradient);
      cell.set(pull{}, own[0] * force + effects::weight::on(cell, broadcast<V, d>(gravity)));
    }
  };

  struct relaxation {
    using reads = field_list<rate>;
    auto operator()(auto& cell) const { return cell[rate{}]; }
  };

  /// Streaming gives ∇·(νE), with E = ∇u + ∇uᵀ, so the missing viscous term νE·∇ρ/ρ is added as a force. E
  /// comes from the non-equilibrium stress, without its trace, since collisions differ in how they relax the
  /// trace.
  struct take_velocity {
    using reads =
        joined<joined<field_list<f>, fluid>, joined<typename form::force_reads, typename space::reads>>;
    using writes = field_list<level, velocity, acceleration, collision_rate>;
    typename form::speed_limit limit;
    plate_drag<L> drag;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto moments = cell.populations(f{}).moments();
      const auto& m = moments.flux;
      const V total = space::amount(cell, f{}), to_viscous = 0.5 * cell[rate{}] - 1.0;
      const auto stress = traceless<d>(moments.second - outer(m, m));
      const auto others = cell[pull{}] + to_viscous * apply(stress, cell[log_gradient{}]);
      auto pulled = form::pull(cell, others, total, cell[volume{}], cell[log_gradient{}]);
      if constexpr (!space::is_planar)
        pulled += space::hoop_acceleration(cell, m + V(0.5) * form::push(cell, pulled), to_viscous * stress,
                                           cell[rate{}]);
      if constexpr (plate_drag<L>::is_possible)
        if (drag.acts()) [[unlikely]]
          pulled += drag.on(m + V(0.5) * form::push(cell, pulled), cell[rate{}]);
      cell.set(level{}, total);
      auto u = m + V(0.5) * form::push(cell, pulled);
      V omega = cell[rate{}];
      limit(m, u, pulled, omega, cell[volume{}]);
      cell.set(collision_rate{}, omega);
      cell.set(velocity{}, u);
      cell.set(acceleration{}, pulled);
    }
  };

  /// Equilibrium and forcing term for ρ = 1 and zero pressure; the pressure form adds its own part.
  template <forcing::policy Forcing, class Cell, value V = value_of<Cell>>
  static auto plain_target(const Cell& cell) {
    return space::flow_target(cell, Forcing::template target<L>(forcing::forced_cell<V, d>{
                                        V(0.0), cell[velocity{}], cell[acceleration{}]}));
  }

  template <collision::policy Collision, forcing::policy Forcing>
  struct collide {
    using reads = joined<field_list<f, level, velocity, acceleration, collision_rate>,
                         joined<typename form::collision_reads, typename space::reads>>;
    using writes = joined<field_list<f>, typename form::kept>;
    Collision collision;

    void operator()(auto& cell) const {
      space::collide(cell, f{}, 0, [&](const auto& slots) {
        form::relax(cell, slots, collision, plain_target<Forcing>(cell),
                    collision::viscous<value_of<decltype(cell)>>{cell[collision_rate{}]});
      });
    }
  };

  struct show_fluid {
    using reads = field_list<transported>;
    using writes = field_list<fields::fractions<n>, fields::density>;
    mixing::density<n> density;

    void operator()(auto& cell) const {
      cell.set(fields::fractions<n>{}, base::fractions(cell));
      cell.set(fields::density{}, density(base::fractions(cell)));
    }
  };

  struct show_pressure {
    using reads = joined<field_list<fields::density>, typename form::pressure_reads>;
    using writes = field_list<fields::pressure>;
    void operator()(auto& cell) const {
      cell.set(fields::pressure{}, form::pressure(cell, cell[fields::density{}]));
    }
  };

  struct show_stresses {
    using reads = joined<field_list<f, volume, collision_rate>, typename interfacial_stress<Setting>::reads>;
    using writes = field_list<fields::stresses<d>>;
    interfacial_stress<Setting> interfacial;

    void operator()(auto& cell) const {
      const auto moments = cell.populations(f{}).moments();
      const auto viscous = (0.5 * cell[collision_rate{}] - 1.0) / cell[volume{}] *
                           traceless<d>(moments.second - outer(moments.flux, moments.flux));
      cell.set(fields::stresses<d>{}, {viscous, interfacial(cell)});
    }
  };

  struct show_energy {
    using reads = typename base::wetted::reads;
    using writes = field_list<fields::free_energy>;
    typename base::wetted around;
    typename base::Energy energy;

    void operator()(auto& cell) const {
      cell.set(fields::free_energy{},
               energy::density(energy, base::fractions(cell), base::potentials(cell, energy, around(cell))));
    }
  };

  struct start_velocity {
    using reads = joined<
        joined<field_list<fields::starting_velocity<d>, fields::starting_pressure, fields::density>, fluid>,
        joined<typename form::force_reads, typename form::level_reads>>;
    using writes = field_list<level, velocity, acceleration>;

    void operator()(auto& cell) const {
      const auto total = form::level_for(cell, cell[fields::starting_pressure{}], cell[fields::density{}]);
      cell.set(level{}, total);
      cell.set(velocity{}, cell[fields::starting_velocity<d>{}]);
      cell.set(acceleration{}, form::pull(cell, cell[pull{}], total, cell[volume{}], cell[log_gradient{}]));
    }
  };

  template <forcing::policy Forcing>
  struct start {
    using reads = joined<joined<field_list<level, velocity, acceleration>, typename form::force_reads>,
                         joined<typename form::level_reads, typename space::reads>>;
    using writes = joined<field_list<f>, typename form::kept>;

    void operator()(auto& cell) const {
      space::assign(cell, f{}, 0,
                    expand<L>(cell[level{}], form::target(cell, plain_target<Forcing>(cell)).equilibrium()));
      form::start(cell);
    }
  };

  struct at_links {
    using reads = joined<field_list<transported, collision_rate>, typename form::level_reads,
                         typename form::link_reads>;
    mixing::density<n> density;
    static constexpr bool is_relative = form::is_relative, knows_shares = true;

    double carried(auto& /*cell*/, int /*set*/) const { return 1; }
    double share(auto& cell, const std::vector<double>& composition) const {
      return dot(base::fractions(cell), to_vec<n>(composition));
    }
    double viscosity(auto& cell) const { return collision::diffusivity_for<L>(cell[collision_rate{}]); }
    double sent(auto& cell, int direction) const { return form::sent(cell, direction); }
    vec<double, d> drive(auto& cell) const { return form::drive(cell); }
    double level(auto& cell, double pressure) const {
      return form::level_for(cell, pressure, density(base::fractions(cell)));
    }
  };
};

}  // namespace detail

namespace flow {

/// For fluids of any densities. The transport must write `fields::transported`.
template <collision::policy Collision, forcing::policy Forcing, pressure_form::policy Pressure,
          capillary::policy Capillary, mixing::policy Mixing = mixing::dynamic>
struct velocity_based {
  static constexpr std::string_view name = "velocity_based";
  static constexpr stable_ranges stable_range =
      detail::velocity_based_range<Collision, capillary::gives_pressures<Capillary>>;
  static constexpr bool takes_effects = true;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::velocity_flow<detail::velocity_setting<Setting, Collision, Capillary>, Pressure>;
    using boost::hana::concat;
    static_assert(capillary::gives_pressures<Capillary> || !own::effects::tension::exist,
                  "only capillary::curvature takes a tension that varies: take the model allen_cahn");
    static_assert(own::form::takes_surface_force || !detail::keeps_drops_apart<Setting>,
                  "drops stay apart only with capillary::curvature and pressure_form::linkwise: take the "
                  "model allen_cahn");
    inputs.traits.balances_pressure = true;
    inputs.traits.weight_varies = own::effects::weight::exist;
    inputs.traits.curves_at_plates = capillary::gives_pressures<Capillary>;
    const typename own::form pressure(inputs);
    const typename own::template take_mixture<Mixing> fluid(inputs.fluids);
    inputs.traits.momentum_scale = [](double density) { return density; };
    return stage_set{
        concat(concat(Capillary::template build<Setting, Pressure>(inputs, energy),
                      concat(pressure.stepping(), own::effects::template shear_stages<typename own::f>(
                                                      typename own::relaxation{}))),
               stages(typename detail::surface_forces<Setting>::take_normals{}, fluid,
                      typename own::take_fluid(inputs,
                                               fluid.at(detail::all_fractions(vec<double, own::n - 1>{}))),
                      typename own::take_velocity{typename own::form::speed_limit(inputs.fluids),
                                                  detail::plate_drag<typename own::L>(inputs)},
                      typename own::template collide<Collision, Forcing>{make_policy<Collision>(inputs)},
                      typename own::show_fluid{fluid.density}, typename own::show_pressure{},
                      typename own::show_stresses{{detail::surface_shares<own::n>(inputs.fluids)}},
                      typename own::show_energy{typename own::wetted(inputs), energy})),
        concat(pressure.starting(),
               stages(typename own::start_velocity{}, typename own::template start<Forcing>{})),
        stages(boundary::links<typename own::f, typename own::at_links>(inputs, {fluid.density},
                                                                        detail::has_gas(inputs.fluids)))};
  }
};

}  // namespace flow
}  // namespace meniscus
