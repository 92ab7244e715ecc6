#pragma once
/// The contract of a forcing policy. It turns a force density F into the source term S of the collision, with
///
///     Σ S = 0,    Σ e S = F,    Σ e e S = u F + F u,    ρ u = Σ e f + F/2.
///
/// f holds the populations, e is a lattice velocity, ρ the density and u the velocity of the fluid.

#include <meniscus/collision/collision.hpp>

namespace meniscus {
namespace forcing {

struct role {};

/// The state of a cell, for a rest density of 1.
template <value V, int D>
struct forced_cell {
  V excess;            ///< ρ - 1.
  vec<V, D> velocity;  ///< u, which includes half the force.
  vec<V, D> force;     ///< F, per unit volume.

  V density() const { return 1.0 + excess; }
};

/// `target<L>(cell)` is a `collision::target` whose source adds no mass, the momentum `force`, and to second
/// order the stress `velocity force + force velocity`.
template <class F>
concept policy = std::same_as<typename F::role, role> && requires(const forced_cell<double, 2>& cell) {
  { F::template target<d2q9>(cell) } -> collision::target<double>;
};

/// Whether the policy says that its source leaves that stress out.
template <class F>
concept omits_stress = policy<F> && F::omits_stress;

/// A policy with `between(velocity, half, equilibrium)`, as `exact_difference` has: it takes any equilibrium,
/// not only the quadratic one.
template <class F>
concept for_any_equilibrium = policy<F> &&
    requires(const vec<double, 2>& u, hermite_series<d2q9, double> (&equilibrium)(const vec<double, 2>&)) {
  { F::between(u, u, equilibrium) } -> collision::target<double>;
};

/// `Forcing` as the default of a flow that is published with it. `Model::policies()` leaves it out.
template <policy Forcing>
struct implied : Forcing {
  static void name() = delete;
};

}  // namespace forcing

namespace detail {

template <class Given, class Forcing>
concept is_forcing = std::same_as<Given, Forcing> || std::same_as<Given, forcing::implied<Forcing>>;

/// For a flow whose formulas hold the forcing `From`: what its equilibrium and its source gain if it uses
/// `To` instead, as a `collision::target`. The first moment of its equilibrium is `scale` times the velocity.
template <forcing::policy From, forcing::policy To, flow_lattice L, value V>
auto forcing_change(const V& scale, const vec<V, L::dimensions>& velocity,
                    const vec<V, L::dimensions>& acceleration) {
  const forcing::forced_cell<V, L::dimensions> unit{V(0.0), velocity, acceleration};
  const auto from = From::template target<L>(unit);
  const auto to = To::template target<L>(unit);
  const auto change = [&](const auto& before, const auto& after) {
    return [scale, difference = plus(after, -1, before)](auto i) {
      const auto [even, odd] = difference(i);
      return pair_parts<V>{scale * even, scale * odd};
    };
  };
  return collision::towards{change(from.equilibrium(), to.equilibrium()),
                            change(from.blend(V(0.0), V(0.0)), to.blend(V(0.0), V(0.0)))};
}

}  // namespace detail
}  // namespace meniscus
