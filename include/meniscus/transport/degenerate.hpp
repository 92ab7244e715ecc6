#pragma once
/// Cahn-Hilliard transport of any number of phases (Dong 2018), in the scheme of Yuan, Shi, Zhan and Chai
/// (2022):
///
///     ∂c_i/∂t + ∇·(c_i u) = -∇·j_i,    j_i = -m0 c_i² Σ_j c_j² ∇(μ_i - μ_j).
///
/// c_i is the volume fraction of phase i, μ_i its chemical potential and j_i its diffusive flux. u is the
/// velocity and m0 the mobility. The flux of a phase vanishes with its fraction, so an absent phase stays
/// absent. τ is the relaxation time, and e a lattice velocity of weight w.

#include <meniscus/boundary/extrapolation.hpp>
#include <meniscus/boundary/faces.hpp>
#include <meniscus/boundary/wall_stencil.hpp>
#include <meniscus/boundary/wetting.hpp>
#include <meniscus/collision/trt.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/equation/remainder.hpp>
#include <meniscus/transport/coupled_collision.hpp>
#include <meniscus/transport/flux_form.hpp>
#include <meniscus/transport/fraction_gradient.hpp>

namespace meniscus {
namespace detail {

/// Lists of n - 1 entries leave out the remainder.
template <model_setting Setting, flux_form::policy Form, bool MatchesFaces>
struct degenerate_transport {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  static constexpr int d = L::dimensions, n = Setting::phases;
  using wetting = boundary::wetting<d, n>;
  using velocity = fields::velocity<d>;
  using fractions = fields::fractions<n>;
  using exchange = fields::exchange_potentials<n>;
  using fractions_nearby = joined<field_list<within<Stencil::radius, fractions>>, typename wetting::reads>;

  struct f : population_field<L, n - 1, Setting::stores> {
    static constexpr std::string_view name = "phase populations";
  };
  /// c_i - `laplacian_share` ∇²c_i, whose gradient enters the sources; see `fraction_gradient`.
  struct profile : list_field<n - 1> {
    static constexpr std::string_view name = "fraction profiles";
  };
  /// The first moment of the equilibrium, less c_i u.
  struct drift : list_field<n - 1, vector_field<d>> {
    static constexpr std::string_view name = "phase drift";
  };
  struct last_flux : list_field<n - 1, vector_field<d, lifetime::kept>> {
    static constexpr std::string_view name = "last phase flux";
    static constexpr quantity unit = quantity::velocity;
  };
  using kept = std::conditional_t<Form::cancels_inertia, field_list<last_flux>, field_list<>>;

  /// Σ weights_i x_i, for numbers or vectors x.
  template <value V, class Entry>
  static Entry weighted(const vec<V, n - 1>& weights, const vec<Entry, n - 1>& x) {
    return sum(generate<n - 1>([&](auto i) { return weights[i] * x[i]; }));
  }

  /// scale c_i² Σ_j c_j² (x_i - x_j), for numbers or vectors x of which the remainder's is zero.
  template <value V, class Entry>
  static vec<Entry, n - 1> mobility_times(double scale, const vec<V, n>& c, const vec<Entry, n - 1>& x) {
    const auto square = generate<n>([&](auto i) { return c[i] * c[i]; });
    const Entry mean = weighted(all_but_last(square), x);
    return generate<n - 1>([&](auto i) { return scale * square[i] * (sum(square) * x[i] - mean); });
  }

  /// Multiplies a list by τ - 1/2 or, with a relaxation matrix λ, by λ⁻¹ - I/2.
  struct lag {
    double diagonal;
    double coupling = 0;  ///< 3 m0 / κ.

    template <value V, class Entry>
    vec<Entry, n - 1> operator()([[maybe_unused]] const vec<V, n>& c, const vec<Entry, n - 1>& x) const {
      if constexpr (flux_form::couples_phases<Form>)
        return V(diagonal) * x + mobility_times(coupling, c, x);
      else
        return V(diagonal) * x;
    }
  };

  template <class Cell>
  static auto laplacians(const Cell& cell, const boundary::wall_attraction& attraction) {
    const auto near = wetting::around(cell, fractions{}, attraction);
    auto found = generate<n - 1>([&](auto i) { return Stencil::template laplacian<L>(entry(near, i)); });
    if constexpr (MatchesFaces && Cell::may_touch_solid)
      unroll<d>([&, missing = boundary::missing_along_wall<L>(cell)](auto a) {
        constexpr auto step = unit_step<a>;
        found += missing[a] * all_but_last(near(step) - near.centre() + (near(-step) - near.centre()));
      });
    return found;
  }

  /// A function that makes up for the links into a wall, in gradients along it.
  template <class Cell, value V = value_of<Cell>>
  static auto lengthening([[maybe_unused]] const Cell& cell) {
    if constexpr (MatchesFaces && Cell::may_touch_solid) {
      const auto factor = generate<d>(
          [missing = boundary::missing_along_wall<L>(cell)](auto a) { return 1.0 / (1.0 - missing[a]); });
      return [factor](vec<vec<V, d>, n - 1> slopes) {
        unroll<(n - 1) * d>([&](auto k) { slopes[k / d][k % d] *= factor[k % d]; });
        return slopes;
      };
    } else {
      return [](const vec<vec<V, d>, n - 1>& slopes) { return slopes; };
    }
  }

  struct take_exchange {
    using reads = fractions_nearby;
    using writes = field_list<exchange, profile>;
    typename Setting::energy_type energy;
    double laplacian_share;
    boundary::wall_attraction attraction;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto c = cell[fractions{}];
      const auto laplacian = laplacians(cell, attraction);
      const auto mu = energy::potentials(energy, c, all_differences(laplacian));
      cell.set(exchange{}, against_last(mu));
      cell.set(profile{}, all_but_last(c) - V(laplacian_share) * laplacian);
    }
  };

  /// The paper cancels the diffusion of its lattice with the source (1 - 1/(2τ)) w e·∇c_i. That equals adding
  /// `antidiffusion` ∇c_i = (τ - 1/2) ∇c_i / 3 to the first moment of the equilibrium, which is done here.
  struct take_fluxes {
    using reads =
        joined<field_list<fractions, within<Stencil::radius, exchange>, within<Stencil::radius, profile>>,
               typename wetting::reads>;
    using writes = field_list<drift, fields::surface_force<d>, fields::diffusive_mass_flux<d>,
                              fields::mixture_density_gradient<d>>;
    vec<double, n - 1> density_contrast;  ///< Each density less that of the remainder.
    double mobility;
    boundary::wall_attraction attraction;
    lag antidiffusion;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto c = cell[fractions{}];
      const auto lengthened = lengthening(cell);
      const auto j =
          mobility_times(-mobility, c, lengthened(stencil::gradients<Stencil, L>(cell.around(exchange{}))));
      cell.set(fields::diffusive_mass_flux<d>{}, weighted(broadcast<V, n - 1>(density_contrast), j));
      const auto slopes = lengthened(stencil::gradients<Stencil, L>(cell.around(profile{}, [&] {
        return wetting::rule(cell, all_but_last(wetting::change(cell, c, attraction)));
      })));
      cell.set(fields::mixture_density_gradient<d>{},
               weighted(broadcast<V, n - 1>(density_contrast), slopes));
      cell.set(fields::surface_force<d>{}, weighted(cell[exchange{}], slopes));
      const auto correction = antidiffusion(c, slopes);
      cell.set(drift{}, generate<n - 1>([&](auto i) { return Form::drift(correction[i], j[i]); }));
    }
  };

  template <value V>
  struct target {
    V fraction, push;
    vec<V, d> flux;

    auto equilibrium() const { return blend(V(1.0), V(1.0)); }
    auto blend(const V& even, const V& odd) const {
      return [scaled = target{flux_form::rests_fraction<Form> ? V(0.0) : even * fraction, even * push,
                              odd * flux}](auto i) {
        return pair_parts<V>{L::weight[i] * Form::template level<L, i>(scaled.fraction, scaled.push),
                             3 * L::weight[i] * along<L, i>(scaled.flux)};
      };
    }
  };

  struct targets {
    using reads = field_list<fractions, exchange, drift, velocity>;
    double mobility, tau, kappa;

    static auto carried(auto& cell) {
      const auto c = cell[fractions{}];
      return generate<n - 1>([&, u = cell[velocity{}]](auto i) { return c[i] * u; });
    }
    template <value V>
    auto operator()(auto& cell, const vec<vec<V, d>, n - 1>& advected) const {
      const auto c = cell[fractions{}];
      const auto push = flux_form::couples_phases<Form>
                            ? V(kappa) * cell[exchange{}]
                            : mobility_times(3 * mobility / (tau - 0.5), c, cell[exchange{}]);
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
    lag lagging;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      auto advected = targets::carried(cell);
      if constexpr (Form::cancels_inertia) {
        const auto change = advected - cell[last_flux{}];
        cell.set(last_flux{}, advected);
        advected += lagging(cell[fractions{}], change);
      }
      const auto to = aim(cell, advected);
      if constexpr (flux_form::couples_phases<Form>) {
        relax_coupled(cell, f{}, to, generate<n - 1>([&](auto j) {
                        const auto unit = generate<n - 1>([&](auto i) { return V(i == j ? 1.0 : 0.0); });
                        return V(0.5) * unit + lagging(cell[fractions{}], unit);
                      }));
      } else {
        unroll<n - 1>([&](auto i) {
          relax_conserved<L>(collision, cell.populations(f{}, i), to[i].fraction, to[i],
                             collision::diffusive<V>{V(1 / aim.tau)});
        });
      }
    }
  };

  struct show {
    using reads = fractions_nearby;
    using writes = field_list<fields::potentials<n>, fields::free_energy>;
    typename Setting::energy_type energy;
    boundary::wall_attraction attraction;

    void operator()(auto& cell) const {
      const auto mu =
          energy::potentials(energy, cell[fractions{}], all_differences(laplacians(cell, attraction)));
      cell.set(fields::potentials<n>{}, mu);
      cell.set(fields::free_energy{}, energy::density(energy, cell[fractions{}], mu));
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
};

/// The largest tension times the interface width.
inline double stiffness_of(const mixture& fluids) {
  return *std::max_element(fluids.tension.begin(), fluids.tension.end()) * fluids.interface_width;
}

/// The κ of a relaxation matrix; 1 for the other forms, which have no use for it.
template <flux_form::policy Form>
double settle_kappa([[maybe_unused]] model_inputs& inputs) {
  if constexpr (flux_form::couples_phases<Form>) {
    const double kappa = inputs.native.take("kappa_phase", Form::usual_kappa / stiffness_of(inputs.fluids));
    if (kappa <= 0) refuse("kappa_phase is {}; it must be positive", kappa);
    return kappa;
  } else {
    return 1;
  }
}

/// Sets the mobility m0 if none is given, and returns τ. Refuses a combination of the two that is unstable.
template <flux_form::policy Form>
double settle_degenerate_mobility(model_inputs& inputs) {
  mixture& fluids = inputs.fluids;
  const double stiffness = stiffness_of(fluids);
  const std::optional<double> stated = fluids.mobility;
  const double tau = inputs.native.take(
      "tau_phase", Form::usual_tau(stated.value_or(Form::usual_rate / stiffness) * stiffness));
  if (tau <= 0.5) refuse("tau_phase is {}; it must be above 0.5", tau);
  const double limit = Form::largest_rate(tau) / stiffness;
  const double damping = (tau - 0.5) / (Form::usual_tau(Form::usual_rate) - 0.5);
  fluids.mobility = stated.value_or(Form::usual_rate / stiffness * std::min(damping, 1.0));
  if (*fluids.mobility > limit)
    refuse(
        "mobility is {:.4g}, past the stability limit {:.4g} for this tension, interface width and "
        "tau_phase; lower it or the tension",
        *fluids.mobility, limit);
  return tau;
}

inline void require_moderate_densities(const mixture& fluids, double largest_ratio) {
  const auto [least, most] = std::minmax_element(fluids.density.begin(), fluids.density.end());
  if (*most > largest_ratio * *least * (1 + 1e-9))
    refuse(
        "the density ratio is {:.4g}, beyond the {} that this scheme of the N-phase model reaches; the "
        "Allen-Cahn model takes 1000",
        *most / *least, largest_ratio);
}

}  // namespace detail

namespace transport {

/// For use with `flow::momentum_based`. The mobility is m0. The coefficient `tau_phase` sets no diffusivity:
/// the nearer it is to 1/2, the less the lattice smears interfaces, and the less it damps noise.
template <collision::policy Collision, flux_form::policy Form = flux_form::first_moment,
          fraction_gradient::policy Gradient = fraction_gradient::compensated,
          faces::policy Faces = faces::plain>
struct degenerate {
  static constexpr std::string_view name = "degenerate";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::degenerate_transport<
        detail::storing<Setting, collision::stores<Collision, collision::diffusive>>, Form,
        faces::are_matched<Faces>>;
    using fractions = typename own::fractions;
    static_assert(
        !flux_form::couples_phases<Form> || std::same_as<Collision, collision::bgk> ||
            std::same_as<Collision, collision::damped_bgk>,
        "flux_form::relaxation_matrix is a collision itself: leave that of the phases as the alias has it");
    detail::require_moderate_densities(inputs.fluids, Gradient::largest_density_ratio);
    const double tau = detail::settle_degenerate_mobility<Form>(inputs), mobility = *inputs.fluids.mobility;
    const double kappa = detail::settle_kappa<Form>(inputs), spread = flux_form::rests_fraction<Form> ? 0 : 1;
    const typename own::lag lag{tau - 0.5, 3 * mobility / kappa};
    const std::vector<double>& density = inputs.fluids.density;
    const auto density_contrast = generate<own::n - 1>([&](int i) { return density[i] - density.back(); });
    const boundary::wall_attraction attraction(inputs);
    // The populations start with half the source taken off, which is an antidiffusion of -1/6.
    return stage_set{
        stages(detail::sum_fractions<typename own::f, fractions, typename Setting::lattice_type>{},
               typename own::take_exchange{energy, Gradient::laplacian_share, attraction},
               typename own::take_fluxes{
                   density_contrast, mobility, attraction, {spread * lag.diagonal / 3, lag.coupling / 3}},
               typename own::template collide<Collision>{
                   make_policy<Collision>(inputs), {mobility, tau, kappa}, lag},
               typename own::show{energy, attraction}),
        stages(detail::start_fractions<own::n, fractions>{},
               typename own::take_fluxes{density_contrast, mobility, attraction, {-spread / 6}},
               typename own::start{{mobility, tau, kappa}}),
        stages(boundary::links<typename own::f, detail::carried_fractions<fractions>>(
            boundary::bouncing(inputs), {}, faces::are_matched<Faces>))};
  }
};

}  // namespace transport
}  // namespace meniscus
