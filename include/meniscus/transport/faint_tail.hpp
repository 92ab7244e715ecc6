#pragma once
/// Gives the tail of an interface an end.
///
/// A cell that sleeps sends nothing back. So a tail would feed the cells beyond it until they woke and fed
/// the next, and a cloud of nearly awake cells would spread through the box. Therefore a faint cell, whose
/// fraction is below four traces, keeps the populations that would move away from the interface:
///
///     f*(e) → f*(e) clamp(1 + 4 e·n, 0, 1).
///
/// f* is the population after the collision, e its lattice velocity, and n the normal, which points up the
/// gradient of the fraction.

#include <meniscus/transport/conserved.hpp>

namespace meniscus::detail {

/// The two factors 4 above. With the second, a cell keeps all that would leave within 75 degrees of -n.
inline constexpr double faint_traces = 4, tail_steepness = 4;

/// Takes the populations that a collision streams into `held`.
template <lattice L, value V, collision::slots<V> Slots>
struct holding_slots : Slots {
  populations<V, L>& held;
  void stream(int i, const V& population) const { held[i] = population; }
};

/// The populations after a collision with that rule, for a field that has a `trace`. The rule costs nothing
/// in a batch without a faint cell.
template <field_tag F, value V, int D, collision::slots<V> Slots, collision::target<V> Target>
auto collided_with_tail(const collision::policy auto& collision, F /*field*/, const Slots& slots,
                        const V& fraction, const vec<V, D>& normal, const Target& to, const V& omega) {
  using L = typename F::lattice_type;
  populations<V, L> f;
  collision.template relax<L>(holding_slots<L, V, Slots>{slots, f}, fraction, to,
                              collision::diffusive<V>{omega});
  if (const auto is_faint = math::abs(fraction) < V(faint_traces * F::trace) && fraction != V(0.0);
      math::any<V>(is_faint))
    unroll<L::size - 1>([&, steep = math::select(is_faint, V(tail_steepness), V(0.0))]<int K>(constant<K>) {
      const V kept = math::clamp(-steep * along<L, K + 1>(normal), V(0.0), V(1.0)) * f[K + 1];
      f[K + 1] -= kept, f[0] += kept;
    });
  return f;
}

/// Streams the populations `f` of one set, whose sum is `total`.
template <flow_lattice Flow, field_tag F, value V, int Size>
void stream_all(const auto& cell, F field, int set, const V& total, const vec<V, Size>& f) {
  coordinates<Flow>::collide(cell, field, set, [&](const auto& plain) {
    conserving<typename F::lattice_type>(
        plain, total, [&](const auto& slots) { unroll<Size>([&](int i) { slots.stream(i, f[i]); }); });
  });
}

/// `collide_conserved`, with that rule. A set that sleeps in the whole batch is not collided.
template <flow_lattice Flow, field_tag F, value V, collision::target<V> Target>
void collide_with_tail(const collision::policy auto& collision, const auto& cell, F field, int set,
                       const V& fraction, const vec<V, Flow::dimensions>& normal, const Target& to,
                       const V& omega) {
  if (F::sets > 1 && !math::any<V>(fraction != V(0.0)))
    return unroll<F::lattice_type::size>([&](int i) { cell.populations(field, set).stream(i, V(0.0)); });
  stream_all<Flow>(
      cell, field, set, fraction,
      collided_with_tail(collision, field, cell.populations(field, set), fraction, normal, to, omega));
}

}  // namespace meniscus::detail
