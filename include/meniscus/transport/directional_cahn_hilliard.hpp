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
#include <meniscus/forcing/he.hpp>
#include <meniscus/stencil/directional.hpp>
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
  struct equilibria : pairs_field<L, sets> {
    static constexpr std::string_view name = "phase equilibria";
  };
  /// See `take_gains`.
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

    auto operator()(auto& cell) const {
      const auto near = wetting::around(cell, fractions{});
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

  struct take_diffusion {
    using reads = field_list<within<1, exchange>>;
    using writes = field_list<diffusion>;
    matrix half_mobility;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto laplacians = stencil::laplacians<Stencil, L>(cell.around(exchange{}));
      cell.set(diffusion{},
               generate<sets>([&](auto k) { return dot(broadcast<V, sets>(half_mobility[k]), laplacians); }));
    }
  };

  using source_reads =
      joined<field_list<within<reach, fractions>, within<reach, fields::pressure>, fields::density, exchange>,
             typename outer_force<d>::reads>;

  /// The differences in the source of each set. `difference(near, step)` takes them of one field, and `force`
  /// is weighted as that weights a constant slope.
  template <class Cell, class Difference, value V>
  static auto slopes(const Cell& cell, const Difference& difference, const vec<V, d>& force) {
    const auto c = cell.around(fractions{});
    const auto p = cell.around(fields::pressure{});
    const auto a = cell[exchange{}];
    const V three_over_density = 3.0 / cell[fields::density{}];
    vec<vec<pair_parts<V>, L::size / 2>, sets> result;
    for_each_pair<L>([&](auto i) {
      const auto own = generate<sets>([&](auto k) { return difference(entry(c, k), toward<L, i>); });
      pair_parts<V> excess = difference(p, toward<L, i>);
      excess.odd -= along<L, i>(force);
      unroll<sets>([&](auto k) { excess.even -= a[k] * own[k].even, excess.odd -= a[k] * own[k].odd; });
      unroll<sets>([&](auto k) {
        const V share = three_over_density * c.centre()[k];
        result[k][i / 2] = {own[k].even - share * excess.even, own[k].odd - share * excess.odd};
      });
    });
    return result;
  }

  /// Γ (base + (e - u)·slope). The result refers to `slope`.
  template <value V>
  static auto carried(const V& base, const vec<pair_parts<V>, L::size / 2>& slope, const vec<V, d>& u) {
    return he_source<L>(
        u, [&slope](auto i) { return slope[i / 2]; }, dot(u, gradient_of<L>(slope)), base);
  }

  /// Γ at the velocity `u`, for one lattice velocity.
  template <int Direction, value V>
  static V shape_along(const vec<V, d>& u) {
    constexpr double w = L::weight[Direction];
    if constexpr (Direction == 0) {
      return w - 1.5 * w * dot(u, u);
    } else {
      const V cu = along<L, Direction>(u);
      return w - 1.5 * w * dot(u, u) + cu * (3 * w + 4.5 * w * cu);
    }
  }

  /// The source, and under `IsBgk` ω times the equilibrium too. The two have the same shape, so their
  /// differences are added before they are expanded.
  template <conservation::policy Conservation, bool IsBgk>
  struct take_gains {
    using reads =
        joined<source_reads, field_list<within<1, velocity>, within<1, diffusion>, fields::viscous_rate>>;
    using writes = field_list<gains, totals>;
    outer_force<d> outer;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const V omega = IsBgk ? cell[fields::viscous_rate{}] : V(0.0);
      const auto blended = [&](const auto& near, auto step) {
        const auto [even, odd] = Stencil::along(near, step);
        return pair_parts<V>{even, odd - 0.25 * omega * (near(step) - near(-step))};
      };
      const auto slope = slopes(cell, blended, (1.0 - 0.5 * omega) * outer(cell));
      const auto c = cell.around(fractions{});
      const auto spread = cell.around(diffusion{});
      // A population that bounces back arrives in its own cell, against its direction.
      const auto u = cell.around(velocity{}, [] { return [](auto, const auto& image) { return -image; }; });
      const auto shape = advected<L>(V(1.0), V(1.0), u.centre());

      const auto source = generate<sets>(
          [&](int k) { return carried(omega * c.centre()[k] + spread.centre()[k], slope[k], u.centre()); });
      vec<V, sets> total = (1.0 + shape_along<0>(u.centre())) * spread.centre();
      for_each_pair<L>([&](auto i) {
        const auto forth = shape_along<i>(u(toward<L, i>)) * spread(toward<L, i>),
                   back = shape_along<i + 1>(u(toward<L, i + 1>)) * spread(toward<L, i + 1>);
        unroll<sets>([&](auto k) {
          const auto [even, odd] = source[k](i);
          if constexpr (Conservation::is_exact)
            total[k] += 2 * L::weight[i] * Stencil::along(entry(c, k), toward<L, i>).even;
          else
            total[k] += 2.0 * shape(i).even * slope[k][i / 2].even;
          total[k] = in_order(total[k] + (forth[k] + back[k]));
          cell.set(gains{}, k * (L::size - 1) + i - 1, even + 0.5 * (forth[k] + back[k]));
          cell.set(gains{}, k * (L::size - 1) + i, odd + 0.5 * (forth[k] - back[k]));
        });
      });
      cell.set(totals{}, generate<sets>([&](auto k) { return c.centre()[k] + total[k]; }));
    }
  };

  /// Sets `Field` to the equilibrium less half the central source.
  template <field_tag Field>
  struct take_equilibria {
    using reads = joined<source_reads, field_list<velocity>>;
    using writes = field_list<Field>;
    outer_force<d> outer;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto half_off = [](const auto& near, auto step) {
        return pair_parts<V>{V(0.0), -0.5 * stencil::central::along(near, step).odd};
      };
      const auto slope = slopes(cell, half_off, V(-0.5) * outer(cell));
      unroll<sets>([&](int k) {
        set_pairs<L>(cell, Field{}, k, carried(cell[fractions{}][k], slope[k], cell[velocity{}]));
      });
    }
  };

  template <collision::policy Collision>
  struct collide {
    using reads = field_list<h, equilibria, gains, totals, fields::viscous_rate>;
    using writes = field_list<h>;
    Collision collision;

    void operator()(auto& cell) const {
      unroll<sets>([&](auto k) {
        collision.template relax<L>(
            cell.populations(h{}, k), cell[totals{}][k],
            collision::towards{pairs_in<L>(cell, equilibria{}, k), pairs_in<L>(cell, gains{}, k)},
            collision::diffusive<value_of<decltype(cell)>>{cell[fields::viscous_rate{}]});
      });
    }
  };

  /// h* = (1 - ω) h + `gains`.
  struct collide_bgk {
    using reads = field_list<h, gains, totals, fields::viscous_rate>;
    using writes = field_list<h>;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const V kept = 0.5 - 0.5 * cell[fields::viscous_rate{}];
      unroll<sets>([&](auto k) {
        const auto f = cell.populations(h{}, k);
        const auto gain = pairs_in<L>(cell, gains{}, k);
        collision::stream_pairs<L>(f, cell[totals{}][k], [&](auto i) {
          const auto [even, odd] = gain(i);
          return pair_parts<V>{kept * (f[i] + f[i + 1]) + even, kept * (f[i] - f[i + 1]) + odd};
        });
      });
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

  struct start_gains {
    using reads = typename take_equilibria<gains>::reads;
    using writes = field_list<gains, totals>;
    take_equilibria<gains> equilibrium;

    void operator()(auto& cell) const {
      equilibrium(cell);
      cell.set(totals{}, all_but_last(cell[fractions{}]));
    }
  };

  struct start {
    using reads = field_list<gains, totals>;
    using writes = field_list<h>;
    void operator()(auto& cell) const {
      unroll<sets>([&](auto k) {
        cell.populations(h{}, k).assign(expand<L>(cell[totals{}][k], pairs_in<L>(cell, gains{}, k)));
      });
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

  /// The mobility at which the shortest wave in a pure phase starts to grow, at a viscosity of 1/6.
  static double largest_mobility(const Energy& energy, double width) {
    constexpr double shortest = L::size == 27 ? 52.0 / 9 : L::size == 15 ? 28.0 / 3 : 16.0 / 3;  // Of ∇².
    double stiffest = 0;
    for (int k = 0; k < n * n; ++k) {
      const int i = k / n, j = k % n;
      if (i == j) continue;
      vec<double, n> swap{};
      swap[i] = 1, swap[j] = -1;
      stiffest = std::max(stiffest, energy::curvature(energy, i, j) / dot(swap, energy.stiffness(swap)));
    }
    const double wave = std::min(shortest, 8.0);  // Beyond that the two halves of the diffusion cancel more.
    return 16 / (width * width * (1 - wave / 12) * wave * (stiffest + wave));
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
/// limit if that is less. The populations relax at the rate of the flow: at any other rate, a checkerboard
/// pattern grows in a light fluid.
template <conservation::policy Conservation, class Collision = fused_bgk>
requires std::same_as<Collision, fused_bgk> || collision::policy<Collision>
struct directional_cahn_hilliard {
  using role = directional_role;
  static constexpr std::string_view name = "directional_cahn_hilliard";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& energy) {
    using own = detail::directional_transport<Setting>;
    using fractions = typename own::fractions;
    const double width = inputs.fluids.interface_width, limit = own::largest_mobility(energy, width);
    const double mobility = inputs.fluids.mobility.value_or(std::min(0.02, limit / 2));
    if (mobility >= limit)
      detail::refuse(
          "mobility is {:.4g}, past the stability limit {:.4g} for an interface width of {}; lower it",
          mobility, limit, width);
    inputs.fluids.mobility = mobility;
    inputs.traits.solubility = energy::solubilities(energy, inputs.fluids);

    const detail::outer_force<own::d> outer(inputs);
    constexpr bool is_bgk = std::same_as<Collision, fused_bgk>;
    const auto colliding = [&] {
      if constexpr (is_bgk)
        return stages(typename own::collide_bgk{});
      else
        return stages(typename own::template take_equilibria<typename own::equilibria>{outer},
                      typename own::template collide<Collision>{make_policy<Collision>(inputs)});
    };
    using boost::hana::concat;
    return stage_set{
        concat(
            concat(
                stages(detail::sum_fractions<typename own::h, fractions, typename Setting::lattice_type>{},
                       typename own::take_exchange{{energy}},
                       typename own::take_diffusion{mobility * width * width / 16 * own::compliance(energy)},
                       typename own::template take_gains<Conservation, is_bgk>{outer}),
                colliding()),
            stages(typename own::show{{energy}})),
        stages(detail::start_fractions<own::n, fractions>{}, typename own::start_gains{{outer}},
               typename own::start{}),
        stages(boundary::links<typename own::h, detail::carried_fractions<fractions>>(inputs, {}))};
  }
};

}  // namespace transport
}  // namespace meniscus
