#pragma once
/// What a forcing policy is: the way in which a force enters the collision of a flow that carries density.

#include <meniscus/collision/collision.hpp>

namespace meniscus::forcing {

struct role {};

/// The state of a cell, for a rest density of 1.
template <value V, int D>
struct forced_cell {
  V excess;            ///< Density less 1.
  vec<V, D> velocity;  ///< The physical one: (Σ c f + force / 2) / density.
  vec<V, D> force;     ///< For each cell of volume.

  V density() const { return 1.0 + excess; }
};

/// `target<L>(cell)` is a `collision::target` whose source adds no mass, the momentum `force`, and to second
/// order the stress `velocity force + force velocity`.
template <class F>
concept policy = std::same_as<typename F::role, role> && requires(const forced_cell<double, 2>& cell) {
  { F::template target<d2q9>(cell) } -> collision::target<double>;
};

}  // namespace meniscus::forcing
