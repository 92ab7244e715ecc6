#pragma once
/// Cahn-Hilliard transport of any number of phases, with the flux j_i = -m0 c_i² Σ_j c_j² ∇(μ_i - μ_j) of
/// Dong (2018), in the scheme of Yuan, Shi, Zhan and Chai (2022). The mobility of a phase vanishes with it,
/// so an absent phase stays absent.

#include <meniscus/boundary/wetting.hpp>
#include <meniscus/flow/momentum_based.hpp>
#include <meniscus/transport/flux_form.hpp>

namespace meniscus {
namespace detail {

/// Lists of n - 1 entries leave out the remainder.
template <model_setting Setting, flux_form::policy Form>
struct degenerate_transport {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  static constexpr int d = L::dimensions, n = Setting::phases;
  using wetting = boundary::wetting<d, n>;
  using velocity = fields::velocity<d>;
  using fractions = fields::fractions<n>;
  using fractions_nearby = joined<field_list<within<Stencil::radius, fractions>>, typename wetting::reads>;

  struct f : population_field<L, n - 1> {
    static constexpr std::string_view name = "phase populations";
  };
  /// Each potential less that of the remainder. Forces and fluxes depend on nothing else.
  struct exchange : list_field<n - 1> {
    static constexpr std::string_view name = "exchange potentials";
  };
  /// What the first moment of the equilibrium holds besides c_i u.
  struct drift : list_field<n - 1, vector_field<d>> {
    static constexpr std::string_view name = "phase drift";
  };
  struct last_flux : list_field<n - 1, vector_field<d, lifetime::kept>> {
    static constexpr std::string_view name = "last phase flux";
  };
  using kept = std::conditional_t<Form::cancels_inertia, field_list<last_flux>, field_list<>>;

  /// Adds the remainder to a list whose entries add up to `total`.
  template <value V>
  static vec<V, n> completed(const vec<V, n - 1>& others, double total) {
    const V remainder = total - sum(others);
    return generate<n>([&](int i) { return i < n - 1 ? others[i] : remainder; });
  }

  /// scale c_i² Σ_j c_j² (x_i - x_j), for numbers or vectors x of which the remainder's is zero.
  template <value V, class Entry>
  static vec<Entry, n - 1> mobility_times(double scale, const vec<V, n>& c, const vec<Entry, n - 1>& x) {
    const auto square = generate<n>([&](auto i) { return c[i] * c[i]; });
    const Entry mean = sum(generate<n - 1>([&](auto i) { return square[i] * x[i]; }));
    return generate<n - 1>([&](auto i) { return scale * square[i] * (sum(square) * x[i] - mean); });
  }

  struct take_fractions {
    using reads = field_list<f>;
    using writes = field_list<fractions>;
    void operator()(auto& cell) const {
      const auto c =
          generate<n - 1>([&](auto i) { return zeroth_moment<L>(cell.populations(f{}, i).all()); });
      cell.set(fractions{}, completed(c, 1));
    }
  };

  struct take_exchange {
    using reads = fractions_nearby;
    using writes = field_list<exchange>;
    typename Setting::energy_type energy;

    auto potentials(auto& cell) const {
      const auto near = wetting::around(cell, fractions{});
      const auto laplacians =
          generate<n - 1>([&](auto i) { return Stencil::template laplacian<L>(entry(near, i)); });
      return energy::potentials(energy, cell[fractions{}], completed(laplacians, 0));
    }
    void operator()(auto& cell) const {
      const auto mu = potentials(cell);
      cell.set(exchange{}, generate<n - 1>([&](auto i) { return mu[i] - mu[n - 1]; }));
    }
  };

  /// The paper cancels the diffusion of its lattice with a source (1 - 1/2τ) w c·∇c_i. That has the shape of
  /// a flux, so it is the same to add `sharpening` ∇c_i = (τ - 1/2) ∇c_i / 3 to the flux of the equilibrium.
  struct take_fluxes {
    using reads = joined<fractions_nearby, field_list<within<Stencil::radius, exchange>>>;
    using writes = field_list<drift, fields::surface_force<d>, fields::diffusive_mass_flux<d>>;
    vec<double, n - 1> heavier;  ///< Each density less that of the remainder.
    double mobility, sharpening;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto j = mobility_times(-mobility, cell[fractions{}],
                                    stencil::gradients<Stencil, L>(cell.around(exchange{})));
      cell.set(fields::diffusive_mass_flux<d>{},
               sum(generate<n - 1>([&](auto i) { return V(heavier[i]) * j[i]; })));
      const auto near = wetting::around(cell, fractions{});
      const auto slopes =
          generate<n - 1>([&](auto i) { return Stencil::template gradient<L>(entry(near, i)); });
      const auto mu = cell[exchange{}];
      cell.set(fields::surface_force<d>{}, sum(generate<n - 1>([&](auto i) { return mu[i] * slopes[i]; })));
      cell.set(drift{},
               generate<n - 1>([&](auto i) { return Form::drift(V(sharpening) * slopes[i], j[i]); }));
    }
  };

  template <value V>
  struct target {
    V fraction, push;
    vec<V, d> flux;

    auto equilibrium() const { return blend(V(1.0), V(1.0)); }
    auto blend(const V& even, const V& odd) const {
      return [scaled = target{even * fraction, even * push, odd * flux}](auto i) {
        return pair_parts<V>{L::weight[i] * Form::template level<L, i>(scaled.fraction, scaled.push),
                             3 * L::weight[i] * along<L, i>(scaled.flux)};
      };
    }
  };

  struct targets {
    using reads = field_list<fractions, exchange, drift, velocity>;
    double mobility, tau;

    static auto carried(auto& cell) {
      const auto c = cell[fractions{}];
      return generate<n - 1>([&, u = cell[velocity{}]](auto i) { return c[i] * u; });
    }
    template <value V>
    auto operator()(auto& cell, const vec<vec<V, d>, n - 1>& advected) const {
      const auto c = cell[fractions{}];
      const auto push = mobility_times(3 * mobility / (tau - 0.5), c, cell[exchange{}]);
      const auto flux = advected + cell[drift{}];
      return generate<n - 1>([&](auto i) { return target<V>{c[i], push[i], flux[i]}; });
    }
  };

  template <collision::policy Collision>
  struct collide {
    using reads = joined<joined<field_list<f>, typename targets::reads>, kept>;
    using writes = joined<field_list<f>, kept>;
    Collision collision;
    targets aim;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      auto advected = targets::carried(cell);
      if constexpr (Form::cancels_inertia) {
        const auto change = advected - cell[last_flux{}];
        cell.set(last_flux{}, advected);
        advected += V(aim.tau - 0.5) * change;
      }
      const auto to = aim(cell, advected);
      unroll<n - 1>([&](auto i) {
        collision.template relax<L>(cell.populations(f{}, i), to[i].fraction, to[i],
                                    collision::diffusive<V>{V(1 / aim.tau)});
      });
    }
  };

  struct show {
    using reads = fractions_nearby;
    using writes = field_list<fields::potentials<n>, fields::free_energy>;
    take_exchange source;

    void operator()(auto& cell) const {
      const auto mu = source.potentials(cell);
      cell.set(fields::potentials<n>{}, mu);
      cell.set(fields::free_energy{}, energy::density(source.energy, cell[fractions{}], mu));
    }
  };

  struct start_fractions {
    using reads = field_list<fields::starting_fractions<n>>;
    using writes = field_list<fractions>;
    void operator()(auto& cell) const {
      const auto c = cell[fields::starting_fractions<n>{}];
      cell.set(fractions{}, completed(generate<n - 1>([&](auto i) { return c[i]; }), 1));
    }
  };

  struct start {
    using reads = typename targets::reads;
    using writes = joined<field_list<f>, kept>;
    targets aim;

    void operator()(auto& cell) const {
      const auto advected = targets::carried(cell);
      if constexpr (Form::cancels_inertia) cell.set(last_flux{}, advected);
      const auto to = aim(cell, advected);
      unroll<n - 1>(
          [&](auto i) { cell.populations(f{}, i).assign(expand<L>(to[i].fraction, to[i].equilibrium())); });
    }
  };

  struct at_links {
    using reads = field_list<fractions>;
    double carried(auto& cell, int set) const { return cell[fractions{}][set]; }
    double entering(auto& /*cell*/, int set, const std::vector<double>& composition) const {
      return composition[set];
    }
  };
};

/// Sets the mobility m0 if the user has not, and refuses one that is not stable.
template <flux_form::policy Form>
double settle_degenerate_mobility(mixture& fluids, double tau) {
  const double stiffness =
      *std::max_element(fluids.tension.begin(), fluids.tension.end()) * fluids.interface_width;
  fluids.mobility = fluids.mobility.value_or(Form::usual(tau) / stiffness);
  if (*fluids.mobility > Form::largest(tau) / stiffness)
    refuse(
        "mobility is {:.4g}, past the stability limit {:.4g} for this tension and interface width; lower it "
        "or "
        "the tension",
        *fluids.mobility, Form::largest(tau) / stiffness);
  return *fluids.mobility;
}

}  // namespace detail

namespace transport {

/// For use with `flow::momentum_based`. The mobility is m0. The coefficient `tau_phase` sets no diffusivity:
/// the nearer it is to 1/2, the less the lattice smears interfaces, and the less it damps noise.
template <collision::policy Collision, flux_form::policy Form = flux_form::first_moment>
struct degenerate {
  static constexpr std::string_view name = "degenerate";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::degenerate_transport<Setting, Form>;
    const double tau = inputs.native.take("tau_phase", 0.503);
    if (tau <= 0.5) detail::refuse("tau_phase is {}; it must be above 0.5", tau);
    const double mobility = detail::settle_degenerate_mobility<Form>(inputs.fluids, tau);
    const std::vector<double>& density = inputs.fluids.density;
    const auto heavier = generate<own::n - 1>([&](int i) { return density[i] - density.back(); });
    // The populations start with half the source taken off, which is a sharpening of -1/6.
    return stage_set{
        stages(typename own::take_fractions{}, typename own::take_exchange{energy},
               typename own::take_fluxes{heavier, mobility, (tau - 0.5) / 3},
               typename own::template collide<Collision>{make_policy<Collision>(inputs), {mobility, tau}},
               typename own::show{{energy}}),
        stages(typename own::start_fractions{}, typename own::take_fluxes{heavier, mobility, -1.0 / 6},
               typename own::start{{mobility, tau}}),
        stages(boundary::links<typename own::f, typename own::at_links>(inputs, {}))};
  }
};

}  // namespace transport
}  // namespace meniscus
