#pragma once
/// The classic weakly compressible flow, whose populations carry density and momentum:
///
///     ∂ρ/∂t + ∇·(ρu) = 0,    ∂(ρu)/∂t + ∇·(ρuu) = -∇(ρ/3) + ∇·[ρν (∇u + ∇uᵀ)] + F,
///     F = -Σ c_i ∇μ_i + F_b + (ρ₀ - ρ_ref) g.
///
/// ρ is the density and ρ₀ its value at rest, u the velocity and ν the kinematic viscosity. c_i is the volume
/// fraction of phase i, and μ_i its chemical potential. F_b is the user's body force, g gravity and ρ_ref the
/// reference density. The populations f are stored as f/ρ₀ - w, for the lattice weights w.
///
/// With `constant_density`, ρ₀ takes the place of ρ in every term but ∂ρ/∂t and ∇(ρ/3) (He and Luo 1997). ρ
/// then stands only for the pressure, whose level has no effect.

#include <meniscus/boundary/links.hpp>
#include <meniscus/equation/coordinates.hpp>
#include <meniscus/equation/effects.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/equation/raised.hpp>
#include <meniscus/fields/coupling.hpp>
#include <meniscus/flow/forced_start.hpp>
#include <meniscus/flow/mixing.hpp>
#include <meniscus/flow/plate_drag.hpp>
#include <meniscus/flow/stable_ranges.hpp>
#include <meniscus/forcing/forcing.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting, bool ForceIsGiven, bool DensityIsConstant>
struct density_flow {
  using L = typename Setting::lattice_type;
  static constexpr int d = L::dimensions;
  using space = coordinates<L>;
  using effects = flow_effects<Setting>;
  using excess = fields::density_excess;
  using velocity = fields::velocity<d>;
  using fractions = fields::fractions<Setting::phases>;
  using potentials = fields::potentials<Setting::phases>;

  struct f : population_field<L, 1, Setting::stores> {
    static constexpr std::string_view name = "flow populations";
  };
  /// F/ρ₀.
  struct force : vector_field<d> {
    static constexpr std::string_view name = "total force";
  };

  /// The density over ρ₀ that has inertia.
  static auto inertia([[maybe_unused]] const auto& cell) {
    if constexpr (DensityIsConstant)
      return value_of<decltype(cell)>(1.0);
    else
      return 1.0 + cell[excess{}];
  }

  struct take_density {
    static constexpr bool reads_sums_only = space::is_planar;
    using reads = joined<field_list<f>, typename space::reads>;
    using writes = field_list<excess>;
    void operator()(auto& cell) const { cell.set(excess{}, space::amount(cell, f{})); }
  };

  /// Computes F/ρ₀. Under `ForceIsGiven`, `fields::surface_force` replaces -Σ c_i ∇μ_i.
  struct forces {
    using reads =
        joined<std::conditional_t<ForceIsGiven, field_list<fields::surface_force<d>>,
                                  field_list<fractions, within<Setting::stencil_type::radius, potentials>>>,
               joined<field_list<fields::body_force<d>>, typename effects::weight::reads>>;
    double inverse_density;  ///< 1/ρ₀.
    vec<double, d> gravity;  ///< Times 1 - ρ_ref/ρ₀.
    vec<double, d> whole_gravity;

    auto operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      auto total = cell[fields::body_force<d>{}];
      if constexpr (ForceIsGiven) {
        total += cell[fields::surface_force<d>{}];
      } else {
        const auto slopes = stencil::gradients<typename Setting::stencil_type, L>(cell.around(potentials{}));
        unroll<Setting::phases>([&, c = cell[fractions{}]](auto i) { total -= c[i] * slopes[i]; });
      }
      total = V(inverse_density) * total + broadcast<V, d>(gravity);
      if constexpr (effects::weight::exist)
        total += (effects::weight::on(cell, V(1.0)) - 1.0) * broadcast<V, d>(whole_gravity);
      return total;
    }
  };

  /// Computes the relaxation rate.
  template <mixing::policy Mixing>
  struct relaxation {
    using reads = joined<field_list<fractions>, typename effects::viscosity_reads>;
    typename Mixing::template rule<Setting::phases> viscosity;
    auto operator()(auto& cell) const {
      return collision::rate_for<L>(effects::viscosity(cell, viscosity(cell[fractions{}])));
    }
  };

  template <mixing::policy Mixing>
  struct take_velocity {
    using viscous_reads =
        std::conditional_t<d == 3, field_list<>,
                           joined<typename relaxation<Mixing>::reads, typename space::reads>>;
    using reads = joined<joined<field_list<f, excess>, typename forces::reads>, viscous_reads>;
    using writes = field_list<force, velocity>;
    forces pull;
    relaxation<Mixing> rate;
    plate_drag<L> drag;
    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto moments = cell.populations(f{}).moments();
      auto total = pull(cell);
      if constexpr (!space::is_planar) {
        const V omega = rate(cell);
        const auto stress =
            (0.5 * omega - 1.0) * traceless<d>(moments.second - outer(moments.flux, moments.flux));
        total += space::hoop_acceleration(cell, moments.flux + V(0.5) * total, stress, omega);
      }
      if constexpr (plate_drag<L>::is_possible)
        if (drag.acts()) [[unlikely]]
          total += drag.on(moments.flux + V(0.5) * total, rate(cell));
      const auto momentum = moments.flux + V(0.5) * total;
      cell.set(force{}, total);
      cell.set(velocity{}, DensityIsConstant ? momentum : 1.0 / inertia(cell) * momentum);
    }
  };

  template <forcing::policy Forcing>
  static auto target(auto& cell) {
    using V = value_of<decltype(cell)>;
    const auto plain = Forcing::template target<L>(forcing::forced_cell<V, d>{
        DensityIsConstant ? V(0.0) : cell[excess{}], cell[velocity{}], cell[force{}]});
    if constexpr (DensityIsConstant)
      return space::flow_target(cell, raise<L>(plain, cell[excess{}]));
    else
      return space::flow_target(cell, plain);
  }

  template <collision::policy Collision, forcing::policy Forcing, mixing::policy Mixing>
  struct collide {
    using reads = joined<field_list<f, excess, velocity, force>,
                         joined<typename relaxation<Mixing>::reads, typename space::reads>>;
    using writes = field_list<f>;
    Collision collision;
    relaxation<Mixing> rate;
    void operator()(auto& cell) const {
      space::collide(cell, f{}, 0, [&](const auto& slots) {
        collision.template relax<L>(slots, cell[excess{}], target<Forcing>(cell),
                                    collision::viscous<value_of<decltype(cell)>>{rate(cell)});
      });
    }
  };

  /// Σ c_i μ_i - E_b: the pressure that the free energy, of bulk density E_b, adds away from interfaces.
  struct thermodynamics {
    typename Setting::energy_type energy;

    auto operator()(auto& cell) const {
      return dot(cell[fractions{}], cell[potentials{}]) - energy.bulk(cell[fractions{}]);
    }
  };

  struct show {
    using reads = field_list<excess, fractions, potentials>;
    using writes = field_list<fields::density, fields::flow_pressure, fields::pressure>;
    double rest_density;
    thermodynamics added;

    void operator()(auto& cell) const {
      const auto carried = rest_density / 3 * cell[excess{}];
      cell.set(fields::density{}, rest_density * inertia(cell));
      cell.set(fields::flow_pressure{}, carried);
      cell.set(fields::pressure{}, carried + added(cell));
    }
  };

  struct start_density {
    using reads = field_list<fields::starting_pressure>;
    using writes = field_list<excess>;
    double rest_density;
    void operator()(auto& cell) const {
      cell.set(excess{}, 3 / rest_density * cell[fields::starting_pressure{}]);
    }
  };

  using start_velocity = forced_start<d, force, forces>;

  template <forcing::policy Forcing>
  struct start {
    using reads = joined<field_list<excess, velocity, force>, typename space::reads>;
    using writes = field_list<f>;
    void operator()(auto& cell) const {
      space::assign(cell, f{}, 0, expand<L>(cell[excess{}], target<Forcing>(cell).equilibrium()));
    }
  };

  template <mixing::policy Mixing>
  struct at_links {
    using reads = joined<field_list<excess, fractions, potentials>, typename relaxation<Mixing>::reads>;
    double rest_density;
    thermodynamics added;
    relaxation<Mixing> rate;

    double viscosity(auto& cell) const { return collision::diffusivity_for<L>(rate(cell)); }
    double carried(auto& cell, int /*set*/) const { return inertia(cell); }
    double level(auto& cell, double pressure) const {
      // Where an interface meets the face, -E_b is its tension, which also acts on the fluid beyond the face.
      const double own = ForceIsGiven ? dot(cell[fractions{}], cell[potentials{}]) : added(cell);
      return 3 * (pressure - own) / rest_density;
    }
  };
};

}  // namespace detail

namespace flow {

/// Where `density_based` gets the surface force: it works out -Σ c_i ∇μ_i, or reads `fields::surface_force`.
struct force_from_potentials {};
struct force_from_transport {};

template <class F>
concept force_source = std::same_as<F, force_from_potentials> || std::same_as<F, force_from_transport>;

struct inertia_role {};

/// The density that has inertia. A pressure p raises a varying one by 3p, and the dynamic viscosity with it.
struct varying_density {
  using role = inertia_role;
};
struct constant_density {
  using role = inertia_role;
  static constexpr std::string_view name = "constant_density";
};

template <class I>
concept inertia_policy = std::same_as<I, varying_density> || std::same_as<I, constant_density>;

/// For fluids of one density. The transport must write the fractions and the chemical potentials.
template <collision::policy Collision, forcing::policy Forcing, mixing::policy Mixing = mixing::arithmetic,
          force_source Force = force_from_potentials, inertia_policy Inertia = varying_density>
struct density_based {
  static constexpr std::string_view name = "density_based";
  static constexpr stable_ranges stable_range = detail::density_based_range<Collision>;
  static constexpr bool takes_effects = true;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own =
        detail::density_flow<detail::storing<Setting, collision::stores<Collision, collision::viscous>>,
                             std::same_as<Force, force_from_transport>,
                             std::same_as<Inertia, constant_density>>;
    static_assert(!own::effects::tension::exist,
                  "the free-energy model's tension cannot vary: take the model allen_cahn");
    const double density = inputs.fluids.density[0];
    for (const double other : inputs.fluids.density)
      if (other != density)
        detail::refuse(
            "the densities {} and {} differ, but the free-energy model has one density for all phases; the "
            "Allen-Cahn, Cahn-Hilliard and N-phase models take several",
            density, other);
    inputs.traits.momentum_scale = [density](double /*local*/) { return density; };
    inputs.traits.pressure_dip = 0.5;  // E_b is half the energy of an interface.
    const double buoyant = 1 - inputs.reference_density.value_or(0) / density;
    const typename own::forces pull{1 / density,
                                    generate<own::d>([&](int a) { return buoyant * inputs.gravity[a]; }),
                                    generate<own::d>([&](int a) { return inputs.gravity[a]; })};
    using relaxation = typename own::template relaxation<Mixing>;
    const relaxation rate{decltype(relaxation::viscosity)(inputs.fluids)};
    return stage_set{boost::hana::concat(own::effects::template shear_stages<typename own::f>(rate),
                                         stages(typename own::take_density{},
                                                typename own::template take_velocity<Mixing>{
                                                    pull, rate, detail::plate_drag<typename own::L>(inputs)},
                                                typename own::template collide<Collision, Forcing, Mixing>{
                                                    make_policy<Collision>(inputs), rate},
                                                typename own::show{density, {energy}})),
                     stages(typename own::start_density{density}, typename own::start_velocity{pull},
                            typename own::template start<Forcing>{}),
                     stages(boundary::links<typename own::f, typename own::template at_links<Mixing>>(
                         inputs, {density, {energy}, rate}))};
  }
};

}  // namespace flow
}  // namespace meniscus
