#pragma once
/// Cahn-Hilliard transport of all phases but the last, with advection and diffusion as sources along each
/// link (Lee and Liu 2010; Abadi, Fakhari and Rahimian 2018):
///
///     ∂c_i/∂t + ∇·(c_i u) = M ∇²m_i,    h_eq = Γ c_i,    S = Γ (e - u)·[∇c_i - 3 c_i (∇p - F)/ρ].
///
/// c_i is a volume fraction and M the mobility. m is the list of exchange potentials times the inverse of the
/// energy's stiffness matrix, so that every fraction diffuses alike and an absent phase stays absent. h_eq is
/// the equilibrium and S the advective source, for the lattice velocity e. Γ is the equilibrium of a unit
/// density. u, p, ρ and F are the velocity, pressure, density and force of `flow::pressure_evolution`. Half
/// the diffusion is added where a population leaves, and half where it arrives.

#include <meniscus/boundary/links.hpp>
#include <meniscus/boundary/wetting.hpp>
#include <meniscus/collision/collision.hpp>
#include <meniscus/equation/equation.hpp>
#include <meniscus/equation/link_sources.hpp>
#include <meniscus/equation/remainder.hpp>
#include <meniscus/transport/conservation.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct directional_transport {
  using L = typename Setting::lattice_type;
  using Stencil = typename Setting::stencil_type;
  using Energy = typename Setting::energy_type;
  static constexpr int d = L::dimensions, n = Setting::phases, sets = n - 1, reach = Stencil::radius;
  using wetting = boundary::wetting<d, n>;
  using velocity = fields::velocity<d>;
  using fractions = fields::fractions<n>;
  using exchange = fields::exchange_potentials<n>;
  using matrix = vec<vec<double, sets>, sets>;

  struct h : population_field<L, sets> {
    static constexpr std::string_view name = "phase populations";
  };
  /// Half of M ∇²m.
  struct diffusion : list_field<sets> {
    static constexpr std::string_view name = "half the diffusion";
  };
  /// That times 1 - 1.5 u·u, which is the part of Γ/w that all directions share.
  struct even_diffusion : list_field<sets> {
    static constexpr std::string_view name = "isotropic part of half the diffusion";
  };
  /// The `link_terms` of each kind.
  struct equilibria : pairs_field<L, sets> {
    static constexpr std::string_view name = "phase equilibria";
  };
  struct gains : pairs_field<L, sets> {
    static constexpr std::string_view name = "phase gains";
  };
  /// The sum of the populations after the collision.
  struct totals : list_field<sets> {
    static constexpr std::string_view name = "phase totals";
  };

  /// The chemical potentials, which alone impose the contact angle. All other differences use the plain
  /// mirror image in a wall, which follows the path of a population that bounces back.
  struct potentials {
    using reads = joined<field_list<within<1, fractions>>, typename wetting::reads>;
    Energy energy;
    boundary::wall_attraction attraction;

    auto operator()(auto& cell) const {
      const auto near = wetting::around(cell, fractions{}, attraction);
      const auto laplacians =
          generate<sets>([&](auto k) { return Stencil::template laplacian<L>(entry(near, k)); });
      return energy::potentials(energy, cell[fractions{}], all_differences(laplacians));
    }
  };

  struct take_exchange {
    using reads = typename potentials::reads;
    using writes = field_list<exchange>;
    potentials mu;
    void operator()(auto& cell) const { cell.set(exchange{}, against_last(mu(cell))); }
  };

  /// In the bulk, W²/16 times m is the fraction itself, and at equilibrium it is uniform.
  struct take_dissolved {
    using reads = field_list<exchange>;
    using writes = field_list<fields::dissolved<n>>;
    matrix compliance;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      cell.set(fields::dissolved<n>{}, all_differences(generate<sets>([&](auto k) {
                 return dot(broadcast<V, sets>(compliance[k]), cell[exchange{}]);
               })));
    }
  };

  struct take_diffusion {
    using reads = field_list<within<1, exchange>, velocity>;
    using writes = field_list<diffusion, even_diffusion>;
    matrix half_mobility;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto laplacians = stencil::laplacians<Stencil, L>(cell.around(exchange{}));
      const auto half =
          generate<sets>([&](auto k) { return dot(broadcast<V, sets>(half_mobility[k]), laplacians); });
      cell.set(diffusion{}, half);
      cell.set(even_diffusion{}, (1.0 - 1.5 * dot(cell[velocity{}], cell[velocity{}])) * half);
    }
  };

  /// The terms are Γ e·[∇c - 3 c (∇p - F)/ρ] and the diffusion on arrival, which differ from link to link,
  /// and a rest that has the shape of Γ.
  template <link_terms Terms, conservation::policy Conservation>
  struct take_terms {
    static constexpr bool has_source = Terms != link_terms::equilibrium;
    using terms = std::conditional_t<has_source, gains, equilibria>;
    template <class... Fields>
    using for_source = std::conditional_t<has_source, field_list<Fields...>, field_list<>>;
    using reads = joined<field_list<within<reach, fractions>, within<reach, fields::pressure>,
                                    fields::density, exchange, velocity>,
                         typename outer_force<d>::reads, term_reads<Terms>,
                         for_source<within<1, velocity>, within<1, diffusion>, within<1, even_diffusion>>>;
    using writes = joined<field_list<terms>, for_source<totals>>;
    outer_force<d> outer;

    /// The diffusion that the population of this direction gains where it arrives, over its weight w.
    template <int Direction, class Cell>
    static auto on_arrival(const Cell& cell) {
      // A population that bounces back arrives in its own cell, against its direction.
      const auto u = cell.around(velocity{}, [] { return [](auto, const auto& image) { return -image; }; });
      constexpr auto step = toward<L, Direction>;
      const auto speed = along<L, Direction>(u(step));
      return cell.around(even_diffusion{})(step) +
             speed * (3.0 + 4.5 * speed) * cell.around(diffusion{})(step);
    }

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const term_weights<Terms, Stencil, V> weights(cell);
      const auto u = cell[velocity{}], force = weights.of_slope() * outer(cell);
      const auto c = cell.around(fractions{});
      const auto p = cell.around(fields::pressure{});
      const auto shape = advected<L>(V(1.0), V(1.0), u);
      const auto a = cell[exchange{}], share = -3.0 / cell[fields::density{}] * all_but_last(c.centre());
      auto base = weights.of_equilibrium * all_but_last(c.centre()), added = filled<V, sets>(V(0.0));
      if constexpr (has_source)
        base += cell[diffusion{}], added = cell[diffusion{}] + V(L::weight[0]) * cell[even_diffusion{}];
      for_each_pair<L>([&](auto i) {
        const auto own = generate<sets>([&](auto k) { return weights.along(entry(c, k), toward<L, i>); });
        pair_parts<V> excess = weights.along(p, toward<L, i>);
        excess.odd -= along<L, i>(force);
        unroll<sets>([&](auto k) { excess = add_scaled(excess, -a[k], own[k]); });
        unroll<sets>([&, gamma = shape(i)](auto k) {
          const pair_parts<V> slope = add_scaled(own[k], share[k], excess);
          pair_parts<V> found = product(gamma, slope);
          base[k] = in_order(base[k] - 2.0 * gamma.odd * slope.odd);
          if constexpr (has_source) {
            const V forth = on_arrival<i>(cell)[k], back = on_arrival<i + 1>(cell)[k];
            found = add_scaled(found, V(0.5 * L::weight[i]), {forth + back, forth - back});
            added[k] = in_order(
                added[k] + L::weight[i] * (forth + back) +
                (Conservation::is_exact ? 2 * L::weight[i] * own[k].even : 2.0 * gamma.even * slope.even));
          }
          set_pair<L>(cell, terms{}, k, i, found);
        });
      });
      unroll<sets>([&](auto k) { add_pairs<L>(cell, terms{}, k, advected<L>(base[k], base[k], u)); });
      if constexpr (has_source) cell.set(totals{}, all_but_last(c.centre()) + added);
    }
  };

  struct show {
    using reads = typename potentials::reads;
    using writes = field_list<fields::potentials<n>, fields::free_energy>;
    potentials mu;

    void operator()(auto& cell) const {
      const auto all = mu(cell);
      cell.set(fields::potentials<n>{}, all);
      cell.set(fields::free_energy{}, energy::density(mu.energy, cell[fractions{}], all));
    }
  };

  /// The inverse of the stiffness, as it acts on the transported fractions.
  static matrix compliance(const Energy& energy) {
    const matrix k = generate<sets>([&](int i) {
      vec<double, sets> unit{};
      unit[i] = 1;
      return against_last(energy.stiffness(all_differences(unit)));
    });
    if constexpr (sets == 1) {
      return {{{1 / k[0][0]}}};
    } else {
      static_assert(sets == 2, "this transport takes two or three fluids: use the N-phase model for more");
      return 1 / (k[0][0] * k[1][1] - k[0][1] * k[1][0]) * matrix{{{k[1][1], -k[0][1]}, {-k[1][0], k[0][0]}}};
    }
  }

  /// The largest eigenvalue of the bulk energy's Hessian over the stiffness, at the fractions `c`.
  static double steepness(const Energy& energy, const vec<double, n>& c) {
    constexpr double step = 1e-5;
    const matrix rows = generate<sets>([&, inverse = compliance(energy)](int i) {
      vec<double, n> change{};
      change[i] = step, change[sets] = -step;
      const auto bend = 0.5 / step * against_last(energy.slope(c + change) - energy.slope(c - change));
      return generate<sets>([&](int k) { return dot(inverse[k], bend); });
    });
    if constexpr (sets == 1) {
      return rows[0][0];
    } else {
      const double half_gap = (rows[0][0] - rows[1][1]) / 2;
      return rows[1][1] + half_gap + std::sqrt(std::max(half_gap * half_gap + rows[0][1] * rows[1][0], 0.0));
    }
  }

  /// The largest `steepness` where two phases are mixed. Near the edge of the admissible tensions it is far
  /// above that of a pure phase, for a trace of the third.
  static double steepest_mixed(const Energy& energy) {
    double steepest = 0;
    for (int i = 0; i < n; ++i) {
      vec<double, n> c{};
      c[i] = c[(i + 1) % n] = 0.5;
      steepest = std::max(steepest, steepness(energy, c));
    }
    return steepest;
  }

  /// The same in a pure phase, as one other replaces it.
  static double steepest_pure(const Energy& energy) {
    double steepest = 0;
    for (int k = 0; k < n * n; ++k) {
      const int i = k / n, j = k % n;
      if (i == j) continue;
      vec<double, n> swap{};
      swap[i] = 1, swap[j] = -1;
      steepest = std::max(steepest, energy::curvature(energy, i, j) / dot(swap, energy.stiffness(swap)));
    }
    return steepest;
  }

  /// The mobility at which the shortest wave starts to grow, at that steepness and a viscosity of 1/6.
  static double largest_mobility(double steepest, double width) {
    constexpr double shortest = L::size == 27 ? 52.0 / 9 : L::size == 15 ? 28.0 / 3 : 16.0 / 3;  // Of ∇².
    const double wave = std::min(shortest, 8.0);  // Beyond that the two halves of the diffusion cancel more.
    return 16 / (width * width * (1 - wave / 12) * wave * (steepest + wave));
  }
};

}  // namespace detail

namespace transport {

/// The default collision of `directional_cahn_hilliard`: BGK, merged with the source, which saves a pass over
/// the differences. It has no `role` and no `name`, so `Model::with` and `Model::policies()` leave it out.
struct fused_bgk {};

/// The role of `directional_cahn_hilliard`, so that `Model::with` swaps it for one with another collision.
struct directional_role {};

/// For two or three fluids, with `flow::pressure_evolution`. The mobility is 6 M / W, the figure that Abadi,
/// Fakhari and Rahimian quote; m is scaled to hold -(3/4) W ∇²c. Its default is 0.02, or half the stability
/// limit in a pure phase or in an interface if that is less. The populations relax at the rate of the flow:
/// at any other rate, a checkerboard pattern grows in a light fluid.
template <conservation::policy Conservation, class Collision = fused_bgk>
requires std::same_as<Collision, fused_bgk> || collision::policy<Collision>
struct directional_cahn_hilliard {
  using role = directional_role;
  static constexpr std::string_view name = "directional_cahn_hilliard";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::directional_transport<Setting>;
    using fractions = typename own::fractions;
    const double width = inputs.fluids.interface_width,
                 limit = own::largest_mobility(own::steepest_pure(energy), width);
    const double mixed_limit = own::largest_mobility(std::max(own::steepest_mixed(energy), 0.0), width);
    const double mobility = inputs.fluids.mobility.value_or(std::min({0.02, limit / 2, mixed_limit / 2}));
    if (mobility >= limit)
      detail::refuse(
          "mobility is {:.4g}, past the stability limit {:.4g} for an interface width of {}; lower it",
          mobility, limit, width);
    inputs.fluids.mobility = mobility;
    inputs.traits.solubility = energy::solubilities(energy, inputs.fluids);

    const detail::outer_force<own::d> outer(inputs);
    const typename own::potentials mu{energy, boundary::wall_attraction(inputs)};
    const typename own::matrix compliance = width * width / 16 * own::compliance(energy);
    using h = typename own::h;
    const auto colliding = [&] {
      if constexpr (std::same_as<Collision, fused_bgk>)
        return stages(typename own::template take_terms<detail::link_terms::bgk, Conservation>{outer},
                      detail::collide_with_gains<h, typename own::gains, typename own::totals>{});
      else
        return stages(typename own::template take_terms<detail::link_terms::source, Conservation>{outer},
                      detail::collide_along_links<h, typename own::equilibria, typename own::gains,
                                                  typename own::totals, Collision, collision::diffusive>{
                          make_policy<Collision>(inputs)});
    };
    return stage_set{
        boost::hana::concat(
            stages(detail::sum_fractions<h, fractions, typename Setting::lattice_type>{},
                   typename own::take_exchange{mu}, typename own::take_diffusion{mobility * compliance},
                   typename own::take_dissolved{compliance},
                   typename own::template take_terms<detail::link_terms::equilibrium, Conservation>{outer},
                   typename own::show{mu}),
            colliding()),
        stages(detail::start_fractions<own::n, fractions>{},
               detail::start_along_links<h, typename own::equilibria, fractions>{}),
        stages(boundary::links<typename own::h, detail::carried_fractions<fractions>>(inputs, {}))};
  }
};

}  // namespace transport
}  // namespace meniscus
