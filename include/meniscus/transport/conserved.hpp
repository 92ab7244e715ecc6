#pragma once
/// Collides populations whose sum must not change, in any precision.

#include <meniscus/collision/collision.hpp>

namespace meniscus::detail {

/// Keeps what a collision streams.
template <lattice L, value V>
struct caught_slots {
  const populations<V, L>& before;
  populations<V, L>& after;

  V operator[](int i) const { return before[i]; }
  void stream(int i, const V& population) const { after[i] = population; }
};

/// `collision.relax` for populations that add up to `total`. In single precision, rounding that sum and the
/// rest population errs the same way in step after step. So there the rest population takes the small changes
/// of the others, and what it rounds away goes to the last pair, which is the smallest and holds the most
/// digits.
template <lattice L, value V, collision::slots<V> Slots, collision::target<V> Target>
void relax_conserved(const collision::policy auto& collision, const Slots& f, const V& total,
                     const Target& to, const collision::diffusive<V>& rate) {
  if constexpr (std::same_as<V, batch<float>>) {
    const auto before = generate<L::size>([&](int i) { return f[i]; });
    populations<V, L> after;
    collision.template relax<L>(caught_slots<L, V>{before, after}, total, to, rate);
    const V freed = sum(generate<L::size - 1>([&](auto k) { return before[k + 1] - after[k + 1]; }));
    after[0] = before[0] + freed;
    const V lost = freed - (after[0] - before[0]), first = after[L::size - 2] + 0.5 * lost;
    after[L::size - 1] += lost - (first - after[L::size - 2]);
    after[L::size - 2] = first;
    unroll<L::size>([&](int i) { f.stream(i, after[i]); });
  } else {
    collision.template relax<L>(f, total, to, rate);
  }
}

}  // namespace meniscus::detail
