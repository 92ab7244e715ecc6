#pragma once
/// How `flow::velocity_based` gets the acceleration -∇P/ρ, for the pressure P and the density ρ.
///
/// Its populations f have the zeroth moment Σ f = 3P/ρ, called the level, so streaming alone gives -∇(P/ρ).
/// With p = P/ρ, each form adds the difference as a force:
///
///     local:  -p ∇ρ/ρ,        nodal:  ∇p - ∇P/ρ.
///
/// u is the velocity, and e a lattice velocity of weight w.

#include <meniscus/collision/collision.hpp>
#include <meniscus/equation/phase_field.hpp>
#include <meniscus/equation/raised.hpp>
#include <meniscus/equation/stored_pressure.hpp>
#include <meniscus/flow/mixing.hpp>

namespace meniscus {
namespace pressure_form {

struct role {};

/// `P::terms<Setting>` is built from the inputs, and has the members of `detail::local_pressure`.
template <class P>
concept policy = std::same_as<typename P::role, role>;

}  // namespace pressure_form

namespace detail {

template <model_setting Setting>
struct velocity_fields : phase_field<Setting> {
  using velocity = fields::velocity<Setting::dimensions>;

  struct f : population_field<typename Setting::lattice_type, 1, Setting::stores> {
    static constexpr std::string_view name = "flow populations";
  };
  /// The acceleration that the forcing policy applies: F/ρ, and the viscous and pressure corrections.
  struct acceleration : vector_field<Setting::dimensions> {
    static constexpr std::string_view name = "acceleration";
  };
  /// The sum of the populations.
  struct level : scalar_field<> {
    static constexpr std::string_view name = "pressure level";
  };
};

template <model_setting Setting>
struct local_pressure : velocity_fields<Setting> {
  using base = velocity_fields<Setting>;
  using typename base::f, typename base::L, typename base::level;
  /// The further fields that are read: `force_reads` by `pull`, `push` and `target`; `collision_reads` by
  /// `relax`; `pressure_reads` by `pressure`; `level_reads` by `level_for` and `start`; and `link_reads` by
  /// `sent` and `drive`.
  using force_reads = field_list<>;
  using collision_reads = field_list<>;
  using pressure_reads = field_list<level>;
  using level_reads = field_list<>;
  using link_reads = field_list<>;
  using kept = field_list<>;
  /// Whether the form applies the surface force itself, and whether the populations are stored relative to
  /// the pressure of their cell.
  static constexpr bool takes_surface_force = false, is_relative = false;

  explicit local_pressure(model_inputs& inputs) {
    inputs.traits.stores_pressure = pressure_in<f>(3, 3);
    inputs.traits.stores_pressure->is_over_density = true;
  }

  /// May change the velocity, the acceleration and the relaxation rate of a cell, given the flux of its
  /// populations and its 1/ρ.
  struct speed_limit {
    explicit speed_limit(const mixture& /*fluids*/) {}
    void operator()(const auto& /*flux*/, auto& /*u*/, auto& /*acceleration*/, auto& /*omega*/,
                    const auto& /*volume*/) const {}
  };

  auto stepping() const { return stages(); }
  auto starting() const { return stages(); }

  /// `others` plus the part of -∇P/ρ that the forcing policy applies. `log_gradient` is ∇ρ/ρ.
  template <value V, int D>
  static vec<V, D> pull(const auto& /*cell*/, const vec<V, D>& others, const V& sum, const V& /*volume*/,
                        const vec<V, D>& log_gradient) {
    return others - 1.0 / 3 * sum * log_gradient;
  }
  /// The whole acceleration: the result of `pull`, plus any part that the form applies itself.
  static auto push(const auto& /*cell*/, const auto& pulled) { return pulled; }

  /// The target of the collision. `plain` is the target for zero pressure.
  static auto target(const auto& cell, const auto& plain) { return raise<L>(plain, cell[level{}]); }

  static void relax(auto& cell, const auto& slots, const collision::policy auto& collision, const auto& plain,
                    const auto& rate) {
    collision.template relax<L>(slots, cell[level{}], target(cell, plain), rate);
  }

  static auto pressure(const auto& cell, const auto& density) { return 1.0 / 3 * density * cell[level{}]; }

  /// The level at which populations of this cell stand for the pressure `wanted`.
  template <value V>
  static V level_for(const auto& /*cell*/, const V& wanted, const V& density) {
    return 3.0 * wanted / density;
  }
  /// What `relax` adds to the population of `direction` for its link.
  static double sent(const auto& /*cell*/, int /*direction*/) { return 0; }
  /// The acceleration of a cell at a wall by all forces and the pressure, or zero if the form does not know
  /// it.
  static vec<double, base::d> drive(const auto& /*cell*/) { return {}; }
  /// Sets `kept` before the first step.
  static void start(auto& /*cell*/) {}
};

template <model_setting Setting>
struct nodal_pressure : local_pressure<Setting> {
  using base = velocity_fields<Setting>;
  static constexpr int d = base::d;
  using typename base::f, typename base::L, typename base::level, typename base::velocity;

  struct specific : scalar_field<> {
    static constexpr std::string_view name = "raw pressure over density";
  };
  struct raw : scalar_field<> {
    static constexpr std::string_view name = "raw pressure";
  };
  /// ∇p and ∇P.
  struct gradients : list_field<2, vector_field<d>> {
    static constexpr std::string_view name = "raw pressure gradients";
  };

  using force_reads = field_list<gradients>;
  using collision_reads = field_list<gradients>;
  using pressure_reads = field_list<level, gradients, velocity>;

  struct take_specific {
    static constexpr bool reads_sums_only = base::space::is_planar;
    using reads = joined<field_list<f>, typename base::space::reads>;
    using writes = field_list<specific>;
    void operator()(auto& cell) const { cell.set(specific{}, 1.0 / 3 * base::space::amount(cell, f{})); }
  };

  struct start_specific {
    using reads = field_list<fields::starting_pressure, typename base::transported>;
    using writes = field_list<specific>;
    mixing::density<base::n> density;
    void operator()(auto& cell) const {
      cell.set(specific{}, cell[fields::starting_pressure{}] / density(base::fractions(cell)));
    }
  };

  struct take_raw {
    using reads = field_list<specific, typename base::transported>;
    using writes = field_list<raw>;
    mixing::density<base::n> density;
    void operator()(auto& cell) const { cell.set(raw{}, density(base::fractions(cell)) * cell[specific{}]); }
  };

  struct take_gradients {
    using Stencil = typename Setting::stencil_type;
    using reads = field_list<within<Stencil::radius, specific>, within<Stencil::radius, raw>>;
    using writes = field_list<gradients>;
    void operator()(auto& cell) const {
      cell.set(gradients{}, {Stencil::template gradient<L>(cell.around(specific{})),
                             Stencil::template gradient<L>(cell.around(raw{}))});
    }
  };

  mixing::density<base::n> density;

  explicit nodal_pressure(model_inputs& inputs) : local_pressure<Setting>(inputs), density(inputs.fluids) {}

  auto stepping() const { return stages(take_specific{}, take_raw{density}, take_gradients{}); }
  auto starting() const { return stages(start_specific{density}); }

  template <value V>
  static vec<V, d> pull(const auto& cell, const vec<V, d>& others, const V& /*sum*/, const V& volume,
                        const vec<V, d>& /*log_gradient*/) {
    return others - volume * cell[gradients{}][1];
  }
  static auto push(const auto& cell, const auto& pulled) { return pulled + cell[gradients{}][0]; }

  /// -3 u·∇p, by which the level changes in a step.
  static auto carried(const auto& cell) { return -3.0 * dot(cell[velocity{}], cell[gradients{}][0]); }

  /// With the further source 3 w (e - u)·∇p.
  template <class Cell, class Target, value V = value_of<Cell>>
  static auto target(const Cell& cell, const Target& plain) {
    const auto source = [gain = carried(cell), slope = cell[gradients{}][0]](auto i) {
      return pair_parts<V>{L::weight[i] * gain, 3 * L::weight[i] * along<L, i>(slope)};
    };
    const auto balanced = [=, sum = cell[level{}], others = plain.equilibrium()](auto i) {
      return pair_parts<V>{others(i).even + L::weight[i] * sum, others(i).odd - 0.5 * source(i).odd};
    };
    return collision::towards{balanced, plus(plain.blend(V(0.0), V(0.0)), 1, source)};
  }

  static void relax(auto& cell, const auto& slots, const collision::policy auto& collision, const auto& plain,
                    const auto& rate) {
    collision.template relax<L>(slots, cell[level{}] + carried(cell), target(cell, plain), rate);
  }

  static auto pressure(const auto& cell, const auto& rho) {
    return 1.0 / 3 * rho * (cell[level{}] + 0.5 * carried(cell));
  }
};

}  // namespace detail

namespace pressure_form {

/// Adds the force -(P/ρ) ∇ρ (Fakhari, Mitchell, Leonardi and Bolster 2017). It is the cheapest form, and
/// accurate while P is near zero in the light fluid.
struct local {
  using role = pressure_form::role;
  static constexpr std::string_view name = "local";
  template <model_setting Setting>
  using terms = detail::local_pressure<Setting>;
};

/// Adds ∇(P/ρ) - ∇P/ρ by differences, and lets the flow carry P/ρ (Zhao and Lee 2022). The differences do not
/// cancel the streaming exactly, which leaves a force in proportion to P at each interface.
struct nodal {
  using role = pressure_form::role;
  static constexpr std::string_view name = "nodal";
  template <model_setting Setting>
  using terms = detail::nodal_pressure<Setting>;
};

}  // namespace pressure_form
}  // namespace meniscus
