#pragma once
/// The conservative Allen-Cahn equation (Chiu and Lin 2011), with a multiplier for three phases or more:
///
///     ∂c_i/∂t + ∇·(c_i u) = ∇·M (∇c_i - S_i),    S_i = A_i - (c_i² / Σ c_j²) Σ A_j,
///     A_i = (4/W) c_i (1 - c_i) ∇c_i / |∇c_i|.
///
/// c_i is the volume fraction of phase i, u the velocity, M the mobility and W the interface width. The
/// sharpening flux S_i holds the tanh profile without moving the interface, so drops do not dissolve. With
/// two phases S = A.

#include <meniscus/boundary/links.hpp>
#include <meniscus/collision/collision.hpp>
#include <meniscus/core/lattice_limits.hpp>
#include <meniscus/equation/phase_field.hpp>
#include <meniscus/forcing/he.hpp>
#include <meniscus/transport/layered_drops.hpp>

namespace meniscus {

/// How S enters the collision. `target<L>(c, u, flux)` is a `collision::target` with the source flux cs² S.
namespace sharpening {

struct role {};

template <class S>
concept policy = std::same_as<typename S::role, role>;

/// The source w e·S, for the lattice velocity e of weight w.
struct at_rest {
  using role = sharpening::role;
  static constexpr std::string_view name = "at_rest";

  template <lattice L, value V>
  struct terms {
    V fraction;
    vec<V, L::dimensions> u, s;

    hermite_series<L, V> equilibrium() const { return with(fraction, fraction, -0.5); }
    hermite_series<L, V> blend(const V& even, const V& odd) const {
      return with(even * fraction, odd * fraction, 1.0 - 0.5 * odd);
    }
    hermite_series<L, V> with(const V& even, const V& odd, const V& source) const {
      return {even, odd * u + L::sound_speed_squared * source * s, outer(even * u, u)};
    }
  };

  template <lattice L, value V>
  static auto target(const V& fraction, const vec<V, L::dimensions>& u, const vec<V, L::dimensions>& s) {
    return terms<L, V>{fraction, u, s};
  }
};

/// `at_rest`, but A fades in a nearly pure phase where the gradient is below that of an interface:
///
///     A → A clamp(2q/q₀ - 1 + 16 c (1 - c), 0, 1),    q = |∇c| / |A|,    q₀ = 0.7,
///
/// and A is zero where c lies outside [0, 1]. Sound leaves a phase slightly short of pure. Unchecked, A
/// sweeps that deficit into a speck of another phase, however gentle its gradient. Here it diffuses where q
/// is below 0.54, while the tail of an interface has q = 1. With a smaller q₀ specks last, and with a larger
/// one shear tears tails off. Between c = 0.15 and 0.85 nothing fades.
struct near_interfaces : at_rest {
  static constexpr std::string_view name = "near_interfaces";

  /// |A|. `mixing` is c (1 - c), `sharpening_rate` is 4/W, and `steepness` is |∇c|.
  template <value V>
  static V strength(const V& mixing, double sharpening_rate, const V& steepness) {
    constexpr double q0 = 0.7;
    const V plain = sharpening_rate * mixing;
    return math::max(math::min(2 / q0 * steepness + (16.0 * mixing - 1.0) * plain, plain), V(0.0));
  }
};

/// He's source Γ (e - u)·S, where Γ is the equilibrium of a fraction of 1.
struct comoving {
  using role = sharpening::role;
  static constexpr std::string_view name = "comoving";

  template <lattice L, value V>
  static auto target(const V& fraction, const vec<V, L::dimensions>& u, const vec<V, L::dimensions>& s) {
    const auto source = detail::he_source<L>(u, s);
    return collision::towards{plus(advected<L>(fraction, fraction, u), -0.5, source), source};
  }
};

}  // namespace sharpening

namespace detail {

template <model_setting Setting, lattice L, sharpening::policy Sharpening>
struct sharpened_transport {
  static constexpr int d = L::dimensions, n = Setting::phases;
  using Flow = typename Setting::lattice_type;
  using space = coordinates<Flow>;
  using transported = fields::transported<n>;
  using normals = fields::normals<d, n>;
  using velocity = fields::velocity<d>;
  using sharpening_type = Sharpening;

  static constexpr bool fades = requires { Sharpening::strength(0.0, 0.0, 0.0); };
  using target_reads = joined<field_list<transported, normals, velocity>, typename space::reads,
                              std::conditional_t<fades, field_list<fields::steepness<n>>, field_list<>>>;

  struct h : population_field<L, n - 1, Setting::stores> {
    static constexpr std::string_view name = "phase populations";
    /// The tail of an interface falls to this within five widths. At a density ratio of 1000, so little
    /// liquid changes the density of a gas by 1e-5. Ten times as much would change the currents round a drop
    /// by 0.3 %.
    static constexpr double trace = 1e-8;
  };

  /// |A| at the fraction `c`. `sharpening_rate` is 4/W, and `steepness` is |∇c|.
  template <value V>
  static V strength(const V& c, double sharpening_rate, [[maybe_unused]] const V& steepness) {
    if constexpr (fades)
      return Sharpening::strength(c - c * c, sharpening_rate, steepness);
    else
      return sharpening_rate * (c - c * c);
  }

  /// Calls `visit(k, fraction, target)` for each transported phase.
  static void for_each_target(const auto& cell, double sharpening_rate, const auto& visit) {
    const auto c = all_fractions(cell[transported{}]);
    auto s = generate<normals::components / d>([&](auto i) {
      value_of<decltype(cell)> steepness(0.0);
      if constexpr (fades) steepness = cell[fields::steepness<n>{}][i];
      return strength(c[i], sharpening_rate, steepness) * cell[normals{}][i];
    });
    if constexpr (n > 2) {
      const auto excess = 1.0 / dot(c, c) * sum(s);
      unroll<n - 1>([&](auto k) { s[k] -= c[k] * c[k] * excess; });
    }
    unroll<n - 1>(
        [&](auto k) { visit(k, c[k], Sharpening::template target<L>(c[k], cell[velocity{}], s[k])); });
  }

  template <collision::policy Collision>
  struct collide {
    using reads = joined<field_list<h>, target_reads>;
    using writes = field_list<h>;
    using zero_without = field_list<h>;
    static constexpr bool starts_loop = true;
    Collision collision;
    double sharpening_rate, omega;

    void operator()(auto& cell) const {
      for_each_target(cell, sharpening_rate, [&]<value V>(int k, const V& fraction, const auto& target) {
        collide_with_tail<Flow>(collision, cell, h{}, k, fraction, cell[normals{}][k], target, V(omega));
      });
    }
  };

  struct start {
    using reads = target_reads;
    using writes = field_list<h>;
    double sharpening_rate;

    void operator()(auto& cell) const {
      for_each_target(cell, sharpening_rate, [&](int k, const auto& fraction, const auto& target) {
        space::assign(cell, h{}, k, expand<L>(fraction, target.equilibrium()));
      });
    }
  };
};

}  // namespace detail

namespace transport {

/// The role of `allen_cahn` and `frozen`, so that `Model::with` swaps one for the other.
struct phase_field_role {};

/// The usual lattice of a phase field beside the flow lattice `L`.
template <flow_lattice L>
using phase_lattice = std::conditional_t<L::dimensions == 2, d2q9, d3q15>;

/// For any number of fluids, with `flow::velocity_based`. The mobility M is a diffusivity; its default is
/// 0.1.
template <lattice L, collision::policy Collision, sharpening::policy Sharpening = sharpening::at_rest>
struct allen_cahn {
  using role = phase_field_role;
  static constexpr std::string_view name = "allen_cahn";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    static_assert(L::dimensions == Setting::dimensions,
                  "the lattices of the flow and of the phase field differ in dimension");
    using own = detail::sharpened_transport<
        detail::storing<Setting, collision::stores<Collision, collision::diffusive>>, L, Sharpening>;
    const double width = inputs.fluids.interface_width, mobility = inputs.fluids.mobility.value_or(0.1);
    // Beyond this the lattice no longer holds the profile even of a drop at rest.
    if (mobility > width / 2)
      detail::refuse("mobility is {}, above half the interface width, {}; 0.02 to 0.3 is usual", mobility,
                     width / 2);
    inputs.fluids.mobility = mobility;
    inputs.traits.phases_dissolve = false, inputs.traits.sharpens = true;
    const detail::sum_fractions<typename own::h, typename own::transported, typename own::Flow> sum;
    const detail::start_fractions<own::n, typename own::transported> first_sum;
    const boundary::links<typename own::h, detail::carried_fractions<fields::transported<own::n>>> links(
        inputs, {}, detail::has_gas(inputs.fluids));
    const typename own::template collide<Collision> collide{make_policy<Collision>(inputs), 4 / width,
                                                            collision::rate_for<L>(mobility)};
    if constexpr (detail::keeps_drops_apart<Setting>) {
      using layered = detail::layered_drops<own>;
      const auto side = detail::drop_side::of<Setting>(inputs);
      inputs.traits.stores_fraction = detail::pressure_in<typename own::h>(1, 1);
      return stage_set{stages(sum, typename layered::take_spill{}, typename layered::find_heirs{},
                              typename layered::template collide<Collision>{collide.collision, 4 / width,
                                                                            collide.omega, side}),
                       stages(first_sum, typename layered::start{4 / width, side}),
                       stages(links, typename layered::links(inputs, {}, detail::has_gas(inputs.fluids)))};
    } else {
      return stage_set{stages(sum, collide), stages(first_sum, typename own::start{4 / width}),
                       stages(links)};
    }
  }
};

/// The fractions stay as they were set, and only the flow is solved. It shows the currents that a surface
/// force makes by itself.
struct frozen {
  using role = phase_field_role;
  static constexpr std::string_view name = "frozen";

  template <model_setting Setting>
  static auto build(model_inputs& inputs, const typename Setting::energy_type& /*energy*/) {
    if (inputs.fluids.mobility)
      detail::refuse("mobility is {}, but the phase field is frozen; leave it out", *inputs.fluids.mobility);
    constexpr int n = Setting::phases;
    return stage_set{stages(copy<held<n>, fields::transported<n>>{}),
                     stages(detail::start_fractions<n, fields::transported<n>>{},
                            copy<fields::transported<n>, held<n>>{})};
  }

 private:
  template <int Phases>
  struct held : list_field<Phases - 1, scalar_field<lifetime::kept>> {
    static constexpr std::string_view name = "frozen fractions";
  };

  template <field_tag From, field_tag To>
  struct copy {
    using reads = field_list<From>;
    using writes = field_list<To>;
    void operator()(auto& cell) const { cell.set(To{}, cell[From{}]); }
  };
};

}  // namespace transport
}  // namespace meniscus
