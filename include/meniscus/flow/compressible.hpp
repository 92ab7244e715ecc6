#pragma once
/// A flow whose populations carry the true density, from liquid to vapour (Mazloomi Moqaddam, Chikatamarla
/// and Karlin 2015):
///
///     ∂ρ/∂t + ∇·(ρu) = 0,    ∂(ρu)/∂t + ∇·(ρuu) = -∇(ρ/3) + ∇·[ρν (∇u + ∇uᵀ)] + F,
///     F = 2 (1 - A) ψ∇ψ - ∇·(Q - A G I) + F_ext,    G = ρ/3 - p,    ψ = √G.
///
/// ρ is the density, u the velocity and ν the kinematic viscosity. The force F replaces the lattice's
/// ideal-gas pressure ρ/3 by the bulk pressure p and the capillary stress Q of the free energy. ψ is the
/// pseudopotential, A the `force_weight`, and F_ext gravity plus the user's body force. All are in the units
/// of the equation of state.

#include <meniscus/boundary/links.hpp>
#include <meniscus/collision/entropic.hpp>
#include <meniscus/equation/coordinates.hpp>
#include <meniscus/equation/vapour_state.hpp>
#include <meniscus/flow/mixing.hpp>
#include <meniscus/flow/stable_ranges.hpp>
#include <meniscus/forcing/exact_difference.hpp>
#include <meniscus/stencil/isotropic.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct compressible_flow {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  static_assert(product_lattice<L>,
                "the entropic model's equilibrium is a product over the axes: use the lattice d2q9 or d3q27");
  static_assert(std::same_as<Stencil, stencil::isotropic>,
                "the entropic model's force must cancel the lattice's own pressure: use stencil::isotropic");
  static constexpr int d = L::dimensions, n = Setting::phases;
  using state = vapour_state<Setting>;
  using wetting = typename state::wetting;
  using terms = typename Setting::energy_type::terms_type;
  using rho = typename state::rho;
  using first_state = typename state::first_state;
  using velocity = fields::velocity<d>;

  /// Stored as f, not as f - w: the vapour may be a thousand times less dense than the liquid.
  struct f : population_field<L> {
    static constexpr std::string_view name = "flow populations";
  };
  struct root : scalar_field<> {
    static constexpr std::string_view name = "pseudopotential";
  };
  struct stress : tensor_field<d> {
    static constexpr std::string_view name = "capillary stress";
  };
  /// F / (2ρ), for all forces.
  struct half_acceleration : vector_field<d> {
    static constexpr std::string_view name = "half acceleration";
  };

  struct take_density {
    static constexpr bool reads_sums_only = true;
    using reads = field_list<f>;
    using writes = field_list<rho>;
    void operator()(auto& cell) const { cell.set(rho{}, cell.populations(f{}).sum()); }
  };

  struct take_sources {
    using reads = typename state::nearby;
    using writes = typename state::template with_second<typename state::exchange, root, stress>;
    terms energy;
    typename state::wall wall;

    void operator()(auto& cell) const {
      const auto around = state::differences(cell, wall);
      const auto found = energy.sources(state::of(cell), around.first, around.second);
      cell.set(root{}, found.root);
      cell.set(stress{}, found.stress);
      if constexpr (n == 3) cell.set(typename state::exchange{}, found.exchange);
    }
  };

  /// Computes F. Inside a wall, G follows from the ghost state. The capillary stress is extrapolated linearly
  /// into the wall, which small contact angles need; in the liquid that is unstable, so there the cell's own
  /// value is used.
  struct forces {
    using reads = joined<
        joined<field_list<within<1, root>, within<1, stress>, fields::body_force<d>>, typename state::here>,
        typename wetting::reads>;
    terms energy;
    typename state::wall wall;
    double volume;  ///< 1 / `unit`.
    double reference;
    vec<double, d> gravity;

    auto operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const double weight = energy.coefficients().force_weight;
      const V psi = cell[root{}];
      const auto inside = [&] { return math::abs(energy.surplus(state::of(cell) + wall.change(cell))); };
      const auto roots =
          boundary::around_faces<d, root>(cell, root{}, [&] { return math::sqrt(inside()) - psi; });
      const auto stresses = boundary::around_faces<d, root>(cell, stress{}, [&] {
        const V wet = wall.wetness(cell), level = wet * weight * (psi * psi - inside());
        auto change = (1.0 - wet) * boundary::onward<d>(cell, stress{});
        unroll<d>([&](auto a) { change[a] += level; });
        return change;
      });
      auto total =
          V(volume) * cell[fields::body_force<d>{}] + (cell[rho{}] - reference) * broadcast<V, d>(gravity);
      // The divergence of 2 (1 - A) ψ(here) ψ I - stress, a pair at a time, so that each neighbour is read
      // once.
      const V pull = 2 * (1 - weight) * psi;
      for_each_pair<L>([&](auto i) {
        constexpr auto step = toward<L, i>;
        auto across = stresses(-step) - stresses(step);
        const V rise = roots(step) - roots(-step);
        unroll<d>([&](auto a) { across[a] += pull * rise; });
        unroll<d>([&](auto a) {
          total[a] += 3 * L::weight[i] *
                      along<L, i>(generate<d>([&](auto b) { return across[tensor_index(d, a, b)]; }));
        });
      });
      return total;
    }
  };

  struct take_velocity {
    using reads = joined<field_list<f>, typename forces::reads>;
    using writes = field_list<half_acceleration, velocity>;
    forces pull;

    void operator()(auto& cell) const {
      const auto force = pull(cell);
      const auto volume = 1.0 / cell[rho{}];
      const auto half = 0.5 * volume * force;
      cell.set(half_acceleration{}, half);
      cell.set(velocity{}, volume * cell.populations(f{}).moments().flux + half);
    }
  };

  template <forcing::policy Forcing>
  static auto target(auto& cell) {
    const auto plain = Forcing::between(
        cell[velocity{}], cell[half_acceleration{}],
        [density = cell[rho{}]](const auto& u) { return product_equilibrium<L>(density, u); });
    return collision::whole<std::remove_const_t<decltype(plain)>>{plain};
  }

  template <collision::policy Collision, mixing::policy Mixing, forcing::policy Forcing>
  struct collide {
    static constexpr bool starts_loop = true;
    using reads = joined<field_list<f, velocity, half_acceleration>, typename state::here>;
    using writes = field_list<f>;
    Collision collision;
    typename Mixing::template rule<n> viscosity;
    vapour_fractions<n> map;

    void operator()(auto& cell) const {
      const collision::viscous<value_of<decltype(cell)>> rate{
          collision::rate_for<L>(viscosity(map.fractions(state::of(cell))))};
      collision.template relax<L>(cell.populations(f{}), cell[rho{}], target<Forcing>(cell), rate);
    }
  };

  /// Compression shows in the fractions, so `fields::flow_pressure` is zero.
  struct show {
    using reads = typename state::here;
    using writes = field_list<fields::fractions<n>, fields::density, fields::pressure, fields::flow_pressure>;
    typename Setting::energy_type energy;

    void operator()(auto& cell) const {
      const auto s = state::of(cell);
      cell.set(fields::fractions<n>{}, energy.map().fractions(s));
      cell.set(fields::density{}, energy.unit() * s[0]);
      cell.set(fields::pressure{}, energy.unit() * energy.terms().pressure(s));
      cell.set(fields::flow_pressure{}, value_of<decltype(cell)>(0.0));
    }
  };

  /// The free energy includes the gradient energy of the discretisation, as the tension in `flat_interface`
  /// does.
  struct show_energy {
    using reads = joined<field_list<within<1, root>, half_acceleration>, typename state::nearby>;
    using writes = field_list<fields::free_energy>;
    terms energy;
    typename state::wall wall;
    double unit;

    void operator()(auto& cell) const {
      const auto slopes = state::differences(cell, wall).first;
      const auto rise = Stencil::template gradient<L>(cell.around(root{}));
      auto gradients = (1 - energy.coefficients().force_weight) / 3 * dot(rise, rise) +
                       cell[rho{}] * dot(cell[half_acceleration{}], cell[half_acceleration{}]);
      unroll<d>([&](auto a) { gradients += dot(slopes[a], energy.stiffness(slopes[a])); });
      cell.set(fields::free_energy{}, unit * (energy.bulk(state::of(cell)) + 0.5 * gradients));
    }
  };

  struct start_density {
    using reads = typename first_state::reads;
    using writes = field_list<rho>;
    first_state first;
    void operator()(auto& cell) const { cell.set(rho{}, first(cell)[0]); }
  };

  struct start_velocity {
    using reads = joined<field_list<fields::starting_velocity<d>>, typename forces::reads>;
    using writes = field_list<half_acceleration, velocity>;
    forces pull;

    void operator()(auto& cell) const {
      cell.set(half_acceleration{}, 0.5 / cell[rho{}] * pull(cell));
      cell.set(velocity{}, cell[fields::starting_velocity<d>{}]);
    }
  };

  template <forcing::policy Forcing>
  struct start {
    using reads = field_list<rho, velocity, half_acceleration>;
    using writes = field_list<f>;
    void operator()(auto& cell) const {
      cell.populations(f{}).assign(expand<L>(cell[rho{}], target<Forcing>(cell).equilibrium()));
    }
  };

  template <mixing::policy Mixing>
  struct at_links {
    using reads = typename state::here;
    vapour_fractions<n> map;
    typename Mixing::template rule<n> mixed;

    double viscosity(auto& cell) const { return mixed(map.fractions(state::of(cell))); }
    double carried(auto& cell, int /*set*/) const { return cell[rho{}]; }
    double entering(auto& /*cell*/, int /*set*/, const std::vector<double>& composition) const {
      return map.state(to_vec<n>(composition))[0];
    }
  };

  /// The link stage. Anti-bounce-back would tear an interface apart. So at a face with a pressure, the
  /// density crosses with the velocity of the cell, and in a nearly pure phase the face adds the density that
  /// is missing for that pressure.
  template <mixing::policy Mixing>
  struct at_faces {
    using streamed = f;
    using reads = typename boundary::links<f, at_links<Mixing>>::reads;
    boundary::links<f, at_links<Mixing>> others;
    typename Setting::energy_type energy;
    std::array<face_condition, 6> faces;

    template <class Cell, std::floating_point T>
    void operator()(const Cell& cell, const cut_links<T>& cut) const {
      others(cell, cut);
      for (std::size_t k = 0; k < cut.links.size(); ++k) {
        const int side = cut.links[k].beyond - label_of(face::x_min);
        if (side < 0 || !faces[side].pressure) continue;
        const auto s = state::of(cell);
        const auto c = energy.map().fractions(s);
        const double purity = std::max(0.0, 1 - 10 * std::abs(1 - *std::max_element(c.begin(), c.end()))),
                     lack = (*faces[side].pressure + cell[fields::face_head{}][0]) / energy.unit() -
                            energy.terms().pressure(s);
        cut.returned[k] += static_cast<T>(6 * L::weight[cut.links[k].direction] * purity * lack);
      }
    }
  };
};

}  // namespace detail

namespace flow {

/// With `energy::liquid_vapour` and `transport::second_liquid`. The equilibrium is `product_equilibrium`. The
/// pressure that a simulation reports is relative to the saturation pressure.
template <collision::policy Collision, mixing::policy Mixing = mixing::arithmetic,
          forcing::policy Forcing = forcing::implied<forcing::exact_difference>>
struct compressible {
  // The calibration of tensions and densities counts on a state of rest that does not depend on the
  // viscosity.
  static_assert(
      forcing::for_any_equilibrium<Forcing>,
      "flow::compressible needs a forcing for its product equilibrium: use forcing::exact_difference");
  static constexpr std::string_view name = "compressible";
  static constexpr stable_ranges stable_range = detail::compressible_range;

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    detail::require_planar<typename Setting::lattice_type>();
    using own = detail::compressible_flow<Setting>;
    const typename own::state::wall wall(inputs, energy);
    const typename own::forces pull{energy.terms(), wall, 1 / energy.unit(),
                                    inputs.reference_density.value_or(0) / energy.unit(),
                                    generate<own::d>([&](int a) { return inputs.gravity[a]; })};
    using collide = typename own::template collide<Collision, Mixing, Forcing>;
    inputs.traits.pressure_dip = 1.4;  // Measured on a flat interface; in the continuum it is 3/2.
    inputs.traits.cancelling_force = own::half_acceleration::name;
    inputs.traits.momentum_scale = [unit = energy.unit()](double /*density*/) { return unit; };
    return stage_set{
        stages(typename own::take_density{}, typename own::take_sources{energy.terms(), wall},
               typename own::take_velocity{pull},
               collide{make_policy<Collision>(inputs), decltype(collide::viscosity)(inputs.fluids),
                       energy.map()},
               typename own::show{energy}, typename own::show_energy{energy.terms(), wall, energy.unit()}),
        stages(typename own::start_density{typename own::first_state(energy)},
               typename own::start_velocity{pull}, typename own::template start<Forcing>{}),
        stages(typename own::template at_faces<Mixing>{
            {inputs, {energy.map(), decltype(collide::viscosity)(inputs.fluids)}}, energy, inputs.faces})};
  }
};

}  // namespace flow
}  // namespace meniscus
