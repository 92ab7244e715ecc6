#pragma once
/// A flow whose populations carry the velocity and the pressure, not the density (Zu and He 2013):
///
///     ∂u/∂t + ∇·(uu) = [-∇P + ∇·(ρν (∇u + ∇uᵀ)) + F] / ρ,    ∂P/∂t = -(ρ/3) ∇·u.
///
/// The density follows from the fractions, so it may change a thousandfold across an interface.

#include <meniscus/boundary/links.hpp>
#include <meniscus/flow/capillary.hpp>
#include <meniscus/flow/pressure_forms.hpp>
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
      typename base::transported, typename base::velocity;
  using form = typename Pressure::template terms<Setting>;

  /// All that the forcing policy applies.
  struct acceleration : vector_field<d> {
    static constexpr std::string_view name = "acceleration";
  };
  struct rate : scalar_field<> {
    static constexpr std::string_view name = "relaxation rate";
  };

  template <value V>
  struct local_fluid {
    V density, volume, omega;
    vec<V, d> log_density_gradient;  ///< ∇ρ/ρ.
    vec<V, d> pull;                  ///< The acceleration by interfaces, gravity and the user's force.
  };

  template <mixing::policy Mixing>
  struct properties {
    using normals = typename surface_forces<Setting>::normals;
    using interfaces = std::conditional_t<form::takes_surface_force, field_list<normals>,
                                          field_list<slopes, fields::surface_force<d>>>;
    using reads = joined<joined<field_list<transported, fields::body_force<d>>, interfaces>,
                         typename form::force_reads>;
    mixing::density<n> density;
    typename Mixing::template rule<n> viscosity;
    vec<double, n - 1> contrast;  ///< Each density less that of the last phase.
    vec<double, d> gravity, lift;
    double sharpening_rate;  ///< 4/W.

    explicit properties(const model_inputs& inputs)
        : density(inputs.fluids),
          viscosity(inputs.fluids),
          contrast(generate<n - 1>(
              [&](int i) { return inputs.fluids.density[i] - inputs.fluids.density.back(); })),
          gravity(generate<d>([&](int a) { return inputs.gravity[a]; })),
          lift(-inputs.reference_density.value_or(0) * gravity),
          sharpening_rate(4 / inputs.fluids.interface_width) {}

    template <class Cell, value V = value_of<Cell>>
    local_fluid<V> operator()(const Cell& cell) const {
      const auto c = base::fractions(cell);
      const V rho = density(c), volume = 1.0 / rho;
      auto force = cell[fields::body_force<d>{}] + broadcast<V, d>(lift);
      vec<vec<V, d>, n - 1> slope;
      if constexpr (form::takes_surface_force) {
        // The profile at rest obeys the trapezoidal rule for this gradient, and so does the viscous force
        // below. The shear stress then crosses a density jump unchanged, which it does not with a central
        // difference.
        slope = generate<n - 1>([&](auto k) {
          return sharpening_rate * math::max(c[k] - c[k] * c[k], V(0.0)) * cell[normals{}][k];
        });
      } else {
        slope = cell[slopes{}];
        force += cell[fields::surface_force<d>{}];
      }
      return {rho, volume, 1.0 / (3.0 * mixing::viscosity(viscosity, c, volume) + 0.5),
              sum(generate<n - 1>([&](auto i) { return contrast[i] * volume * slope[i]; })),
              volume * force + broadcast<V, d>(gravity)};
    }
  };

  /// The lattice gives ∇·(νE), with E = ∇u + ∇uᵀ. What is missing, νE·∇ρ/ρ, is a force. It takes the part of
  /// E without a trace from the populations, since collisions differ in how they relax the trace.
  template <mixing::policy Mixing>
  struct take_velocity {
    using reads = joined<field_list<f>, typename properties<Mixing>::reads>;
    using writes = field_list<level, velocity, acceleration, rate>;
    properties<Mixing> fluid_in;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto [total, m, second] = cell.populations(f{}).moments();
      const auto stress = traceless<d>(second - outer(m, m));

      const local_fluid<V> fluid = fluid_in(cell);
      const auto others = fluid.pull + (0.5 * fluid.omega - 1.0) * apply(stress, fluid.log_density_gradient);
      const auto pulled = form::pull(cell, others, total, fluid.volume, fluid.log_density_gradient);
      cell.set(level{}, total);
      cell.set(velocity{}, m + V(0.5) * form::push(cell, pulled));
      cell.set(acceleration{}, pulled);
      cell.set(rate{}, fluid.omega);
    }
  };

  /// That of a fluid of density 1 whose populations add up to zero.
  template <forcing::policy Forcing, class Cell, value V = value_of<Cell>>
  static auto plain_target(const Cell& cell) {
    return Forcing::template target<L>(
        forcing::forced_cell<V, d>{V(0.0), cell[velocity{}], cell[acceleration{}]});
  }

  template <collision::policy Collision, forcing::policy Forcing>
  struct collide {
    using reads = joined<field_list<f, level, velocity, acceleration, rate>, typename form::collision_reads>;
    using writes = joined<field_list<f>, typename form::kept>;
    Collision collision;

    void operator()(auto& cell) const {
      form::relax(cell, collision, plain_target<Forcing>(cell),
                  collision::viscous<value_of<decltype(cell)>>{cell[rate{}]});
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

  struct show_energy {
    using reads = typename base::wetted::reads;
    using writes = field_list<fields::free_energy>;
    typename base::wetted around;
    typename base::Energy energy;

    void operator()(auto& cell) const {
      cell.set(fields::free_energy{},
               energy::density(energy, base::fractions(cell), base::potentials(energy, around(cell))));
    }
  };

  template <mixing::policy Mixing>
  struct start_velocity {
    using reads = joined<joined<field_list<fields::starting_velocity<d>, fields::starting_pressure>,
                                typename properties<Mixing>::reads>,
                         typename form::level_reads>;
    using writes = field_list<level, velocity, acceleration, rate>;
    properties<Mixing> fluid_in;

    void operator()(auto& cell) const {
      const auto fluid = fluid_in(cell);
      const auto total = form::level_for(cell, cell[fields::starting_pressure{}], fluid.density);
      cell.set(level{}, total);
      cell.set(velocity{}, cell[fields::starting_velocity<d>{}]);
      cell.set(acceleration{}, form::pull(cell, fluid.pull, total, fluid.volume, fluid.log_density_gradient));
      cell.set(rate{}, fluid.omega);
    }
  };

  template <forcing::policy Forcing>
  struct start {
    using reads = joined<joined<field_list<level, velocity, acceleration>, typename form::force_reads>,
                         typename form::level_reads>;
    using writes = joined<field_list<f>, typename form::kept>;

    void operator()(auto& cell) const {
      cell.populations(f{}).assign(
          expand<L>(cell[level{}], form::target(cell, plain_target<Forcing>(cell)).equilibrium()));
      form::start(cell);
    }
  };

  struct at_links {
    using reads = joined<field_list<transported>, typename form::level_reads>;
    mixing::density<n> density;
    static constexpr bool is_relative = form::is_relative;

    double carried(auto& /*cell*/, int /*set*/) const { return 1; }
    double entering(auto& /*cell*/, int /*set*/, const std::vector<double>& /*composition*/) const {
      return 1;
    }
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

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::velocity_flow<detail::velocity_setting<Setting, Collision, Capillary>, Pressure>;
    using boost::hana::concat;
    inputs.traits.balances_pressure = true;
    const typename own::form pressure(inputs);
    const typename own::template properties<Mixing> fluid(inputs);
    inputs.traits.momentum_scale = [](double density) { return density; };
    return stage_set{
        concat(concat(Capillary::template build<Setting, Pressure>(inputs, energy), pressure.stepping()),
               stages(typename own::template take_velocity<Mixing>{fluid},
                      typename own::template collide<Collision, Forcing>{make_policy<Collision>(inputs)},
                      typename own::show_fluid{fluid.density}, typename own::show_pressure{},
                      typename own::show_energy{typename own::wetted(inputs), energy})),
        concat(pressure.starting(), stages(typename own::template start_velocity<Mixing>{fluid},
                                           typename own::template start<Forcing>{})),
        stages(boundary::links<typename own::f, typename own::at_links>(inputs, {fluid.density}))};
  }
};

}  // namespace flow
}  // namespace meniscus
