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
/// The pressure then balances a constant curvature on every link, at any density ratio. Laplace's jump moves
/// with its interface: P_before also gains Σ a_k ΔH_k, where ΔH_k is the change of H_k in the last step. Were
/// the jump built by compressing the fluid, a moving bubble would feel a drag that grows with the tension.
///
/// Nothing else damps the stored pressure, so with a gas the links see P + β (ρ/3) Σ f. That is a bulk
/// viscosity of β/3. It damps short sound waves, and vanishes in a flow that is steady or free of divergence.

#include <meniscus/flow/bounce_back_slip.hpp>
#include <meniscus/flow/curvature.hpp>
#include <meniscus/flow/gas_choke.hpp>
#include <meniscus/flow/pressure_forms.hpp>

namespace meniscus {
namespace detail {

template <model_setting Setting>
struct linkwise_pressure : local_pressure<Setting> {
  using base = velocity_fields<Setting>;
  static constexpr int d = base::d;
  using typename base::f, typename base::L, typename base::level, typename base::velocity;

  /// The P of the previous step, less Σ a_k H_k.
  struct last : scalar_field<lifetime::kept> {
    static constexpr std::string_view name = "last pressure";
    static constexpr quantity unit = quantity::pressure;
  };
  /// P_before, and the zeroth moment Σ f.
  struct stored : list_field<2> {
    static constexpr std::string_view name = "stored pressure";
  };
  /// P with its viscous part, and 1/ρ.
  struct node : list_field<2> {
    static constexpr std::string_view name = "pressure and volume";
  };
  /// What P has beyond its mean over the last step. Only cells at a wall read it.
  struct swing : scalar_field<> {
    static constexpr std::string_view name = "swing of the pressure";
  };
  /// (P - P') (1/ρ + 1/ρ') for each moving population.
  struct link_pressure_differences : list_field<L::size - 1> {
    static constexpr std::string_view name = "link pressure differences";
  };
  /// Beside a wall, the acceleration by all forces and the pressure.
  struct wall_drive : vector_field<d> {
    static constexpr std::string_view name = "acceleration beside a wall";
  };
  /// The pressure that is kept for the next step.
  struct next : scalar_field<> {
    static constexpr std::string_view name = "next pressure";
  };
  /// The a_k that are kept with it.
  struct next_jumps : list_field<base::n - 1> {
    static constexpr std::string_view name = "next pressure jumps";
  };
  /// The a_k of the previous step.
  struct last_jumps : list_field<base::n - 1, scalar_field<lifetime::kept>> {
    static constexpr std::string_view name = "last pressure jumps";
    static constexpr quantity unit = quantity::pressure;
  };

  static constexpr bool takes_surface_force = Setting::has_capillary_pressures;
  using steps = fields::phase_steps<base::n>;
  using jumps = fields::half_jumps<base::n>;
  /// `Fields`, if the surface force acts on the links.
  template <class... Fields>
  using surface = std::conditional_t<takes_surface_force, field_list<Fields...>, field_list<>>;

  using collision_reads = joined<field_list<link_pressure_differences, next>, surface<next_jumps>>;
  static constexpr bool is_relative = true;
  using pressure_reads = field_list<node>;
  using level_reads = field_list<node>;
  using link_reads = field_list<link_pressure_differences, wall_drive>;
  using kept = joined<field_list<last>, surface<last_jumps>>;

  struct take_stored {
    static constexpr bool reads_sums_only = base::space::is_planar;
    using reads =
        joined<joined<field_list<f, last>, surface<last_jumps, steps>>, typename base::space::reads>;
    using writes = field_list<stored>;

    void operator()(auto& cell) const {
      auto before = cell[last{}];
      if constexpr (takes_surface_force)
        if (!cell.is_zero_nearby(steps{})) before += dot(cell[last_jumps{}], cell[steps{}]);
      cell.set(stored{}, {before, base::space::amount(cell, f{})});
    }
  };

  struct take_node {
    using reads = field_list<stored, typename base::transported>;
    using writes = field_list<node, swing>;
    mixing::density<base::n> density;
    double stiffness;  ///< (1 + β) / 3.
    double remainder;  ///< The density of the last phase.
    bool has_walls;

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      V rho(remainder), volume = 1.0 / rho;
      if (!cell.is_zero_nearby(typename base::transported{}))
        rho = density(base::fractions(cell)), volume = 1.0 / rho;
      const auto [before, sum] = cell[stored{}].values;
      cell.set(node{}, {before + stiffness * (rho * sum), volume});
      if (has_walls) cell.set(swing{}, (stiffness - 1.0 / 6) * (rho * sum));
    }
  };

  /// A light fluid is very compressible on the lattice: a pressure change of ρ/3 would double its volume. So
  /// its pressure is advected, without compressing it. That term is weighted by 1 - ρ/ρ_max, so the heaviest
  /// fluid stays free of divergence in a steady flow.
  struct take_differences {
    using slip = bounce_back_slip<L>;
    using reads =
        joined<field_list<within<1, node>, within<1, swing>, typename base::transported, velocity, level,
                          typename base::acceleration>,
               typename slip::reads, surface<within<1, jumps>, within<1, steps>>, owner_reads<Setting>>;
    using writes = joined<field_list<link_pressure_differences, next, wall_drive, fields::wall_reaction<d>>,
                          surface<next_jumps>>;
    double least_volume;  ///< 1/ρ_max.
    double damping;       ///< β/3.
    interface_band band;
    drop_side side;

    /// Sets `link_pressure_differences`, and returns the force that they stand for.
    template <class Cell, value V = value_of<Cell>>
    vec<V, d> link_force(const Cell& cell) const {
      const auto near = cell.around(node{});
      const auto here = near.centre();
      auto drop = generate<L::size - 1>([&](auto k) { return here[0] - near(toward<L, k + 1>)[0]; });
      const bool is_pure = cell.is_zero_nearby(typename base::transported{});
      if constexpr (takes_surface_force)
        if (!is_pure) add_surface_force(cell, drop);
      const auto force = generate<d>([&](auto a) { return 0.5 * (drop[2 * a] - drop[2 * a + 1]); });
      if (is_pure)
        drop = (here[1] + here[1]) * drop;
      else
        unroll<L::size - 1>([&](auto k) { drop[k] *= here[1] + near(toward<L, k + 1>)[1]; });
      cell.set(link_pressure_differences{}, drop);
      return force;
    }

    template <class Cell, value V>
    void add_surface_force(const Cell& cell, vec<V, L::size - 1>& drop) const {
      unroll<base::n - 1>([&](auto i) {
        const auto in_band = band.holds(for_owner<Setting>(cell)[typename base::transported{}][i]);
        if (!math::any<V>(in_band)) return;
        unroll<L::size - 1>([&, a = cell[jumps{}][i], h = cell[steps{}][i]](auto k) {
          constexpr auto step = toward<L, k + 1>;
          const V next_a = cell.around(jumps{})(step)[i], next_h = cell.around(steps{})(step)[i];
          if constexpr (keeps_drops_apart<Setting>) {
            // Between two drops, the link leads out of one and into the other.
            drop[k] += math::select(in_band && !shares_owner(cell, step), next_a - a, V(0.0)) *
                       (next_h + (h - 2 * side.outside));
          }
          drop[k] += math::select(in_band, a + next_a, V(0.0)) * (next_h - h);
        });
      });
    }

    void operator()(auto& cell) const {
      using V = value_of<decltype(cell)>;
      const auto force = link_force(cell);
      const V pressure = cell[node{}][0], volume = cell[node{}][1];
      const V advected = dot(cell[velocity{}], force);
      V kept = pressure + advected - (least_volume * advected + damping * cell[level{}]) * (1.0 / volume);
      if constexpr (takes_surface_force) {
        auto jump = filled<V, base::n - 1>(V(0.0));
        if (!cell.is_zero_nearby(jumps{})) jump = V(2.0) * cell[jumps{}], kept -= dot(jump, cell[steps{}]);
        cell.set(next_jumps{}, jump);
      }
      cell.set(next{}, kept);
      auto push = filled<V, d>(V(0.0)), reaction = push;
      if constexpr (std::remove_cvref_t<decltype(cell)>::may_touch_solid) {
        push = slip::drive(cell, link_pressure_differences{}, cell[typename base::acceleration{}],
                           [near = cell.around(node{}), swings = cell.around(swing{})](auto step) {
                             return (swings(step) - swings.centre()) * (near(step)[1] + near.centre()[1]);
                           });
        if constexpr (Setting::stores != meniscus::stored::populations)
          reaction = slip::cancel(cell, link_pressure_differences{}, push);
      }
      cell.set(wall_drive{}, push);
      cell.set(fields::wall_reaction<d>{}, reaction);
    }
  };

  /// `collision::slots` that add the pressure difference of each link to the population that leaves along it.
  template <class Cell, collision::slots<value_of<Cell>> Slots, value V = value_of<Cell>>
  struct downhill {
    const Cell& cell;
    const Slots& plain;

    V operator[](int i) const { return plain[i]; }
    auto moments() const { return plain.moments(); }
    void stream(int i, const V& population) const {
      plain.stream(i, i == 0
                          ? population
                          : population + 1.5 * L::weight[i] * cell.get(link_pressure_differences{}, i - 1));
    }
  };

  using speed_limit = gas_choke;

  /// β. The shortest waves at a density jump would turn unstable near 0.4. Fluids of like densities need
  /// none.
  static double sound_damping(const mixture& fluids) { return has_gas(fluids) ? 0.25 : 0; }

  take_node first;
  take_differences second;

  explicit linkwise_pressure(model_inputs& inputs)
      : local_pressure<Setting>(inputs),
        first{mixing::density<base::n>(inputs.fluids), (1 + sound_damping(inputs.fluids)) / 3,
              inputs.fluids.density.back(), inputs.has_walls},
        second{1 / std::ranges::max(inputs.fluids.density), sound_damping(inputs.fluids) / 3,
               interface_band(inputs.fluids.interface_width), drop_side::of<Setting>(inputs)} {
    inputs.traits.stores_pressure = {last::name, {1}};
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

  /// A collision that relaxes the trace of the stress at once has the bulk viscosity ζ = 1/3d, but leaves out
  /// its force ζ (∇·u) ∇ρ/ρ, where ∇·u = -Σ f. Without that, sound gains energy in the light tail of an
  /// interface. It escapes from a single one, but would build up between the lasting films of a foam.
  template <value V>
  static vec<V, d> pull(const auto& /*cell*/, const vec<V, d>& others, [[maybe_unused]] const V& sum,
                        const V& /*volume*/, [[maybe_unused]] const vec<V, d>& log_gradient) {
    if constexpr (keeps_drops_apart<Setting>)
      return others - 1.0 / (3 * d) * sum * log_gradient;
    else
      return others;
  }

  /// Σ f has been added to the pressure, so the collision removes it: the populations leave with a sum of
  /// zero.
  template <class Cell, class Slots>
  static void relax(const Cell& cell, const Slots& slots, const collision::policy auto& collision,
                    const auto& plain, const auto& rate) {
    using V = value_of<decltype(cell)>;
    const V sum = cell[level{}];
    collision.template relax<L>(downhill<Cell, Slots>{cell, slots}, V(0.0), raise<L>(plain, sum, -sum), rate);
    cell.set(last{}, cell[next{}]);
    if constexpr (takes_surface_force) cell.set(last_jumps{}, cell[next_jumps{}]);
  }

  static double sent(const auto& cell, int direction) {
    return 1.5 * L::weight[direction] * cell.get(link_pressure_differences{}, direction - 1);
  }

  static vec<double, d> drive(const auto& cell) { return cell[wall_drive{}]; }

  static auto pressure(const auto& cell, const auto& /*density*/) { return cell[node{}][0]; }

  template <value V>
  static V level_for(const auto& cell, const V& wanted, const V& /*density*/) {
    return 3.0 * (wanted - cell[node{}][0]) * cell[node{}][1];
  }
  static void start(auto& cell) {
    using V = value_of<decltype(cell)>;
    cell.set(last{}, cell[node{}][0]);
    if constexpr (takes_surface_force) cell.set(last_jumps{}, filled<V, base::n - 1>(V(0.0)));
  }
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
