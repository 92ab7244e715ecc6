#pragma once
/// A pressure form for `flow::velocity_based` that uses only pressure differences, so that adding a constant
/// to the pressure has no effect at any density ratio.
///
/// Each cell stores its pressure P, and its populations f hold only the change of P in a step:
///
///     P = P_before + (ρ/3) Σ f,    f(x + e) = f*(x) + 3 w (P - P') (1/ρ + 1/ρ') / 2.
///
/// f* is the population after the collision, ρ the density, and e a lattice velocity of weight w. A prime
/// marks the neighbour at x + e. With one density this is the usual scheme.
///
/// The force Σ a_k ∇H_k of `capillary::curvature` is added to P - P' as Σ (a_k + a_k') (H_k' - H_k) / 2.
/// The pressure then balances a constant curvature on every link, at any density ratio.

#include <meniscus/flow/curvature.hpp>
#include <meniscus/flow/pressure_forms.hpp>
#include <meniscus/stencil/axis_central.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct linkwise_pressure : local_pressure<Setting> {
  using base = velocity_fields<Setting>;
  static constexpr int d = base::d;
  using typename base::f, typename base::L, typename base::level, typename base::velocity;

  struct last : scalar_field<lifetime::kept> {
    static constexpr std::string_view name = "last pressure";
  };
  /// The previous step's pressure P, and the zeroth moment Σ f.
  struct stored : list_field<2> {
    static constexpr std::string_view name = "stored pressure";
  };
  /// P and 1/ρ.
  struct node : list_field<2> {
    static constexpr std::string_view name = "pressure and volume";
  };
  /// (P - P') (1/ρ + 1/ρ') for each moving population.
  struct drops : list_field<L::size - 1> {
    static constexpr std::string_view name = "pressure drops";
  };
  /// P_before of the next step: P plus the advection terms of `take_drops`.
  struct next : scalar_field<> {
    static constexpr std::string_view name = "next pressure";
  };

  static constexpr bool takes_surface_force = Setting::has_capillary_pressures;
  using steps = fields::phase_steps<base::n>;
  using jumps = fields::half_jumps<base::n>;

  using collision_reads = field_list<drops, next>;
  static constexpr bool is_relative = true;
  using pressure_reads = field_list<node>;
  using level_reads = field_list<node>;
  using kept = field_list<last>;

  struct take_stored {
    static constexpr bool reads_sums_only = base::space::is_planar;
    using reads = joined<field_list<f, last>, typename base::space::reads>;
    using writes = field_list<stored>;
    void operator()(auto& cell) const { cell.set(stored{}, {cell[last{}], base::space::amount(cell, f{})}); }
  };

  struct take_node {
    using reads = field_list<stored, typename base::transported>;
    using writes = field_list<node>;
    mixing::density<base::n> density;

    void operator()(auto& cell) const {
      const auto rho = density(base::fractions(cell));
      const auto [before, sum] = cell[stored{}].values;
      cell.set(node{}, {before + 1.0 / 3 * rho * sum, 1.0 / rho});
    }
  };

  /// A light fluid is very compressible on the lattice: a pressure change of ρ/3 would double its volume. So
  /// its pressure is advected, and follows the ambient hydrostatic pressure, without compressing it. Both
  /// terms are weighted by 1 - ρ/ρ_max, so the heaviest fluid has neither, and stays free of divergence in a
  /// steady flow.
  struct take_drops {
    using reads = joined<field_list<within<1, node>, velocity, fields::ambient_density>,
                         std::conditional_t<takes_surface_force,
                                            field_list<within<1, jumps>, within<1, steps>>, field_list<>>>;
    using writes = field_list<drops, next>;
    static constexpr bool starts_loop = true;
    double heaviest;
    vec<double, d> hydrostatic_gravity;  ///< Gravity along the axes that are not periodic.
    double reference;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto near = cell.around(node{});
      const auto here = near.centre();
      const auto drop = generate<L::size - 1>([&](auto k) {
        const auto there = near(toward<L, k + 1>);
        V difference = here[0] - there[0];
        if constexpr (takes_surface_force)
          difference += dot(cell[jumps{}] + cell.around(jumps{})(toward<L, k + 1>),
                            cell.around(steps{})(toward<L, k + 1>) - cell[steps{}]);
        return difference * (here[1] + there[1]);
      });
      const auto ambient =
          (cell[fields::ambient_density{}] - reference) * broadcast<V, d>(hydrostatic_gravity);
      const V advected_share = 1.0 - 1.0 / (heaviest * here[1]);
      auto change = advected_share * (ambient - stencil::axis_central::gradient<L>(entry(near, 0)));
      // Laplace's jump moves with its interface in a heavy fluid too.
      if constexpr (takes_surface_force)
        unroll<base::n - 1>([&](auto k) {
          change -= (2.0 - 2.0 * advected_share) * cell[jumps{}][k] *
                    stencil::axis_central::gradient<L>(entry(cell.around(steps{}), k));
        });
      cell.set(drops{}, drop);
      cell.set(next{}, here[0] + dot(cell[velocity{}], change));
    }
  };

  /// `collision::slots` that add the pressure difference of each link to the population that leaves along it.
  template <value V, collision::slots<V> Slots>
  struct downhill {
    Slots plain;
    vec<V, L::size - 1> drop;

    V operator[](int i) const { return plain[i]; }
    auto moments() const { return plain.moments(); }
    void stream(int i, const V& population) const {
      plain.stream(i, i == 0 ? population : population + 1.5 * L::weight[i] * drop[i - 1]);
    }
  };

  take_node first;
  take_drops second;

  explicit linkwise_pressure(model_inputs& inputs)
      : local_pressure<Setting>(inputs),
        first{mixing::density<base::n>(inputs.fluids)},
        second{*std::max_element(inputs.fluids.density.begin(), inputs.fluids.density.end()),
               generate<d>([&](int a) { return inputs.faces[2 * a].is_periodic ? 0 : inputs.gravity[a]; }),
               inputs.reference_density.value_or(0)} {
    inputs.traits.leave_without_pressure = true;
    inputs.traits.has_force_on_links = takes_surface_force;
  }

  auto stepping() const { return stages(take_stored{}, first, second); }

  struct start_stored {
    using reads = field_list<fields::starting_pressure>;
    using writes = field_list<stored>;
    void operator()(auto& cell) const {
      cell.set(stored{}, {cell[fields::starting_pressure{}], value_of<decltype(cell)>(0.0)});
    }
  };
  auto starting() const { return stages(start_stored{}); }

  template <value V>
  static vec<V, d> pull(const auto& /*cell*/, const vec<V, d>& others, const V& /*sum*/, const V& /*volume*/,
                        const vec<V, d>& /*log_gradient*/) {
    return others;
  }

  /// Σ f has been added to the pressure, so the collision removes it: the populations leave with a sum of
  /// zero.
  template <class Slots>
  static void relax(auto& cell, const Slots& slots, const collision::policy auto& collision,
                    const auto& plain, const auto& rate) {
    using V = value_of<decltype(cell)>;
    const V sum = cell[level{}];
    collision.template relax<L>(downhill<V, Slots>{slots, cell[drops{}]}, V(0.0), raise<L>(plain, sum, -sum),
                                rate);
    cell.set(last{}, cell[next{}]);
  }

  static auto pressure(const auto& cell, const auto& /*density*/) { return cell[node{}][0]; }

  template <value V>
  static V level_for(const auto& cell, const V& wanted, const V& /*density*/) {
    return 3.0 * (wanted - cell[node{}][0]) * cell[node{}][1];
  }
  static void start(auto& cell) { cell.set(last{}, cell[node{}][0]); }
};

}  // namespace detail

namespace pressure_form {

struct linkwise {
  using role = pressure_form::role;
  static constexpr std::string_view name = "linkwise";
  /// The weight of a cell's force in the pressure difference along a link.
  static double weight(double density) { return 1 / density; }
  template <model_setting Setting>
  using terms = detail::linkwise_pressure<Setting>;
};

}  // namespace pressure_form
}  // namespace meniscus
