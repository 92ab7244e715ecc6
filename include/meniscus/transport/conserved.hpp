#pragma once
/// A collision that conserves the zeroth moment Σ f of the populations f exactly, in single precision too.

#include <meniscus/collision/collision.hpp>
#include <meniscus/equation/coordinates.hpp>

namespace meniscus::detail {

/// Rounds each population that a collision streams to a multiple of 2⁻²³, and closes their sum with the rest
/// population. Sums of such numbers are exact in single precision while they stay below 2.
template <lattice L, value V, collision::slots<V> Slots>
struct rounding_slots : Slots {
  V& rest;

  void stream(int i, const V& population) const {
    if (i == 0) return;
    const V rounded = (population + 1.5) - 1.5;
    rest -= rounded;
    Slots::stream(i, rounded);
  }
};

/// Calls `relax(slots)`, which streams populations that add up to `total`. In single precision, plain
/// rounding would err the same way in step after step, and a phase would drift.
template <lattice L, value V, collision::slots<V> Slots, class Relax>
void conserving(const Slots& f, const V& total, const Relax& relax) {
  if constexpr (std::same_as<V, batch<float>>) {
    V rest = total;
    relax(rounding_slots<L, V, Slots>{f, rest});
    f.stream(0, rest);
  } else {
    relax(f);
  }
}

/// `collision.relax`, in that way.
template <lattice L, value V, collision::slots<V> Slots, collision::target<V> Target>
void relax_conserved(const collision::policy auto& collision, const Slots& f, const V& total,
                     const Target& to, const collision::diffusive<V>& rate) {
  conserving<L>(f, total, [&](const auto& slots) { collision.template relax<L>(slots, total, to, rate); });
}

/// The same for one set of `field`, in the `coordinates` of the flow lattice `Flow`.
template <flow_lattice Flow, field_tag F, value V, collision::target<V> Target>
void collide_conserved(const collision::policy auto& collision, const auto& cell, F field, int set,
                       const V& total, const Target& to, const V& omega) {
  coordinates<Flow>::collide(cell, field, set, [&](const auto& slots) {
    relax_conserved<typename F::lattice_type>(collision, slots, total, to, collision::diffusive<V>{omega});
  });
}

/// Streams the moving populations `f[1]` and on of one set of `field`, and the resting one that makes their
/// sum `total`.
template <flow_lattice Flow, field_tag F, value V, int Size>
void stream_conserved(const auto& cell, F field, int set, const V& total, const vec<V, Size>& f) {
  using L = typename F::lattice_type;
  coordinates<Flow>::collide(cell, field, set, [&](const auto& plain) {
    conserving<L>(plain, total, [&](const auto& slots) {
      V rest = total;
      unroll<Size - 1>([&](auto k) { slots.stream(k + 1, f[k + 1]), rest -= f[k + 1]; });
      slots.stream(0, rest);
    });
  });
}

}  // namespace meniscus::detail
