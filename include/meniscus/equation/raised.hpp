#pragma once
/// Adds isotropic terms to the equilibrium and the source of a collision. w is a lattice weight.

#include <meniscus/collision/collision.hpp>

namespace meniscus::detail {

/// A `collision::target` with w `level` more in its equilibrium and w `gain` more in its source.
template <lattice L, value V, collision::target<V> Target>
struct raised {
  Target plain;
  V level, gain;

  auto equilibrium() const { return lift(plain.equilibrium(), level); }
  auto blend(const V& even, const V& odd) const { return lift(plain.blend(even, odd), even * level + gain); }

  static hermite_series<L, V> lift(const hermite_series<L, V>& terms, const V& by) {
    return {terms.level + by, terms.flux, terms.stress, terms.stress_trace};
  }
  static auto lift(const pairwise<V> auto& terms, const V& by) {
    return [=](auto i) {
      const pair_parts<V> parts = terms(i);
      return pair_parts<V>{parts.even + L::weight[i] * by, parts.odd};
    };
  }
};

template <lattice L, value V, collision::target<V> Target>
raised<L, V, Target> raise(const Target& plain, const V& level, const V& gain = V(0.0)) {
  return {plain, level, gain};
}

}  // namespace meniscus::detail
